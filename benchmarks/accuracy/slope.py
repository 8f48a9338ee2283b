"""`Fit.slope` and its band, beside a Savitzky-Golay derivative that is tuned with hindsight."""

from itertools import product

import numpy as np
from scipy.signal import savgol_filter

import hybridshrink as hs
from benchmarks.accuracy.layouts import UNEVEN
from benchmarks.accuracy.scoring import coverage, loss, seeded, tabulate
from benchmarks.report import Row, Target, geometric, publish
from benchmarks.signals import SIGNALS
from hybridshrink._inputs.validation import FloatArray

NAMES = ["Smooth", "logistic", "decay", "broad peak", "slow sine", "three peaks"]
LAYOUTS = {  # A step that is not 1 checks the units.
    "200 levels": 0.25 * np.arange(1, 201),
    "1,000 levels": 0.25 * np.arange(1, 1001),
    "at random": UNEVEN["at random"],
}


def hindsight_losses(samples: FloatArray, step: float, truth: FloatArray) -> FloatArray:
    """Each sample's loss, in a row for each window and each degree from 2 to 5."""
    windows = np.unique(np.geomspace(3, len(truth) // 2 - 1, 24).astype(int)) * 2 + 1
    return np.array(
        [
            np.mean((savgol_filter(samples, window, degree, 1, step) - truth) ** 2, axis=1)
            for window, degree in product(windows, range(2, 6))
        ]
    )


def score(name: str, layout: str, snr: int) -> Row:
    x, h = LAYOUTS[layout], 1e-4
    below, means, above = (SIGNALS[name](at / x[-1], at) for at in (x - h, x, x + h))
    scale = snr / means.std()
    truth = scale * (above - below) / (2 * h)
    samples = scale * means + seeded(name, layout, snr).normal(size=(6, len(x)))
    fits = [hs.fit(y, x) for y in samples]
    row: Row = {"signal": name, "layout": layout, "SNR": snr}
    if layout not in UNEVEN:  # Savitzky-Golay needs equal steps.
        ours = loss([fit.slope for fit in fits], truth)
        theirs = hindsight_losses(samples, x[1] - x[0], truth)
        row["ratio"] = ours / theirs.min(axis=0).mean()
        row["tuned once"] = ours / theirs.mean(axis=1).min()
    return row | {"coverage": coverage([fit.interval(of="slope") for fit in fits], truth)}


if __name__ == "__main__":
    table = tabulate(score, product(NAMES, LAYOUTS, (3, 10)))
    even = table.dropna()
    targets = [
        Target("loss over Savitzky-Golay's, tuned for each sample", geometric(even.ratio), 1),
        Target("the same, tuned once for each case", geometric(even["tuned once"]), 1),
        Target("the worst case", even.ratio.max()),
        Target("coverage", table.coverage.mean(), 0.98, 0.92),
    ]
    publish("accuracy/slope", table, targets)
