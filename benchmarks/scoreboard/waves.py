"""The loss on waves that change their height or their length, over an earlier release's."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from benchmarks.accuracy.scoring import pooled
from benchmarks.report import Row, Target
from benchmarks.scoreboard import plain
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.versions import EARLIER

CASES = list(product(range(8), ["ringing", "chirp", "Doppler"], [300, 1000]))
WORST = "ratio"


def ids() -> range:
    return range(len(CASES))


def draw(seed: int, k: int) -> Case:
    _, signal, p = CASES[k]
    return plain.sample(signal, p, "waves", seed, k)


def score(case: Case, version: str) -> Row:
    return plain.score(case, version, EARLIER)


def targets(table: pd.DataFrame) -> Iterator[Target]:
    for signal, ratios in pooled(table, "signal", "levels").groupby("signal"):
        yield Target(f"loss over {EARLIER}'s at the worse size: {signal}", ratios.max(), 1.4)
