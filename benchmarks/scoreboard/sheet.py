"""A picture of the trial's worst fits, each beside its truth."""

import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.scoreboard import trial
from benchmarks.scoreboard.case import Case
from benchmarks.scoreboard.running import worst
from benchmarks.scoreboard.versions import TODAY, ask

SHOWN = 400  # Levels of a longer series, around its greatest error


def _panel(ax: Axes, case: Case) -> None:
    means, observed, (lower, upper) = ask(TODAY, case, "means", "observed", "mean band")
    start = np.argmax(np.abs(means - case.truth)) - SHOWN // 2
    start = np.clip(start, 0, max(len(means) - SHOWN, 0))
    near = slice(start, start + SHOWN)
    x = np.unique(case.x)[near]
    ax.plot(x, observed[near], ".", color="0.55", markersize=4, label="averages")
    ax.fill_between(x, lower[near], upper[near], color="#0072B2", alpha=0.25, linewidth=0)
    ax.plot(x, case.truth[near], color="#D55E00", linewidth=1, label="truth")
    ax.plot(x, means[near], color="#0072B2", linewidth=1, label="fit")
    if case.axes["layout"] == "log-spaced" and len(means) <= SHOWN:
        ax.set_xscale("log")


def draw(table: pd.DataFrame, seed: int, path: Path) -> None:
    figure = Figure((20, 14), layout="constrained")
    rows = worst("trial", table, 20).itertuples()
    for ax, row in zip(figure.subplots(5, 4).flat, rows, strict=False):
        if row.failed:
            verdict = textwrap.shorten(row.error, 60)
        else:
            _panel(ax, trial.draw(seed, row.id))
            flag = "flagged" if row.flagged else "no flag"
            verdict = f"loss {row.ratio:.3g} times the averages', covers {row.coverage:.0%}, {flag}"
        ax.set_title(f"{row.id}: {row.case}\n{verdict}", size=10)
    legend = max((ax.get_legend_handles_labels() for ax in figure.axes), key=lambda e: len(e[0]))
    figure.legend(*legend, loc="outside upper center", ncols=3)
    figure.savefig(path, dpi=90)
