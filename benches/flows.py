"""Builds a program with recorder.c, runs it, and tells which lines read what which other lines wrote."""

import os
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from corpus import BENCHES, Program, sources
from santoku import Place

HOOKED = [
    *("-w", "-g", "-gdwarf-4", "-O0", "-fno-pie", "-fsanitize=thread", "-U__SANITIZE_THREAD__"),
    # Otherwise gcc expands memcpy in place, and lets two variables share a stack slot.
    *("-fno-builtin", "-fstack-reuse=none"),
    # There is one thread, so these need no hooks of their own.
    *("-D__atomic_load_n(cell,order)=(*(cell))", "-D__atomic_store_n(cell,value,order)=(*(cell)=(value))"),
    "-D__sync_synchronize()=",
]
WRAPPED = ("memcpy", "memmove", "memset", "realloc", "free")
NOT_CODE = re.compile(r"""//.*|/\*(?s:.*?)\*/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|^[ \t]*\#(?:.*\\\n)*.*""", re.M)


@dataclass(frozen=True)
class Flows:
    code: set[Place]
    """The lines that gcc made instructions of."""
    pairs: set[tuple[Place, Place]]
    """A writing line and a reading one."""


def record(program: Program, root: Path, scratch: Path) -> Flows:
    executable, log = scratch / "hooked", scratch / "flows"
    subprocess.run(
        ["gcc", *HOOKED, *program.flags, "-c", *(root / name for name in sources(root))], cwd=scratch, check=True
    )
    recorder = ["-O2", "-fno-builtin", "-fno-omit-frame-pointer", str(BENCHES / "recorder.c")]
    wraps = [f"-Wl,--wrap={name}" for name in WRAPPED]
    subprocess.run(["gcc", "-no-pie", *recorder, *scratch.glob("*.o"), *wraps, "-lm", "-o", executable], check=True)
    settings = {"PROGRAM": str(executable), "FLOWS": str(log), "SCRATCH": str(scratch)}
    for command in program.runs:
        subprocess.run(command, shell=True, cwd=root, env=os.environ | settings, stdout=subprocess.DEVNULL, check=True)

    logged = [line.split() for line in log.read_text().splitlines()]
    line_table = subprocess.check_output(["objdump", "--wide", "--dwarf=decodedline", executable], text=True)
    addresses = {*re.findall(r"\s\d+\s+0x([0-9a-f]+)", line_table), *(address for pair in logged for address in pair)}
    place_of = dict(_places(sorted(addresses), executable, root))
    code = set(place_of.values())
    sure = {place for name in {name for name, _ in code} for place in _whole_statements(root, name)}
    sure -= {place for name in sources(root) for place in _bit_field_uses(program, root, name)}
    pairs = ((place_of[writer], place_of[reader]) for writer, reader in logged if {writer, reader} <= place_of.keys())
    return Flows(code, {(writer, reader) for writer, reader in pairs if writer != reader and {writer, reader} <= sure})


def _places(addresses: list[str], executable: Path, root: Path) -> Iterator[tuple[str, Place]]:
    output = subprocess.check_output(["addr2line", "-e", executable], input="\n".join(addresses), text=True)
    for address, location in zip(addresses, output.splitlines(), strict=True):
        path, _, line = location.split(" (")[0].rpartition(":")
        if line.isdigit() and Path(path).is_relative_to(root):
            yield address, (os.path.relpath(path, root), int(line))


def _whole_statements(root: Path, name: str) -> Iterator[Place]:
    """gcc may give an access any line of its statement, so only statements of one line are evidence."""
    text = (root / name).read_text(encoding="latin-1")
    text = NOT_CODE.sub(lambda match: ("0" if match[0][0] in "\"'" else "") + "\n" * match[0].count("\n"), text)
    is_fresh = True
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line:
            continue
        opened = line.count("(") - line.count(")")
        is_header = bool(re.fullmatch(r"[}\s]*(else\s+)?(if|for|while|switch)\b.*\)", line))
        ends = (line[-1] in ";{}" or is_header) and not re.search(r"=\s*{$", line)
        if is_fresh and ends and opened == 0:
            yield name, number
        is_fresh = (ends and opened <= 0) or bool(re.search(r"(\belse|\bdo|\w:)$", line))


def _bit_field_uses(program: Program, root: Path, name: str) -> Iterator[Place]:
    """A hook reports the whole word that a bit-field is in. Macros hide members, so they are expanded first."""
    text = subprocess.check_output(["gcc", "-E", *program.flags, name], cwd=root, encoding="latin-1")
    members = set(re.findall(r"(?:\w\s+|,\s*)(\w+)\s*:\s*\d+\s*(?=[,;])", re.sub(r".*\?.*", "", text)))
    for section in re.split(r"^# (?=\d)", text, flags=re.M)[1:]:
        marker, *lines = section.split("\n")
        first, path, *_ = marker.split('"')
        for number, line in enumerate(lines, int(first)):
            if members & set(re.findall(r"(?:->|\.)\s*(\w+)", line)):
                yield os.path.normpath(path), number
