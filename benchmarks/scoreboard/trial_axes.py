"""The trial's signals, layouts and noises.

A layout gives each row its x and its place, which runs from 0 at about one unit to a level. A
signal is a function of the places. A noise turns a curve between 0 and 1 into data.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.special import expit

from benchmarks.accuracy.noise_models import autoregression
from benchmarks.cache import FloatArray

Rows = tuple[FloatArray, FloatArray]  # x, and the places
Sample = tuple[FloatArray, FloatArray, dict[str, Any]]  # y, its means, and the options of `fit`


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def even(rng: Generator, p: int) -> Rows:
    x = np.arange(float(p))
    return x, x


def with_gaps(rng: Generator, p: int) -> Rows:
    """Three gaps, which together are about a fifth of the range."""
    steps = np.ones(p)
    steps[rng.choice(np.arange(1, p), 3, replace=False)] += np.ceil(rng.uniform(0, p / 6, 3))
    x = np.cumsum(steps) - 1
    return x, x


def replicated(rng: Generator, p: int) -> Rows:
    x = np.repeat(np.arange(float(p)), rng.integers(2, 6))
    return x, x


def scattered(rng: Generator, p: int) -> Rows:
    x = np.sort(rng.uniform(0, p, p))
    return x, x - x[0]


def log_spaced(rng: Generator, p: int) -> Rows:
    """One to four decades. The signal follows log x in half of the fits, and x in the others."""
    x = np.logspace(0, rng.uniform(1, 4), p)
    axis = np.log(x) if rng.random() < 0.5 else x
    return x, (p - 1) * (axis - axis[0]) / np.ptp(axis)


def gentle(rng: Generator, at: FloatArray) -> FloatArray:
    t = at / at[-1]
    return np.sin(rng.uniform(2, 7) * t + rng.uniform(0, 2 * np.pi)) + rng.normal() * t


def sigmoid(rng: Generator, at: FloatArray) -> FloatArray:
    return expit((at / at[-1] - rng.uniform(0.3, 0.7)) / log_uniform(rng, 0.02, 0.12))


def decay(rng: Generator, at: FloatArray) -> FloatArray:
    return np.exp(-log_uniform(rng, 3, 20) * at / at[-1])


def rise_and_fall(rng: Generator, at: FloatArray) -> FloatArray:
    t = at / at[-1]
    return np.exp(-rng.uniform(2, 5) * t) - np.exp(-log_uniform(rng, 15, 60) * t)


def peaks(rng: Generator, at: FloatArray) -> FloatArray:
    """Peaks whose sd is 1.5 to 8 levels, 15 to 60 sds apart on average."""
    width = log_uniform(rng, 1.5, 8)
    count = 1 + int(at[-1] / (width * rng.uniform(15, 60)))
    curve = np.zeros(len(at))
    for centre in rng.choice(at, count):
        near = slice(*np.searchsorted(at, [centre - 8 * width, centre + 8 * width]))
        curve[near] += rng.uniform(0.2, 1) * np.exp(-0.5 * ((at[near] - centre) / width) ** 2)
    return curve


def states(rng: Generator, at: FloatArray) -> FloatArray:
    """Two states, which last 20 to 100 levels on average, and never under a fifth of that."""
    count = 2 + int(at[-1] / log_uniform(rng, 20, 100))
    ends = np.cumsum(0.2 + rng.exponential(0.8, count))
    switches = at[-1] * ends[:-1] / ends[-1]
    tilt = 1e-3 * at / at[-1]  # In case no level falls in the second state
    return np.searchsorted(switches, at) % 2 + tilt


def wiggles(rng: Generator, at: FloatArray) -> FloatArray:
    """A smooth random curve, whose shortest waves are 10 to 60 levels long."""
    frequencies = rng.uniform(0, 2 * np.pi / log_uniform(rng, 10, 60), 60)
    return sum(np.cos(each * at + rng.uniform(0, 2 * np.pi)) for each in frequencies)


def _wave(rng: Generator, at: FloatArray) -> FloatArray:
    angle = 2 * np.pi * at / rng.choice([7, 12, 24, 52]) + rng.uniform(0, 2 * np.pi)
    return np.sin(angle) + rng.uniform(0, 0.6) * np.cos(2 * angle + rng.uniform(0, 2 * np.pi))


def season(rng: Generator, at: FloatArray) -> FloatArray:
    return gentle(rng, at) + _wave(rng, at)


def fading_season(rng: Generator, at: FloatArray) -> FloatArray:
    return gentle(rng, at) + sigmoid(rng, at) * _wave(rng, at)


def plain(rng: Generator, curve: FloatArray, sd: float) -> Sample:
    return rng.normal(curve, sd), curve, {}


def student(rng: Generator, curve: FloatArray, sd: float) -> Sample:
    return curve + sd * rng.standard_t(3, len(curve)) / np.sqrt(3), curve, {}


def correlated(rng: Generator, curve: FloatArray, sd: float) -> Sample:
    rows = np.arange(float(len(curve)))
    return curve + sd * autoregression(rng, rows, rng.uniform(0.3, 0.8)), curve, {}


def proportional(rng: Generator, curve: FloatArray, sd: float) -> Sample:
    means = 0.1 + curve
    shape = (0.6 / sd) ** 2  # The sd is `sd` at the middle of the range.
    return rng.gamma(shape, means / shape), means, {}


def counts(rng: Generator, curve: FloatArray, sd: float) -> Sample:
    means = (0.05 + curve) * 0.55 / sd**2
    return rng.poisson(means).astype(float), means, {}


def trials(rng: Generator, curve: FloatArray, sd: float) -> Sample:
    chances = 0.02 + 0.96 * curve
    n = np.full(len(curve), np.ceil(0.25 / sd**2))
    return rng.binomial(n.astype(int), chances).astype(float), chances, {"trials": n}


def rounded(rng: Generator, curve: FloatArray, sd: float) -> Sample:
    """Rounded to a step of 1 to 4 times the noise's sd."""
    step = sd * rng.uniform(1, 4)
    means = curve + rng.uniform(0, step)
    return step * np.round(rng.normal(means, sd) / step), means, {}


def held(rng: Generator, curve: FloatArray, sd: float) -> Sample:
    """Each reading is repeated in the next three rows."""
    return rng.normal(curve, sd)[np.arange(len(curve)) // 4 * 4], curve, {}


LAYOUTS: dict[str, Callable[[Generator, int], Rows]] = {
    "even": even,
    "with gaps": with_gaps,
    "replicated": replicated,
    "random": scattered,
    "log-spaced": log_spaced,
}
SIGNALS: dict[str, Callable[[Generator, FloatArray], FloatArray]] = {
    "gentle": gentle,
    "sigmoid": sigmoid,
    "decay": decay,
    "rise and fall": rise_and_fall,
    "peaks": peaks,
    "states": states,
    "wiggles": wiggles,
    "season": season,
    "fading season": fading_season,
}
NOISES: dict[str, Callable[[Generator, FloatArray, float], Sample]] = {
    "plain": plain,
    "t3": student,
    "correlated": correlated,
    "proportional": proportional,
    "counts": counts,
    "trials": trials,
    "rounded": rounded,
    "held": held,
}
