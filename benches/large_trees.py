#!/usr/bin/env python3
"""Measures how soon a large tree opens beside ctags, and how soon the explorer follows a save. Prints a Markdown table.

A missed target is marked with !. Each tree is copied, and read with no flags. Needs Linux, Python 3.11,
universal-ctags and an idle machine.
"""

import argparse
import random
import re
import shutil
import statistics
import subprocess
import time
from pathlib import Path

import corpus
import explorer
import santoku
import sharpness
from corpus import Program
from speed import Table, percentile_95
from terminal import Explorer

REPEATS, SLICES, SAVES, STATEMENTS = 3, 40, 5, 15
# An assignment or a call that fills one line, after a line that ends something.
STATEMENT = re.compile(rb"(?<=[;{}]\n)[ \t]+(?!return\b)\w[\w.>\[\]-]*( [-+|&]?= |\(|\+\+|--)[^\n{}]*;$", re.MULTILINE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trees", nargs="+", metavar="FOLDER=CRITERION", help="as in tmux=grid.c:453:gd->hlimit")
    table = Table("As found")
    for tree in parser.parse_args().trees:
        origin, _, criterion = tree.partition("=")
        with corpus.scratch() as folder:
            root = Path(shutil.copytree(origin, Path(folder) / Path(origin).name, symlinks=True))
            cold = measure_start(root, criterion, table)
            measure_explorer(root, criterion, cold, table)
    table.show()


def measure_start(root: Path, criterion: str, table: Table) -> float:
    rounds = [(ctags_seconds(root), santoku.run(root, ["slice", criterion])) for _ in range(REPEATS)]
    ctags, cold = statistics.median(it for it, _ in rounds), statistics.median(run.seconds for _, run in rounds)
    megabytes = max(run.megabytes for _, run in rounds)
    table.put("`ctags -R`", root.name, f"{ctags:.2f} s")
    table.put("Cold start to first slice", root.name, f"{cold:.2f} s, {cold / ctags:.0f} x ctags", cold <= 6 * ctags)
    table.put("Peak memory", root.name, f"{megabytes:.0f} MB", megabytes <= 1024)
    return cold


def ctags_seconds(root: Path) -> float:
    started = time.perf_counter()
    subprocess.run(["ctags", "-R", "--languages=C,C++", "-f", str(root.parent / "tags")], cwd=root, check=True)
    return time.perf_counter() - started


def measure_explorer(root: Path, criterion: str, cold: float, table: Table) -> None:
    editor = explorer.Editor(Program(root.name, "", "", "", criterion=criterion), root)
    with Explorer(root, editor.arguments) as screen:
        screen.until(has_sizes)
        screen.settle(1)
        comment = statistics.median(comment_seconds(editor, screen) for _ in range(SAVES))
        title = "From saving a comment to the new view"
        table.put(title, root.name, f"{comment:.2f} s", comment <= max(cold / 20, 0.2))
        saves = {
            "a sum": [write_seconds(editor, screen, "") for _ in range(SAVES)],
            "a call": [write_seconds(editor, screen, "getpid() + ") for _ in range(SAVES)],
            "one of the file's statements": statement_seconds(root / criterion.partition(":")[0], screen),
        }
        for edit, pairs in saves.items():
            for view, column in [("new", 0), ("final", 1)]:
                seconds = statistics.median(pair[column] for pair in pairs)
                title = f"From saving {edit} to the {view} view"
                table.put(title, root.name, f"{seconds:.2f} s", seconds <= max(cold / 5, 0.4))

        statement = statistics.median(first for first, _ in saves["a sum"])
        editor.save(is_code=True)
        screen.settle(statement / 4)
        frame = percentile_95([key_seconds(screen, key) for key in "jk" * 10]) * 1e3
        table.put("Key in a rebuild to frame, 95th percentile", root.name, f"{frame:.1f} ms", frame <= 16)
        screen.settle(2 * statement)

        # Reads in the criterion's own file, so that all are in one program.
        file = criterion.partition(":")[0]
        reads = [read for read, _ in sharpness.members_in(root)[0] if read.startswith(f"{file}:")]
        times = [slice_seconds(screen, read) for read in random.Random(1).sample(reads, min(SLICES, len(reads)))]
        for row, column in [("its nearest lines", 0), ("all of it", 1)]:
            slow = percentile_95([it[column] for it in times if it is not None]) * 1e3
            title = f"A likely slice in the explorer, 95th percentile: {row}"
            table.put(title, root.name, f"{slow:.0f} ms", slow <= 50)


def comment_seconds(editor: explorer.Editor, screen: Explorer) -> float:
    """New text is shown only together with its view."""
    before = [row for row in screen.rows() if explorer.SLOT in row]
    saved = editor.save(is_code=False)
    shown = screen.until(lambda rows: any(explorer.SLOT in row and row not in before for row in rows))
    screen.settle(0.5)
    return shown - saved


def write_seconds(editor: explorer.Editor, screen: Explorer, addend: str) -> tuple[float, float]:
    """Until a new write of the criterion is marked, and until the view is no estimate. The write is then taken out."""
    saved = editor.save(is_code=True, addend=addend)
    shown = screen.until(lambda rows: any(explorer.MARK in before_slot(row)[-12:] for row in rows))
    final = finished(screen)
    comment_seconds(editor, screen)
    finished(screen)
    return shown - saved, final - saved


def statement_seconds(path: Path, screen: Explorer) -> list[tuple[float, float]]:
    """The same for seeded statements, each taken out and then put back. A comment tells the versions apart."""
    original, slot = path.read_bytes(), explorer.SLOT.encode()
    statements = [found for found in STATEMENT.finditer(original) if found[0].count(b"(") == found[0].count(b")")]

    def seconds(text: bytes, version: str) -> tuple[float, float]:
        staged = path.with_suffix(".saving")
        staged.write_bytes(text.replace(slot, slot + f" /* {version} */".encode()))
        saved = time.perf_counter()
        staged.replace(path)
        shown = screen.until(lambda rows: any(f"/* {version} */" in row for row in rows))
        return shown - saved, finished(screen) - saved

    times = []
    for number, found in enumerate(random.Random(1).sample(statements, min(STATEMENTS, len(statements)))):
        seconds(original[: found.start()] + b";" + original[found.end() :], f"without {number}")
        times.append(seconds(original, f"with {number}"))
    return times


def before_slot(row: str) -> str:
    return row.partition(explorer.SLOT)[0] if explorer.SLOT in row else ""


def finished(screen: Explorer) -> float:
    """When the view got its sizes. The status line comes last in a frame, so the rest of this one is awaited first."""
    screen.settle(0.01)
    sized = screen.until(has_sizes)
    screen.settle(0.2)
    return sized


def key_seconds(screen: Explorer, key: str) -> float:
    title = screen.rows()[0]
    sent = screen.press(key)
    return screen.until(lambda rows: rows[0] != title) - sent


def slice_seconds(screen: Explorer, criterion: str) -> tuple[float, float] | None:
    """Until its first lines, and until its size. None where the criterion is refused, as in code that is left out."""
    screen.press(f"\x1b\x1b:{criterion}\r")
    screen.settle(0.2)
    sent = screen.press("s")
    is_refused = re.compile(r"\.c:\d+").search
    shown = screen.until(lambda rows: "SLICE" in rows[-2] or any(map(is_refused, rows[-1:])) or waited_since(sent))
    if "SLICE" not in screen.rows()[-2]:
        return None
    return shown - sent, screen.until(has_sizes) - sent


def has_sizes(rows: list[str]) -> bool:
    return re.search(r"likely [\d,]+ of", rows[-2]) is not None


def waited_since(sent: float) -> bool:
    return time.perf_counter() - sent > 10


if __name__ == "__main__":
    main()
