"""The two scores of a real series: predicting its hidden values, and steadiness."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks.accuracy.scoring import hidden_error, loss
from benchmarks.public_data import Series
from benchmarks.report import Row, Target

MOVES = ["move 1", "move 2", "move 3"]


def moves(y: np.ndarray) -> list[float]:
    """How far each of the last three values moves the first 80% of the means, in half-widths."""
    early = int(0.8 * (len(y) - 3))
    fits = [hs.fit(y[: len(y) - k], progress=False) for k in range(4)]
    frames = [fit.to_frame()[:early] for fit in fits]
    curves = [(f["mean"], np.sqrt(loss(f.upper, f.lower)) / 2) for f in frames]
    return [
        np.sqrt(loss(a, b)) / max(min(one, other), 1e-3 * y.std())
        for (a, one), (b, other) in pairwise(curves)
    ]


def score(series: Series, errors: pd.Series) -> Row:
    """Our error over each peer's and over the least of them, and the moves."""
    ratios = hidden_error(series, lambda y: hs.fit(y, progress=False).filled) / errors
    row = {"series": series.name, "levels": len(series.y), "best peer": errors.idxmin()}
    steps = dict(zip(MOVES, moves(series.y), strict=True))
    return row | {"ratio": ratios.max(), **ratios, **steps}


def steadiness(table: pd.DataFrame) -> Iterator[Target]:
    moved = table[MOVES].to_numpy()
    label = "fits that one more value moves by a third of the half-width"
    yield Target(label, np.mean(~(moved <= 1 / 3)), 0.02, share=True)
    yield Target("the worst move, in half-widths", moved.max(), 1.5)
