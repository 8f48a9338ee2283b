"""R's mgcv as a peer. Only the benchmarks need R."""

import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.cache import remember
from hybridshrink._inputs.validation import FloatArray

INSTALL = (
    "To get R and its package mgcv: `apt install r-cran-mgcv` on Debian or Ubuntu, "
    "`brew install r` on macOS, or see https://cran.r-project.org."
)


def is_installed() -> bool:
    """Whether R is here. If it is not, say what to install."""
    if not (found := shutil.which("Rscript")):
        print(f"mgcv is left out. {INSTALL}")
    return bool(found)


@cache
def _server(owner: int) -> subprocess.Popen[str]:
    """One R process for each of ours. It ends when its owner does, and its input closes."""
    if not shutil.which("Rscript"):
        raise SystemExit(f"This benchmark needs R. {INSTALL}")
    command = ["Rscript", "--vanilla", str(Path(__file__).with_suffix(".R"))]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def run(call: str, **columns: FloatArray) -> tuple[float, FloatArray]:
    """The seconds that R takes over `call`, and the fitted means, which are NaN if it fails."""
    server = _server(os.getpid())
    assert server.stdin and server.stdout
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "columns.csv"
        pd.DataFrame(columns).to_csv(path, index=False)
        print(path, call, sep="\n", file=server.stdin, flush=True)
        answer = np.array(server.stdout.readline().split(), float)
    if not answer.size:
        raise SystemExit(f"R stopped. {INSTALL}")
    return answer[0], answer[1:] if answer.size > 1 else np.full(len(columns["y"]), np.nan)


def fitted(call: str, **columns: FloatArray) -> FloatArray:
    """The fitted means of `call`, from the cache if they are there."""
    code = f"{call} of {list(columns)}"
    return remember(code, list(columns.values()), lambda: run(call, **columns)[1])


def adaptive_seconds(y: FloatArray) -> float:
    """The time of an adaptive smooth of the usual size, by the fastest of mgcv's fitters."""
    call = "bam(y ~ s(x, bs = 'ad', k = 40), discrete = TRUE)"
    return run(call, x=np.arange(float(len(y))), y=y)[0]
