"""Make this Python's compiled kernels those of the exported source, or fail.

`python -m tools.kernels` compiles them if they are stale. With arguments, as in
`python -m tools.kernels -m pip install --editable .`, it always runs Python on those instead.
Contents are compared, not dates: an export rewrites every file, and a copy looks new.
"""

import hashlib
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER, SUFFIX = Path("hybridshrink/_kernels"), EXTENSION_SUFFIXES[0]


def _stamp(root: Path, name: str) -> Path:
    return root / "build" / f"{name}{SUFFIX}.sha256"


def _digest(root: Path, name: str) -> str:
    paths = root / "setup.py", root / FOLDER / f"{name}.py", root / FOLDER / f"{name}{SUFFIX}"
    return hashlib.sha256(b"|".join(p.read_bytes() for p in paths if p.exists())).hexdigest()


def refresh(root: Path, arguments: list[str]) -> None:
    sources = {path.stem for path in (root / FOLDER).glob("[a-z]*.py")}
    built = {path.name.removesuffix(SUFFIX) for path in (root / FOLDER).glob(f"*{SUFFIX}")}
    stamps = {name: _stamp(root, name) for name in sources}
    fresh = {
        n for n, path in stamps.items() if path.exists() and path.read_text() == _digest(root, n)
    }
    # To setuptools a kernel is optional, so a failed build would leave the former one in use.
    for name in (sources | built) - fresh:
        for path in *root.glob(f"build/**/{name}{SUFFIX}"), *root.glob(f"build/**/{name}.c"):
            path.unlink()
        (root / FOLDER / f"{name}{SUFFIX}").unlink(missing_ok=True)
    if arguments or sources - fresh:
        command = arguments or ["setup.py", "--quiet", "build_ext", "--inplace"]
        if status := subprocess.run([sys.executable, *command], cwd=root).returncode:
            raise SystemExit(status)
    for name, path in sorted(stamps.items()):
        if not (root / FOLDER / f"{name}{SUFFIX}").exists():
            raise SystemExit(f"The kernel `{name}` did not compile. Is a C compiler installed?")
        path.parent.mkdir(exist_ok=True)
        path.write_text(_digest(root, name))


if __name__ == "__main__":
    refresh(ROOT, sys.argv[1:])
