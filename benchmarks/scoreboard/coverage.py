"""How often the 95% bands hold the mean, the trend, the slope and a new value."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.accuracy.noise_models import NOISES
from benchmarks.accuracy.scoring import covered, seeded
from benchmarks.report import Row, Target
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.versions import ask
from benchmarks.signals import EVERYDAY, SIGNALS

SAMPLES = {30: 12, 100: 8, 400: 4}  # Of each curve, by the number of levels
HARDEST = "AR(1) 0.8"  # Its coverage varies most from fit to fit, so it gets thrice the samples.
QUANTITIES = ["mean", "trend", "slope", "observation"]
CURVES = {  # Each is a trend and the height of its season.
    "logistic": (SIGNALS["logistic"], 0),
    "epidemic": (EVERYDAY["epidemic"], 0),
    "two humps": (EVERYDAY["two humps"], 0),
    "decay and season": (SIGNALS["decay"], 1),
}
CASES = [
    (kind, p, curve)
    for kind in NOISES
    for p, count in SAMPLES.items()
    for curve in [*CURVES] * (3 * count if kind == HARDEST else count)
]
WORST = "missed"


def ids() -> range:
    return range(len(CASES))


def draw(seed: int, k: int) -> Case:
    kind, p, name = CASES[k]
    noise, (signal, height) = NOISES[kind], CURVES[name]
    rng, x = seeded("coverage", seed, k), np.arange(1.0, p + 1)
    at = x + np.array([[-1e-4], [0], [1e-4]])
    trend = signal(at / p, at) / signal(x / p, x).std()
    curve = trend + height * (np.sin(np.pi * at / 6) + 0.4 * np.cos(np.pi * at / 3))
    stretch = np.polynomial.Polynomial.fit(curve[1], noise.means(curve[1]), 1)
    below, means, above = stretch(curve)
    y, *new = (noise.draw(rng, means, x) for _ in range(11))
    truths = [means, stretch(trend[1]), (above - below) / 2e-4, np.array(new)]
    known = dict(zip(QUANTITIES, truths, strict=True))
    return Case({"noise": kind, "curve": name, "levels": p}, y, truth=means, known=known)


def score(case: Case, version: str) -> Row:
    bands = ask(version, case, *(f"{of} band" for of in QUANTITIES))
    row = {of: covered(band, case.known[of]) for of, band in zip(QUANTITIES, bands, strict=True)}
    return row | {"missed": 1 - row["mean"]}


def summary(table: pd.DataFrame) -> pd.DataFrame:
    return table.groupby(["noise", "levels"], sort=False, as_index=False)[QUANTITIES].mean()


def targets(table: pd.DataFrame) -> Iterator[Target]:
    cells = summary(table)
    hardest = cells[(cells.noise == HARDEST) & (cells.levels >= 100)]["mean"].min()
    yield Target(
        "coverage under AR(0.8) at 100 levels or more, least", hardest, least=0.9, share=True
    )
    for of in QUANTITIES:
        label = f"coverage of the {of}"
        yield Target(f"{label}, over all noises and sizes", cells[of].mean(), 0.98, 0.9, True)
        yield Target(f"{label}, least", cells[of].min(), 0.98, 0.9, True)
        yield Target(f"{label}, most", cells[of].max(), 0.98, 0.9, True)
