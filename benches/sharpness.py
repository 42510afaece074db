#!/usr/bin/env python3
"""Measures how short narrowed answers are beside grep's, and what they keep of real runs. Prints Markdown tables.

Sizes are medians over seeded reads of a member, `x->m`. grep stands for the lines that assign any member called m.
Recall is the share of the writers seen in real runs that an answer holds. Needs Linux, Python 3.11, gcc and binutils.
"""

import argparse
import random
import re
import statistics
from collections import Counter, defaultdict
from pathlib import Path

import corpus
import flows
from corpus import Program
from santoku import Batch, Place, places
from speed import Table

READS, WITNESSED_READS = 60, 400
SIZED = ["reach --likely", "reach", "slice --likely --data-only --depth 3", "slice --likely", "slice"]
RECALLED = ["reach --likely", "slice --nearest 40"]
MEMBER = re.compile(
    r"(?P<base>\w*)(?P<link>->|\.)(?P<name>[A-Za-z_]\w*)\b\s*(?P<next>[-+*/|&^]?=(?!=)|\+\+|--|[(\[.]|->)?"
)


def main() -> None:
    programs = corpus.programs()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="TREE", help=f"a folder, or any of {', '.join(programs)}")
    sizes, recall = Table("Lines, median"), Table("Writers kept")
    for name in parser.parse_args().names or programs:
        if name not in programs:
            measure_sizes(Path(name), [], sizes)
            continue
        with corpus.scratch() as folder:
            root = programs[name].lay_out(Path(folder))
            measure_sizes(root, programs[name].flags, sizes)
            if programs[name].runs:
                measure_recall(programs[name], root, recall)
    sizes.show()
    recall.show()


def measure_sizes(root: Path, flags: list[str], table: Table) -> None:
    reads, assignments = members_in(root)
    random.Random(1).shuffle(reads)
    sizes: defaultdict[str, list[int]] = defaultdict(list)
    with Batch(root, flags) as batch:
        for criterion, member in reads:
            replies = [batch.ask(f"{question} '{criterion}'") for question in SIZED]
            # The line may be in code that a conditional leaves out.
            if not any("error" in reply for reply in replies):
                sizes["grep"].append(assignments[member])
                for question, reply in zip(SIZED, replies, strict=True):
                    sizes[f"`{question}`"].append(len(places(reply)))
            if len(sizes["grep"]) == READS:
                break
    for row, each in sizes.items():
        table.put(row, root.name, f"{statistics.median(each):,.0f}")


def members_in(root: Path) -> tuple[list[tuple[str, str]], Counter[str]]:
    """Each read as a criterion with its member's name, and by name the number of lines that assign one."""
    reads: list[tuple[str, str]] = []
    assignments: Counter[str] = Counter()
    for path in sorted(root.rglob("*.c")):
        code = flows.NOT_CODE.sub(lambda blanked: "\n" * blanked[0].count("\n"), path.read_text(errors="replace"))
        for number, line in enumerate(code.split("\n"), 1):
            found = list(MEMBER.finditer(line))
            assignments.update({it["name"] for it in found if it["next"] and it["next"].endswith(("=", "++", "--"))})
            plain = (it for it in found if it["base"] and it["link"] == "->" and not it["next"])
            reads += [(f"{path.relative_to(root)}:{number}:{it['base']}->{it['name']}", it["name"]) for it in plain]
    return reads, assignments


def measure_recall(program: Program, root: Path, table: Table) -> None:
    writers: defaultdict[Place, set[Place]] = defaultdict(set)
    for writer, reader in flows.record(program, root, root.parent).pairs:
        writers[reader].add(writer)
    readers = random.Random(1).sample(sorted(writers), min(WITNESSED_READS, len(writers)))
    with Batch(root, program.flags) as batch:
        for question in RECALLED:
            kept = sum(len(writers[it] & places(batch.ask(f"{question} {it[0]}:{it[1]}"))) for it in readers)
            table.put(f"`{question}`", program.name, f"{kept / sum(len(writers[it]) for it in readers):.1%}")


if __name__ == "__main__":
    main()
