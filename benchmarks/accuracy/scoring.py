"""What the accuracy benchmarks have in common: seeds, scores and a pool of processes."""

import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

import hybridshrink as hs
from benchmarks.report import Row


def seeded(*names: object) -> np.random.Generator:
    """A generator that depends only on the names of the case."""
    return np.random.default_rng(zlib.crc32(", ".join(map(str, names)).encode()))


def loss(estimates: ArrayLike, truth: ArrayLike) -> float:
    """The mean squared error, over the levels and the samples."""
    return float(np.mean(np.subtract(estimates, truth) ** 2))


def coverage(bands: ArrayLike, truth: ArrayLike) -> float:
    """The share of true values that lie inside the bands, one (lower, upper) for each sample."""
    lower, upper = np.swapaxes(bands, 0, 1)
    return float(np.mean((lower <= truth) & (truth <= upper)))


def kinds_found(fits: Sequence[hs.Fit]) -> str:
    """Such as "3 outliers, 1 plain"."""
    counts = Counter("+".join(fit.noise.kinds) or "plain" for fit in fits)
    return ", ".join(f"{count} {kinds}" for kinds, count in counts.most_common())


def tabulate(score: Callable[..., Row], cases: Iterable[tuple[object, ...]]) -> pd.DataFrame:
    """A row of `score(*case)` for each case, worked out on all the cores."""
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        jobs = [pool.submit(score, *case) for case in cases]
        return pd.DataFrame([job.result() for job in jobs])
