"""Better estimates of the means along an ordered factor. Start with `fit`."""

__version__ = "0.3.0"

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import _released

_released.install()  # Before the modules that it adds names to.

from .basis import penalty_basis
from .differences import difference
from .fitting import compare, fit
from .result import Fit

if TYPE_CHECKING:
    from . import datasets as datasets, plots as plots, theory as theory
    from .explorer import explore as explore
    from .groups import fit_groups as fit_groups
    from ._batch.smoothing import smooth as smooth
    from .regressor import HybridShrinkRegressor as HybridShrinkRegressor
    from .tables import read_table as read_table

# `import *` must work without the optional extras, so the regressor is not listed.
__all__ = [
    "Fit",
    "compare",
    "datasets",
    "difference",
    "explore",
    "fit",
    "fit_groups",
    "penalty_basis",
    "read_table",
    "smooth",
]

# Loaded on first use, which keeps matplotlib, ipywidgets and scikit-learn out of the import.
_LAZY = {
    "datasets": "datasets",
    "plots": "plots",
    "theory": "theory",
    "explore": "explorer",
    "fit_groups": "groups",
    "smooth": "_batch.smoothing",
    "read_table": "tables",
    "HybridShrinkRegressor": "regressor",
}


def __getattr__(name: str) -> Any:
    if name in _released.MODULES:
        return import_module(f".{name}", __name__)
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(f".{_LAZY[name]}", __name__)
    return module if name == _LAZY[name] else getattr(module, name)


def __dir__() -> list[str]:
    return sorted({*__all__, "plots", "theory", "__version__"})
