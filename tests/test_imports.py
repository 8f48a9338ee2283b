"""Imports run one way, and ask only for the libraries that we declare."""

import ast
import json
import re
import subprocess
import sys
from configparser import ConfigParser
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from importlib.util import resolve_name
from pathlib import Path

import pytest

import hybridshrink as hs

PACKAGE = Path(hs.__file__).parent
# A module may import from its own stage and from those above it in this table.
STAGES = {
    "inputs": "_inputs",
    "numerics": "_numerics _kernels",
    "paper": "_paper layout annihilators basis shrinkage pls monotone variance soft_threshold "
    "hybrid rules adaptation theory",
    "default": "_auto",
    "face": "_answers _storage _summary result fitting groups _batch regressor datasets "
    "_files tables differences",
    "plots": "plots _multiples",
    "views": "_widgets explorer wine_study _command cli",
    "former releases": "_former",
}
RANKS = {name: k for k, names in enumerate(STAGES.values()) for name in names.split()}
ON_USE = {("result", "plots"), ("groups", "_multiples")}  # `plot` fetches its view.
ON_OPENING = {"_storage", "result"}  # They fetch `_former` for an older pickle.
FORMER_NAMES = {path.stem for path in PACKAGE.glob("_former/paths/[a-z]*.py")}
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
    if path.stem not in ("__init__", "_modidx")
}


def imports(module):
    """The package's modules that one imports, at its top or inside a function."""
    package, paths = f"hybridshrink.{module}".rpartition(".")[0], set()
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            paths |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            paths |= {source, *(f"{source}.{alias.name}" for alias in node.names)}
    ours = {
        path.removeprefix("hybridshrink.") for path in paths if path.startswith("hybridshrink.")
    }
    assert not ours & FORMER_NAMES, f"{module} imports by a former name"
    if module in ON_OPENING:
        ours = {other for other in ours if not other.startswith("_former")}
    return {other for other in ours & MODULES.keys() if (module, other) not in ON_USE}


def rank(module):
    found = RANKS.get(module.split(".")[0])
    assert found is not None, f"Give {module} a place in STAGES."
    return found


def test_no_module_imports_from_a_later_stage():
    edges = [(module, other) for module in MODULES for other in imports(module)]
    assert ("fitting", "result") in edges and ("_inputs.levels", "_inputs.validation") in edges
    assert [edge for edge in edges if rank(edge[0]) < rank(edge[1])] == []


def test_there_is_no_circle():
    order = TopologicalSorter({module: imports(module) for module in MODULES}).static_order()
    assert set(order) == set(MODULES)


def run(code):
    done = subprocess.run([sys.executable, "-c", code], cwd=PACKAGE.parent, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def test_a_default_fit_loads_no_optional_or_slow_library():
    code = "import sys, hybridshrink as hs; hs.fit(hs.datasets.wine()); print(*sys.modules)"
    loaded = run(code).decode().split()
    assert not {"finufft", "numba", "matplotlib", "ipywidgets", "sklearn"} & set(loaded)


def test_a_new_fit_is_saved_and_opened_without_the_former_code():
    code = """
import pickle, sys, hybridshrink as hs
pickle.loads(pickle.dumps(hs.fit(hs.datasets.wine()))).summary()
print(*sys.modules)
"""
    assert "hybridshrink._former" not in run(code).decode().split()


def test_the_import_installs_no_hook():
    code = "import sys, hybridshrink; print([*sys.meta_path, *sys.path_hooks])"
    assert b"hybridshrink._" not in run(code)


def test_no_module_of_today_hides_a_former_one():
    assert "checks" in FORMER_NAMES and not FORMER_NAMES & MODULES.keys()


def test_every_method_fits_without_finufft_and_numba():
    # Both lack wheels on some of SciPy's platforms. The length is enough for the fast basis.
    code = """
import sys; sys.modules.update(finufft=None, numba=None)
import numpy as np, hybridshrink as hs
truth = np.sin(np.linspace(0, 20, 1500))
Y = truth + np.random.default_rng(0).normal(size=(3, 1500))
means = [hs.fit(Y[0], method=method).means for method in "auto pls ms st hs".split()]
print(np.mean((np.vstack([*means, hs.smooth(Y, method="hs")]) - truth) ** 2, axis=1).max())
"""
    assert float(run(code)) < 0.1


def test_the_notebooks_extra_has_all_that_the_notebooks_import():
    pytest.importorskip("fastcore", reason="the notebooks extra is not installed")
    settings = ConfigParser()
    settings.read(PACKAGE.parent / "settings.ini", encoding="utf-8")
    lists = " ".join(
        settings["extras"][key]
        for key in ("requirements", "notebooks", "sklearn", "dask", "parquet")
    )
    declared = {"ipython", *re.findall(r"[a-z][-\w]+", lists.lower())}  # ipywidgets brings IPython.
    providers, lacking = packages_distributions(), {}
    for path in PACKAGE.parent.glob("nbs/**/*.ipynb"):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        for name in set(re.findall(r"^(?:from|import) (\w+)", code, flags=re.M)):
            homes = {home.lower().replace("_", "-") for home in providers.get(name, [])}
            ours = {"hybridshrink", "benchmarks", "tools"}
            if not (homes & declared or name in sys.stdlib_module_names | ours):
                lacking[name] = path.name
    assert not lacking
