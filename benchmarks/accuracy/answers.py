"""Simultaneous bands, landmarks, differences, effects and bends, where the truth is known."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks import peers
from benchmarks.accuracy.noise_models import NOISES, eightfold
from benchmarks.accuracy.scoring import seeded, tabulate
from benchmarks.cache import FloatArray
from benchmarks.report import PEERS_ONLY, SMALL, Row, Target, publish

X, SAMPLES, EFFECT = np.arange(200.0), 2 if SMALL else 24, 2.0
ONES, BEND, NEAR = np.ones(len(X)), 83, 25  # A bend is found if one is reported so near.
KINDS = {"plain": (ONES, 0), "sd along x": (eightfold(X), 0), "AR(1) 0.5": (ONES, 0.5)}  # sd, rho
HUMP, HALF = 8 * np.exp(-0.5 * ((X - 90.3) / 30) ** 2), 90.3 - 30 * np.sqrt(2 * np.log(2))
SEASON = 2 * np.sin(np.pi * X / 6) + np.cos(np.pi * X / 3)


class Curve(NamedTuple):
    means: FloatArray
    smooth: bool = False
    peak: float | None = None  # The place of the trend's only peak, apart from a jump's
    crossing: float | None = None  # Where the trend rises through 4


CURVES = {  # None has a bend.
    "hump": Curve(HUMP, True, 90.3, HALF),
    "rise": Curve(8 / (1 + np.exp((110.6 - X) / 18)), True, None, 110.6),
    "line": Curve(X / 30.1, True, None, 120.4),
    "hump and season": Curve(HUMP + SEASON, False, 90.3, HALF),
    "hump and jump": Curve(HUMP - 5 * (X > 160), False, 90.3, HALF),
    "line and jump": Curve(X / 30.1 + 5 * (X > 160), False, None, 120.4),
}
LIMITS = {  # The most and the least
    "the simultaneous band holds a smooth curve": (0.99, 0.9),
    "its width over mgcv's": (1.2, -np.inf),
    "the interval holds a peak's place": (0.98, 0.9),
    "the interval holds a crossing": (0.98, 0.9),
    "the interval holds an effect": (0.98, 0.9),
    "two samples of one curve are said to differ": (0.07, -np.inf),
    "a peak with chance over 0.9, where there is none": (0.05, -np.inf),
    "a bend with chance over 0.9, where there is none": (0.05, -np.inf),
    "a bend five standard errors clear of a line is found": (np.inf, 0.9),
    "a bend five standard errors clear of a cubic is found": (np.inf, 0.9),
}
BAND, WIDTH, PEAK, CROSSING, COVARIATE, DIFFER, FALSE_PEAK, FALSE_BEND, LINE, CUBIC = LIMITS


def draw(kind: str, name: str, means: FloatArray) -> list[FloatArray]:
    rng = seeded("answers", kind, name)
    return [NOISES[kind].draw(rng, means, X) for _ in range(SAMPLES)]


def holds(found: pd.DataFrame, place: float) -> bool:
    """Whether the nearest landmark's interval holds the place. To find none is a miss."""
    nearest = found.iloc[np.argsort(np.abs(found.level.to_numpy(float) - place))[:1]]
    return bool(((nearest.lower <= place) & (place <= nearest.upper)).any())


def outcomes(kind: str, name: str) -> Iterator[tuple[str, float]]:
    curve, (sd, rho) = CURVES[name], KINDS[kind]
    samples, call = draw(kind, name, curve.means), f"band_width(y, w, {rho})"
    widths = [peers.remembered(call, y=y, w=sd**-2.0)[0] for y in samples if curve.smooth]
    if PEERS_ONLY:
        return
    fits = [hs.fit(y) for y in samples]
    for k, fit in enumerate(fits):
        if curve.smooth:
            lower, upper = fit.interval(simultaneous=True)
            yield BAND, np.all((lower <= curve.means) & (curve.means <= upper))
            yield WIDTH, np.mean(upper - lower) / widths[k]
        if curve.peak is None:
            yield FALSE_PEAK, (fit.peaks().chance > 0.9).any()
        else:
            yield PEAK, holds(fit.peaks("trend"), curve.peak)
        yield CROSSING, holds(fit.crossings(4, "trend"), curve.crossing)
        yield FALSE_BEND, (fit.bends.chance > 0.9).any()
        if k % 2:
            gap = hs.difference(fit, fits[k - 1])
            yield DIFFER, ((gap.lower > 0) | (gap.upper < 0)).any()
        else:
            days = 1.0 * (seeded("days", name, k).uniform(size=len(X)) < 0.08)
            effect = hs.fit(samples[k] + EFFECT * days, covariates=days[:, None]).effects.iloc[0]
            yield COVARIATE, effect.lower <= EFFECT <= effect.upper


def bends(kind: str) -> Iterator[tuple[str, float]]:
    """The standard error is that of generalized least squares, told the noise and the place."""
    (sd, rho), hinge = KINDS[kind], np.maximum(X - BEND, 0)
    covariance = np.outer(sd, sd) * rho ** np.abs(X[:, None] - X)
    for measure, degree in (LINE, 1), (CUBIC, 3):
        design = np.column_stack([hinge, np.vander(X / len(X), degree + 1)])
        error = np.sqrt(np.linalg.inv(design.T @ np.linalg.solve(covariance, design))[0, 0])
        for y in draw(kind, measure, 5 * error * hinge - X / 100):
            yield measure, (np.abs(hs.fit(y).bends.level - BEND) <= NEAR).any()


def score(kind: str, name: str) -> Row:
    found = list(bends(kind) if name == "bend" else outcomes(kind, name))
    rates = pd.DataFrame(found, columns=["measure", "value"]).astype({"value": float})
    return {"noise": kind, "curve": name, **rates.groupby("measure").value.mean()}


if __name__ == "__main__":
    table = tabulate(score, product(KINDS, CURVES if PEERS_ONLY else [*CURVES, "bend"]))
    if not PEERS_ONLY:
        targets = [Target(m, table[m].mean(), *limits, m != WIDTH) for m, limits in LIMITS.items()]
        rows = table.melt(["noise", "curve"], list(LIMITS), "measure").dropna()
        publish("accuracy/answers", rows, targets)
