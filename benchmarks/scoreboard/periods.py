"""Are all of a series' periods found, with no extras?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.accuracy.scoring import seeded
from benchmarks.report import Row, Target
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.seasonal_series import UNSEASONAL, WHOLE_KINDS, seasonal, unseasonal
from benchmarks.scoreboard.versions import ask

CASES = [*WHOLE_KINDS, "fractional", *UNSEASONAL] * 20
# A period is right if it is within 1%, or slips by under a tenth of a cycle over the whole series.
TOLERANCE, SLIP = 0.01, 0.1
WORST = "mistakes"


def ids() -> range:
    return range(len(CASES))


def draw(seed: int, k: int) -> Case:
    make = unseasonal if CASES[k] in UNSEASONAL else seasonal
    return make(seeded("periods", seed, k), CASES[k])


def score(case: Case, version: str) -> Row:
    (found,) = ask(version, case, "periods")
    true = case.known["periods"]
    right = sum(
        np.any(np.abs(found / period - 1) <= max(TOLERANCE, SLIP * period / len(case.y)))
        for period in true
    )
    missed, extra = len(true) - right, len(found) - right
    listed = " ".join(f"{period:.4g}" for period in found)
    return {"mistakes": missed + extra, "missed": missed, "extra": extra, "found": listed}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    right, has_season = table.mistakes == 0, table.period != "no period"
    label = "seasonal series with all periods right and no extras"
    yield Target(label, right[has_season].mean(), least=0.95, share=True)
    for kind, rows in right[has_season].groupby(table.kind):
        yield Target(f"of the kind: {kind}", rows.mean(), share=True)
    label = "series with no season that are given none"
    yield Target(label, right[~has_season].mean(), least=0.95, share=True)
