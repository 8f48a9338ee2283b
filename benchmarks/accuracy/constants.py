"""What each of the default's constants is worth: the loss when it is varied."""

from functools import cache
from importlib import import_module
from itertools import product
from unittest.mock import patch

import numpy as np

import hybridshrink as hs
from benchmarks.accuracy.noise_models import KINDS, PLAIN
from benchmarks.accuracy.scoring import seeded, tabulate
from benchmarks.report import Row, geometric, publish
from benchmarks.signals import SIGNALS, true_means
from hybridshrink._auto.detail_shrinkage import _transitions
from hybridshrink._auto.parts import _stored_bench
from hybridshrink._auto.spread import _smoother

SIZES = 64, 256
PURPOSES = {
    "blending._HANDICAP": "what a busier part must win by, per root degree of freedom",
    "blending._WARMTH": "how slowly the parts' weights fall",
    "splines._POLYNOMIAL_BONUS": "the log prior weight of a plain polynomial",
    "splines._COEFFICIENT_COST": "the cost of an unpenalised coefficient",
    "detail_shrinkage._BIRTHS": "the new features expected at each scale",
    "detail_shrinkage._DECAY": "the fall in a feature's variance with each degree",
    "parts._SPARSE_DISCOUNT": "the share of a sparse part's cost that counts",
    "contest._PRICE": "the price of each departure from plain noise",
    "reading._BUSY_PRICE": "the price of a trend that follows most values",
    "reading._SWALLOW_PRICE": "the price of correlated noise that is large and slow",
    "reading._SHARE_PRICE": "the price of correlated noise that is all of the variance",
    "reading._SHORT": "the number of levels at which a series counts as short",
    "reading._LEAST_COST": "the least that a season pays for a degree of freedom",
    "families._WILDNESS": "the typical size of a gross outlier, in sd",
    "spikes._SPIKE": "the lift that makes a spike, in sd",
    "spikes._STRAY": "the chance that a spike's neighbour is an error too",
    "periodogram.NAMED_PRICE": "the price of a familiar period",
    "profiles._DRIFT_SIGN": "the sign of change at which a harmonic may drift",
    "choosing._ROUNDS": "the most rounds of fitting and learning",
}
PLAIN_SIGNALS = [
    *("line", "Smooth", "Very Wiggly", "Bumps", "Blocks", "chirp", "stairs", "sawtooth"),
    *("random walk", "trend and season", "season that changes", "spectrum"),
]
NOISY = product(KINDS, ["slow sine", "three peaks"])
CASES = [*(("plain", signal) for signal in PLAIN_SIGNALS), *NOISY]


def losses() -> list[float]:
    """The default's loss on one sample of each case."""
    for store in _transitions, _stored_bench, _smoother:  # These hold what constants gave.
        store.cache_clear()
    result = []
    for (kind, signal), p in product(CASES, SIZES):
        noise = KINDS.get(kind, PLAIN)
        truth = noise.means(true_means(SIGNALS[signal], p))
        y = noise.draw(seeded(kind, signal), truth, np.arange(float(p)))
        result.append(np.mean((hs.fit(y, progress=False).means - truth) ** 2))
    return result


usual_losses = cache(losses)


def score(name: str) -> Row:
    page, constant = name.split(".")
    module, usual = import_module(f"hybridshrink._auto.{page}"), usual_losses()
    value = getattr(module, constant)
    row = {"page": page, "constant": constant, "value": value, "purpose": PURPOSES[name]}
    for label, factor in ("near zero", 1e-6), ("halved", 0.5), ("doubled", 2):
        with patch.object(module, constant, type(value)(factor * value)):
            ratios = np.divide(losses(), usual)
        row |= {label: geometric(ratios), f"worst {label}": ratios.max()}
    return row


if __name__ == "__main__":
    publish("accuracy/constants", tabulate(score, product(PURPOSES)), [])
