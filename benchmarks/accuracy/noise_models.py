"""Kinds of noise: how to draw each."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from benchmarks.cache import FloatArray


class Noise(NamedTuple):
    draw: Callable[[Generator, FloatArray, FloatArray], FloatArray]  # Data, from means and levels
    span: tuple[float, float] | None = None  # The least and the greatest mean

    def means(self, signal: FloatArray) -> FloatArray:
        """The signal stretched over the span, or else to an sd of 3 (the noise's is near 1)."""
        if self.span is None:
            return 3 * signal / signal.std()
        return np.interp(signal, [signal.min(), signal.max()], self.span)


def autoregression(rng: Generator, x: FloatArray, rho: float) -> FloatArray:
    """Gaussian noise of variance 1 whose correlation is `rho` to the power of the distance."""
    noise = rng.normal(size=len(x))
    for i, kept in enumerate(rho ** np.diff(x)):
        noise[i + 1] = kept * noise[i] + np.sqrt(1 - kept**2) * noise[i + 1]
    return noise


def outliers(rng: Generator, x: FloatArray) -> FloatArray:
    """Zero, but for 3% of values that are between 8 and 20."""
    return (rng.uniform(size=len(x)) < 0.03) * rng.uniform(8, 20, len(x))


def eightfold(x: FloatArray) -> FloatArray:
    """Standard deviations that grow eightfold along x, with a mean square of 1."""
    sd = 8 ** ((x - x[0]) / np.ptp(x))
    return sd / np.sqrt(np.mean(sd**2))


def _correlated(rho: float) -> Noise:
    return Noise(lambda rng, m, x: m + autoregression(rng, x, rho))


PLAIN = Noise(lambda rng, m, x: rng.normal(m))
KINDS = {
    "outliers": Noise(lambda rng, m, x: rng.normal(m) + outliers(rng, x)),
    "sd along x": Noise(lambda rng, m, x: rng.normal(m, eightfold(x))),
    "overdispersed": Noise(
        lambda rng, m, x: 1.0 * rng.negative_binomial(10, 10 / (10 + m)), (5, 200)
    ),
    "Student t3": Noise(lambda rng, m, x: m + rng.standard_t(3, len(m))),
    "sd with mean": Noise(lambda rng, m, x: rng.gamma(25, m / 25), (1, 10)),
    "AR(1) 0.8": _correlated(0.8),
    "AR(1) 0.5": _correlated(0.5),
    "Poisson": Noise(lambda rng, m, x: 1.0 * rng.poisson(m), (0.3, 5)),
}
NOISES = {"plain": PLAIN, **KINDS}
