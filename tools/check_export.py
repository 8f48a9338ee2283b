"""Fail if the package differs from a fresh export of the notebooks. Changes nothing."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FORMER_PATHS = "hybridshrink/_former/paths"  # Plain Python, with no notebooks


def modules(root: Path) -> dict[str, bytes]:
    paths = (root / "hybridshrink").rglob("*.py")
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}


def out_of_step(root: Path) -> list[str]:
    """The modules, at any depth, that differ from the export, are missing or are left over."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        shutil.copytree(root / "nbs", copy / "nbs")
        shutil.copytree(root / FORMER_PATHS, copy / FORMER_PATHS)
        for name in "pyproject.toml", "settings.ini", "hybridshrink/__init__.py":
            shutil.copy(root / name, copy / name)
        subprocess.run([Path(sys.executable).with_name("nbdev-export")], cwd=copy, check=True)
        return sorted({name for name, _ in modules(root).items() ^ modules(copy).items()})


if __name__ == "__main__" and (stale := out_of_step(ROOT)):
    sys.exit(f"Out of step with the notebooks: {', '.join(stale)}. Run `make export`.")
