"""The time and memory of a first call, from 200 levels to a million, or ten million if they fit."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy.interpolate import make_smoothing_spline
from scipy.signal import whittaker_henderson

import hybridshrink as hs
from benchmarks import mgcv
from benchmarks.peers import eilers
from benchmarks.report import Target, publish
from benchmarks.signals import STANDARD
from benchmarks.speed.timing import Run, clock, first_call, series, take_turns, tenfold_fits
from hybridshrink._inputs.validation import FloatArray

SIZES = [200, 2000, 10**4, 10**5, 10**6]
SCIPY, AUTO, UNEVEN, HS, ONE = "SciPy REML", "default", "default, uneven", "hs", "hs, one order"
MGCV = "mgcv adaptive"


def uneven(regular: FloatArray) -> float:
    """As many levels, each moved by up to 0.45 of a step, and with weights from 1 to 4."""
    rng, p = np.random.default_rng(1), len(regular)
    x, weights = np.arange(p) + rng.uniform(-0.45, 0.45, p), rng.integers(1, 5, p)
    signal = STANDARD["trend and season"](x / p, x)
    y = rng.normal(2 * signal / signal.std(), weights**-0.5)
    return clock(hs.fit, y, x, weights=weights, progress=False)


def warm_mgcv(y: FloatArray) -> float:
    mgcv.adaptive_seconds(y[:100])  # R loads its code on first use.
    return mgcv.adaptive_seconds(y)


Jobs = dict[str, tuple[Callable[[FloatArray], float], list[int]]]
JOBS: Jobs = {
    SCIPY: (partial(clock, whittaker_henderson), SIZES),
    AUTO: (partial(clock, hs.fit, progress=False), SIZES),
    UNEVEN: (uneven, SIZES),
    "default, with jumps": (
        lambda y: clock(hs.fit, series(len(y), signal="Blocks"), progress=False),
        SIZES,
    ),
    HS: (partial(clock, hs.fit, method="hs", progress=False), SIZES),
    ONE: (partial(clock, hs.fit, method="hs", order=4, progress=False), SIZES),
}
CONTEXT: Jobs = {  # Peers that no target depends on, and that get less time
    MGCV: (warm_mgcv, SIZES[:4]),
    "whittaker-eilers": (partial(clock, eilers, order=2), SIZES[:4]),
    "smoothing spline": (lambda y: clock(make_smoothing_spline, np.arange(len(y)), y), SIZES[:2]),
}


def seconds(name: str, p: int) -> float:
    return (JOBS | CONTEXT)[name][0](series(p))


def measure() -> dict[tuple[str, int], Run]:
    runs: dict[tuple[str, int], Run] = {}
    absent = [] if mgcv.is_installed() else [MGCV]
    for p in SIZES:
        print(f"{p:,} levels", flush=True)
        for jobs, budget in (JOBS, 8 if p >= 10**5 else 1.5), (CONTEXT, 0.5):
            names = [name for name, (_, sizes) in jobs.items() if p in sizes and name not in absent]
            runs |= take_turns({(name, p): partial(seconds, name, p) for name in names}, budget)
    if tenfold_fits(runs[AUTO, 10**6], budget=70):
        runs[AUTO, 10**7] = first_call(partial(seconds, AUTO, 10**7))
    else:
        print("Ten million levels would take too long, or too much memory, and are left out.")
    return runs


def targets(runs: dict[tuple[str, int], Run]) -> Iterator[Target]:
    limits = {AUTO: (2, 1.5), UNEVEN: (np.inf, 3), HS: (0.7, 0.7), ONE: (0.33, 0.33)}
    for name, pair in limits.items():
        for p, limit in zip((10**5, 10**6), pair, strict=True):
            ratio = runs[name, p].seconds / runs[SCIPY, p].seconds
            yield Target(f"{name}, p = {p:,}, over SciPy", ratio, limit)
    for name, limit in {AUTO: 2, UNEVEN: 1.5, HS: 1.5}.items():
        yield Target(f"{name}, peak GB at a million levels", runs[name, 10**6].MB / 1024, limit)
    for (name, p), large in runs.items():
        if name in (AUTO, UNEVEN, HS) and p >= 10**6:
            small, limit = runs[name, p // 10], round(10 * np.log(p) / np.log(p / 10), 1)  # p log p
            for what, growth in zip(("time", "memory"), np.divide(large, small), strict=True):
                yield Target(f"{name}, growth in {what} from {p // 10:,} to {p:,}", growth, limit)


if __name__ == "__main__":
    runs = measure()
    table = pd.DataFrame({"job": name, "p": p, **run._asdict()} for (name, p), run in runs.items())
    table.loc[table.job == MGCV, "MB"] = np.nan  # R runs in another process.
    publish("speed/sizes", table, targets(runs))
