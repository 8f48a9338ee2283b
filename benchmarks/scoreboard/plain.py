"""The loss on many signals in plain noise, over the last release's."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from benchmarks.accuracy.scoring import loss, pooled, seeded
from benchmarks.report import Row, Target, geometric
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.versions import LAST, ask
from benchmarks.signals import EVERYDAY, SIGNALS, true_means

EVERY = SIGNALS | EVERYDAY
SNR = {100: 5, 300: 3, 1000: 7}  # By the levels: the signal's sd over the noise's
CASES = list(product(range(2), EVERY, SNR))
WORST = "ratio"


def ids() -> range:
    return range(len(CASES))


def sample(signal: str, p: int, *names: object) -> Case:
    truth = SNR[p] * true_means(EVERY[signal], p)
    return Case({"signal": signal, "levels": p}, seeded(*names).normal(truth), truth=truth)


def draw(seed: int, k: int) -> Case:
    _, signal, p = CASES[k]
    return sample(signal, p, "plain", seed, k)


def score(case: Case, version: str, release: str = LAST) -> Row:
    ours, theirs = (loss(*ask(each, case, "means"), case.truth) for each in (version, release))
    return {"ratio": ours / theirs, "loss": ours, "rival": theirs}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    ratios = pooled(table, "signal", "levels")
    yield Target("loss in plain noise, over the last release's", geometric(ratios), 1.03)
    yield Target("the same, for the worst signal and size", ratios.max())
