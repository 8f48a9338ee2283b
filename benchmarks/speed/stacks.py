"""Many short series on two cores, beside a loop over SciPy's smoother on one."""

import time
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks.report import SMALL, Row, Target, publish
from benchmarks.speed.timing import clock, in_new_process, scipy_seconds
from hybridshrink._inputs.validation import FloatArray

COUNT = 80 if SMALL else 4000
SEPARATE = COUNT // 4  # The first series, which are also fitted one by one


def pixels(cloudy: bool) -> tuple[FloatArray, FloatArray]:
    """Like a vegetation index: ten years of 23 values, with 15% missing. And their true means."""
    rng, i = np.random.default_rng(0), np.arange(230)
    height, peak, drift = rng.uniform([0.3, 170, -0.1], [0.6, 230, 0.1], (COUNT, 3)).T[..., None]
    truth = 0.2 + drift * i / 230 + height * np.exp(-(((i % 23 * 16 - peak) / 55) ** 2))
    data = rng.normal(truth, 0.05)
    data[rng.uniform(size=data.shape) < 0.15] = np.nan
    if cloudy:  # Stored as whole numbers, and 5% of them lowered
        lowered = (rng.uniform(size=data.shape) < 0.05) * rng.uniform(0.3, 0.9, data.shape)
        return np.round(10_000 * data * (1 - lowered)), 10_000 * truth
    return data, truth


def in_memory(cloudy: bool, share: bool) -> tuple[float, float]:
    """The seconds, and the loss on the first series."""
    (data, truth), start = pixels(cloudy), time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        means = hs.smooth(
            data if share else data[:SEPARATE], share=share, workers=2, progress=False
        )
    return time.perf_counter() - start, float(np.mean((means[:SEPARATE] - truth[:SEPARATE]) ** 2))


def on_a_cluster(data: FloatArray) -> float:
    """Without the cluster's start, but with its workers' import of the package."""
    import dask.array as da
    from distributed import Client, LocalCluster

    stack = da.from_array(data, chunks=(COUNT // 20, -1))
    local = {"host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster):
        return clock(hs.smooth(stack, share=True).compute)


def measure(name: str, cloudy: bool) -> Iterator[Row]:
    data = pixels(cloudy)[0]
    theirs = np.mean([scipy_seconds(y) for y in data[:SEPARATE]])

    def row(how: str, count: int, seconds: float) -> Row:
        ratio = seconds / count / theirs
        return {"job": f"{name}, {how}", "series": count, "seconds": seconds, "over SciPy": ratio}

    seconds, alone = in_new_process(partial(in_memory, cloudy, False))
    yield row("fitted separately", SEPARATE, seconds)
    seconds, shared = in_new_process(partial(in_memory, cloudy, True))
    yield row("shared", COUNT, seconds) | {"loss": shared / alone}
    if cloudy:
        yield row("shared on a Dask cluster", COUNT, on_a_cluster(data))


def targets(table: pd.DataFrame) -> Iterator[Target]:
    limits = {"fitted separately": 4, "shared": 0.3}
    for job, row in table.set_index("job").iterrows():
        most = limits.get(str(job).split(", ")[-1], np.inf)
        yield Target(f"{job}, over SciPy", row["over SciPy"], most)
        if not np.isnan(row.loss):
            yield Target(f"{job}, loss over separate fits'", row.loss, 1)


if __name__ == "__main__":
    table = pd.DataFrame([*measure("gappy series", False), *measure("cloudy series", True)])
    publish("speed/stacks", table, targets(table))
