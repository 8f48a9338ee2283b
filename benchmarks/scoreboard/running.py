"""Score the cases of a section, for today's code or a release.

A section is a module of this package with:

- `ids()`, the numbers of its cases, and `draw(seed, k)`, which makes the `Case` of number `k`;
- `score(case, version)`, a row of figures, and `WORST`, the one of them by which cases rank;
- `targets(table)`, the measures of a table of such rows.
"""

import importlib
import time
from types import ModuleType

import numpy as np
import pandas as pd

from benchmarks.accuracy.scoring import seeded, tabulate
from benchmarks.report import Row, Target
from benchmarks.scoreboard.versions import TODAY, FitFailed

TRIAL = ["trial", "trial_long"]
SECTIONS = [*TRIAL, "long", "scatter", "coverage", "real", "plain", "noises", "short"]
SECTIONS += ["slope", "decomposition", "periods", "rises", "breaks", "waves", "cpu"]


def section(name: str) -> ModuleType:
    return importlib.import_module(f"benchmarks.scoreboard.{name}")


def row(name: str, seed: int, k: int, version: str) -> Row:
    start = time.process_time()
    case = section(name).draw(seed, k)
    found = {"section": name, "id": k, "case": case.name, **case.axes, "failed": False, "error": ""}
    try:
        found |= section(name).score(case, version)
    except FitFailed as error:
        found |= {"failed": True, "error": str(error)}
    return found | {"seconds": time.process_time() - start}


def cases(name: str, quick: bool = False, size: int | None = None) -> list[int]:
    """The numbers of a section's cases, or of a third of them. `size` is that of the trial."""
    ids = section(name).ids(size) if size and name in TRIAL else section(name).ids()
    return sorted(seeded("quick").permutation(ids)[::3].tolist()) if quick else list(ids)


def run(
    name: str, seed: int = 0, version: str = TODAY, quick: bool = False, size: int | None = None
) -> pd.DataFrame:
    """A row for each of those cases."""
    return tabulate(row, [(name, seed, k, version) for k in cases(name, quick, size)])


def measure(name: str, table: pd.DataFrame) -> list[Target]:
    """The section's targets. Outside the trial they leave out failed fits, which are counted."""
    failures = Target("NaN, or a crash", table.failed.sum(), 0)
    if table.failed.all():
        return [failures]
    if name in TRIAL:
        return list(section(name).targets(table))
    targets = list(section(name).targets(table[~table.failed]))
    return [*targets, failures] if failures.measured else targets


def worst(name: str, table: pd.DataFrame, count: int) -> pd.DataFrame:
    """The worst cases, beginning with any that failed."""
    figures = table.get(section(name).WORST, np.nan)
    ranked = table.assign(figure=figures).sort_values(["failed", "figure"], ascending=False)
    return ranked.head(count)
