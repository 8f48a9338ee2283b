"""Long series of five kinds: the time and peak memory of a first call, in a new process."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks.report import SMALL, Row, Target, publish
from benchmarks.scoreboard.long import SIGNALS
from benchmarks.signals import STANDARD, true_means
from benchmarks.speed.timing import Run, clock, first_call, in_new_process, peak_MB, scipy_seconds
from hybridshrink._inputs.validation import FloatArray

LONG = 10**4 if SMALL else 10**6
DETAILED = {"narrow peaks": "peaks", "short states": "states", "random walk": "walk"}
KINDS = [*DETAILED, "sine", "season"]
ANSWERS, SAMPLED = "season, with every answer", "season, with landmarks and a simultaneous band"


def data(kind: str, p: int) -> tuple[FloatArray, FloatArray]:
    """Values in noise of variance 1, and their true means."""
    rng, i = np.random.default_rng(0), np.arange(float(p))
    if kind in DETAILED:
        truth = SIGNALS[DETAILED[kind]](rng, i)
    elif kind == "season":
        truth = 2 * true_means(STANDARD["trend and season"], p)
    else:
        truth = 3 * np.sin(20 / p * i)
    return rng.normal(truth), truth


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


def seconds(kind: str, p: int) -> float:
    if kind in (ANSWERS, SAMPLED):
        return clock(every_answer if kind == ANSWERS else sampled_answers, data("season", p)[0])
    return clock(hs.fit, data(kind, p)[0], progress=False)


def compared(kind: str, p: int) -> Row:
    (y, truth), fits = data(kind, p), []
    run = Run(clock(lambda: fits.append(hs.fit(y, progress=False))), peak_MB())
    error = np.mean((fits.pop().means - truth) ** 2)
    return {**run._asdict(), "over SciPy": run.seconds / scipy_seconds(y), "squared error": error}


def measure() -> Iterator[Row]:
    for p in 3 * LONG // 10, LONG:
        for kind in KINDS:
            yield {"job": kind, "levels": p, **in_new_process(partial(compared, kind, p))}
    for kind, p in (ANSWERS, LONG), (SAMPLED, LONG // 10), ("sine", 10 * LONG):
        yield {"job": kind, "levels": p, **first_call(partial(seconds, kind, p))._asdict()}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    for p, rows in table.dropna().groupby("levels"):
        ratios = rows.set_index("job")["over SciPy"]
        slowest = ratios[list(DETAILED)].idxmax()
        yield Target(f"{p:,} levels, the slowest ({slowest}), over SciPy", ratios[slowest], 6)
        yield Target(f"{p:,} levels, a sine, over SciPy", ratios["sine"], 2)
    runs = table.set_index(["job", "levels"])
    yield Target(
        f"peak GB at {LONG:,} levels, with every answer", runs.MB[ANSWERS, LONG] / 1024, 0.7
    )
    label = f"peak GB at {LONG // 10:,} levels, with landmarks and a simultaneous band"
    yield Target(label, runs.MB[SAMPLED, LONG // 10] / 1024)
    for what, column in {"time": runs.seconds, "memory": runs.MB}.items():
        growth = column["sine", 10 * LONG] / column["sine", LONG]
        yield Target(f"growth in {what} from {LONG:,} to {10 * LONG:,} levels", growth, 12)


if __name__ == "__main__":
    table = pd.DataFrame(measure())
    publish("speed/sizes", table, targets(table))
