"""`hs.read_table` on clean files of a million rows, beside `pandas.read_csv`."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks.report import SMALL, Target, publish
from benchmarks.speed.timing import clock, series, take_turns

ROWS = 10**4 if SMALL else 10**6


def seconds(path: Path, peer: bool) -> float:
    return clock(pd.read_csv if peer else hs.read_table, path)


if __name__ == "__main__":
    amounts = series(ROWS).round(4)
    files = {
        "numbers": {"x": np.arange(ROWS), "y": amounts},
        "dates": {"x": pd.date_range("2020", periods=ROWS, freq="min"), "y": amounts},
        # Whole numbers that recur are parsed twice, to see whether they are labels such as 007.
        "counts": {"x": np.arange(ROWS), "y": np.random.default_rng(0).poisson(50, ROWS)},
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for kind, columns in files.items():
            path = Path(folder) / f"{kind}.csv"
            pd.DataFrame(columns).to_csv(path, index=False)
            jobs = {peer: partial(seconds, path, peer) for peer in (False, True)}
            ours, theirs = (run.seconds for run in take_turns(jobs, budget=4).values())
            rows.append({"job": f"reading {kind}", "seconds": ours, "peer": theirs})
    table = pd.DataFrame(rows).eval("ratio = seconds / peer")
    targets = [Target(f"{row.job}, over pandas", row.ratio, 5) for row in table.itertuples()]
    publish("speed/reader", table, targets)
