"""Many short series at once, beside a loop over SciPy's smoother.

A stack grows tenfold until the next would take too long, and is judged by its time per series.
"""

import os
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import whittaker_henderson

import hybridshrink as hs
from benchmarks.report import Row, Target, publish
from benchmarks.speed.timing import clock, first_call, tenfold_fits
from hybridshrink._inputs.validation import FloatArray

TILE = 4800**2  # Pixels in one tile of a satellite's 250 m product
USUAL, SCORED = 10_000, 100  # Series in the usual stack, and in the one whose loss is measured
GAPPED, COMPLETE = "default, 230 levels with gaps", "hs, 500 levels"
CLOUDY = "default, the same with outliers"


def pixels(count: int, p: int, missing: float, clouds: float = 0) -> tuple[FloatArray, FloatArray]:
    """Data and true means like a vegetation index: 23 values a year, and gaps at random."""
    rng, i = np.random.default_rng(0), np.arange(p)
    height, peak, drift = rng.uniform([0.3, 170, -0.1], [0.6, 230, 0.1], (count, 3)).T[..., None]
    truth = 0.2 + drift * i / p + height * np.exp(-(((i % 23 * 16 - peak) / 55) ** 2))
    data = rng.normal(truth, 0.05)
    data[rng.uniform(size=data.shape) < missing] = np.nan
    data -= 0.4 * (rng.uniform(size=data.shape) < clouds)
    return data, truth


def scipy_loop(stack: FloatArray) -> FloatArray:
    warnings.simplefilter("ignore")  # It warns of its own search.
    fits = []
    for y, gaps in zip(np.nan_to_num(stack), np.isnan(stack), strict=True):
        # Its REML gives NaN for a weight of 0.
        weights = np.where(gaps, 1e-8, 1) if gaps.any() else None
        fits.append(whittaker_henderson(y, weights=weights).x)
    return np.array(fits)


DEFAULT = partial(hs.smooth, workers=os.cpu_count(), progress=False)
STACKS = {  # The smoother, the arguments of `pixels`, and the seconds that one call may take
    GAPPED: (DEFAULT, (230, 0.15, 0), 200),
    CLOUDY: (DEFAULT, (230, 0.15, 0.03), 100),
    COMPLETE: (partial(hs.smooth, method="hs", progress=False), (500, 0, 0), 15),
}


def seconds(name: str, count: int, peer: bool = False) -> float:
    smoother, form, _ = STACKS[name]
    return clock(scipy_loop if peer else smoother, pixels(count, *form)[0])


def measure(name: str) -> Iterator[Row]:
    smoother, form, budget = STACKS[name]
    data, truth = pixels(SCORED, *form)
    ours, theirs = (np.mean((fit(data) - truth) ** 2) for fit in (smoother, scipy_loop))
    each = first_call(partial(seconds, name, 1000, peer=True)).seconds / 1000
    for count in (10, 100, 1000, USUAL, 10 * USUAL):
        run = first_call(partial(seconds, name, count))
        ratios = {"ratio": run.seconds / count / each, "loss ratio": ours / theirs}
        tile = {"hours for a tile": TILE * run.seconds / count / 3600}
        yield {"job": name, "series": count, **run._asdict(), **ratios, **tile}
        if not tenfold_fits(run, budget):
            break


def targets(table: pd.DataFrame) -> Iterator[Target]:
    for name, limit in {GAPPED: 2, COMPLETE: 0.2}.items():
        rows = table[table.job == name].set_index("series")
        count = min(rows.index[-1], USUAL)
        label = f"{name}, timed on {count:,} of {USUAL:,} series, over a SciPy loop"
        yield Target(label, rows.ratio[count], limit)
    rows = table[table.job == GAPPED].set_index("series")
    yield Target("the default's loss over SciPy's", rows["loss ratio"].iloc[-1], 0.5)
    yield Target("hours for a 4,800 × 4,800 tile", rows["hours for a tile"].iloc[-1])
    if len(rows) > 1:
        span = "from {:,} to {:,} series".format(*rows.index[-2:])
        for what, column in {"time": rows.seconds, "memory": rows.MB}.items():
            # A tenth more than linear allows for the noise of a single timing.
            yield Target(f"growth in {what} {span}", column.iloc[-1] / column.iloc[-2], 11)


if __name__ == "__main__":
    table = pd.DataFrame([row for name in STACKS for row in measure(name)])
    publish("speed/stacks", table, targets(table))
