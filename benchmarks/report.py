"""Results files, which the benchmark pages of the site read."""

import json
import os
import platform
from importlib.metadata import version
from pathlib import Path


def save(name: str, **tables: list[dict[str, object]]) -> None:
    """Write results/NAME.json, a row to a line, with a note of the machine."""
    libraries = ", ".join(f"{package} {version(package)}" for package in ("numpy", "scipy"))
    machine = (
        f"{os.cpu_count()} {platform.machine()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, {libraries}"
    )
    text = json.dumps({"machine": machine, **tables}, ensure_ascii=False)
    rounded = json.loads(text, parse_float=lambda number: float(f"{float(number):.4g}"))
    path = Path(__file__).with_name("results") / f"{name}.json"
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(rounded, ensure_ascii=False).replace("}, ", "},\n") + "\n", "utf-8")
