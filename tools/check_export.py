"""Fail if the package differs from a fresh export of the notebooks. Changes nothing."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def modules(root: Path) -> dict[str, bytes]:
    paths = (root / "hybridshrink").rglob("*.py")
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        shutil.copytree(ROOT / "nbs", copy / "nbs")
        (copy / "hybridshrink").mkdir()
        for name in "pyproject.toml", "settings.ini", "hybridshrink/__init__.py":
            shutil.copy(ROOT / name, copy / name)
        subprocess.run([Path(sys.executable).with_name("nbdev-export")], cwd=copy, check=True)
        stale = sorted({name for name, _ in modules(ROOT).items() ^ modules(copy).items()})
    if stale:
        sys.exit(f"Out of step with the notebooks: {', '.join(stale)}. Run `make export`.")


if __name__ == "__main__":
    main()
