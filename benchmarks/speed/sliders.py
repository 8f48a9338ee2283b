"""Milliseconds from a slider's move to its new picture."""

import time

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks.report import Row, Target, publish


def moves(p: int) -> list[Row]:
    widget = hs.explore(hs.datasets.very_wiggly(p).y)
    rows = []
    for slider in [c for c in widget.children if getattr(c, "description", "") in ("ν", "t", "α")]:
        times = []
        for value in np.linspace(slider.min, slider.max, 17)[1:-1]:
            start = time.perf_counter()
            slider.value = 10**value if slider.description == "ν" else value
            times.append(1000 * (time.perf_counter() - start))
        timing = {"first move": times[0], "later moves": float(np.median(times[1:]))}
        rows.append({"p": p, "slider": slider.description, **timing})
    return rows


if __name__ == "__main__":
    table = pd.DataFrame(moves(200) + moves(100_000))
    slowest = table.groupby("p")["later moves"].max()
    limits = {200: 100, 100_000: 300}
    targets = [Target(f"ms for a move, p = {p:,}", slowest[p], most) for p, most in limits.items()]
    publish("speed/sliders", table, targets)
