"""How much there is to read: lines of code, and the default's constants."""

import ast
from pathlib import Path

import pandas as pd

import hybridshrink as hs
from benchmarks.report import Row, Target, publish
from hybridshrink._auto import constants

PACKAGE, DEFAULT = Path(hs.__file__).parent, ["_auto", "_answers", "_kernels"]


def count(path: Path) -> Row:
    text = path.read_text("utf-8")
    numbers = [node.value for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Constant)]
    # A rough count of what may be tuned but has no name: not halves, nor guards against overflow.
    unnamed = [v for v in numbers if isinstance(v, float) and 1e-4 < v < 1e4 and 2 * v % 1]
    folder = path.parent.name if path.parent != PACKAGE else "top level"
    return {
        "folder": folder,
        "lines": text.count("\n"),
        "unnamed": len(unnamed) * (path.stem != "constants"),
    }


if __name__ == "__main__":
    files = pd.DataFrame(count(path) for path in PACKAGE.rglob("*.py") if path.stem != "_modidx")
    table = files.groupby("folder").sum()
    named = {name for name in vars(constants) if name.isupper()} - {"NEVER", "PILOT", "STARTS"}
    targets = [
        Target(
            "lines of the default, its answers and the kernels", table.lines[DEFAULT].sum(), 3000
        ),
        Target("lines of the package, without nbdev's index", table.lines.sum(), 14500),
        Target("named constants, apart from the table of starts", len(named), 30),
        Target("decimal fractions in the default outside that page", table.unnamed[DEFAULT].sum()),
    ]
    publish("accuracy/size", table.lines.reset_index(), targets)
