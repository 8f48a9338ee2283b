"""Fail unless the installed package has every kernel compiled, and fits with them."""

import pkgutil
import sys
from importlib import import_module
from importlib.machinery import ExtensionFileLoader

import numpy as np

import hybridshrink as hs
from hybridshrink import _kernels

assert hs.__file__.startswith(sys.prefix), f"{hs.__file__} is not the installed package"
for kernel in pkgutil.iter_modules(_kernels.__path__, "hybridshrink._kernels."):
    loader = import_module(kernel.name).__spec__.loader
    assert isinstance(loader, ExtensionFileLoader), f"{kernel.name} is not compiled"

truth = 3 * np.sin(np.arange(400) / 30)
Y = np.random.default_rng(0).normal(truth, size=(100, 400))  # Enough to start a second process
for method in "auto", "hs":
    assert np.mean((hs.smooth(Y, method=method, workers=2, progress=False) - truth) ** 2) < 0.1
assert hs.fit(Y[0]).draws(3).shape == (3, 400)
