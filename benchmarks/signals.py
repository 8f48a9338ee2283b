"""Test signals for the accuracy benchmark, each a function of the number of levels.

Doppler, Bumps, Blocks and HeaviSine are from Donoho and Johnstone (1994); Smooth and Very Wiggly
are from Beran (2004), with the period of the wiggle held at 4 levels.
"""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import gaussian_filter1d

from benchmarks.cache import FloatArray

Signal = Callable[[FloatArray, FloatArray], FloatArray]  # Of t in (0, 1] and i = 1, 2, ..., p

_AT = np.array([0.1, 0.13, 0.15, 0.23, 0.25, 0.4, 0.44, 0.65, 0.76, 0.78, 0.81])
_STEPS = np.array([4, -5, 3, -4, 5, -4.2, 2.1, 4.3, -3.1, 2.1, -4.2])
_HEIGHTS = np.array([4, 5, 3, 4, 5, 4.2, 2.1, 4.3, 3.1, 5.1, 4.2])
_WIDTHS = np.array([5, 5, 6, 10, 10, 30, 10, 10, 5, 8, 5]) / 1000


def _quartic(t: FloatArray) -> FloatArray:
    return 2 - 50 * ((t - 0.25) * (t - 0.75)) ** 2


def _season(i: FloatArray) -> FloatArray:
    angle = 2 * np.pi * i / 12
    return np.sin(angle) + 0.5 * np.cos(2 * angle + 1) + 0.3 * np.sin(3 * angle + 2)


def _peak(t: FloatArray, centre: float, width: float) -> FloatArray:
    return np.exp(-0.5 * ((t - centre) / width) ** 2)


def _spectrum(t: FloatArray) -> FloatArray:
    centres = np.array([0.12, 0.3, 0.33, 0.52, 0.7, 0.86])
    widths = np.array([0.004, 0.008, 0.005, 0.03, 0.002, 0.012])
    lines = 1 / (1 + ((t[:, None] - centres) / widths) ** 2)
    return lines @ [1, 0.7, 0.5, 0.4, 0.8, 0.3] + 0.4 * np.exp(-2 * t)


def _draws(t: FloatArray) -> FloatArray:
    return np.random.default_rng(7).normal(size=len(t))


STANDARD: dict[str, Signal] = {
    "Smooth": lambda t, i: _quartic(t),
    "Very Wiggly": lambda t, i: _quartic(t) - 0.25 * np.sin(np.pi * i / 2),
    "line": lambda t, i: t,
    "trend and season": lambda t, i: 2 * t + np.sin(3 * t) + _season(i),
    "three peaks": lambda t, i: (
        _peak(t, 0.2, 0.03) + 0.6 * _peak(t, 0.5, 0.06) + 0.8 * _peak(t, 0.8, 0.015)
    ),
    "Doppler": lambda t, i: np.sqrt(t * (1 - t)) * np.sin(2.1 * np.pi / (t + 0.05)),
    "Bumps": lambda t, i: (1 + np.abs(t[:, None] - _AT) / _WIDTHS) ** -4.0 @ _HEIGHTS,
    "Blocks": lambda t, i: (t[:, None] > _AT) @ _STEPS,
    "HeaviSine": lambda t, i: 4 * np.sin(4 * np.pi * t) - np.sign(t - 0.3) - np.sign(0.72 - t),
}

FURTHER: dict[str, Signal] = {
    "season with a break": lambda t, i: _season(i) + 3.0 * (t > 0.6),
    "season that changes": lambda t, i: t + np.where(t < 0.45, _season(i), 0.5 * _season(i + 4)),
    "growing season": lambda t, i: np.exp(t) * (2 + 0.5 * _season(i)),
    "kink": lambda t, i: np.abs(t - 0.37),
    "spectrum": lambda t, i: _spectrum(t),
    "one step": lambda t, i: 1.0 * (t > 0.43),
    "stairs": lambda t, i: np.ceil(8 * t),
    "logistic": lambda t, i: 1 / (1 + np.exp(-14 * (t - 0.55))),
    "decay": lambda t, i: np.exp(-5 * t),
    "parabola": lambda t, i: (t - 0.3) ** 2,
    "broad peak": lambda t, i: 1 / (1 + 25 * (2 * t - 1) ** 2),
    "slow sine": lambda t, i: np.sin(5 * np.pi * t),
    "chirp": lambda t, i: np.sin(40 * np.pi * t**2),
    "wave packet": lambda t, i: _peak(t, 0.5, 0.05) * np.sin(2 * np.pi * i / 9),
    "ringing": lambda t, i: np.exp(-5 * t) * np.cos(50 * np.pi * t),
    "sawtooth": lambda t, i: (7.3 * t) % 1,
    "random walk": lambda t, i: np.cumsum(_draws(t)),
    "filtered noise": lambda t, i: gaussian_filter1d(_draws(t), 5),
}

EVERYDAY: dict[str, Signal] = {
    "epidemic": lambda t, i: t**3 * np.exp(-11 * t),
    "two humps": lambda t, i: _peak(t, 0.3, 0.09) + 0.7 * _peak(t, 0.68, 0.12),
    "dose and washout": lambda t, i: (t > 0.27) * np.exp(-4 * t),
    "ramp and plateau": lambda t, i: np.clip(t, 0.22, 0.61),
    "beats": lambda t, i: np.sin(17 * t) + np.sin(23 * t + 1),
    "week on a wave": lambda t, i: np.sin(5 * t) + (i % 7 < 2) - 0.3 * (i % 7 == 4),
}

SIGNALS = {**STANDARD, **FURTHER}


def true_means(signal: Signal, p: int) -> FloatArray:
    """The signal at p levels, scaled to a standard deviation of 1."""
    i = np.arange(1.0, p + 1)
    means = signal(i / p, i)
    return means / means.std()
