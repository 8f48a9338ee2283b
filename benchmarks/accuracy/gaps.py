"""Plain noise on 100,000 uneven and unbalanced levels, and a season with gaps."""

from itertools import product

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.linalg import solveh_banded

import hybridshrink as hs
from benchmarks.report import Target, publish
from benchmarks.signals import SIGNALS, STANDARD, true_means
from hybridshrink._inputs.validation import FloatArray
from hybridshrink.annihilators import annihilator


def hindsight_loss(x: FloatArray, w: FloatArray, y: FloatArray, truth: FloatArray) -> float:
    """The least loss of a Whittaker smoother of order 1 to 3, over a grid of weights.

    Levels are first pooled in 1,000 equal bins, which costs a smooth mean nothing and keeps the
    banded solver accurate at the very large weights that it needs.
    """
    bins = np.minimum((x * 1000).astype(int), 999)
    weight, total, centres = np.bincount(bins, w), np.bincount(bins, w * y), np.arange(0.5, 1000)
    best = np.inf
    for order, nu in product((1, 2, 3), np.logspace(0, 15, 61)):
        rows = annihilator(centres, order)
        system = sparse.diags_array(weight) + nu * rows.T @ rows
        bands = [np.pad(system.diagonal(k), (k, 0)) for k in range(order, -1, -1)]
        means = np.interp(x * 1000, centres, solveh_banded(bands, total))
        best = min(best, np.mean(w * (means - truth) ** 2))
    return best


def irregular(name: str) -> Target:
    rng, p = np.random.default_rng(1), 100_000
    x, w = np.sort(rng.uniform(size=p)), rng.integers(1, 6, p).astype(float)
    truth = SIGNALS[name](x, x * p)
    truth, losses = truth / truth.std(), []
    for y in truth + rng.normal(size=(2, p)) / np.sqrt(w):
        ours = np.mean(w * (hs.fit(y, x, weights=w, progress=False).fitted - truth) ** 2)
        losses.append((ours, hindsight_loss(x, w, y, truth)))
    label = f"10⁵ uneven, unbalanced levels ({name}), over Whittaker with hindsight"
    return Target(label, np.divide(*np.sum(losses, axis=0)), 1.2)


def gaps(p: int) -> Target:
    rng, losses = np.random.default_rng(2), []
    truth = 3 * true_means(STANDARD["trend and season"], p)
    for y in truth + rng.normal(size=(20 if p < 1000 else 2, p)):
        both = np.where(rng.uniform(size=p) < 0.05, np.nan, y), y
        losses.append([np.mean((hs.fit(v, progress=False).fitted - truth) ** 2) for v in both])
    label = f"season with 5% missing, p = {p:,}, over the complete series"
    return Target(label, np.divide(*np.sum(losses, axis=0)), 1.3)


if __name__ == "__main__":
    targets = [irregular("Smooth"), irregular("slow sine"), gaps(500), gaps(100_000)]
    publish("accuracy/gaps", pd.DataFrame(targets)[["measure", "measured"]], targets)
