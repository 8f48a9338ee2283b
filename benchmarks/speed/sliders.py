"""Milliseconds from a slider's move to its new picture."""

import time

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks.report import Row, Target, publish, some


def moves(p: int) -> list[Row]:
    widget = hs.explore(hs.datasets.very_wiggly(p).y)
    rows = []
    controls = {getattr(child, "description", "").split(",")[0]: child for child in widget.children}
    for symbol in "νtα":
        slider = controls[symbol]
        times = []
        for value in np.linspace(slider.min, slider.max, 17)[1:-1]:
            start = time.perf_counter()
            slider.value = 10**value if symbol == "ν" else value
            times.append(1000 * (time.perf_counter() - start))
        timing = {"first move": times[0], "later moves": float(np.median(times[1:]))}
        rows.append({"p": p, "slider": symbol, **timing})
    return rows


if __name__ == "__main__":
    table = pd.DataFrame(row for p in some([200, 100_000], 2) for row in moves(p))
    slowest = table.groupby("p")["later moves"].max()
    limits = {200: 100, 100_000: 300}
    targets = [Target(f"ms for a move, p = {p:,}", ms, limits[p]) for p, ms in slowest.items()]
    publish("speed/sliders", table, targets)
