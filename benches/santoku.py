"""Runs the release build of santoku, or the binary that $SANTOKU names."""

import functools
import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from corpus import BENCHES, TARGET

Reply = dict[str, Any]
Place = tuple[str, int]


@functools.cache
def binary() -> str:
    if path := os.environ.get("SANTOKU"):
        return str(Path(path).resolve())
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=BENCHES.parent, check=True)
    return str(TARGET / "release" / "santoku")


@dataclass(frozen=True)
class Run:
    reply: Reply
    seconds: float
    megabytes: float


def run(root: Path, arguments: list[str]) -> Run:
    """One command from a cold start, with its peak memory."""
    command = [binary(), *arguments, "--format", "json"]
    started = time.perf_counter()
    process = subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE)
    assert process.stdout
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Run(json.loads(output), seconds, usage.ru_maxrss / 1024)


class Batch:
    """A running `santoku batch`."""

    def __init__(self, root: Path, flags: list[str]) -> None:
        command = [binary(), "batch", *flags]
        self._process = subprocess.Popen(command, cwd=root, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, question: str) -> Reply:
        assert self._process.stdin and self._process.stdout
        print(question, file=self._process.stdin, flush=True)
        if not (line := self._process.stdout.readline()):
            raise RuntimeError(f"santoku ended at `{question}`")
        reply: Reply = json.loads(line)
        return reply

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.communicate()


def places(reply: Reply) -> set[Place]:
    return {(file["path"], line) for file in reply.get("files", []) for line in file["lines"]}
