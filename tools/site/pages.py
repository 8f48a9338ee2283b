"""Turn a notebook into a page: run it, and keep its code and its outputs.

nbdev applies `Page` to its copy of each notebook, as `doc_procs` in pyproject.toml says. So
`make docs`, `nbdev-docs` and `nbdev-preview` all give the same pages.
"""

import json
import os
import re
from pathlib import Path

import nbformat
from fastcore.nbio import NbCell
from nbclient import NotebookClient
from nbdev.process import Processor

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT / "nbs"


def notebooks() -> list[Path]:
    """Every page's notebook, as a path within nbs/. The pages are those of the sidebar."""
    sidebar = (ROOT / "_quarto.yml").read_text("utf-8").partition("sidebar:")[2]
    return sorted(map(Path, re.findall(r"^ +(?:-|href:) (\S+\.ipynb)$", sidebar, re.MULTILINE)))


def run(sources: list[str], folder: Path) -> list[list[dict]]:
    """The outputs of each piece of code, from a new kernel."""
    setup = "%run " + json.dumps(Path(__file__).with_name("figures.py").as_posix())
    cells = [nbformat.v4.new_code_cell(source) for source in (setup, *sources)]
    env = os.environ | {"HYBRIDSHRINK_STATIC": "1", "OMP_NUM_THREADS": "1"}
    env.pop("MPLBACKEND", None)
    NotebookClient(
        nbformat.v4.new_notebook(cells=cells),
        timeout=600,
        store_widget_state=False,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
    ).execute(cwd=folder, env=env)
    return [cell.outputs for cell in cells[1:]]


def is_shown(cell: NbCell) -> bool:
    """Whether a cell is more than a hidden check, its module's name or its module's imports."""
    directives = cell.directives_
    if "hide" in directives or "default_exp" in directives:
        return False
    return not ("export" in directives and "from __future__" in cell.source)


def fold(cell: NbCell, lines: int) -> None:
    """Long definitions open on a click, unless the cell has a `code-fold` line of its own."""
    names = ", ".join(re.findall(r"^(?:def|class) (\w+)", cell.source, re.MULTILINE))
    is_long = cell.source.count("\n") > lines
    if names and is_long and "export" in cell.directives_ and "code-fold" not in cell.directives_:
        cell.source = f"#| code-fold: true\n#| code-summary: Source of {names}\n{cell.source}"


def add_alt_text(cell: NbCell) -> None:
    """Figures have their cell's `fig-alt`, or else the words that `figures.py` found in them."""
    shown = [output.get("data", {}) for output in cell.outputs]
    found = [data["text/plain"] for data in shown if "image/png" in data]
    if not found:
        return
    text = " ".join(found)
    if "fig-alt" in cell.directives_:
        text = cell.directives_["fig-alt"].strip('"')
        cell.source = re.sub(r"^#\| fig-alt.*\n", "", cell.source, flags=re.MULTILINE)
    # In quotes, since a colon would otherwise be read as YAML's.
    cell.source = f"#| fig-alt: {json.dumps(text, ensure_ascii=False)}\n{cell.source}"


def inline_html(cell: NbCell) -> None:
    """Pass HTML on as it is, and live widgets as text. For either, Quarto would use the web."""
    for output in cell.outputs:
        data = output.get("data", {})
        data.pop("application/vnd.jupyter.widget-view+json", None)
        if html := data.get("text/html"):
            output["data"] = {"text/markdown": f"``````{{=html}}\n{html}\n``````\n"}


def strip_colours(cell: NbCell) -> None:
    for output in cell.outputs:
        if "text" in output:
            output["text"] = re.sub(r"\x1b\[[\d;]*m", "", output["text"])


class Page(Processor):
    """Unlike nbdev's own processors, this leaves the code on the page: it is the lesson."""

    def begin(self) -> None:
        name = Path(self.nb.path_).resolve().relative_to(SOURCE)
        if name not in notebooks():
            return
        print(f"Running {name}", flush=True)
        code = [cell for cell in self.nb.cells if cell.cell_type == "code"]
        live = [cell for cell in code if cell.directives_.get("eval") != "false"]
        try:
            results = run([cell.source for cell in live], (SOURCE / name).parent)
        except Exception as error:
            raise RuntimeError(f"{name} failed:\n{error}") from None
        for cell, outputs in zip(live, results, strict=True):
            cell.outputs = outputs
            add_alt_text(cell)
            inline_html(cell)
            strip_colours(cell)
            fold(cell, 13 if name.parts[0] == "default" else 22)
        self.nb.cells = [cell for cell in self.nb.cells if is_shown(cell)]
