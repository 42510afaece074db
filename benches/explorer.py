"""How quickly the explorer starts, draws and follows a save."""

import re
import statistics
import time
from dataclasses import dataclass
from pathlib import Path

from corpus import Program
from terminal import ROWS, Explorer

PAGE_UP, PAGE_DOWN, MARK = "\x1b[5~", "\x1b[6~", "▌"
SLOT = "/* benchmark */"
SAVES, STARTS, KEYS = 5, 5, 20
# In seconds. The explorer has then returned what it freed.
REST = 2


@dataclass(frozen=True)
class Timings:
    """In seconds."""

    first_source: float
    save: float
    keys: list[float]
    keys_in_rebuild: list[float]
    keys_at_end: list[float]
    clicks: list[float]


class Editor:
    """Keeps a line above the criterion that is either a comment or a write to its variable."""

    def __init__(self, program: Program, root: Path) -> None:
        name, line, self.variable = program.criterion.split(":")
        self._path, self.line = root / name, int(line)
        self._original = self._path.read_bytes()
        self.arguments = [*program.flags, "--at", f"{name}:{self.line + 1}:{self.variable}"]
        self._edits = 0
        self.save(is_code=False)

    def save(self, is_code: bool, addend: str = "") -> float:
        """Saves by renaming, as editors do, and returns when. No text comes twice, so no cache has seen it."""
        self._edits += 1
        lines = self._original.split(b"\n")
        text = f"{SLOT} {self.variable} += {addend}{self._edits};" if is_code else f"{SLOT} /* {self._edits} */"
        lines.insert(self.line - 1, text.encode())
        staged = self._path.with_suffix(".saving")
        staged.write_bytes(b"\n".join(lines))
        saved = time.perf_counter()
        staged.replace(self._path)
        return saved

    def round_trip(self, explorer: Explorer) -> float:
        """Two saves. Returns the time until the first is in the overlay, which a stale one cannot show."""
        saved = self.save(is_code=True)
        shown = explorer.until(lambda rows: any(SLOT in row and MARK in row.partition(SLOT)[0][-12:] for row in rows))
        self.save(is_code=False)
        explorer.until(lambda rows: any(f"{SLOT} /* {self._edits} */" in row for row in rows))
        explorer.settle(1.2 * (shown - saved) + 0.05)
        return shown - saved

    def restore(self) -> None:
        self._path.write_bytes(self._original)


def timings(program: Program, root: Path) -> Timings:
    first_source = statistics.median(_start(program, root) for _ in range(STARTS))
    editor = Editor(program, root)
    with Explorer(root, editor.arguments) as explorer:
        explorer.until(_has_overlay)
        explorer.settle(0.5)
        save = statistics.median(editor.round_trip(explorer) for _ in range(SAVES))
        keys = _page(explorer, KEYS)
        keys_in_rebuild = []
        for _ in range(KEYS // 2):
            editor.save(is_code=True)
            explorer.settle(save / 3)
            keys_in_rebuild += _page(explorer, 2)
        explorer.settle(2 * save)
        explorer.press(f":{editor.line}\r")
        clicks = [_click(explorer, save) for _ in range(KEYS // 4)]
        explorer.press(":1\r")
        explorer.settle(0.2)
        keys_at_end = [_key(explorer, "G"), *_page(explorer, KEYS)]
    editor.restore()
    return Timings(first_source, save, keys, keys_in_rebuild, keys_at_end, clicks)


def memory_over_saves(program: Program, root: Path, saves: int) -> dict[int, float]:
    """Resident megabytes at rest after some numbers of saves."""
    editor, resident = Editor(program, root), {}
    with Explorer(root, editor.arguments) as explorer:
        explorer.until(_has_overlay)
        explorer.settle(REST)
        resident[0] = explorer.resident_megabytes()
        for done in range(2, saves + 1, 2):
            editor.round_trip(explorer)
            if done % (saves // 5) == 0:
                explorer.settle(REST)
                resident[done] = explorer.resident_megabytes()
    editor.restore()
    return resident


def _start(program: Program, root: Path) -> float:
    with Explorer(root, program.flags) as explorer:
        return explorer.until(lambda rows: len(_line_numbers(rows)) > ROWS // 2) - explorer.started


def _has_overlay(rows: list[str]) -> bool:
    return any(SLOT in row for row in rows) and any(MARK in row for row in rows)


def _line_numbers(rows: list[str]) -> list[int]:
    """The longest run of consecutive numbers down the screen, which is the gutter."""
    longest: list[int] = []
    runs: dict[int, list[int]] = {}
    for row in rows:
        runs = {number: [*runs.get(number - 1, []), number] for number in map(int, re.findall(r"\b\d+\b", row))}
        longest = max([longest, *runs.values()], key=len)
    return longest


def _key(explorer: Explorer, key: str) -> float:
    """The time until the whole source pane has scrolled."""
    explorer.settle(0.03)
    before = _line_numbers(explorer.rows())
    sent = explorer.press(key)

    def has_scrolled(rows: list[str]) -> bool:
        after = _line_numbers(rows)
        return after[:1] != before[:1] and len(after) >= len(before) - 1

    return explorer.until(has_scrolled) - sent


def _page(explorer: Explorer, count: int) -> list[float]:
    return [_key(explorer, PAGE_DOWN if press % 2 else PAGE_UP) for press in range(count)]


def _click(explorer: Explorer, rest: float) -> float:
    """Clears the view, and clicks the variable that the edit writes."""
    explorer.press("\x1b")
    explorer.settle(0.2 + rest / 10)
    before = explorer.rows()
    row = next(index for index, text in enumerate(before) if SLOT in text)
    column = before[row].index(" +=")
    sent = explorer.press(f"\x1b[<0;{column};{row + 1}M\x1b[<0;{column};{row + 1}m")
    shown = explorer.until(lambda rows: rows != before)
    explorer.until(_has_overlay)
    return shown - sent
