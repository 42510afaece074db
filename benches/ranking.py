#!/usr/bin/env python3
"""Measures how soon `dice --runs` comes to a planted fault, beside Ochiai's formula, and what many runs cost.

A fault is one operator of Lua changed on a line that runs. It counts if some of the tests then print something else,
and most do not. Prints Markdown tables. Needs Linux, Python 3.11 and gcc.
"""

import argparse
import dataclasses
import math
import random
import re
import shutil
import statistics
import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import corpus
import santoku
from corpus import BENCHES, Program
from santoku import Place
from speed import Table

SLIPS = {" + ": " - ", " - ": " + ", " < ": " <= ", " <= ": " < ", " > ": " >= ", " >= ": " > ", " == ": " != "}
SLIP = re.compile("|".join(map(re.escape, SLIPS)))
PATIENCE = ["timeout", "2"]
MANY_RUNS = 1000
QUERIES = [
    "select 1 + 2, upper('a')",
    "create table t(a, b); insert into t values (1, 'x'), (2, 'y'); select b from t where a > 1",
    "create table t(a primary key); insert into t values (3), (1); select sum(a) from t group by a % 2 order by 1",
    "with recursive n(i) as (select 1 union all select i + 1 from n where i < 9) select count(*) from n, n as m",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    options, programs = parser.parse_args(), corpus.programs()
    with corpus.scratch() as folder:
        measure_ranks(built(programs["lua"], Path(folder)), options.faults, random.Random(options.seed)).show()
        measure_cost(programs["sqlite"], built(programs["sqlite"], Path(folder))).show()


def built(program: Program, parent: Path) -> Path:
    root = dataclasses.replace(program, driver=f"{program.name}_script.c").lay_out(parent)
    build(root, [*program.flags, *corpus.sources(root)])
    return root


def build(root: Path, arguments: list[str]) -> bool:
    if subprocess.run(["gcc", "-w", "-g", "--coverage", "-c", *arguments], cwd=root, capture_output=True).returncode:
        return False
    for counters in root.glob("*.gcda"):
        counters.unlink()
    subprocess.run(
        ["gcc", "--coverage", *map(str, root.glob("*.o")), "-lm", "-o", "app"],
        cwd=root,
        check=True,
        capture_output=True,
    )
    return True


def output(root: Path, test: str) -> tuple[int, bytes]:
    done = subprocess.run([*PATIENCE, "./app", test], cwd=root, capture_output=True)
    return done.returncode, done.stdout


def record(root: Path, tests: dict[str, bool]) -> Path:
    """`tests` says of each whether it fails."""
    runs = root.parent / f"{root.name}-runs"
    shutil.rmtree(runs, ignore_errors=True)
    for index, (test, fails) in enumerate(tests.items()):
        flags = ["-o", str(runs), "--name", str(index), "--failing" if fails else "--passing"]
        subprocess.run(
            [santoku.binary(), "record", *flags, "--", *PATIENCE, "./app", test], cwd=root, capture_output=True
        )
    return runs


def executed(tracefiles: Path) -> Counter[Place]:
    """For each line, the number of runs in the folder that executed it."""
    counts: Counter[Place] = Counter()
    for tracefile in tracefiles.glob("*.info"):
        for section in tracefile.read_text().split("SF:")[1:]:
            name = Path(section.partition("\n")[0]).name
            counts.update((name, int(line)) for line in re.findall(r"^DA:(\d+),[1-9]", section, re.MULTILINE))
    return counts


def planted(root: Path, chance: random.Random) -> Iterator[tuple[Place, Path]]:
    """Each fault with its runs. The sources hold it until the next is asked for."""
    tests = (BENCHES / "drivers" / "lua_tests.txt").read_text().splitlines()
    expected = {test: output(root, test) for test in tests}
    lines = sorted(executed(record(root, dict.fromkeys(tests, False)) / "passing"))
    for name, number in chance.sample(lines, len(lines)):
        original = (root / name).read_text()
        text = original.split("\n")
        code, comment, remark = text[number - 1].partition("/*")
        if not name.endswith(".c") or not SLIP.search(code):
            continue
        text[number - 1] = SLIP.sub(lambda operator: SLIPS[operator[0]], code, count=1) + comment + remark
        (root / name).write_text("\n".join(text))
        if build(root, [name]):
            fails = {test: output(root, test) != expected[test] for test in tests}
            if 0 < sum(fails.values()) < len(tests) / 2:
                yield (name, number), record(root, fails)
        (root / name).write_text(original)
        build(root, [name])


def ochiai_rank(fault: Place, runs: Path) -> float:
    """Among lines of one score, the fault is taken to lie in the middle."""
    failing, passing = executed(runs / "failing"), executed(runs / "passing")
    scores = {line: round(count / math.sqrt(count + passing[line]), 9) for line, count in failing.items()}
    own = scores.get(fault, 0)
    return sum(score > own for score in scores.values()) + (sum(score == own for score in scores.values()) + 1) / 2


def measure_ranks(root: Path, faults: int, chance: random.Random) -> Table:
    ranks: dict[str, list[float]] = {"santoku": [], "Ochiai": []}
    for _, (fault, runs) in zip(range(faults), planted(root, chance), strict=False):
        suspects = [
            (it["path"], it["line"]) for it in santoku.run(root, ["dice", "--runs", str(runs)]).reply["suspects"]
        ]
        ranks["santoku"].append(suspects.index(fault) + 1 if fault in suspects else math.inf)
        ranks["Ochiai"].append(ochiai_rank(fault, runs))
    table = Table(f"Lines read, {faults} faults")
    for row, each in ranks.items():
        table.put(row, "geometric mean", f"{statistics.geometric_mean(each):.1f}")
        table.put(row, "median", f"{statistics.median(each):.0f}")
        table.put(row, "in the first 10", str(sum(rank <= 10 for rank in each)))
    return table


def measure_cost(program: Program, root: Path) -> Table:
    runs = record(root, {query: index == 0 for index, query in enumerate(QUERIES)})
    command = ["dice", "--runs", str(runs), "--nearest", "20", *program.flags]
    few = min(santoku.run(root, command).seconds for _ in range(3))
    recorded = sorted(runs.glob("passing/*"))
    for index in range(MANY_RUNS - len(QUERIES)):
        (runs / "passing" / f"copy{index}.info").hardlink_to(recorded[index % len(recorded)])
    many = min(santoku.run(root, command).seconds for _ in range(3))
    table = Table("`dice --runs` from a cold start")
    table.put(program.name, f"{len(QUERIES)} runs", f"{few:.1f} s")
    table.put(program.name, f"{MANY_RUNS:,} runs", f"{many:.1f} s, {many / few:.1f} x")
    return table


if __name__ == "__main__":
    main()
