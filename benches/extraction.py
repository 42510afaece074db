#!/usr/bin/env python3
"""Extracts a slice from each of many Csmith programs, and one from bzip2; each must compute the same values.

Needs Python 3.11, gcc and Csmith with its headers (Debian's csmith and libcsmith-dev).
"""

import argparse
import itertools
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path

import corpus
import santoku

PROBE = 'fprintf(stderr, "probe %llx\\n", (unsigned long long){});'
# Some Csmith programs never end. Those that do take milliseconds.
ORIGINAL_SECONDS, EXTRACTED_SECONDS = 2, 20


class NoEvidence(Exception):
    """The original program cannot serve."""


class Differs(Exception):
    pass


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200, help="how many Csmith programs")
    parser.add_argument("--seed", type=int, default=1, help="the first one's seed")
    parser.add_argument("--headers", default="/usr/include/csmith", help="where csmith.h is")
    parser.add_argument("--keep", type=Path, help="copy each failing program and its extraction into this folder")
    options = parser.parse_args()
    if not shutil.which("csmith"):
        sys.exit("csmith is not installed")

    shares, failures = [], 0
    seeds = itertools.count(options.seed)
    for number in range(options.count + 1):
        while True:
            with corpus.scratch() as scratch:
                folder, seed = Path(scratch), next(seeds)
                name = f"csmith-{seed}" if number < options.count else "bzip2"
                try:
                    shares.append(csmith(seed, folder, options.headers) if number < options.count else bzip2(folder))
                except NoEvidence:
                    continue
                except (Differs, subprocess.SubprocessError) as fault:
                    failures += 1
                    print(f"{name}: {fault}", file=sys.stderr)
                    if options.keep:
                        shutil.copytree(folder, options.keep / name, dirs_exist_ok=True)
                break
    mean = sum(shares) / max(1, len(shares))
    print(f"{len(shares)} of {options.count + 1} extracted programs agree; they keep {mean:.0%} of the statements")
    sys.exit(1 if failures else 0)


def csmith(seed: int, folder: Path, headers: str) -> float:
    """The criterion is one of the values that the program sums up at its end, and one that it writes if it can be."""
    root = folder / "program"
    root.mkdir()
    text = subprocess.check_output(["csmith", "--seed", str(seed)], cwd=folder, text=True)
    sums = list(re.finditer(r"^ +transparent_crc\((g_\d+(?:\.f\d+)*), .*$", text, re.M))
    if not sums:
        raise NoEvidence
    chosen = random.Random(seed).choice([match for match in sums if f"({match[1]} = " in text] or sums)
    (root / "main.c").write_text(text[: chosen.start()] + PROBE.format(chosen[1]) + text[chosen.end() :])
    line = text.count("\n", 0, chosen.start()) + 1
    return compare(root, f"main.c:{line}", ["-I", headers], [], b"")


def bzip2(folder: Path) -> float:
    program = corpus.programs()["bzip2"]
    root = program.lay_out(folder)
    name, line, variable = program.criterion.split(":")
    lines = (root / name).read_text(encoding="latin-1").split("\n")
    lines.insert(int(line) - 1, PROBE.format(variable))
    (root / name).write_text("\n".join(lines), encoding="latin-1")
    try:
        return compare(root, f"{name}:{line}", program.flags, ["-1"], (root / "bzlib.c").read_bytes() * 5)
    except NoEvidence:
        raise Differs("the original does not reach its criterion") from None


def compare(root: Path, criterion: str, flags: list[str], arguments: list[str], stdin: bytes) -> float:
    """Returns the share of the statements that stay."""
    extracted = root.parent / "extracted"
    try:
        expected = probed_values(root, flags, arguments, stdin, ORIGINAL_SECONDS)
    except subprocess.SubprocessError:
        raise NoEvidence from None
    if not expected:
        raise NoEvidence
    written = santoku.run(root, ["extract", criterion, "-o", str(extracted), *flags]).reply["written"]
    # Headers from outside the program are written too, so it may stand deeper in the folder.
    copy = next(Path(path).parent for path in written if Path(path).name == criterion.partition(":")[0])
    found = probed_values(copy, flags, arguments, stdin, EXTRACTED_SECONDS)
    if found != expected:
        raise Differs(f"`extract {criterion}` prints {found[:5]} and not {expected[:5]}")
    return statements(copy) / statements(root)


def probed_values(root: Path, flags: list[str], arguments: list[str], stdin: bytes, seconds: int) -> list[bytes]:
    subprocess.run(["gcc", "-w", *flags, *corpus.sources(root), "-o", "built"], cwd=root, check=True)
    run = subprocess.run([root / "built", *arguments], cwd=root, input=stdin, capture_output=True, timeout=seconds)
    if run.returncode < 0:
        raise subprocess.CalledProcessError(run.returncode, run.args)
    return re.findall(rb"^probe (\w+)$", run.stderr, re.M)


def statements(root: Path) -> int:
    return sum(len(re.findall(rb"[^\s;]\s*;", (root / name).read_bytes())) for name in corpus.sources(root))


if __name__ == "__main__":
    main()
