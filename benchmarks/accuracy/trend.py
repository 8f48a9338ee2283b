"""`Fit.trend` and its band, beside the trend of MSTL, which is told the periods."""

from functools import partial
from itertools import product

import numpy as np

import hybridshrink as hs
from benchmarks.accuracy.noise_models import KINDS, PLAIN
from benchmarks.accuracy.scoring import coverage, loss, seeded, tabulate
from benchmarks.peers import mstl, remembered
from benchmarks.report import Row, Target, geometric, publish
from benchmarks.signals import SIGNALS, true_means

TRENDS = ["line", "logistic", "slow sine", "one step", "filtered noise"]
SEASONS = {  # The periods, and the number of levels
    "weekly": ((7,), 365),
    "monthly": ((12,), 240),
    "monthly, growing": ((12,), 240),
    "daily and weekly": ((24, 168), 1008),
}
NOISES = {"plain": PLAIN, "AR(1) 0.5": KINDS["AR(1) 0.5"]}


def score(trend: str, season: str, noise: str) -> Row:
    (periods, p), rng = SEASONS[season], seeded(trend, season, noise)
    x, truth = np.arange(p, dtype=float), 3 * true_means(SIGNALS[trend], p)
    angles = 2 * np.pi * np.outer(1 / np.array(periods), x)
    cycles = np.sum(2 * np.sin(angles) + np.cos(2 * angles + 1) + 0.5 * np.sin(3 * angles), axis=0)
    if "growing" in season:
        cycles *= np.geomspace(0.7, 2, p)
    samples = [NOISES[noise].draw(rng, truth + cycles, x) for _ in range(4)]
    fits = [hs.fit(y) for y in samples]
    theirs = [remembered(partial(mstl, periods=periods), y)[0] for y in samples]
    return {
        "trend": trend,
        "season": season,
        "noise": noise,
        "ratio": loss([fit.trend for fit in fits], truth) / loss(theirs, truth),
        "coverage": coverage([fit.interval(of="trend") for fit in fits], truth),
    }


if __name__ == "__main__":
    table = tabulate(score, product(TRENDS, SEASONS, NOISES))
    targets = [
        Target("loss over MSTL's", geometric(table.ratio), 0.8),
        Target("the worst case", table.ratio.max()),
        Target("coverage", table.coverage.mean(), 0.98, 0.92),
    ]
    publish("accuracy/trend", table, targets)
