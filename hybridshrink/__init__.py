"""Better estimates of the means along an ordered factor. Start with `fit`."""

__version__ = "0.4.0"

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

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

# Version 0.1.0 had more modules at the top level. Python finds them in this second folder.
__path__.append(str(Path(__file__).parent / "_former" / "paths"))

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

# These names, and any module, are loaded on first use. That keeps matplotlib, ipywidgets and
# scikit-learn out of the import.
_LAZY = {
    "explore": "explorer",
    "fit_groups": "groups",
    "smooth": "_batch.smoothing",
    "read_table": "tables",
    "HybridShrinkRegressor": "regressor",
}


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(f".{_LAZY[name]}", __name__), name)
    if name.isidentifier() and not name.startswith("_") and find_spec(f".{name}", __name__):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, "plots", "theory", "__version__"})
