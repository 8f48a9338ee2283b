"""Many short series on two cores, beside a loop over SciPy's smoother on one."""

from functools import partial

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks.report import SMALL, Row, Target, publish
from benchmarks.speed.timing import clock, first_call, scipy_seconds
from hybridshrink._inputs.validation import FloatArray

COUNT = 20 if SMALL else 1000


def pixels(cloudy: bool) -> FloatArray:
    """Like a vegetation index: ten years of 23 values, with 15% missing."""
    rng, i = np.random.default_rng(0), np.arange(230)
    height, peak, drift = rng.uniform([0.3, 170, -0.1], [0.6, 230, 0.1], (COUNT, 3)).T[..., None]
    truth = 0.2 + drift * i / 230 + height * np.exp(-(((i % 23 * 16 - peak) / 55) ** 2))
    data = rng.normal(truth, 0.05)
    data[rng.uniform(size=data.shape) < 0.15] = np.nan
    if cloudy:  # Stored as whole numbers, and 5% of them lowered
        lowered = (rng.uniform(size=data.shape) < 0.05) * rng.uniform(0.3, 0.9, data.shape)
        return np.round(10_000 * data * (1 - lowered))
    return data


def in_memory(cloudy: bool) -> float:
    return clock(hs.smooth, pixels(cloudy), workers=2, progress=False)


def on_a_cluster(cloudy: bool) -> float:
    """Without the cluster's start, but with its workers' import of the package."""
    import dask.array as da
    from distributed import Client, LocalCluster

    stack = da.from_array(pixels(cloudy), chunks=(max(COUNT // 40, 1), -1))
    local = {"host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster):
        return clock(hs.smooth(stack).compute)


def measure(job: str, cloudy: bool, cluster: bool) -> Row:
    theirs = sum(map(scipy_seconds, pixels(cloudy)))
    ours = on_a_cluster(cloudy) if cluster else first_call(partial(in_memory, cloudy)).seconds
    return {"job": job, "series": COUNT, "seconds": ours, "over SciPy": ours / theirs}


JOBS = {  # Whether it is cloudy, whether it runs on a cluster, and the target
    "gappy seasonal series": (False, False, 2),
    "whole numbers with cloud": (True, False, 4),
    "whole numbers with cloud, on a Dask cluster": (True, True, np.inf),
}

if __name__ == "__main__":
    table = pd.DataFrame(measure(job, *form) for job, (*form, _) in JOBS.items())
    limits = [most for *_, most in JOBS.values()]
    publish(
        "speed/stacks", table, map(Target, table.job + ", over SciPy", table["over SciPy"], limits)
    )
