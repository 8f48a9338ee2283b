"""Short series in plain noise: what it costs not to be told `noise="plain"`."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import pandas as pd

from benchmarks.accuracy.scoring import loss, pooled, seeded
from benchmarks.report import Row, Target, geometric
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.versions import ask
from benchmarks.signals import EVERYDAY, STANDARD, true_means

EVERY = STANDARD | EVERYDAY
CASES = list(product(range(3), EVERY, (50, 100, 200), (3, 10)))
AXES = ["signal", "levels", "SNR"]
WORST = "ratio"


def ids() -> range:
    return range(len(CASES))


def draw(seed: int, k: int) -> Case:
    _, signal, p, snr = CASES[k]
    truth = snr * true_means(EVERY[signal], p)
    y = seeded("short", seed, k).normal(truth)
    return Case({"signal": signal, "levels": p, "SNR": snr}, y, truth=truth)


def score(case: Case, version: str) -> Row:
    means, flags = ask(version, case, "means", "flags")
    (told,) = ask(version, replace(case, options={"noise": "plain"}), "means")
    ours, rival = loss(means, case.truth), loss(told, case.truth)
    return {"ratio": ours / rival, "loss": ours, "rival": rival, "flagged": float(flags > 0)}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    ratios, silent = pooled(table, *AXES), pooled(table[table.flagged == 0], *AXES)
    yield Target('loss over noise="plain", mean', geometric(ratios))
    yield Target('loss over noise="plain", worst', ratios.max())
    yield Target('loss over noise="plain", worst with no flag', silent.max(), 2)
    yield Target("short fits that are flagged", table.flagged.mean(), share=True)
