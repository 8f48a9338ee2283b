"""The same scores on ../shared/archive, whose peers.csv has each peer's error."""

import pandas as pd

from benchmarks import public_data
from benchmarks.accuracy import real
from benchmarks.accuracy.scoring import tabulate
from benchmarks.peers import PREDICTORS
from benchmarks.report import Target, geometric, publish, some

if __name__ == "__main__" and (folder := public_data.folder("archive")):
    errors = pd.read_csv(folder / "peers.csv", index_col="series")[PREDICTORS].rename(index=str)
    cases = [(each, errors.loc[each.name]) for each in some(public_data.archive(folder), 15)]
    table = tabulate(real.score, cases)
    targets = [
        Target("error over the best peer's, geometric mean", geometric(table.ratio), 1),
        Target(f"series over 1.2, of {len(table)}", (table.ratio > 1.2).sum(), 10),
        *real.steadiness(table),
    ]
    publish("accuracy/archive", table, targets)
