"""The ends of the range of versions that we allow, for `make test-newest` and `make test-oldest`.

`newest` and `oldest` print the path of a Python on this machine, `pins` prints constraints for pip,
and `report` says what an environment really has.
"""

import os
import platform
import re
import subprocess
import sys
import tomllib
from configparser import ConfigParser
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_ASK = "import ensurepip, sys; assert sys.version_info[3] == 'final'; print(*sys.version_info[:2])"


def floor() -> tuple[int, ...]:
    """The oldest Python that pyproject.toml allows."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return tuple(map(int, re.findall(r"\d+", project["requires-python"])))


def pythons() -> dict[tuple[int, ...], Path]:
    """A Python of each allowed version that is on the path, or that pyenv has."""
    pyenv = Path(os.environ.get("PYENV_ROOT", "~/.pyenv")).expanduser()
    folders = [*map(Path, os.get_exec_path()), *pyenv.glob("versions/3.*/bin")]
    found = {tuple(sys.version_info[:2]): Path(sys.executable)}
    for path in (path for folder in folders for path in folder.glob("python3.[0-9][0-9]")):
        asked = subprocess.run([path, "-c", _ASK], capture_output=True, text=True)
        if asked.returncode == 0:
            found.setdefault(tuple(map(int, asked.stdout.split())), path)
    return {number: path for number, path in found.items() if number >= floor()}


def pins() -> list[str]:
    """The floors in settings.ini, of the requirements and of every extra but the benchmarks'."""
    settings = ConfigParser()
    settings.read(ROOT / "settings.ini", encoding="utf-8")
    lists = " ".join(text for name, text in settings["extras"].items() if name != "bench")
    floors = re.findall(r"([-\w]+)(?:\[\w+\])?>=([\d.]+)", lists)
    return sorted({f"{name}=={number}" for name, number in floors})


def report() -> str:
    """This environment's versions, and any end of the range that this machine can't test."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas"))
    lines, found = [f"Python {platform.python_version()}, with {libraries}"], pythons()
    oldest = ".".join(map(str, floor()))
    if max(found) == floor():
        lines.append(f"NOT TESTED: Python past {oldest}, and libraries that need it. None is here.")
    if min(found) > floor():
        lines.append(f"NOT TESTED: Python {oldest}. It isn't on this machine.")
    return "\n".join(lines)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["newest" | "oldest" as end]:
            found = pythons()
            print(found[max(found) if end == "newest" else min(found)])
        case ["pins"]:
            print(*pins(), sep="\n")
        case ["report"]:
            print(report())
        case _:
            sys.exit(__doc__)
