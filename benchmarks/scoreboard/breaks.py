"""Level shifts in flat, wandering and trending series: those found, and false ones."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from benchmarks.accuracy.scoring import seeded
from benchmarks.report import Row, Target
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.trial_axes import gentle, log_uniform
from benchmarks.scoreboard.versions import EARLIER, ask

NEAR = 5  # A shift is found if a break is reported within so many levels.
BACKGROUNDS = {  # Of a generator and the levels; the noise's sd is 1.
    "flat": lambda rng, i: np.zeros(len(i)),
    "wandering": lambda rng, i: np.cumsum(rng.normal(0, log_uniform(rng, 0.1, 0.6), len(i))),
    "trending": lambda rng, i: rng.uniform(-20, 20) * i / len(i) + 3 * gentle(rng, i),
}
CASES = list(product(range(14), BACKGROUNDS, range(4)))  # The last is the number of shifts.
WORST = "mistakes"


def ids() -> range:
    return range(len(CASES))


def draw(seed: int, k: int) -> Case:
    _, background, count = CASES[k]
    rng = seeded("breaks", seed, k)
    levels = np.arange(float(round(log_uniform(rng, 100, 600))))
    apart = 3 * NEAR  # So that no break is near two shifts
    places = rng.choice(levels[apart:-apart:apart], count, replace=False)
    sizes = rng.choice([-1, 1], count) * rng.uniform(2, 8, count)
    truth = BACKGROUNDS[background](rng, levels) + (levels[:, None] >= places) @ sizes
    axes = {"background": background, "shifts": count, "levels": len(levels)}
    return Case(axes, rng.normal(truth), levels, truth, known={"places": places})


def _tally(case: Case, version: str) -> tuple[int, int]:
    """The shifts that are found, and the breaks that are reported."""
    reported = ask(version, case, "breaks")[0][:, 0]
    found = sum(np.any(np.abs(reported - place) <= NEAR) for place in case.known["places"])
    return int(found), len(reported)


def score(case: Case, version: str) -> Row:
    found, reported = _tally(case, version)
    row = {"found": found, "reported": reported}
    row["earlier found"], row["earlier reported"] = _tally(case, EARLIER)
    return row | {"mistakes": case.axes["shifts"] + reported - 2 * found}


def _f1(rows: pd.DataFrame, prefix: str = "") -> float:
    return 2 * rows[f"{prefix}found"].sum() / (rows[f"{prefix}reported"].sum() + rows.shifts.sum())


def targets(table: pd.DataFrame) -> Iterator[Target]:
    for background, rows in table.groupby("background"):  # Each must match the earlier release.
        yield Target(f"F1 of shifts in {background} series", _f1(rows), least=_f1(rows, "earlier "))
    yield Target("shifts that are found", table.found.sum() / table.shifts.sum(), share=True)
    yield Target("false breaks in a series", (table.reported - table.found).mean())
