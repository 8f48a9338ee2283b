"""The headline: real series that played no part in tuning, beside six smoothers of R."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks import peers
from benchmarks.accuracy import real
from benchmarks.accuracy.scoring import tabulate
from benchmarks.public_data import Series, held_out
from benchmarks.report import PEERS_ONLY, Row, Target, geometric, publish, some


def score(series: Series) -> Row:
    call = f"hidden_errors(y, fold, {series.period})"
    errors = pd.Series(peers.remembered(call, y=series.y, fold=series.fold), peers.PREDICTORS)
    return dict(errors) if PEERS_ONLY else real.score(series, errors)


def targets(table: pd.DataFrame) -> Iterator[Target]:
    yield Target("error over the best peer's, geometric mean", geometric(table.ratio))
    for peer in "the best peer", *peers.PREDICTORS:
        ratios = table[peer].dropna() if peer in table else table.ratio
        yield Target(f"over {peer}, median", np.median(ratios))
        yield Target(f"over {peer}, wins", np.mean(ratios < 1), share=True)
        yield Target(f"over {peer}, worst", np.max(ratios))
    yield from real.steadiness(table)


if __name__ == "__main__":
    table = tabulate(score, zip(some(held_out(), 30)))
    if PEERS_ONLY:
        print(f"Series that each peer predicted, of {len(table)}: {table.count().to_dict()}")
    else:
        publish("accuracy/held_out", table, targets(table))
