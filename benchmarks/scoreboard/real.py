"""The error in predicting hidden values of real series, over the last release's."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from benchmarks import public_data
from benchmarks.accuracy.scoring import loss, seeded
from benchmarks.public_data import Series
from benchmarks.report import Row, Target, geometric
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.versions import LAST, ask

DRAWN, FOLDS = 60, 3  # Series of the competitions, and the fifths of a series that are hidden
WORST = "ratio"


@cache
def _shared() -> list[tuple[str, Series]]:
    found = []
    for name, read in {"archive": public_data.archive, "series": public_data.assorted}.items():
        if folder := public_data.folder(name):
            found += [(name, series) for series in read(folder)]
    return found


@cache
def _competitions(seed: int) -> list[tuple[str, Series]]:
    drawn = public_data.not_held_out(seeded("real", seed), DRAWN)
    return [("competitions", series) for series in drawn]


def ids() -> range:
    return range(DRAWN + len(_shared()))


def draw(seed: int, k: int) -> Case:
    """The seed picks the competitions' series, and which folds are hidden."""
    source, series = (_competitions(seed) + _shared())[k]
    folds = seeded("folds", seed, k).permutation(5)[:FOLDS]
    hidden = [(series.fold == fold) & ~np.isnan(series.y) for fold in folds]
    axes = {"source": source, "series": series.name, "rows": len(series.y)}
    return Case(axes, series.y, series.x, known={"hidden": hidden})


def hidden_error(case: Case, version: str, answer: str) -> float:
    """The mean squared error of an answer on each set of hidden rows, when fitted to the rest."""
    errors = []
    for hidden in case.known["hidden"]:
        (guesses,) = ask(version, replace(case, y=np.where(hidden, np.nan, case.y)), answer)
        errors.append((guesses - case.y)[hidden])
    return loss(np.concatenate(errors), 0)


def score(case: Case, version: str) -> Row:
    return {"ratio": hidden_error(case, version, "filled") / hidden_error(case, LAST, "filled")}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    yield Target("error on real series, over the last release's", geometric(table.ratio), 1.03)
    for source, rows in table.groupby("source"):
        yield Target(f"on those of: {source}", geometric(rows.ratio))
    yield Target("on the worst series", table.ratio.max())
