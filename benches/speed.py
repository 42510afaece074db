#!/usr/bin/env python3
"""Measures santoku's speed and memory beside gcc, and prints Markdown tables. A missed target is marked with !.

Builds the release binary and fetches the programs. Needs Linux, Python 3.11, gcc and git, and an idle machine.
"""

import argparse
import math
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

import corpus
import explorer
import growth
import queries
import santoku
from corpus import Program

REPEATS = 3
FRAME_MS = 16


class Table:
    """Cells by row and column, both in the order that they first come."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._rows: defaultdict[str, dict[str, str]] = defaultdict(dict)
        self.misses = 0

    def put(self, row: str, column: str, text: str, is_met: bool = True) -> None:
        self._rows[row][column] = text + ("" if is_met else " !")
        self.misses += not is_met

    def show(self) -> None:
        if not self._rows:
            return
        columns = list(dict.fromkeys(column for cells in self._rows.values() for column in cells))
        rows = [[self._title, *columns], ["---", *("---:" for _ in columns)]]
        rows += [[row, *(cells.get(column, "") for column in columns)] for row, cells in self._rows.items()]
        widths = [max(map(len, cells)) for cells in zip(*rows)]
        for first, *rest in rows:
            print("|", " | ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]), "|")
        print()


class Results:
    def __init__(self) -> None:
        self.targets = Table("Against gcc")
        self.phases = Table("Phase, ms")
        self.queries = Table("Query, ms: median / slowest")
        self.trees = Table("Tree as found")
        self.growth = Table("Generated program")
        self.saves = Table("Resident MB after saves")
        self.all = [self.targets, self.phases, self.queries, self.trees, self.growth, self.saves]


def main() -> None:
    programs = corpus.programs()
    parts = [*programs, "growth", "saves"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; all by default")
    parser.add_argument("--no-explorer", action="store_true", help="leave out what needs a pseudo-terminal")
    options = parser.parse_args()
    chosen, results = corpus.chosen(options.parts, parts), Results()
    santoku.binary()
    try:
        for part in chosen:
            print(f"measuring {part}", file=sys.stderr)
            with corpus.scratch() as folder:
                if part == "growth":
                    measure_growth(Path(folder), results.growth)
                elif part == "saves":
                    if not options.no_explorer:
                        measure_saves(programs["lua"], Path(folder), results.saves)
                elif programs[part].criterion:
                    measure_program(programs[part], Path(folder), results, not options.no_explorer)
                else:
                    measure_tree(programs[part], Path(folder), results)
    finally:
        for table in results.all:
            table.show()
    print(f"{sum(table.misses for table in results.all)} targets missed")


def measure_program(program: Program, folder: Path, results: Results, with_explorer: bool) -> None:
    root, name, table = program.lay_out(folder), program.name, results.targets

    def target(small: float, large: float) -> float:
        return large if program.is_large else small

    def put_ratio(row: str, seconds: float, most: float) -> None:
        table.put(row, name, f"{seconds:.2f} s, {seconds / gcc:.2f} x gcc", seconds <= most * gcc)

    def put_milliseconds(row: str, milliseconds: float, most: float) -> None:
        table.put(row, name, f"{milliseconds:.1f} ms", milliseconds <= most)

    # Taken in turns, so that a machine that slows down slows both.
    rounds = [
        (
            gcc_seconds(program, root, ["-O0", "-c", "-o", str(folder / "unit.o")]),
            gcc_seconds(program, root, ["-fsyntax-only"]),
            santoku.run(root, ["slice", program.criterion, *program.flags]),
        )
        for _ in range(REPEATS)
    ]
    gcc, syntax_only = (statistics.median(times) for times in zip(*((first, second) for first, second, _ in rounds)))
    cold, megabytes = statistics.median(run.seconds for *_, run in rounds), max(run.megabytes for *_, run in rounds)
    table.put("`gcc -O0 -c`", name, f"{gcc:.2f} s")
    put_ratio("Cold start to first slice", cold, target(1, 3))
    table.put("The same, against `gcc -fsyntax-only`", name, f"{cold / syntax_only:.1f} x")
    table.put("Peak memory", name, f"{megabytes:.0f} MB", megabytes <= target(300, 2048))
    put_phases(santoku.run(root, ["check", *program.flags]), name, results.phases)

    times = queries.milliseconds(program, root)
    for command in ("slice", "ripple"):
        put_milliseconds(f"{command.title()}, 95th percentile", percentile_95(times[command]), target(FRAME_MS, 100))
    for query, each in times.items():
        # Building the revision is as much work as following a save.
        most = target(0.25, 1) * gcc * 1e3 if query == queries.FIRST_IMPACT else target(50, 500)
        results.queries.put(query, name, f"{statistics.median(each):.1f} / {max(each):.1f}", max(each) <= most)

    if with_explorer:
        timings = explorer.timings(program, root)
        put_ratio("Save to new overlay", timings.save, target(0.25, 1))
        put_milliseconds("Source on screen", timings.first_source * 1e3, target(100, 300))
        frames = {
            "Key": timings.keys,
            "Key in a rebuild": timings.keys_in_rebuild,
            "Key at the file's end": timings.keys_at_end,
            "Click": timings.clicks,
        }
        for event, seconds in frames.items():
            put_milliseconds(f"{event} to frame, 95th percentile", percentile_95(seconds) * 1e3, FRAME_MS)


def measure_tree(program: Program, folder: Path, results: Results) -> None:
    run = santoku.run(program.lay_out(folder), ["check"])
    results.trees.put(program.name, "lines", f"{run.reply['counts']['lines']:,}")
    results.trees.put(program.name, "time to open", f"{run.seconds:.1f} s", run.seconds <= 30)
    results.trees.put(program.name, "peak memory", f"{run.megabytes:.0f} MB", run.megabytes <= 2048)
    put_phases(run, program.name, results.phases)


def measure_growth(folder: Path, table: Table) -> None:
    series = [(growth.write_program, "{:,} lines", size) for size in (10_000, 100_000, 1_000_000)]
    series += [
        (growth.write_long_function, "one function of {:,} statements", size) for size in (5_000, 10_000, 20_000)
    ]
    for index, (write, title, size) in enumerate(series):
        root = folder / str(index)
        root.mkdir()
        run, row = santoku.run(root, ["slice", write(root, size)]), title.format(size)
        table.put(row, "first slice", f"{run.seconds:.2f} s")
        table.put(row, "per line", f"{run.seconds / size * 1e6:.1f} µs")
        table.put(row, "peak memory", f"{run.megabytes:.0f} MB")
        table.put(row, "memory per line", f"{run.megabytes / size * 1024:.1f} kB")


def measure_saves(program: Program, folder: Path, table: Table) -> None:
    for saves, megabytes in explorer.memory_over_saves(program, program.lay_out(folder), 200).items():
        table.put(program.name, str(saves), f"{megabytes:.0f}")


def put_phases(run: santoku.Run, name: str, table: Table) -> None:
    for phase in run.reply["phases"]:
        table.put(phase["name"], name, f"{phase['ms']:.0f}")


def gcc_seconds(program: Program, root: Path, flags: list[str]) -> float:
    started = time.perf_counter()
    for source in corpus.sources(root):
        subprocess.run(["gcc", "-w", *flags, *program.flags, source], cwd=root, check=True)
    return time.perf_counter() - started


def percentile_95(values: list[float]) -> float:
    return sorted(values)[math.ceil(0.95 * len(values)) - 1]


if __name__ == "__main__":
    main()
