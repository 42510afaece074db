#!/usr/bin/env python3
"""Holds santoku's answers against real runs, and prints a Markdown table. Fails if a dependence is missed.

Where a run saw line R read what line W wrote, `reach R` and `slice R` must hold W, and `ripple W` must hold R.
An answer of everything would pass, so sizes are given too, as a share of the lines that gcc made code of.
Needs Linux, Python 3.11, gcc and binutils.
"""

import argparse
import random
import statistics
import sys
from collections import defaultdict
from pathlib import Path

import corpus
from flows import Flows, record
from santoku import Batch, Place, places

CRITERIA = {"reach": 4000, "slice": 200, "ripple": 200}


def main() -> None:
    programs = {name: program for name, program in corpus.programs().items() if program.runs}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PROGRAM", help=f"any of {', '.join(programs)}; all by default")
    parser.add_argument("--flags", default="", help="added to each question, as in --flags='--algorithm reuse'")
    options = parser.parse_args()
    names = corpus.chosen(options.names, list(programs))

    print("| Program | Question | Observed | Missed | Mean lines | Of the program |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    missed = 0
    for program in map(programs.__getitem__, names):
        with corpus.scratch() as folder:
            root = program.lay_out(Path(folder))
            flows = record(program, root, Path(folder))
            with Batch(root, program.flags) as batch:
                missed += sum(hold(program.name, command, options.flags, flows, batch) for command in CRITERIA)
    sys.exit(1 if missed else 0)


def hold(name: str, command: str, flags: str, flows: Flows, batch: Batch) -> int:
    """Prints one row, and each miss on stderr. Returns their number."""
    wanted: defaultdict[Place, set[Place]] = defaultdict(set)
    for writer, reader in flows.pairs:
        criterion, other = (writer, reader) if command == "ripple" else (reader, writer)
        wanted[criterion].add(other)
    criteria = sorted(wanted)
    random.Random(1).shuffle(criteria)

    observed, missed, sizes = 0, 0, []
    for path, line in criteria[: CRITERIA[command]]:
        question = f"{command} {path}:{line} {flags}".strip()
        reply = batch.ask(question)
        answer = places(reply)
        observed += len(wanted[path, line])
        sizes.append(len(answer & flows.code))
        for lacking_path, lacking_line in sorted(wanted[path, line] - answer):
            missed += 1
            print(f"`{question}` lacks {lacking_path}:{lacking_line}", reply.get("error", ""), file=sys.stderr)
    mean = statistics.mean(sizes)
    print(f"| {name} | {command} | {observed:,} | {missed} | {mean:,.1f} | {mean / len(flows.code):.1%} |", flush=True)
    return missed


if __name__ == "__main__":
    main()
