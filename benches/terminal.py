"""The explorer in a pseudo-terminal, with just enough of a terminal to tell when a frame shows something."""

import codecs
import fcntl
import os
import re
import select
import struct
import subprocess
import termios
import time
from collections.abc import Callable
from pathlib import Path
from typing import Self

from santoku import binary

ROWS, COLUMNS = 50, 180
PATIENCE = 90.0
SEQUENCE = re.compile(r"\x1b\[([?<>=]?[\d;:]*)[ $]?([@-~])|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)|\x1b[^\[\]]|([^\x1b]+)")
# What a dark terminal answers to the questions that a program asks at its start.
ANSWERS = {
    "\x1b]10;?": "\x1b]10;rgb:dddd/dddd/dddd\x07",
    "\x1b]11;?": "\x1b]11;rgb:1111/1111/1111\x07",
    "\x1b[c": "\x1b[?62c",
    "\x1b[6n": "\x1b[1;1R",
}


class Explorer:
    def __init__(self, root: Path, arguments: list[str]) -> None:
        self._terminal, theirs = os.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLUMNS, 0, 0))
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._cells = [[" "] * COLUMNS for _ in range(ROWS)]
        self._row = self._column = 0
        self._unread = ""
        # The user's own settings could rebind the keys.
        settings = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "XDG_CONFIG_HOME": str(root / "no-settings")}
        command = [binary(), *arguments]
        self.started = self._heard = time.perf_counter()
        self._process = subprocess.Popen(
            command, cwd=root, env=os.environ | settings, preexec_fn=lambda: os.login_tty(theirs)
        )
        os.close(theirs)

    def rows(self) -> list[str]:
        return ["".join(row) for row in self._cells]

    def press(self, keys: str) -> float:
        """Returns when it was sent."""
        self.settle(0)
        sent = time.perf_counter()
        os.write(self._terminal, keys.encode())
        return sent

    def until(self, is_shown: Callable[[list[str]], bool]) -> float:
        """Returns when the bytes came that made it so; the time to interpret them is not counted."""
        deadline = time.perf_counter() + PATIENCE
        while not is_shown(self.rows()):
            if time.perf_counter() > deadline:
                raise TimeoutError("the screen never showed what was awaited:\n" + "\n".join(self.rows()))
            self._read(1.0)
        return self._heard

    def settle(self, seconds: float) -> None:
        deadline = time.perf_counter() + seconds
        while self._read(max(0.0, deadline - time.perf_counter())) and time.perf_counter() < deadline + 0.1:
            pass

    def resident_megabytes(self) -> float:
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self._process.pid)])) / 1024

    def _read(self, timeout: float) -> bool:
        data = b""
        while select.select([self._terminal], [], [], 0 if data else timeout)[0]:
            data += os.read(self._terminal, 1 << 16)
            self._heard = time.perf_counter()
        text = self._decoder.decode(data)
        for question, answer in ANSWERS.items():
            if question in text:
                os.write(self._terminal, answer.encode())
        self._unread += text
        position = 0
        while match := SEQUENCE.match(self._unread, position):
            position = match.end()
            self._apply(*match.groups())
        self._unread = self._unread[position:]
        return bool(data)

    def _apply(self, parameters: str | None, action: str | None, text: str | None) -> None:
        if text:
            text = text[: max(0, COLUMNS - self._column)]
            self._cells[self._row][self._column : self._column + len(text)] = text
            self._column += len(text)
        elif action == "H":
            row, column = (parameters or "1;1").split(";")
            self._row, self._column = int(row) - 1, int(column) - 1
        elif action == "J":
            self._cells = [[" "] * COLUMNS for _ in range(ROWS)]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.wait()
        os.close(self._terminal)
