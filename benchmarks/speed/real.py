"""Real series, each with its summary and band, in a process that has fitted before."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks import peers, public_data
from benchmarks.report import SMALL, Row, Target, publish, some
from benchmarks.speed.timing import clock, scipy_seconds, series
from hybridshrink._inputs.validation import FloatArray


def reported(y: FloatArray) -> None:
    fit = hs.fit(y, progress=False)
    fit.summary()
    fit.interval()


def measure(y: FloatArray, with_mgcv: bool) -> Row:
    turns = [(clock(reported, y), scipy_seconds(y)) for _ in range(2)]
    ours, theirs = np.min(turns, axis=0)
    mgcv = min(peers.run("gam_seconds(y)", y=y)[0] for _ in range(2)) if with_mgcv else np.nan
    return {"levels": len(y), "seconds": ours, "SciPy": ours / theirs, "mgcv": ours / mgcv}


def targets(table: pd.DataFrame) -> Iterator[Target]:
    for name, rows in table.groupby("set", sort=False):
        for word, share, most in ("median", 0.5, 3.5), ("90th percentile", 0.9, 10):
            yield Target(f"{name}, {word}, milliseconds", 1000 * rows.seconds.quantile(share))
            yield Target(f"{name}, {word}, over SciPy", rows.SciPy.quantile(share), most)
        if rows.mgcv.notna().any():
            yield Target(f"{name}, median, over mgcv", rows.mgcv.median(), 0.5)


if __name__ == "__main__":
    sets = {} if SMALL else {"held-out series": public_data.held_out()}
    if folder := public_data.folder("archive"):
        sets["archive"] = some(public_data.archive(folder), 15)
    measure(series(200), "archive" in sets)
    table = pd.DataFrame(
        {"set": name, "series": each.name, **measure(each.y, name == "archive")}
        for name, members in sets.items()
        for each in members
    )
    if len(table):
        publish("speed/real", table, targets(table))
