"""`method="pls"` on 100,000 levels with gaps, beside SciPy on the same problem."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import whittaker_henderson

import hybridshrink as hs
from benchmarks.report import Target, publish
from benchmarks.speed.timing import clock, series, take_turns

WEIGHTS = {"pls, fixed ν": 100.0, "pls, adaptive ν": None}
LIMITS = (10, 2)


def seconds(nu: float | None, peer: bool) -> float:
    y = series(10**5)
    gaps = np.random.default_rng(1).uniform(size=len(y)) < 0.05
    if peer:  # Its REML gives NaN for a weight of 0.
        return clock(whittaker_henderson, y, lamb=nu or "reml", weights=np.where(gaps, 1e-8, 1))
    return clock(hs.fit, np.where(gaps, np.nan, y), method="pls", order=2, nu=nu, progress=False)


if __name__ == "__main__":
    rows = []
    for name, nu in WEIGHTS.items():
        runs = take_turns({peer: partial(seconds, nu, peer) for peer in (False, True)}, budget=5)
        rows.append({"job": name, "seconds": runs[False].seconds, "peer": runs[True].seconds})
    table = pd.DataFrame(rows).eval("ratio = seconds / peer")
    targets = map(Target, table.job + ", over SciPy", table.ratio, LIMITS)
    publish("speed/penalized", table, targets)
