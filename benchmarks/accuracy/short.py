"""Short series in plain noise: what it costs not to be told `noise="plain"`."""

from itertools import product

import numpy as np

import hybridshrink as hs
from benchmarks.accuracy.scoring import loss, seeded, tabulate
from benchmarks.report import Row, Target, publish, some
from benchmarks.signals import EVERYDAY, STANDARD, true_means

EVERY = STANDARD | EVERYDAY


def score(signal: str, p: int, snr: int) -> Row:
    truth = snr * true_means(EVERY[signal], p)
    samples = seeded("short", signal, p, snr).normal(truth, size=(4, p))
    fits = [hs.fit(y) for y in samples]
    silent = np.array([not fit.flags for fit in fits])
    ours = np.array([loss(fit.means, truth) for fit in fits])
    told = np.array([loss(hs.fit(y, noise="plain").means, truth) for y in samples])
    row = {"signal": signal, "levels": p, "SNR": snr, "flagged": 1 - silent.mean()}
    unflagged = ours[silent].sum() / told[silent].sum() if silent.any() else np.nan
    return row | {"ratio": ours.sum() / told.sum(), "unflagged": unflagged}


if __name__ == "__main__":
    table = tabulate(score, some(product(EVERY, (50, 100, 200), (3, 10)), 13))
    targets = [
        Target('loss over noise="plain", the worst case, unflagged', table.unflagged.max(), 2),
        Target("the same, flagged or not", table.ratio.max()),
        Target("short fits that are flagged", table.flagged.mean(), share=True),
    ]
    publish("accuracy/short", table, targets)
