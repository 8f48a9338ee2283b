"""The loss in eight kinds of noise, over the last release's."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from benchmarks.accuracy.noise_models import KINDS
from benchmarks.accuracy.scoring import pooled, seeded
from benchmarks.report import Target, geometric
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.plain import EVERY, WORST, score
from benchmarks.signals import true_means

__all__ = ["WORST", "draw", "ids", "score", "targets"]

LEVELS = 400
SIGNALS = ["logistic", "three peaks", "trend and season"]
SIGNALS += ["epidemic", "two humps", "dose and washout"]
CASES = list(product(range(4), KINDS, SIGNALS))


def ids() -> range:
    return range(len(CASES))


def draw(seed: int, k: int) -> Case:
    _, kind, signal = CASES[k]
    truth = KINDS[kind].means(true_means(EVERY[signal], LEVELS))
    y = KINDS[kind].draw(seeded("noises", seed, k), truth, np.arange(float(LEVELS)))
    return Case({"noise": kind, "signal": signal}, y, truth=truth)


def targets(table: pd.DataFrame) -> Iterator[Target]:
    ratios = pooled(table, "noise", "signal")
    yield Target("loss in eight noises, over the last release's", geometric(ratios), 1.03)
    for kind, rows in ratios.groupby("noise"):
        yield Target(f"in the noise: {kind}", geometric(rows))
