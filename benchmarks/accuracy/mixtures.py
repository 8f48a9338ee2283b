"""Kinds of noise that occur together, beside the best of mgcv's specialists for either kind."""

from itertools import product

import numpy as np

from benchmarks.accuracy.noise_models import (
    GAULSS,
    GAUSSIAN,
    NB,
    SCAT,
    Noise,
    autoregression,
    bam,
    eightfold,
    outliers,
)
from benchmarks.accuracy.scoring import tabulate
from benchmarks.accuracy.specialists import score, simulate
from benchmarks.report import Target, geometric, publish

AR = bam("rho = 0.7")
MIXTURES = {
    "outliers and sd along x": Noise(
        lambda rng, m, x: m + eightfold(x) * (rng.normal(size=len(x)) + outliers(rng, x)),
        [SCAT, GAULSS],
    ),
    "outliers and AR(1)": Noise(
        lambda rng, m, x: m + autoregression(rng, x, 0.7) + outliers(rng, x), [SCAT, AR]
    ),
    "sd along x and AR(1)": Noise(
        lambda rng, m, x: m + eightfold(x) * autoregression(rng, x, 0.7), [GAULSS, AR]
    ),
    "AR(1) and plain": Noise(
        lambda rng, m, x: rng.normal(m + 0.7 * autoregression(rng, x, 0.7), 0.7),
        [GAUSSIAN, bam("rho = 0.35"), AR],
    ),
    "correlated counts": Noise(  # The lognormal factor has a mean of 1.
        lambda rng, m, x: 1.0 * rng.poisson(m * np.exp(0.3 * autoregression(rng, x, 0.7) - 0.045)),
        [NB, AR],
        (5, 200),
    ),
    "mostly zero amounts": Noise(  # Like rainfall: wet on 30% of days
        lambda rng, m, x: (rng.uniform(size=len(x)) < 0.3) * rng.exponential(m / 0.3),
        [bam("family = Tweedie(1.5, 'log')")],
        (1, 6),
    ),
}

if __name__ == "__main__":
    names = product(MIXTURES.items(), ["slow sine", "logistic"])
    table = tabulate(score, ([simulate(*mixture, signal)] for mixture, signal in names))
    targets = [
        Target("loss over mgcv's", geometric(table.ratio)),
        Target("the worst case", table.ratio.max()),
        Target("coverage", table.coverage.mean(), 0.98, 0.9),
    ]
    publish("accuracy/mixtures", table.drop(columns="told the period"), targets)
