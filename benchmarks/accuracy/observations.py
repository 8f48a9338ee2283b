"""How often the band for a new observation holds one, under each kind of noise."""

from itertools import product

import numpy as np

import hybridshrink as hs
from benchmarks.accuracy.noise_models import KINDS, PLAIN
from benchmarks.accuracy.scoring import coverage, seeded, tabulate
from benchmarks.report import Row, Target, publish
from benchmarks.signals import SIGNALS, true_means

NOISES = {"plain": PLAIN, **KINDS}


def score(kind: str, signal: str) -> Row:
    noise, rng, x = NOISES[kind], seeded(kind, signal), np.arange(300.0)
    truth = noise.means(true_means(SIGNALS[signal], len(x)))
    samples, new = np.split(np.array([noise.draw(rng, truth, x) for _ in range(23)]), [3])
    bands = np.array([hs.fit(y).interval(of="observation") for y in samples])
    # A band of one width can be right on average, and wrong everywhere.
    thirds = np.array_split(np.arange(len(x)), 3)
    shares = [coverage(bands[..., third], new[:, None, third]) for third in thirds]
    return {"noise": kind, "signal": signal, "coverage": np.mean(shares), "least": min(shares)}


if __name__ == "__main__":
    table = tabulate(score, product(NOISES, ["logistic", "three peaks", "trend and season"]))
    targets = [
        Target("coverage", table.coverage.mean(), 0.98, 0.92),
        Target("the least coverage of a third of a series", table.least.min()),
    ]
    publish("accuracy/observations", table, targets)
