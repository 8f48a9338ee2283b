"""The paper's `method="hs"` and `method="pls"`, beside SciPy on the same problem."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import whittaker_henderson

import hybridshrink as hs
from benchmarks.report import Target, publish, some
from benchmarks.speed.timing import clock, scipy_seconds, series, take_turns


def everyday(peer: bool) -> float:
    timer = scipy_seconds if peer else partial(clock, hs.fit, method="hs")
    return float(np.median([timer(series(200, seed)) for seed in range(41)]))


def long(p: int, peer: bool, order: int | None = None) -> float:
    y = series(p)
    return scipy_seconds(y) if peer else clock(hs.fit, y, method="hs", order=order, progress=False)


def stack(peer: bool) -> float:
    Y = np.random.default_rng(0).normal(series(500), size=(10_000, 500))
    if peer:
        return 50 * sum(map(scipy_seconds, Y[::50]))
    return clock(hs.smooth, Y, method="hs", progress=False)


def penalized(nu: float | None, peer: bool) -> float:
    y = series(10**5)
    gaps = np.random.default_rng(1).uniform(size=len(y)) < 0.05
    if peer:  # Its REML gives NaN for a weight of 0.
        return clock(whittaker_henderson, y, lamb=nu or "reml", weights=np.where(gaps, 1e-8, 1))
    return clock(hs.fit, np.where(gaps, np.nan, y), method="pls", order=2, nu=nu, progress=False)


JOBS = {  # With the most that each may take, over SciPy
    "hs, 200 levels": (everyday, 1),
    "hs, a million levels": (partial(long, 10**6), 0.7),
    "hs, 100,000 levels": (partial(long, 10**5), 0.7),
    "hs, one order, 100,000 levels": (partial(long, 10**5, order=4), 0.33),
    "hs, 10,000 series of 500": (stack, 0.2),
    "pls, adaptive ν, 100,000 levels with gaps": (partial(penalized, None), 2),
    "pls, fixed ν, 100,000 levels with gaps": (partial(penalized, 100.0), 10),
}

if __name__ == "__main__":
    rows, targets = [], []
    for name, (job, most) in some(JOBS.items(), 2):
        runs = take_turns({peer: partial(job, peer) for peer in (False, True)}, budget=1.2)
        rows.append({"job": name, "seconds": runs[False].seconds, "peer": runs[True].seconds})
        targets.append(
            Target(f"{name}, over SciPy", runs[False].seconds / runs[True].seconds, most)
        )
    publish("speed/paper", pd.DataFrame(rows), targets)
