"""What `bounds`, `shape` and `cyclic` do to the loss, on signals that obey them."""

from typing import Any

import numpy as np

import hybridshrink as hs
from benchmarks.accuracy.scoring import coverage, loss, seeded, tabulate
from benchmarks.report import Row, Target, geometric, publish
from benchmarks.signals import SIGNALS

X = np.arange(2.0, 361, 2)
CURVES = SIGNALS | {
    "one wave": lambda t, i: np.sin(2 * np.pi * t + 1),
    "peak at the join": lambda t, i: np.exp(4 * np.cos(2 * np.pi * t)),
    "two winds": lambda t, i: np.exp(2 * np.sin(4 * np.pi * t) + np.cos(2 * np.pi * t)),
}
HEIGHT = 8  # Each curve runs from 0 to this, in noise of sd 1.
CASES = [
    ("bounds", (0, None), "three peaks"),
    ("bounds", (0, None), "decay"),
    ("bounds", (0, HEIGHT), "logistic"),
    ("bounds", (0, HEIGHT), "slow sine"),
    ("shape", "increasing", "line"),
    ("shape", "increasing", "logistic"),
    ("shape", "increasing", "stairs"),
    ("shape", "decreasing", "decay"),
    *(("cyclic", 360, name) for name in ("one wave", "peak at the join", "two winds")),
]


def score(option: str, value: Any, name: str) -> Row:
    curve = CURVES[name](X / 360, X)
    truth = HEIGHT * (curve - curve.min()) / np.ptp(curve)
    samples = truth + seeded(option, name).normal(size=(10, len(X)))
    free = [hs.fit(y, X).means for y in samples]
    told = [hs.fit(y, X, **{option: value}) for y in samples]
    return {
        "option": option,
        "signal": name,
        "ratio": loss([fit.means for fit in told], truth) / loss(free, truth),
        "coverage": coverage([fit.interval() for fit in told], truth),
    }


if __name__ == "__main__":
    table = tabulate(score, CASES)
    ratios = table.groupby("option", sort=False).ratio.agg(geometric)
    targets = [Target(f"loss with `{k}` over that without", v, 1) for k, v in ratios.items()]
    publish("accuracy/constraints", table, targets)
