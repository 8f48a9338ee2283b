"""Kinds of noise: how to draw each, and the mgcv model that a specialist would fit to it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from hybridshrink._inputs.validation import FloatArray


class Noise(NamedTuple):
    draw: Callable[[Generator, FloatArray], FloatArray]  # From the means to the data
    model: str  # An R call, with {} in place of the smooth terms
    span: tuple[float, float] | None = None  # The least and the greatest mean

    def means(self, signal: FloatArray) -> FloatArray:
        """The signal stretched over the span, or else to 3 times the sd of the noise's bulk."""
        if self.span is None:
            return 3 * signal / signal.std()
        return np.interp(signal, [signal.min(), signal.max()], self.span)


def autoregression(rng: Generator, p: int, rho: float) -> FloatArray:
    """Stationary AR(1) noise of variance 1."""
    shocks = rng.normal(size=p)
    shocks[1:] *= np.sqrt(1 - rho**2)
    return lfilter([1], [1, -rho], shocks)


def outliers(rng: Generator, p: int) -> FloatArray:
    """Zero, but for 3% of values that are between 8 and 20."""
    return (rng.uniform(size=p) < 0.03) * rng.uniform(8, 20, p)


def eightfold(p: int) -> FloatArray:
    """Standard deviations that grow eightfold, with a mean square of 1."""
    sd = np.geomspace(1, 8, p)
    return sd / np.sqrt(np.mean(sd**2))


def _bam(options: str) -> str:
    return f"bam(y ~ {{}}, {options}, discrete = TRUE)"


def _correlated(rho: float) -> Noise:
    return Noise(lambda rng, m: m + autoregression(rng, len(m), rho), _bam(f"rho = {rho}"))


PLAIN = Noise(lambda rng, m: rng.normal(m), _bam("family = gaussian"))
KINDS = {
    "outliers": Noise(lambda rng, m: rng.normal(m) + outliers(rng, len(m)), _bam("family = scat")),
    "sd along x": Noise(
        lambda rng, m: rng.normal(m, eightfold(len(m))),
        "gam(list(y ~ {}, ~ s(x, bs = 'cr')), family = gaulss, optimizer = 'efs')",
    ),
    "overdispersed": Noise(
        lambda rng, m: 1.0 * rng.negative_binomial(10, 10 / (10 + m)), _bam("family = nb"), (5, 200)
    ),
    "Student t3": Noise(lambda rng, m: m + rng.standard_t(3, len(m)), _bam("family = scat")),
    "sd with mean": Noise(
        lambda rng, m: rng.gamma(25, m / 25), _bam("family = Gamma('log')"), (1, 10)
    ),
    "AR(1) 0.8": _correlated(0.8),
    "AR(1) 0.5": _correlated(0.5),
    "Poisson": Noise(lambda rng, m: 1.0 * rng.poisson(m), _bam("family = poisson"), (0.3, 5)),
}
