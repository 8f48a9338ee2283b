"""Sixteen real series: how well `Fit.filled` predicts hidden rows, beside R's smoothers.

Each file has the columns x, y and fold, and peers.csv has each peer's mean squared error.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks import public_data
from benchmarks.accuracy.scoring import kinds_found, loss, tabulate
from benchmarks.report import Row, Target, geometric, publish


def score(path: Path, peers: pd.Series) -> Row:
    x, y, folds = pd.read_csv(path)[["x", "y", "fold"]].to_numpy(float).T
    fits = [hs.fit(np.where(folds == k, np.nan, y), x, progress=False) for k in range(5)]
    predicted = np.select([folds == k for k in range(5)], [fit.filled for fit in fits])
    scored = (folds >= 0) & ~np.isnan(y)
    return {
        "series": path.stem.replace("_", " "),
        "rows": len(y),
        "peer": peers.idxmin(),
        "ratio": loss(predicted[scored], y[scored]) / peers.min(),
        "found": kinds_found(fits),
    }


if __name__ == "__main__" and (folder := public_data.folder("series")):
    peers = pd.read_csv(folder / "peers.csv", index_col="series")
    table = tabulate(score, [(folder / f"{name}.csv", row) for name, row in peers.iterrows()])
    targets = [
        Target("error over the best peer's", geometric(table.ratio), 0.92),
        Target("the worst series", table.ratio.max(), 1.2),
    ]
    publish("accuracy/real", table, targets)
