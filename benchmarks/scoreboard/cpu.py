"""The CPU time of the trial's first fits, with their bands and flags, over the last release's.

Nothing is cached: the two take turns, so that both meet the same load on the machine.
"""

import time
from collections.abc import Iterator
from functools import cache

import pandas as pd

from benchmarks.report import Row, Target, geometric
from benchmarks.scoreboard import trial
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.trial import draw
from benchmarks.scoreboard.versions import LAST, compute

__all__ = ["WORST", "draw", "ids", "score", "targets"]

TIMED = "means", "mean band", "flags"
SIZES = {False: "short", True: "long"}
WORST = "ratio"


def ids() -> list[int]:
    return [k for k in range(160) if k < 64 or not trial.is_long(k)]


@cache
def _warm_up(version: str) -> None:
    compute(version, draw(0, 0), TIMED)


def _seconds(case: Case, version: str) -> float:
    _warm_up(version)
    start = time.process_time()
    compute(version, case, TIMED)
    return time.process_time() - start


def score(case: Case, version: str) -> Row:
    if version == LAST:
        return {"ratio": 1.0}
    return {"ratio": _seconds(case, version) / _seconds(case, LAST)}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    for size, ratios in table.ratio.groupby(table.id.map(trial.is_long).map(SIZES)):
        yield Target(f"CPU time of {size} fits, over the last release's", geometric(ratios))
