"""Calls at everyday sizes, in a process that has fitted before, each on new data."""

from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np
import pandas as pd
from scipy.signal import whittaker_henderson

import hybridshrink as hs
from benchmarks import mgcv
from benchmarks.report import Row, Target, publish
from benchmarks.speed.timing import clock, series
from hybridshrink._inputs.validation import FloatArray

_SEEDS = count()


def reported(y: FloatArray) -> None:
    fit = hs.fit(y)
    fit.summary()
    fit.interval()


JOBS: dict[str, Callable[[FloatArray], float]] = {
    "SciPy REML": partial(clock, whittaker_henderson),
    "default": partial(clock, hs.fit),
    "default, summary and band": partial(clock, reported),
    "default, with jumps": lambda y: clock(hs.fit, series(len(y), next(_SEEDS), "Blocks")),
    "hs": partial(clock, hs.fit, method="hs"),
    **({"mgcv adaptive": mgcv.adaptive_seconds} if mgcv.is_installed() else {}),
}
LIMITS = {"default": 5, "default, summary and band": 8, "hs": 1}


def measure(p: int, turns: int = 41) -> list[Row]:
    rng, jobs = np.random.default_rng(0), list(JOBS.values())
    times = np.empty((turns + 1, len(jobs)))
    for row in times:
        for k in rng.permutation(len(jobs)):  # A job is slower after some than after others.
            row[k] = jobs[k](series(p, next(_SEEDS)))
    medians = np.median(times[1:], axis=0)  # The first turn warms the process.
    return [
        {"job": name, "p": p, "seconds": seconds, "ratio": seconds / medians[0]}
        for name, seconds in zip(JOBS, medians, strict=True)
    ]


if __name__ == "__main__":
    table = pd.DataFrame(measure(200) + measure(2000))
    targets = [
        Target(f"{row.job}, p = {row.p:,}, over SciPy", row.ratio, LIMITS[row.job])
        for row in table.itertuples()
        if row.job in LIMITS and (row.job, row.p) != ("hs", 2000)
    ]
    publish("speed/everyday", table, targets)
