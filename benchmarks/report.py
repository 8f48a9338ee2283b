"""What a benchmark prints, and the results files that the site's two benchmark pages read."""

import json
import os
import platform
import subprocess
import sys
from collections.abc import Iterable
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

RESULTS = Path(__file__).with_name("results")
Row = dict[str, object]
_T = TypeVar("_T")
# With `--small` a job tries a few of its cases, and with `--peers` it only fills the cache.
SMALL, PEERS_ONLY = "--small" in sys.argv, "--peers" in sys.argv


class Target(NamedTuple):
    measure: str
    measured: float
    most: float = np.inf
    least: float = -np.inf
    share: bool = False  # Written as a percentage

    def write(self, value: float) -> str:
        if self.share:
            return f"{100 * value:.3g}%"
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"

    @property
    def wanted(self) -> str:
        limits = {"at least": self.least, "at most": self.most}
        given = {word: self.write(v) for word, v in limits.items() if np.isfinite(v)}
        return " to ".join(given.values()) if len(given) == 2 else " ".join(chain(*given.items()))

    @property
    def verdict(self) -> str:
        return self.wanted and ("met" if self.least <= self.measured <= self.most else "MISSED")

    def __str__(self) -> str:
        wanted = self.wanted and f" ({self.wanted})"
        return f"{self.verdict:7}{self.measure}: {self.write(self.measured)}{wanted}"


def some(cases: Iterable[_T], step: int) -> list[_T]:
    """All the cases, or under `--small` one in every `step`."""
    return list(cases)[:: step if SMALL else 1]


def geometric(values: ArrayLike) -> float:
    return float(np.exp(np.mean(np.log(np.asarray(values)))))  # As an array, so that NaN shows


def _records(table: pd.DataFrame) -> object:
    records = table.to_json(orient="records", double_precision=15)  # Infinity becomes null.
    return json.loads(records, parse_float=lambda number: float(f"{float(number):.4g}"))


def save(name: str, table: pd.DataFrame, targets: list[Target]) -> None:
    """Write the targets with the table and the machine to results/NAME.json."""
    libraries = ", ".join(f"{package} {version(package)}" for package in ("numpy", "scipy"))
    machine = (
        f"{os.cpu_count()} {platform.machine()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, {libraries}"
    )
    results = {"machine": machine, "targets": _records(pd.DataFrame(targets))}
    text = json.dumps(results | {"rows": _records(table)}, ensure_ascii=False)
    path = (RESULTS.parents[1] / "build/small" if SMALL else RESULTS) / f"{name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text.replace("}, ", "},\n") + "\n", "utf-8")


def publish(name: str, table: pd.DataFrame, targets: Iterable[Target]) -> None:
    """Save the results, and show them."""
    targets = list(targets)
    save(name, table, targets)
    if len(table) <= 40:
        print(table.to_string(index=False, float_format="{:.3g}".format, na_rep=""), end="\n\n")
    print(*targets, sep="\n", flush=True)


def load(name: str) -> pd.DataFrame:
    """The table that was published under `name`, with the machine and targets in its `attrs`."""
    results = json.loads((RESULTS / f"{name}.json").read_text("utf-8"))
    table = pd.DataFrame(results.pop("rows"))
    table.attrs.update(results)
    return table


def scorecard(*tables: pd.DataFrame) -> pd.DataFrame:
    """The targets of some loaded tables, as text for a page."""
    targets = [
        Target(**{"measured": np.nan} | {key: v for key, v in each.items() if v is not None})
        for table in tables
        for each in table.attrs["targets"]
    ]
    rows = {t.measure: [t.write(t.measured), t.wanted, t.verdict.lower()] for t in targets}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["measured", "target", ""])


def run_all(package: str, jobs: list[str]) -> None:
    """Run each job in a process of its own, so that one failure doesn't cost the others."""
    failed = []
    for job in jobs:
        print(f"\n=== python -m {package}.{job}", flush=True)
        if subprocess.run([sys.executable, "-m", f"{package}.{job}", *sys.argv[1:]]).returncode:
            failed.append(job)
    if failed:
        raise SystemExit(f"These failed, and keep their former results: {', '.join(failed)}")
