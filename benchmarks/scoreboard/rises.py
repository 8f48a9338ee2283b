"""A steep rise is no jump: sure breaks on logistic curves, and coverage on the rise itself."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from scipy.special import expit

from benchmarks.accuracy.scoring import covered, seeded
from benchmarks.report import Row, Target
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.versions import ask

LEVELS, SURE = 500, 0.9
REACH = 3  # Scales on each side of the centre, in which the curve makes 90% of its rise
CASES = list(product(range(20), (2, 4, 8), (8, 20)))  # The scale in rows, and the height in sds
WORST = "missed"


def ids() -> range:
    return range(len(CASES))


def draw(seed: int, k: int) -> Case:
    _, scale, height = CASES[k]
    rng = seeded("rises", seed, k)
    z = (np.arange(LEVELS) - rng.uniform(0.3, 0.7) * LEVELS) / scale
    truth, known = height * expit(z), {"rise": np.abs(z) <= REACH}
    return Case({"scale": scale, "height": height}, rng.normal(truth), truth=truth, known=known)


def score(case: Case, version: str) -> Row:
    breaks, band = ask(version, case, "breaks", "mean band")
    rise = case.known["rise"]
    coverage = covered(band[:, rise], case.truth[rise])
    return {"missed": 1 - coverage, "sure": float(np.any(breaks[:, 1] > SURE))}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    cells = table.groupby(["scale", "height"])[["sure", "missed"]].mean()
    yield Target("logistics with a sure break, mean", cells.sure.mean(), share=True)
    yield Target("logistics with a sure break, worst shape", cells.sure.max(), 0.15, share=True)
    coverage = 1 - cells.missed
    yield Target("coverage on the rise, mean", coverage.mean(), share=True)
    yield Target("coverage on the rise, worst shape", coverage.min(), least=0.88, share=True)
