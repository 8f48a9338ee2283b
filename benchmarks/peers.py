"""The peers in R, which peers.R defines. Only the benchmarks need R."""

import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.cache import FloatArray, remember

SCRIPT = Path(__file__).with_suffix(".R")
PREDICTORS = ["arima", "kalman", "mgcv", "smooth.spline", "stl", "straight lines"]
INSTALL = (
    "This benchmark needs R with mgcv and forecast: `apt install r-cran-mgcv r-cran-forecast` on "
    "Debian or Ubuntu, or see https://cran.r-project.org."
)


@cache
def _server(owner: int) -> subprocess.Popen[str]:
    """One R process for each of ours. It ends when its owner does, and its input closes."""
    if not shutil.which("Rscript"):
        raise SystemExit(INSTALL)
    command = ["Rscript", "--vanilla", "-e", 'stopifnot(nzchar(system.file(package = "forecast")))']
    command += ["-e", "source(commandArgs(TRUE))", str(SCRIPT)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def run(call: str, **columns: FloatArray) -> FloatArray:
    """The numbers that an R call on the columns gives."""
    server = _server(os.getpid())
    assert server.stdin and server.stdout
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "columns.csv"
        pd.DataFrame(columns).to_csv(path, index=False)
        print(path, call, sep="\n", file=server.stdin, flush=True)
        answer = np.array(server.stdout.readline().split(), float)
    if not answer.size:
        raise SystemExit(f"R stopped in {call}. {INSTALL}")
    return answer


def remembered(call: str, **columns: FloatArray) -> FloatArray:
    """The same, from the cache unless peers.R has changed."""
    code = f"{SCRIPT.read_text('utf-8')} {call} of {list(columns)}"
    return remember(code, list(columns.values()), lambda: run(call, **columns))
