"""Ask today's code, or a release from git's history, for its answers to a case."""

import importlib
import io
import subprocess
import sys
import tarfile
import tempfile
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

import hybridshrink
from benchmarks.cache import FOLDER, FloatArray, remember
from benchmarks.scoreboard.case import Case

TODAY, LAST, EARLIER = "today", "9d840a0", "29b5e06"

# The cache knows each answer by its name, so give one a new name if you change its meaning.
ANSWERS: dict[str, Callable[[Any], Any]] = {
    "means": lambda fit: fit.means,
    "observed": lambda fit: fit.observed,
    "fitted": lambda fit: fit.fitted,
    "filled": lambda fit: fit.filled,
    "trend": lambda fit: fit.trend,
    "season": lambda fit: fit.season,
    "slope": lambda fit: fit.slope,
    "periods": lambda fit: fit.periods,
    "flags": lambda fit: len(fit.flags),
    "breaks": lambda fit: fit.breaks[["level", "chance"]],
    "mean band": lambda fit: fit.interval(),
    "trend band": lambda fit: fit.interval(of="trend"),
    "slope band": lambda fit: fit.interval(of="slope"),
    "observation band": lambda fit: fit.interval(of="observation"),
}


class FitFailed(Exception):
    """A fit crashed, or gave an answer that is not finite."""


def _unpack(commit: str, name: str, home: Path) -> None:
    command = ["git", "archive", commit, "hybridshrink", "setup.py", "settings.ini"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True)
    if archive.returncode:
        raise SystemExit(f"Commit {commit} is not here: try `git fetch --unshallow`.")
    FOLDER.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=FOLDER) as folder:
        draft = Path(folder) / name
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(draft, filter="data")
        for path in draft.rglob("*.py"):
            path.write_bytes(path.read_bytes().replace(b"hybridshrink", name.encode()))
        (draft / "hybridshrink").rename(draft / name)
        if (draft / name / "_kernels").exists():
            build = [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"]
            subprocess.run(build, cwd=draft, check=True)
        if not home.exists():  # Another process may have been quicker.
            draft.rename(home)


@cache
def library(version: str) -> ModuleType:
    """The package. A release gets another name, so that it can be imported beside today's."""
    if version == TODAY:
        return hybridshrink
    name = f"release_{version}"
    home = FOLDER / f"{name}-{sys.implementation.cache_tag}"
    if not home.exists():
        _unpack(version, name, home)
    sys.path.append(str(home))
    return importlib.import_module(name)


def compute(version: str, case: Case, names: tuple[str, ...]) -> list[FloatArray] | str:
    """The answers, or else what went wrong."""
    package = library(version)
    try:
        with warnings.catch_warnings(action="ignore"):
            fit = package.fit(case.y, case.x, progress=False, **case.options)
            answers = [np.asarray(ANSWERS[name](fit), float) for name in names]
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    for name, answer in zip(names, answers, strict=True):
        if not np.isfinite(answer).all():
            return f"NaN in {name}"
    return answers


def ask(version: str, case: Case, *names: str) -> list[FloatArray]:
    """Some of the `ANSWERS` of one fit. A release's come from the cache."""
    if version == TODAY:
        answers = compute(version, case, names)
    else:
        inputs = {"y": case.y, "x": case.x} | case.options
        arrays = {key: v for key, v in inputs.items() if isinstance(v, np.ndarray)}
        others = {key: v for key, v in inputs.items() if key not in arrays}
        code = f"{version} {names} {list(arrays)} {others}"
        answers = remember(code, list(arrays.values()), lambda: compute(version, case, names))
    if isinstance(answers, str):
        raise FitFailed(f"{version}: {answers}")
    return answers
