"""One simulated case: the default, told nothing, beside the best of mgcv, told the noise."""

from itertools import product
from typing import NamedTuple

import numpy as np

import hybridshrink as hs
from benchmarks import mgcv
from benchmarks.accuracy.noise_models import Noise
from benchmarks.accuracy.scoring import coverage, kinds_found, loss, seeded
from benchmarks.report import Row
from benchmarks.signals import SIGNALS
from hybridshrink._inputs.validation import FloatArray

# The sizes of mgcv's plain and adaptive bases: more where the signal has finer detail.
BASES = {
    "Smooth": (40, 40),
    "slow sine": (40, 40),
    "logistic": (40, 40),
    "three peaks": (80, 60),
    "HeaviSine": (80, 80),
    "trend and season": (150, 40),
}
SEASONAL = "s(x, bs = 'cr', k = 20) + s(month, bs = 'cr', k = 12)"
REGULAR = np.arange(1.0, 513)


class Case(NamedTuple):
    noise: str
    signal: str
    x: FloatArray
    samples: FloatArray  # One in each row
    truth: FloatArray
    peer_loss: float  # Of the best peer that has no seasonal model
    told_loss: float  # Of the best peer, counting those that are told the period


def simulate(kind: str, noise: Noise, signal: str, x: FloatArray = REGULAR, count: int = 4) -> Case:
    """Draw `count` samples at the ascending levels `x`, and find the peers' losses."""
    rng, truth = seeded(kind, signal), noise.means(SIGNALS[signal](x / x[-1], x))
    samples = np.array([noise.draw(rng, truth, x) for _ in range(count)])

    def least_loss(smooths: list[str], **more: FloatArray) -> float:
        calls = [model.format(terms) for model, terms in product(noise.models, smooths)]
        losses = [loss([mgcv.fitted(c, x=x, y=y, **more) for y in samples], truth) for c in calls]
        return float(np.nanmin(losses))

    plain, adaptive = np.minimum(BASES[signal], len(np.unique(x)) // 2)
    best = least_loss([f"s(x, bs = 'cr', k = {plain})", f"s(x, bs = 'ad', k = {adaptive})"])
    told = min(best, least_loss([SEASONAL], month=x % 12)) if "season" in signal else best
    return Case(kind, signal, x, samples, truth, best, told)


def score(case: Case) -> Row:
    fits = [hs.fit(y, case.x, progress=False) for y in case.samples]
    ours = loss([fit.fitted for fit in fits], case.truth)
    firsts = np.unique(case.x, return_index=True)[1]
    return {
        "noise": case.noise,
        "signal": case.signal,
        "peer loss": case.peer_loss,
        "ratio": ours / case.peer_loss,
        "told the period": ours / case.told_loss,
        "coverage": coverage([fit.interval() for fit in fits], case.truth[firsts]),
        "found": kinds_found(fits),
    }
