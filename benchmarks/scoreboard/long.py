"""A long series' loss, over that of its rows fitted 5,000 at a time."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

from benchmarks.accuracy.scoring import loss, seeded
from benchmarks.report import Row, Target, geometric
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.trial_axes import fading_season, wiggles
from benchmarks.scoreboard.versions import ask

PIECE = 5000
SIGNALS = {  # Of a generator and the levels; the noise's sd is 1.
    "peaks": lambda rng, i: (
        20 * gaussian_filter1d((rng.random(len(i)) < 0.002) * rng.uniform(3, 30, len(i)), 8)
    ),
    "states": lambda rng, i: 3.0 * (np.cumsum(rng.random(len(i)) < 0.01) % 2),
    "walk": lambda rng, i: np.cumsum(rng.normal(0, 0.3, len(i))),
    "wiggles": lambda rng, i: wiggles(rng, i) / 3,
    "fading season": lambda rng, i: 3 * fading_season(rng, i),
    "one burst": lambda rng, i: (
        8 * np.exp(-0.5 * ((i - rng.choice(i)) / 150) ** 2) * np.sin(i / 5) + np.sin(i / 2000)
    ),
}
CASES = [*product(SIGNALS, [10_000, 20_000], [1])]  # The signal, the levels, and the rows at each
CASES += [("states", 50_000, 1), ("peaks", 100_000, 1), ("walk", 2000, 20)]
WORST = "ratio"


def ids() -> range:
    return range(len(CASES))


def draw(seed: int, k: int) -> Case:
    signal, p, replicates = CASES[k]
    rng, levels = seeded("long", seed, k), np.arange(float(p))
    truth = SIGNALS[signal](rng, levels)
    axes = {"signal": signal, "levels": p, "rows": p * replicates}
    return Case(axes, rng.normal(truth.repeat(replicates)), levels.repeat(replicates), truth)


def score(case: Case, version: str) -> Row:
    pieces = zip(case.y.reshape(-1, PIECE), case.x.reshape(-1, PIECE), strict=True)
    joined = np.concatenate([ask(version, Case({}, y, x), "means")[0] for y, x in pieces])
    whole = loss(*ask(version, case, "means"), case.truth)
    return {"ratio": whole / loss(joined, case.truth), "loss": whole}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    yield Target("a long series' loss over its pieces', worst", table.ratio.max(), 1.3)
    yield Target("a long series' loss over its pieces', mean", geometric(table.ratio))
