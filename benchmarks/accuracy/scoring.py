"""What the accuracy benchmarks have in common: seeds, scores and a pool of processes."""

import os
import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from benchmarks.cache import FloatArray
from benchmarks.public_data import Series
from benchmarks.report import Row


def seeded(*names: object) -> np.random.Generator:
    """A generator that depends only on the names of the case."""
    return np.random.default_rng(zlib.crc32(", ".join(map(str, names)).encode()))


def loss(estimates: ArrayLike, truth: ArrayLike) -> float:
    """The mean squared error, over the levels and the samples."""
    return float(np.mean(np.subtract(estimates, truth) ** 2))


def covered(band: ArrayLike, truth: ArrayLike) -> float:
    """The share of true values that lie between a band's lower and upper limits."""
    lower, upper = band
    return float(np.mean((lower <= truth) & (truth <= upper)))


def pooled(table: pd.DataFrame, *axes: str) -> pd.Series:
    """The column `loss` over `rival`, each summed over the samples that share the axes' values."""
    sums = table.groupby(list(axes))[["loss", "rival"]].sum()
    return sums.loss / sums.rival


def hidden_error(series: Series, filled: Callable[[FloatArray], FloatArray]) -> float:
    """The mean squared error of predicting each fold from the others."""
    y, fold = series.y, series.fold
    errors = [
        (filled(np.where(fold == k, np.nan, y)) - y)[(fold == k) & ~np.isnan(y)] for k in range(5)
    ]
    return loss(np.concatenate(errors), 0)


def tabulate(score: Callable[..., Row], cases: Iterable[tuple[object, ...]]) -> pd.DataFrame:
    """A row of `score(*case)` for each case, worked out on all the cores, or BENCH_CORES."""
    cores = int(os.environ.get("BENCH_CORES", 0)) or None
    if cores == 1:
        with threadpool_limits(1):
            return pd.DataFrame([score(*case) for case in cases])
    with ProcessPoolExecutor(cores, initializer=threadpool_limits, initargs=(1,)) as pool:
        jobs = [pool.submit(score, *case) for case in cases]
        return pd.DataFrame([job.result() for job in jobs])
