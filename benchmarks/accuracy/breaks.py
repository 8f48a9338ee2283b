"""`Fit.breaks`: false ones on smooth signals, the place of a true one, and the Nile's."""

from itertools import product

import numpy as np
from statsmodels.datasets import nile

import hybridshrink as hs
from benchmarks.accuracy.noise_models import KINDS, PLAIN
from benchmarks.accuracy.scoring import seeded, tabulate
from benchmarks.report import Row, Target, publish
from benchmarks.signals import SIGNALS, SMOOTH, true_means

NOISES = {"plain": PLAIN, **{kind: KINDS[kind] for kind in ("AR(1) 0.5", "AR(1) 0.8")}}


def false_breaks(noise: str) -> list[bool]:
    rng, found = seeded("smooth", noise), []
    for name, p in list(product(SMOOTH, (100, 400))) * 6:
        y = NOISES[noise].draw(rng, 3 * true_means(SIGNALS[name], p), np.arange(float(p)))
        found.append(len(hs.fit(y).breaks) > 0)
    return found


def placed_steps(slope: float) -> list[bool]:
    """Whether the likeliest break is within 2 levels of a step of 3 sd, with 30 on each side."""
    x = np.arange(60)
    samples = slope * x + 3 * (x >= 30) + seeded("step", slope).normal(size=(100, 60))
    likeliest = [hs.fit(y, x).breaks.sort_values("chance").level.tail(1) for y in samples]
    return [bool(level.between(28, 32).any()) for level in likeliest]


def nile_break() -> list[bool]:
    flow = nile.load_pandas().data
    return [list(hs.fit("volume", "year", data=flow).breaks.level) == [1899]]


TRIALS = {  # The function and its arguments; the greatest and the least share that will do
    **{f"a false break, in {k} noise": (false_breaks, [k], (0.05, -np.inf)) for k in NOISES},
    "a step in a level mean is placed": (placed_steps, [0], (np.inf, 0.9)),
    "a step in a sloping mean is placed": (placed_steps, [0.05], (np.inf, 0.9)),
    "the Nile has one break, at 1899": (nile_break, [], (np.inf, 1)),
}


def score(event: str) -> Row:
    trial, arguments, _ = TRIALS[event]
    outcomes = trial(*arguments)
    return {"event": event, "fits": len(outcomes), "share": np.mean(outcomes)}


if __name__ == "__main__":
    table = tabulate(score, zip(TRIALS))
    targets = [Target(row.event, row.share, *TRIALS[row.event][2]) for row in table.itertuples()]
    publish("accuracy/breaks", table, targets)
