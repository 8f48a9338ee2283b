"""Fail unless the installed package has every kernel compiled, and fits in two processes."""

import os
import pkgutil
import sys
from importlib import import_module
from importlib.machinery import ExtensionFileLoader

import numpy as np

import hybridshrink as hs
from hybridshrink import _kernels
from hybridshrink._batch.spreading import spread

assert hs.__file__.startswith(sys.prefix), f"{hs.__file__} is not the installed package"
for kernel in pkgutil.iter_modules(_kernels.__path__, "hybridshrink._kernels."):
    loader = import_module(kernel.name).__spec__.loader
    assert isinstance(loader, ExtensionFileLoader), f"{kernel.name} is not compiled"

truth = 3 * np.sin(np.arange(400) / 30)
Y = np.random.default_rng(0).normal(truth, size=(8, 400))
for method in "auto", "hs":
    assert np.mean((hs.smooth(Y, method=method, workers=2, progress=False) - truth) ** 2) < 0.1
assert hs.fit(Y[0]).draws(3).shape == (3, 400)


def fit_and_sign(y):
    return os.getpid(), hs.fit(y).means


# The caller does whatever a helper fails to, so only a helper's own number proves that it works.
for _, (process, means) in spread(fit_and_sign, lambda k: (Y[0],), 5000, workers=2, patience=1e-9):
    if process != os.getpid():
        np.testing.assert_allclose(means, hs.fit(Y[0]).means, atol=1e-8)
        break
else:
    sys.exit("No second worker answered.")
