"""Eight kinds of noise: the default, told nothing, beside mgcv, told the kind.

`python -m benchmarks.noises` runs them all and saves the results. With words after it, as in
`python -m benchmarks.noises outliers peaks`, it only prints the cases whose names hold every word.
"""

import sys
import zlib
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks import mgcv
from benchmarks.noise_models import KINDS, Noise
from benchmarks.report import save
from benchmarks.signals import FURTHER, STANDARD, true_means
from hybridshrink._inputs.validation import FloatArray

LEVELS, SAMPLES = 512, 4
# The sizes of mgcv's plain and adaptive bases: more where the signal has finer detail.
BASES = {
    "Smooth": (40, 40),
    "slow sine": (40, 40),
    "logistic": (40, 40),
    "three peaks": (80, 60),
    "HeaviSine": (80, 80),
    "trend and season": (150, 40),
}


class Case(NamedTuple):
    noise: str
    signal: str
    x: FloatArray
    samples: FloatArray  # One in each row
    truth: FloatArray
    peer: str
    peer_loss: float  # Of the best peer that has no seasonal model
    told_loss: float  # Of the best peer, counting one that is told the period


def case(kind: str, noise: Noise, signal: str) -> Case:
    x = np.arange(1.0, LEVELS + 1)
    truth = noise.means(true_means({**STANDARD, **FURTHER}[signal], LEVELS))
    rng = np.random.default_rng(zlib.crc32(f"{kind}, {signal}".encode()))
    samples = np.array([noise.draw(rng, truth) for _ in range(SAMPLES)])

    def loss(terms: str, **more: FloatArray) -> float:
        fits = [mgcv.fitted(noise.model.format(terms), x=x, y=y, **more) for y in samples]
        return float(np.nan_to_num(np.mean((fits - truth) ** 2), nan=np.inf))

    plain, adaptive = BASES[signal]
    losses = {
        "plain": loss(f"s(x, bs = 'cr', k = {plain})"),
        "adaptive": loss(f"s(x, bs = 'ad', k = {adaptive})"),
    }
    peer = min(losses, key=losses.__getitem__)
    if "season" in signal:
        losses["told"] = loss("s(x, bs = 'cr', k = 20) + s(month, bs = 'cr', k = 12)", month=x % 12)
    return Case(kind, signal, x, samples, truth, peer, losses[peer], min(losses.values()))


def cases(*words: str) -> Iterator[Case]:
    """The cases whose names, such as "outliers, three peaks", hold all the words."""
    for (kind, noise), signal in product(KINDS.items(), BASES):
        if all(word in f"{kind}, {signal}" for word in words):
            yield case(kind, noise, signal)


def score(case: Case) -> dict[str, object]:
    fits = [hs.fit(y, case.x, progress=False) for y in case.samples]
    loss = np.mean([(fit.means - case.truth) ** 2 for fit in fits])
    lower, upper = np.swapaxes([fit.interval() for fit in fits], 0, 1)
    found = ["+".join(fit.noise.kinds) or "plain" for fit in fits if hasattr(fit, "noise")]
    return {
        "noise": case.noise,
        "signal": case.signal,
        "peer": case.peer,
        "peer loss": case.peer_loss,
        "ratio": loss / case.peer_loss,
        "told the period": loss / case.told_loss,
        "coverage": np.mean((lower <= case.truth) & (case.truth <= upper)),
        "found": ", ".join(f"{found.count(kinds)} {kinds}" for kinds in sorted(set(found))),
    }


def main(*words: str) -> None:
    rows = [score(case) for case in cases(*words)]
    table = pd.DataFrame(rows)
    print(table.round(3).to_string(index=False))
    kinds = table.groupby("noise", sort=False)
    geometric = lambda v: np.exp(np.log(v).mean())  # noqa: E731
    summary = kinds.ratio.agg(ratio=geometric, worst="max").assign(coverage=kinds.coverage.mean())
    print(summary.round(2))
    for column in ("ratio", "told the period"):
        print(f"{column}: {geometric(table[column]):.2f}; worst {table[column].max():.2f}")
    if not words:
        save("noises", cases=rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
