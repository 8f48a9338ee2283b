"""The slope's squared error on smooth curves, over that of mgcv's REML spline."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from scipy.special import expit

from benchmarks import peers
from benchmarks.accuracy.scoring import covered, loss, pooled, seeded
from benchmarks.report import Row, Target, geometric
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.versions import EARLIER, ask

LEVELS = 300
CURVES = {  # Of u from 0 to 1
    "logistic": lambda u: expit(12 * (u - 0.5)),
    "hump": lambda u: np.exp(-0.5 * ((u - 0.45) / 0.13) ** 2),
    "saturation": lambda u: u / (0.2 + u),
    "decay": lambda u: np.exp(-4 * u),
    "sine": lambda u: np.sin(3 * np.pi * u),
    "parabola": lambda u: (u - 0.3) ** 2,
}
CASES = list(product(range(8), CURVES, (0.01, 0.03, 0.1)))  # The last is the sd over the range.
WORST = "ratio"


def ids() -> range:
    return range(len(CASES))


def draw(seed: int, k: int) -> Case:
    _, name, sd = CASES[k]
    x = np.arange(float(LEVELS))
    below, truth, above = CURVES[name]((x + np.array([[-1e-3], [0], [1e-3]])) / x[-1])
    y = seeded("slope", seed, k).normal(truth, sd * np.ptp(truth))
    return Case({"curve": name, "sd": sd}, y, x, truth, known={"slope": (above - below) / 2e-3})


def score(case: Case, version: str) -> Row:
    truth = case.known["slope"]
    slope, band = ask(version, case, "slope", "slope band")
    ours, earlier = loss(slope, truth), loss(*ask(EARLIER, case, "slope"), truth)
    rival = loss(peers.remembered("spline_slope(x, y)", x=case.x, y=case.y), truth)
    losses = {"loss": ours, "rival": rival, "earlier": earlier}
    return {"ratio": ours / rival, **losses, "coverage": covered(band, truth)}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    ratios = pooled(table, "curve", "sd")
    earlier = pooled(table.assign(rival=table.earlier), "curve", "sd")
    yield Target("the slope's squared error over mgcv's, mean", geometric(ratios), 0.4)
    yield Target("the slope's squared error over mgcv's, worst", ratios.max(), 1.5)
    yield Target(f"the slope's squared error over {EARLIER}'s, mean", geometric(earlier), 2)
    yield Target("coverage of the slope on smooth curves", table.coverage.mean(), 0.98, 0.9, True)
