"""Eight kinds of noise on six signals, beside mgcv's specialists.

With words after the command, as in `python -m benchmarks.accuracy.noises outliers peaks`, it runs
only the cases whose names hold every word, and saves nothing.
"""

import sys
from collections.abc import Iterator
from itertools import product

import pandas as pd

from benchmarks.accuracy.noise_models import KINDS
from benchmarks.accuracy.scoring import tabulate
from benchmarks.accuracy.specialists import BASES, Case, score, simulate
from benchmarks.report import Target, geometric, publish, show


def cases(*words: str) -> Iterator[Case]:
    """The cases whose names, such as "outliers, three peaks", hold all the words."""
    for (kind, noise), signal in product(KINDS.items(), BASES):
        if all(word in f"{kind}, {signal}" for word in words):
            yield simulate(kind, noise, signal)


def targets(table: pd.DataFrame) -> Iterator[Target]:
    for kind, rows in table.groupby("noise", sort=False):
        yield Target(f"{kind}, loss over mgcv's", geometric(rows.ratio))
        yield Target(f"{kind}, coverage", rows.coverage.mean(), 0.98, 0.9)
    yield Target("loss over mgcv's", geometric(table.ratio), 0.8)
    yield Target("the worst case", table.ratio.max(), 1.6)
    yield Target("loss over mgcv's, told the period", geometric(table["told the period"]))


if __name__ == "__main__":
    words = sys.argv[1:]
    table = tabulate(score, zip(cases(*words)))
    if table.empty:
        raise SystemExit(f"No case matches. The words come from {[*KINDS, *BASES]}.")
    if words:
        show(table, targets(table))
    else:
        publish("accuracy/noises", table, targets(table))
