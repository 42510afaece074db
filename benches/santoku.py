"""Runs the release build of santoku, or the binary that $SANTOKU names."""

import functools
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from corpus import BENCHES, TARGET

Reply = dict[str, Any]
Place = tuple[str, int]

# A child's peak memory starts at its parent's, so the parent must be a small process.
LAUNCHER = """
import os, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - started, usage.ru_maxrss, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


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
    done = subprocess.run([sys.executable, "-S", "-c", LAUNCHER, *command], cwd=root, capture_output=True, check=True)
    seconds, kilobytes = done.stderr.split()[-2:]
    return Run(json.loads(done.stdout), float(seconds), int(kilobytes) / 1024)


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
