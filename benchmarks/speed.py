"""Time and memory beside SciPy's Whittaker smoother. Run with `make bench`.

Each job runs in a new process, after its imports and before any other fit, so no cache is warm.
"""

import json
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy.fft import dct
from scipy.interpolate import make_smoothing_spline
from scipy.signal import whittaker_henderson

import hybridshrink as hs
from benchmarks.peers import eilers
from benchmarks.report import save
from benchmarks.signals import STANDARD, true_means
from hybridshrink._inputs.validation import FloatArray

SERIES, SIZES = 10_000, [200, 2000, 10**4, 10**5, 10**6]
SCIPY, HS, ONE, AUTO = "SciPy REML", "hs", "hs, one order", "auto"
CACHED, UNEVEN, LOOP, BATCH = "hs, cached", "auto, irregular", "SciPy loop", "hs.smooth"
smooth = hs.smooth  # Import it before any clock starts.


def irregular(y: FloatArray) -> object:
    rng = np.random.default_rng(1)
    x = np.arange(len(y)) + rng.uniform(-0.45, 0.45, len(y))
    return hs.fit(y, x, weights=rng.integers(1, 5, len(y)))


def dense(y: FloatArray) -> object:
    differences = np.diff(np.eye(len(y)), 2, axis=0)
    return np.linalg.eigh(differences.T @ differences)


Jobs = dict[str, tuple[Callable[[FloatArray], object], list[int]]]
CONTEXT: Jobs = {  # Peers that no target depends on
    "whittaker-eilers": (partial(eilers, order=2), SIZES),
    "smoothing spline": (lambda y: make_smoothing_spline(np.arange(len(y)), y), SIZES[:3]),
    "dense eigh": (dense, [200, 2000]),
    "one DCT": (dct, SIZES),
}
JOBS: Jobs = {
    SCIPY: (whittaker_henderson, SIZES),
    HS: (partial(hs.fit, method="hs"), SIZES),
    ONE: (partial(hs.fit, method="hs", order=4), SIZES),
    CACHED: (partial(hs.fit, method="hs"), [200]),
    AUTO: (partial(hs.fit, progress=False), SIZES),
    UNEVEN: (irregular, [2000]),
    LOOP: (lambda Y: [whittaker_henderson(y) for y in Y], [500]),
    BATCH: (partial(smooth, method="hs", progress=False), [500]),
    **CONTEXT,
}


def measure(name: str, p: int) -> tuple[float, float]:
    """Seconds for one call, and the process's peak memory in MB."""
    shape = (SERIES, p) if name in (LOOP, BATCH) else (p,)
    y = 2 * true_means(STANDARD["trend and season"], p) + np.random.default_rng(0).normal(
        size=shape
    )
    job = JOBS[name][0]
    if name == CACHED:
        job(-y)
    start = time.perf_counter()
    job(y)
    seconds = time.perf_counter() - start
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def targets(runs: dict[tuple[str, int], tuple[float, float]]) -> list[dict[str, object]]:
    def ratio(name: str, p: int, peer: str = SCIPY) -> float:
        return runs[name, p][0] / runs[peer, p][0]

    rows = [
        ("hs, 126 candidates, p = 10⁵, over SciPy", ratio(HS, 10**5), 1),
        ("hs, 126 candidates, p = 10⁶, over SciPy", ratio(HS, 10**6), 1),
        ("hs, one order, p = 10⁵, over SciPy", ratio(ONE, 10**5), 0.33),
        ("hs, one order, p = 10⁶, over SciPy", ratio(ONE, 10**6), 0.33),
        ("hs, p = 200, over SciPy", ratio(HS, 200), 3),
        ("hs, p = 200, cached, over SciPy", ratio(CACHED, 200), 1),
        ("hs, 10,000 series of 500, over a SciPy loop", ratio(BATCH, 500, LOOP), 0.2),
        ("hs, peak GB at p = 10⁶", runs[HS, 10**6][1] / 1024, 1.5),
        ("hs, growth in time from 10⁵ to 10⁶", runs[HS, 10**6][0] / runs[HS, 10**5][0], 13),
        ("hs, growth in memory from 10⁵ to 10⁶", runs[HS, 10**6][1] / runs[HS, 10**5][1], 11),
        ("auto, p = 10⁶, over SciPy", ratio(AUTO, 10**6), 4),
        ("auto, peak GB at p = 10⁶", runs[AUTO, 10**6][1] / 1024, 2),
        ("auto, 2,000 irregular levels over 2,000 regular", ratio(UNEVEN, 2000, AUTO), 4),
    ]
    return [{"measure": m, "measured": value, "target": limit} for m, value, limit in rows]


def main() -> None:
    context = multiprocessing.get_context("spawn")
    results: dict[tuple[str, int], list[tuple[float, float]]] = {
        (name, p): [] for name, (_, sizes) in JOBS.items() for p in sizes
    }
    for turn in range(7):  # Jobs take turns, so that a busy moment slows them all alike.
        print(f"Round {turn + 1} of 7", flush=True)
        for job, timings in sorted(results.items(), key=lambda item: item[0][1]):
            if sum(seconds for seconds, _ in timings) < (2 if job[0] in CONTEXT else 40):
                with ProcessPoolExecutor(1, context) as process:
                    timings.append(process.submit(measure, *job).result())
    runs = {job: sorted(timings)[(len(timings) - 1) // 2] for job, timings in results.items()}
    table = [{"job": n, "p": p, "seconds": s, "MB": mb} for (n, p), (s, mb) in runs.items()]
    save("speed", runs=table, targets=targets(runs))
    print(*(json.dumps(row, ensure_ascii=False) for row in targets(runs)), sep="\n")


if __name__ == "__main__":
    main()
