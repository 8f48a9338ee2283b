"""Loss over that of the last release, which is taken from git's history."""

import importlib
import io
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from functools import cache, partial
from itertools import product
from pathlib import Path
from types import ModuleType

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks import public_data
from benchmarks.accuracy.noise_models import KINDS
from benchmarks.accuracy.scoring import hidden_error, loss, seeded, tabulate
from benchmarks.cache import FOLDER, remember
from benchmarks.report import PEERS_ONLY, Row, Target, geometric, publish, some
from benchmarks.signals import EVERYDAY, SIGNALS, true_means
from hybridshrink._inputs.validation import FloatArray

COMMIT, NAME = "29b5e06", "last_release"
EVERY = SIGNALS | EVERYDAY
IN_NOISE = [
    "logistic",
    "three peaks",
    "trend and season",
    "epidemic",
    "two humps",
    "dose and washout",
]
PLAIN = {300: (3, 5), 1000: (7, 2)}  # Levels: the signal's sd over the noise's, and the samples


@cache
def _release() -> ModuleType:
    """The release under another name, so that it can be imported beside today's code."""
    sys.path.append(str(FOLDER / COMMIT))
    return importlib.import_module(NAME)


def _unpack() -> None:
    if not (home := FOLDER / COMMIT).exists():
        command = ["git", "archive", f"--prefix={NAME}/", f"{COMMIT}:hybridshrink"]
        archive = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True)
        if archive.returncode:
            raise SystemExit(f"Commit {COMMIT} is not here: try `git fetch --unshallow`.")
        FOLDER.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(dir=FOLDER))
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(draft, filter="data")
        for path in draft.rglob("*.py"):
            path.write_bytes(path.read_bytes().replace(b"hybridshrink", NAME.encode()))
        draft.rename(home)


def former(of: str, y: FloatArray, x: FloatArray | None = None) -> FloatArray:
    data = [y] if x is None else [y, x]
    return remember(COMMIT + of, data, lambda: getattr(_release().fit(*data, progress=False), of))


def today(of: str, y: FloatArray, x: FloatArray | None = None) -> FloatArray:
    return former(of, y, x) if PEERS_ONLY else getattr(hs.fit(y, x, progress=False), of)


def simulated(kind: str, signal: str, p: int) -> Row:
    rng, truth = seeded("released", kind, signal, p), true_means(EVERY[signal], p)
    if kind == "plain":
        truth, count = PLAIN[p][0] * truth, PLAIN[p][1]
        samples = rng.normal(truth, size=(count, p))
    else:
        truth = KINDS[kind].means(truth)
        samples = np.array([KINDS[kind].draw(rng, truth, np.arange(1.0 * p)) for _ in range(6)])
    ours, theirs = (loss([fit("means", y) for y in samples], truth) for fit in (today, former))
    return {"set": kind, "case": signal, "levels": p, "ratio": ours / theirs}


def real(series: public_data.Series) -> Row:
    ours, theirs = (hidden_error(series, partial(f, "filled", x=series.x)) for f in (today, former))
    case = series.name.replace("_", " ")
    return {"set": "real series", "case": case, "levels": len(series.y), "ratio": ours / theirs}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    for name, rows in table.groupby("set", sort=False):
        yield Target(f"{name}, loss over the last release's", geometric(rows.ratio), 1.05)
    worst = table.loc[table.ratio.idxmax()]
    yield Target(f"the worst case: {worst.set}, {worst.case}", np.max(table.ratio.values), 1.6)


if __name__ == "__main__":
    _unpack()
    cases = [*product(["plain"], EVERY, PLAIN), *product(KINDS, IN_NOISE, [400])]
    table = tabulate(simulated, some(cases, 13))
    if folder := public_data.folder("series"):
        more = tabulate(real, zip(some(public_data.assorted(folder), 9)))
        table = pd.concat([table, more], ignore_index=True)
    if not PEERS_ONLY:
        publish("accuracy/released", table, targets(table))
