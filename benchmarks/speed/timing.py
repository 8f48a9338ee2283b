"""Clocks, and fresh processes to run them in."""

import gc
import multiprocessing
import resource
import sys
import time
import warnings
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from scipy.linalg.blas import dgemm
from scipy.signal import whittaker_henderson

from benchmarks.signals import STANDARD, true_means
from hybridshrink._inputs.validation import FloatArray

_T = TypeVar("_T")
# Each process is forked from one that has done the imports, and nothing else.
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["benchmarks.speed.timing", "scipy.signal", "hybridshrink"])


class Run(NamedTuple):
    seconds: float
    MB: float  # The peak of the whole process


def series(p: int, seed: int = 0, signal: str = "trend and season") -> FloatArray:
    """A test signal in plain noise."""
    return np.random.default_rng(seed).normal(2 * true_means(STANDARD[signal], p))


def clock(function: Callable[..., object], *arguments: Any, **options: Any) -> float:
    start = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - start


def scipy_seconds(y: FloatArray) -> float:
    """The time of SciPy's Whittaker smoother, tuned by REML, even if its search fails."""
    gaps = np.isnan(y)  # Its REML gives NaN for a weight of 0.
    y, weights = np.nan_to_num(y), np.where(gaps, 1e-8, 1) if gaps.any() else None
    with warnings.catch_warnings(action="ignore"):
        start = time.perf_counter()
        with suppress(np.linalg.LinAlgError, ValueError):
            whittaker_henderson(y, lamb="reml", weights=weights)
        return time.perf_counter() - start


def peak_MB() -> float:
    """The most memory that this process has held."""
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def _after_warming(job: Callable[[], _T]) -> _T:
    # A fork stops the threads of BLAS, and they spin as they restart. Imports do that for a user.
    square = np.ones((300, 300))
    dgemm(1.0, square, square @ square)  # SciPy's copy of BLAS, and NumPy's
    gc.collect()  # Else one job or another pays 50 ms for Python to sweep what the imports made.
    time.sleep(0.3)
    return job()


def in_new_process(job: Callable[[], _T]) -> _T:
    """Run `job` in a process where no cache is warm."""
    with ProcessPoolExecutor(1, _CONTEXT) as process:
        return process.submit(_after_warming, job).result()


def _measure(job: Callable[[], float]) -> Run:
    return Run(job(), peak_MB())


def first_call(job: Callable[[], float]) -> Run:
    """The same, for a job that returns the seconds that count."""
    return in_new_process(partial(_measure, job))


def take_turns(jobs: Mapping[Any, Callable[[], float]], budget: float) -> dict[Any, Run]:
    """Each job's median of five first calls, or of fewer if they take over `budget` seconds.

    The jobs take turns, so that a busy moment slows them all alike.
    """
    runs: dict[Hashable, list[Run]] = {name: [] for name in jobs}
    spent = dict.fromkeys(jobs, 0.0)
    for _ in range(5):
        for name, job in jobs.items():
            if spent[name] < budget:
                start = time.perf_counter()
                runs[name].append(first_call(job))
                spent[name] += time.perf_counter() - start
    return {name: sorted(each)[(len(each) - 1) // 2] for name, each in runs.items()}
