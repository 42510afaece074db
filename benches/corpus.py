"""Real C programs, fetched through cargo."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

BENCHES = Path(__file__).resolve().parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", BENCHES.parent / "target")).resolve()


@dataclass(frozen=True)
class Program:
    """An entry of programs.toml."""

    name: str
    crate: str
    version: str
    folder: str
    files: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    driver: str | None = None
    runs: list[str] = field(default_factory=list)
    criterion: str = ""
    is_large: bool = False

    def lay_out(self, parent: Path) -> Path:
        """A fresh copy under `parent`, which may be edited."""
        origin, root = self._fetch() / self.folder, parent.resolve() / self.name
        if not self.files:
            return Path(shutil.copytree(origin, root, symlinks=True))
        root.mkdir()
        for pattern in self.files:
            for path in origin.glob(pattern):
                shutil.copyfile(path, root / path.name)
        if self.driver:
            shutil.copyfile(BENCHES / "drivers" / self.driver, root / "driver.c")
        return root

    def _fetch(self) -> Path:
        """The crate's folder. Cargo downloads and unpacks it, and builds nothing."""
        package = TARGET / "corpus" / self.name
        package.mkdir(parents=True, exist_ok=True)
        (package / "Cargo.toml").write_text(
            '[workspace]\n[package]\nname = "fetch"\nedition = "2024"\n[lib]\npath = "unused.rs"\n'
            f'[dependencies]\n{self.crate} = "={self.version}"\n'
        )
        metadata = subprocess.check_output(["cargo", "metadata", "--quiet", "--format-version=1"], cwd=package)
        manifests = {entry["name"]: entry["manifest_path"] for entry in json.loads(metadata)["packages"]}
        return Path(manifests[self.crate]).parent


def programs() -> dict[str, Program]:
    table = tomllib.loads((BENCHES / "programs.toml").read_text())
    return {name: Program(name, **entry) for name, entry in table.items()}


def sources(root: Path) -> list[str]:
    return sorted(path.name for path in root.glob("*.c"))


def scratch() -> tempfile.TemporaryDirectory[str]:
    """Outside the repository, whose .gitignore would hide the files from santoku."""
    return tempfile.TemporaryDirectory(prefix="santoku-bench-")


def chosen(names: list[str], available: list[str]) -> list[str]:
    if unknown := sorted(set(names) - set(available)):
        sys.exit(f"cannot measure {', '.join(unknown)}; there are {', '.join(available)}")
    return names or available
