"""Milliseconds from a slider's move to its new picture. Run with `make bench`."""

import time

import numpy as np

import hybridshrink as hs
from benchmarks.report import save


def moves(p: int) -> list[dict[str, object]]:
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
    table = moves(200) + moves(100_000)
    save("sliders", moves=table)
    print(*table, sep="\n")
