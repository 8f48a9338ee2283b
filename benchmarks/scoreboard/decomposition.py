"""The trend's and the season's squared errors, over those of MSTL when it is told the periods."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from statsmodels.tsa.seasonal import MSTL

from benchmarks.accuracy.scoring import loss, seeded
from benchmarks.cache import FloatArray, remember
from benchmarks.report import Row, Target, geometric
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.seasonal_series import WHOLE_KINDS, seasonal
from benchmarks.scoreboard.versions import ask

CASES = WHOLE_KINDS * 12
PARTS = ["trend", "season"]
WORST = "ratio"


def ids() -> range:
    return range(len(CASES))


def draw(seed: int, k: int) -> Case:
    return seasonal(seeded("decomposition", seed, k), CASES[k])


def _mstl(y: FloatArray, periods: tuple[int, ...]) -> list[FloatArray]:
    result = MSTL(y, periods=periods).fit()
    return [result.trend, np.reshape(result.seasonal, (len(y), -1)).sum(axis=1)]


def score(case: Case, version: str) -> Row:
    periods = case.known["periods"]
    rivals = remember(f"MSTL {periods}", [case.y], lambda: _mstl(case.y, periods))
    row = {
        part: loss(ours, case.known[part]) / loss(rival, case.known[part])
        for part, ours, rival in zip(PARTS, ask(version, case, *PARTS), rivals, strict=True)
    }
    return row | {"ratio": max(row.values())}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    for part in PARTS:
        yield Target(f"the {part}'s squared error over MSTL's, mean", geometric(table[part]), 0.7)
        yield Target(f"the {part}'s squared error over MSTL's, worst", table[part].max())
