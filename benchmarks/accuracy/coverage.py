"""How often the 95% bands hold the mean, the trend, the slope and a new value."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks.accuracy.noise_models import NOISES
from benchmarks.accuracy.scoring import seeded, tabulate
from benchmarks.report import SMALL, Row, Target, publish
from benchmarks.signals import EVERYDAY, SIGNALS

SAMPLES = {30: 24, 100: 12, 400: 6}  # Of each signal, by the number of levels
QUANTITIES = ["mean", "trend", "slope", "observation"]
# Each is a trend and the height of its season.
CURVES = [(SIGNALS["logistic"], 0), (EVERYDAY["epidemic"], 0), (EVERYDAY["two humps"], 0)]
CURVES += [(SIGNALS["decay"], 1)]


def score(kind: str, p: int) -> Row:
    noise, rng, x = NOISES[kind], seeded("coverage", kind, p), np.arange(1.0, p + 1)
    held, at = [], x + np.array([[-1e-4], [0], [1e-4]])
    for signal, height in CURVES:
        trend = signal(at / p, at) / signal(x / p, x).std()
        curve = trend + height * (np.sin(np.pi * at / 6) + 0.4 * np.cos(np.pi * at / 3))
        stretch = np.polynomial.Polynomial.fit(curve[1], noise.means(curve[1]), 1)
        below, means, above = stretch(curve)
        for _ in range(1 if SMALL else SAMPLES[p]):
            y, *new = (noise.draw(rng, means, x) for _ in range(11))
            fit, truths = hs.fit(y), [means, stretch(trend[1]), (above - below) / 2e-4, new]
            bands = [fit.interval(of=of) for of in QUANTITIES]
            held.append(
                [np.mean((a <= v) & (v <= b)) for (a, b), v in zip(bands, truths, strict=True)]
            )
    return {"noise": kind, "levels": p, **dict(zip(QUANTITIES, np.mean(held, axis=0), strict=True))}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    cells = table.set_index(["noise", "levels"])
    for of in QUANTITIES:
        for word, (kind, p) in {"least": cells[of].idxmin(), "most": cells[of].idxmax()}.items():
            label = f"{of}, the {word} coverage: {kind}, {p} levels"
            yield Target(label, cells[of][kind, p], 0.98, 0.9, share=True)


if __name__ == "__main__":
    table = tabulate(score, product(NOISES, [30] if SMALL else SAMPLES))
    publish("accuracy/coverage", table, targets(table))
