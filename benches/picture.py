#!/usr/bin/env python3
"""Draws docs/slice.svg, the README's picture: the real explorer with a slice of SQLite."""

import argparse
import os
import subprocess
from pathlib import Path

import corpus

PROGRAM, CRITERION = "sqlite", "sqlite3.c:75359:surplus"


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with corpus.scratch() as folder:
        root = corpus.programs()[PROGRAM].lay_out(Path(folder))
        subprocess.run(
            ["cargo", "test", "--test", "suite", "screenshot", "--", "--ignored"],
            cwd=corpus.BENCHES.parent,
            env=os.environ | {"TREE": str(root), "CRITERION": CRITERION},
            check=True,
        )


if __name__ == "__main__":
    main()
