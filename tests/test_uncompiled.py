"""Every answer, once, on the kernels as plain Python. It must be the compiled kernels' answer.

Run as a script, this file asks for the answers and pickles them to standard output.
"""

import inspect
import os
import pickle
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hybridshrink as hs

pytestmark = pytest.mark.slow

# A value for each argument that a method of `Fit` can't do without
NEEDED = {"x": [2.5, 30.0], "value": 4.0, "q": [0.1, 0.9]}


def cases():
    """Short series, since plain Python is slow, that between them reach each kind of model."""
    rng, x = np.random.default_rng(0), np.arange(24)
    curve, noise = 4 + 2 * np.sin(x / 4), rng.normal(0, 0.2, 24)
    y = curve + noise
    return {
        "a jump and a gap": dict(y=np.where(x == 5, np.nan, y + 5 * (x > 14))),
        "a season": dict(y=curve * (1 + 0.3 * np.cos(np.pi * x / 2) + noise / 5), period=4),
        "uneven noise": dict(y=curve + noise * curve**2 / 8, noise="uneven"),
        "correlated noise": dict(y=y, noise="correlated"),
        "an outlier": dict(y=y + 9 * (x == 9), noise="outliers"),
        "exposure": dict(y=rng.poisson(5 * curve), exposure=5, period=False),
        "trials": dict(y=rng.binomial(20, curve / 8), trials=20, period=False),
        "a covariate": dict(y=y + x % 2, covariates={"odd": x % 2}, noise="plain"),
        "a shape": dict(y=x / 3 + noise, shape="increasing", bounds=(0, None), noise="plain"),
        "the paper's hybrid": dict(y=y, method="hs"),
    }


def ask(fit, name):
    answer = getattr(fit, name)
    if inspect.ismethod(answer):
        parameters = inspect.signature(answer).parameters.values()
        answer = answer(*(NEEDED[p.name] for p in parameters if p.default is p.empty))
    return answer


def answers():
    """Each public member of the first fit, and the main ones of the rest."""
    found = {}
    for case, arguments in cases().items():
        fit = hs.fit(**arguments, progress=False)
        names = ["summary", "to_frame", "noise", "fitted", "effects", "flags"]
        if not found:
            names = [name for name in dir(fit) if not name.startswith("_")]
            found[case, "simultaneous"] = fit.interval(simultaneous=True)
            found[case, "more"] = fit.to_frame(["trend", "season", "slope", "observation"])
            found[case, "difference"] = hs.difference(fit, pickle.loads(pickle.dumps(fit)))
        found |= {(case, name): ask(fit, name) for name in names}
    y = cases()["correlated noise"]["y"].reshape(2, 12)
    found["many", "smooth"] = hs.smooth(y, workers=1, progress=False)
    groups = hs.fit_groups(y.ravel(), by=np.repeat([0, 1], 12), progress=False)
    found["many", "fit_groups"] = groups.to_frame()
    return {key: numbers(answer) for key, answer in found.items()}


def numbers(answer):
    """The numbers in an answer. Of words and pictures, we ask only that they can be made."""
    if isinstance(answer, pd.DataFrame):
        answer = answer.select_dtypes("number")
    if isinstance(answer, dict):
        answer = list(answer.values())
    try:
        return np.asarray(answer, dtype=float)
    except (TypeError, ValueError):
        return np.array([bool(repr(answer))], dtype=float)


def test_plain_python_gives_the_same_answers_and_warns_once(tmp_path):
    compiled = shutil.ignore_patterns("*.so", "*.pyd")
    shutil.copytree(Path(hs.__file__).parent, tmp_path / "hybridshrink", ignore=compiled)
    env = os.environ | {"PYTHONPATH": str(tmp_path), "MPLBACKEND": "agg"}
    done = subprocess.run([sys.executable, __file__], env=env, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    assert done.stderr.decode().count("kernels are not compiled") == 1

    slow, quick = pickle.loads(done.stdout), answers()
    assert slow.keys() == quick.keys()
    for key in quick:
        np.testing.assert_allclose(slow[key], quick[key], rtol=1e-4, atol=1e-4, err_msg=str(key))


if __name__ == "__main__":
    warnings.simplefilter("always")
    pickle.dump(answers(), sys.stdout.buffer)
