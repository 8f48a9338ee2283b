"""Long series of six kinds: the time and peak memory of a first call, in a new process."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks.report import SMALL, Row, Target, publish
from benchmarks.signals import STANDARD, true_means
from benchmarks.speed.timing import clock, first_call, scipy_seconds, take_turns
from hybridshrink._inputs.validation import FloatArray

LONG = 10**4 if SMALL else 10**6
KINDS = ["sine", "Blocks", "Doppler", "season", "counts", "uneven x"]
ANSWERS, SAMPLED = "season, with every answer", "season, with landmarks and a simultaneous band"


def data(kind: str, p: int) -> tuple[FloatArray, FloatArray | None]:
    rng = np.random.default_rng(0)
    if kind in ("Blocks", "Doppler", "season"):
        signal = STANDARD["trend and season" if kind == "season" else kind]
        return rng.normal(2 * true_means(signal, p)), None
    x = np.cumsum(rng.uniform(0.1, 1.9, p)) if kind == "uneven x" else None
    wave = np.sin(20 / p * (np.arange(p) if x is None else x))
    return 1.0 * rng.poisson(3 * np.exp(wave)) if kind == "counts" else rng.normal(3 * wave), x


def every_answer(y: FloatArray) -> None:
    fit = hs.fit(y, progress=False)
    fit.summary()
    _ = fit.means, fit.trend, fit.season, fit.slope, fit.breaks, fit.bends, fit.noise
    _ = fit.filled, fit.residuals, fit.components
    for of in "mean", "trend", "slope", "observation":
        fit.interval(of=of)
    fit.predict(np.arange(1000) + 0.5)
    fit.draws(2)


def sampled_answers(y: FloatArray) -> None:
    """Each takes hundreds of draws, which at a million levels would take minutes."""
    fit = hs.fit(y, progress=False)
    fit.interval(simultaneous=True)
    fit.peaks("trend")
    fit.crossings(float(y.mean()), "trend")


def seconds(kind: str, p: int, peer: bool = False) -> float:
    if kind in (ANSWERS, SAMPLED):
        return clock(every_answer if kind == ANSWERS else sampled_answers, data("season", p)[0])
    y, x = data(kind, p)  # SciPy takes no x.
    return scipy_seconds(y) if peer else clock(hs.fit, y, x, progress=False)


def measure() -> Iterator[Row]:
    for p in LONG // 10, LONG:
        for kind in KINDS:
            runs = take_turns({peer: partial(seconds, kind, p, peer) for peer in (False, True)}, 1)
            ratio = runs[False].seconds / runs[True].seconds
            yield {"job": kind, "levels": p, **runs[False]._asdict(), "over SciPy": ratio}
    for kind, p in (ANSWERS, LONG), (SAMPLED, LONG // 10), ("sine", 10 * LONG):
        yield {"job": kind, "levels": p, **first_call(partial(seconds, kind, p))._asdict()}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    for p, rows in table.dropna().groupby("levels"):
        slowest = rows.loc[rows["over SciPy"].idxmax()]
        yield Target(
            f"{p:,} levels, the slowest ({slowest.job}), over SciPy", slowest["over SciPy"], 2
        )
    runs = table.set_index(["job", "levels"])
    yield Target(
        f"peak GB at {LONG:,} levels, with every answer", runs.MB[ANSWERS, LONG] / 1024, 0.5
    )
    label = f"peak GB at {LONG // 10:,} levels, with landmarks and a simultaneous band"
    yield Target(label, runs.MB[SAMPLED, LONG // 10] / 1024)
    for what, column in {"time": runs.seconds, "memory": runs.MB}.items():
        growth = column["sine", 10 * LONG] / column["sine", LONG]
        yield Target(f"growth in {what} from {LONG:,} to {10 * LONG:,} levels", growth, 12)


if __name__ == "__main__":
    table = pd.DataFrame(measure())
    publish("speed/sizes", table, targets(table))
