"""How long each kind of question takes, on criteria drawn with a fixed seed."""

import random
import re
import subprocess
from collections import defaultdict
from pathlib import Path

from corpus import Program, sources
from santoku import Batch, places

SLICES, OTHERS = 200, 20
FIRST_IMPACT = "impact, with the build of the revision"
ASSIGNMENT = re.compile(r"\s+([a-z]\w*(?:->\w+)?) [-+|]?= [^=;]+;\s*")


def milliseconds(program: Program, root: Path) -> dict[str, list[float]]:
    """The time of the query alone, by its name. A criterion in code that `#if` leaves out is passed over."""
    times: defaultdict[str, list[float]] = defaultdict(list)
    _commit_and_change(program, root)
    with Batch(root, program.flags) as batch:

        def measure(name: str, question: str) -> None:
            reply = batch.ask(question)
            if "error" in reply:
                raise RuntimeError(f"`{question}`: {reply['error']}")
            times[name].append(reply["elapsed_ms"])

        answered = (
            criterion for criterion in _assignments(root) if "error" not in batch.ask(f"slice {criterion} --depth 0")
        )
        criteria = [criterion for _, criterion in zip(range(SLICES), answered)]
        for criterion in criteria:
            measure("slice", f"slice {criterion}")
            measure("ripple", f"ripple {criterion}")

        tracefile, choice = _tracefile(root, criteria[OTHERS:]), random.Random(1).choice
        for number, (criterion, other) in enumerate(zip(criteria[:OTHERS], reversed(criteria))):
            for command in ("reach", "defs", "deps"):
                measure(command, f"{command} {criterion}")
            for flag in ("--ascend-only", "--descend-only", "--local", "--data-only", "--depth 5"):
                measure(f"slice {flag}", f"slice {criterion} {flag}")
            measure("slice --executed", f"slice {criterion} --executed {tracefile}")
            measure("dice", f"dice {criterion} --minus {other}")
            held = places(batch.ask(f"slice {criterion}"))
            source = choice([candidate for candidate in criteria if _place(candidate) in held])
            measure("chop", f"chop {source} {criterion}")
            measure("why", f"why {criterion} {source.rpartition(':')[0]}")
            if number < OTHERS // 4:
                measure("extract", f"extract {criterion} -o ../extracted-{program.name}-{number}")
                measure("impact" if number else FIRST_IMPACT, "impact")
                measure("graph", "graph main")
    return times


def _assignments(root: Path) -> list[str]:
    found = [
        f"{name}:{number}:{match[1]}"
        for name in sources(root)
        for number, line in enumerate(_lines(root / name), 1)
        if (match := ASSIGNMENT.fullmatch(line))
    ]
    random.Random(1).shuffle(found)
    return found


def _lines(path: Path) -> list[str]:
    return path.read_text(encoding="latin-1").split("\n")


def _place(criterion: str) -> tuple[str, int]:
    name, line, _ = criterion.split(":")
    return name, int(line)


def _tracefile(root: Path, not_run: list[str]) -> str:
    """A run that left out only these lines, so that nearly all of the graph is still walked."""
    records = (f"SF:{name}\nDA:{line},0\nend_of_record\n" for name, line in map(_place, not_run))
    (root / "run.info").write_text("".join(records))
    return "run.info"


def _commit_and_change(program: Program, root: Path) -> None:
    """Makes the criterion's line differ from HEAD, and leaves the files as they are."""
    name, line = _place(program.criterion)
    original, lines = (root / name).read_bytes(), _lines(root / name)
    lines[line - 1] = ";"
    (root / name).write_text("\n".join(lines), encoding="latin-1")
    settings = ["-c", "user.name=benchmark", "-c", "user.email=benchmark@example.invalid", "-c", "commit.gpgsign=false"]
    for arguments in (["init", "-q"], ["add", "."], [*settings, "commit", "-qm", "before"]):
        subprocess.run(["git", *arguments], cwd=root, check=True)
    (root / name).write_bytes(original)
