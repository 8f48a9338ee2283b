"""Rates and proportions, beside mgcv's Poisson fit with an offset and its binomial fit."""

from itertools import product

import numpy as np
from scipy.special import expit, logit

import hybridshrink as hs
from benchmarks import mgcv
from benchmarks.accuracy.scoring import coverage, loss, seeded, tabulate
from benchmarks.report import Row, Target, geometric, publish
from hybridshrink._inputs.validation import FloatArray

AGES, DOSES, SAMPLES = np.arange(101.0), np.arange(40.0), 6
_AGEING = 3e-5 * 1.1**AGES
_CHILDHOOD = 6e-3 / (1 + AGES) ** 1.5
_ACCIDENTS = 8e-4 * np.exp(-10 * np.log((AGES + 0.5) / 22) ** 2)
MORTALITY = {  # Each spans three powers of ten.
    "mortality, ageing alone": 3e-4 + _AGEING,
    "mortality, with infancy and accidents": 1e-4 + _CHILDHOOD + _ACCIDENTS + _AGEING,
}
RESPONSES = {
    "proportions, rising": 0.02 + 0.93 * expit((DOSES - 22) / 3),
    "proportions, with a peak": 0.05 + 0.6 * np.exp(-0.5 * ((DOSES - 15) / 5) ** 2),
}


def peers(call: str, k: int, samples: FloatArray, **columns: FloatArray) -> FloatArray:
    """The fits of a plain and of an adaptive smooth."""
    calls = [call.format(f"s(x, bs = '{basis}', k = {k})") for basis in ("cr", "ad")]
    return np.array([[mgcv.fitted(call, y=y, **columns) for y in samples] for call in calls])


def score(name: str, size: int) -> Row:
    """`size` is the exposure at birth, or the number of trials at each dose."""
    rng = seeded(name, size)
    if name in MORTALITY:
        truth, scale = MORTALITY[name], np.log
        n = size * np.exp(-0.5 * np.cumsum(truth))
        samples = 1.0 * rng.poisson(n * truth, (SAMPLES, len(n)))
        fits = [hs.fit(y, AGES, exposure=n) for y in samples]
        call = "gam(y ~ {} + offset(log(n)), family = poisson, method = 'REML')"
        theirs = peers(call, 30, samples, x=AGES, n=n) / n
    else:
        truth, scale, n = RESPONSES[name], logit, np.full(len(DOSES), size)
        samples = 1.0 * rng.binomial(n, truth, (SAMPLES, len(n)))
        fits = [hs.fit(y, DOSES, trials=n) for y in samples]
        call = "gam(cbind(y, n - y) ~ {}, family = binomial, method = 'REML')"
        theirs = peers(call, 20, samples, x=DOSES, n=n)
    ours = loss(scale([fit.means for fit in fits]), scale(truth))
    plain, adaptive = (loss(scale(means), scale(truth)) for means in theirs)
    return {
        "table": name,
        "size": size,
        "ratio": ours / plain,
        "over adaptive": ours / adaptive,
        "coverage": coverage([fit.interval() for fit in fits], truth),
    }


if __name__ == "__main__":
    cases = [*product(MORTALITY, (3000, 30_000, 300_000)), *product(RESPONSES, (10, 100))]
    table = tabulate(score, cases)
    deaths = table.table.isin(MORTALITY)
    targets = [
        Target("mortality, loss of the log over mgcv's", geometric(table.ratio[deaths]), 1),
        Target("the same, over its adaptive smooth", geometric(table["over adaptive"][deaths])),
        Target("proportions, loss of the logit over mgcv's", geometric(table.ratio[~deaths])),
        Target("coverage", table.coverage.mean(), 0.98, 0.92),
    ]
    publish("accuracy/rates", table, targets)
