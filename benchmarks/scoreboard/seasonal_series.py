"""Series of a trend and seasons, where the trend is the mean over a cycle."""

import numpy as np
from numpy.random import Generator

from benchmarks.accuracy.noise_models import autoregression
from benchmarks.cache import FloatArray
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.trial_axes import gentle, log_uniform, peaks

WHOLE_KINDS = ["fixed", "two seasons", "growing", "changing", "counts", "multiplicative"]
WHOLE_KINDS += ["sharp", "reversing", "on a wandering trend"]
PERIODS = [4, 5, 7, 12, 24, 30, 52]
PAIRS = [(168, 24), (365, 7), (30, 7), (60, 12)]
UNSEASONAL = ["smooth", "correlated", "walk", "peaks"]


def _wave(rng: Generator, x: FloatArray, period: float) -> FloatArray:
    """Up to three harmonics, with a mean of 0 over a cycle and an sd of 1."""
    harmonics = np.arange(1, min(4, period / 2))[:, None]
    heights = rng.uniform(0, 1, harmonics.shape) / harmonics
    heights[0] = 1
    angles = 2 * np.pi * (harmonics * x / period + rng.random(harmonics.shape))
    return (heights * np.sin(angles)).sum(axis=0) / np.sqrt(np.sum(heights**2) / 2)


def seasonal(rng: Generator, kind: str) -> Case:
    """One of `WHOLE_KINDS`, or "fractional", whose period is no whole number of levels."""
    if kind == "two seasons":
        periods = PAIRS[rng.integers(len(PAIRS))]
        p = round(periods[0] * rng.uniform(4, 8))
    else:
        periods = (log_uniform(rng, 5, 60) if kind == "fractional" else int(rng.choice(PERIODS)),)
        p = max(round(periods[0] * log_uniform(rng, 6, 30)), 60)
    x, snr = np.arange(float(p)), round(log_uniform(rng, 1, 8), 1)  # Of each season
    t, slow = x / p, gentle(rng, x)
    wave = sum(_wave(rng, x, period) for period in periods)
    if kind == "growing":
        wave *= 0.4 + 1.2 * t
    elif kind == "changing":  # It drifts halfway to another shape.
        wave = (1 - t / 2) * wave + t / 2 * _wave(rng, x, periods[0])
    elif kind == "reversing":  # As a weekend that is high in winter and low in summer
        wave *= np.cos(2 * np.pi * x / max(30 * periods[0], p / 3))
    elif kind == "sharp":  # High for a part of each cycle, as in opening hours
        high = np.arange(periods[0]) < np.ceil(periods[0] * rng.uniform(0.05, 0.5))
        wave = np.resize((high - high.mean()) / high.std(), p)
    elif kind == "on a wandering trend":
        slow += np.cumsum(rng.normal(0, 0.2 / np.sqrt(periods[0]), p))
    if kind in ("counts", "multiplicative"):
        trend = (snr / 0.3) ** 2 * np.exp(slow / 2)
        season = 0.3 * trend * wave
    else:
        trend, season = 3 * snr * slow, snr * wave
    means = trend + season
    if kind == "counts":
        y = rng.poisson(means).astype(float)
    else:
        y = rng.normal(means, 0.3 * means / snr if kind == "multiplicative" else 1)
    axes = {"kind": kind, "period": "period " + " and ".join(f"{each:.4g}" for each in periods)}
    known = {"periods": periods, "trend": trend, "season": season}
    return Case(axes | {"levels": p, "SNR": snr}, y, truth=means, known=known)


def unseasonal(rng: Generator, kind: str) -> Case:
    x = np.arange(float(round(log_uniform(rng, 60, 1000))))
    if kind == "walk":
        truth = np.cumsum(rng.normal(0, log_uniform(rng, 0.2, 2), len(x)))
    else:
        truth = 20 * peaks(rng, x) if kind == "peaks" else 5 * gentle(rng, x)
    y = truth + autoregression(rng, x, 0.7 if kind == "correlated" else 0)
    axes = {"kind": kind, "period": "no period", "levels": len(x)}
    return Case(axes, y, truth=truth, known={"periods": ()})
