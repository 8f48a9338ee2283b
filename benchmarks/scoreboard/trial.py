"""The trial: fits drawn at random, with every axis crossed. Is each better than its data?

A fit is bad if its loss is over twice that of the plain averages, or if its band covers under 60%
of the truth. A crash or a NaN is bad too, and counts as having no flag.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.accuracy.scoring import covered, loss, seeded
from benchmarks.report import Row, Target, geometric
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.trial_axes import LAYOUTS, NOISES, SIGNALS, log_uniform
from benchmarks.scoreboard.versions import ask

SIZE, LONG_EVERY = 800, 8
MOST_LOSS, LEAST_COVERAGE = 2, 0.6
SIZES = {20: "8 to 20", 100: "21 to 100", 1500: "101 to 1,500", 40_000: "9,000 to 40,000"}
WORST = "badness"


def is_long(k: int) -> bool:
    return k % LONG_EVERY == LONG_EVERY - 1


def ids(size: int = SIZE) -> list[int]:
    return [k for k in range(size) if not is_long(k)]


def draw(seed: int, k: int) -> Case:
    rng = seeded("trial", seed, k)
    signal, layout, noise = (str(rng.choice(list(axis))) for axis in (SIGNALS, LAYOUTS, NOISES))
    p = round(log_uniform(rng, 9000, 40_000) if is_long(k) else log_uniform(rng, 8, 1500))
    sd = round(log_uniform(rng, 0.005, 0.3), 4)
    x, places = LAYOUTS[layout](rng, p)
    curve = SIGNALS[signal](rng, places)
    y, means, options = NOISES[noise](rng, (curve - curve.min()) / np.ptp(curve), sd)
    _, first_rows = np.unique(x, return_index=True)
    axes = {"signal": signal, "layout": layout, "noise": noise, "levels": p, "sd": sd}
    return Case(axes, y, x, means[first_rows], options)


def score(case: Case, version: str) -> Row:
    means, observed, band, flags = ask(version, case, "means", "observed", "mean band", "flags")
    # Counts and proportions can hit the truth at every level.
    ratio = loss(means, case.truth) / max(loss(observed, case.truth), 1e-12)
    coverage = covered(band, case.truth)
    badness = max(ratio / MOST_LOSS, (1 - coverage) / (1 - LEAST_COVERAGE))  # Over 1 is bad.
    return {"badness": badness, "ratio": ratio, "coverage": coverage, "flagged": float(flags > 0)}


def verdicts(table: pd.DataFrame) -> pd.DataFrame:
    scores = table.reindex(columns=["badness", "flagged"])  # Absent if every fit failed
    bad, flagged = table.failed | (scores.badness > 1), scores.flagged == 1
    good_but_flagged = flagged.astype(float).where(~bad)
    return pd.DataFrame({"bad": bad, "silent": bad & ~flagged, "flagged": good_but_flagged})


def targets(table: pd.DataFrame) -> Iterator[Target]:
    shares = verdicts(table).mean()
    yield Target("bad fits", shares.bad, 0.03, share=True)
    yield Target("bad with no flag", shares.silent, 0.01, share=True)
    yield Target("good fits that are flagged", shares.flagged, 0.05, share=True)
    yield Target("NaN, or a crash", table.failed.sum(), 0)
    others = verdicts(table[table.noise != "held"]).mean()
    yield Target("bad fits, apart from held readings", others.bad, share=True)
    yield Target("bad with no flag, apart from held readings", others.silent, share=True)
    yield Target("loss over the plain averages'", geometric(table.ratio.dropna()))


def breakdown(table: pd.DataFrame) -> pd.DataFrame:
    """The shares of bad, silently bad and needlessly flagged fits at each value of each axis."""
    size = pd.cut(table.levels, [0, *SIZES], labels=list(SIZES.values()))
    axes = dict(table[["signal", "noise", "layout"]].items()) | {"levels": size}
    groups = {axis: verdicts(table).groupby(by, observed=True) for axis, by in axes.items()}
    return pd.concat({axis: g.mean().assign(fits=g.size()) for axis, g in groups.items()})
