"""What a benchmark prints, and the results files that the site's two benchmark pages read."""

import json
import os
import platform
import subprocess
import sys
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

RESULTS = Path(__file__).with_name("results")
Row = dict[str, object]


class Target(NamedTuple):
    measure: str
    measured: float
    most: float = np.inf
    least: float = -np.inf

    def __str__(self) -> str:
        limits = {"at least": self.least, "at most": self.most}
        wanted = ", ".join(f"{word} {v:g}" for word, v in limits.items() if np.isfinite(v))
        verdict = "met" if self.least <= self.measured <= self.most else "MISSED"
        if not wanted:
            return f"{'':7}{self.measure}: {self.measured:.3g}"
        return f"{verdict:7}{self.measure}: {self.measured:.3g} ({wanted})"


def geometric(values: ArrayLike) -> float:
    return float(np.exp(np.mean(np.log(np.asarray(values)))))  # As an array, so that NaN shows


def show(table: pd.DataFrame, targets: Iterable[Target]) -> None:
    print(table.to_string(index=False, float_format="{:.3g}".format, na_rep=""))
    print("", *targets, sep="\n", flush=True)


def publish(name: str, table: pd.DataFrame, targets: Iterable[Target]) -> None:
    """Write results/NAME.json, a row to a line and with a note of the machine, and show it."""
    libraries = ", ".join(f"{package} {version(package)}" for package in ("numpy", "scipy"))
    machine = (
        f"{os.cpu_count()} {platform.machine()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, {libraries}"
    )
    records = table.to_json(orient="records", double_precision=15)
    rows = json.loads(records, parse_float=lambda number: float(f"{float(number):.4g}"))
    text = json.dumps({"machine": machine, "rows": rows}, ensure_ascii=False)
    path = RESULTS / f"{name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text.replace("}, ", "},\n") + "\n", "utf-8")
    show(table, targets)


def load(name: str) -> pd.DataFrame:
    """The table that was published under `name`, with the machine in its `attrs`."""
    results = json.loads((RESULTS / f"{name}.json").read_text("utf-8"))
    table = pd.DataFrame(results["rows"])
    table.attrs["machine"] = results["machine"]
    return table


def run_all(package: str, jobs: list[str]) -> None:
    """Run each job in a process of its own, so that one failure doesn't cost the others."""
    failed = []
    for job in jobs:
        print(f"\n=== python -m {package}.{job}", flush=True)
        if subprocess.run([sys.executable, "-m", f"{package}.{job}"]).returncode:
            failed.append(job)
    if failed:
        raise SystemExit(f"These failed, and keep their former results: {', '.join(failed)}")
