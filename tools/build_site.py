"""Build the site in _site/ from executed copies of the notebooks. Run with `make docs`."""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat
from fastcore.nbio import read_nb, write_nb
from nbclient import NotebookClient
from nbdev.processors import FilterDefaults

ROOT = Path(__file__).resolve().parents[1]
SOURCE, WORK, SITE = ROOT / "nbs", ROOT / "_proc", ROOT / "_site"


class Filters(FilterDefaults):
    """nbdev's processing, but the code stays on the page: it is part of the lesson."""

    def base_procs(self) -> list[object]:
        kept = [
            "FrontmatterProc",
            "populate_language",
            "strip_ansi",
            "hide_",
            "strip_hidden_metadata",
        ]
        return [step for step in super().base_procs() if step.__name__ in kept]


def prepare(source: Path) -> None:
    """Execute a copy of a notebook, and turn it into a page."""
    notebook, target = nbformat.read(source, 4), WORK / source.name
    NotebookClient(
        notebook,
        timeout=600,
        store_widget_state=False,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
        resources={"metadata": {"path": SOURCE}},
    ).execute()
    notebook.cells = [cell for cell in notebook.cells if not is_preamble(cell.source)]
    for cell in notebook.cells:
        cell.source = folded(cell.source)
    nbformat.write(notebook, target)
    page = read_nb(target)
    Filters()(page)
    # smalldocs warns of this key, and Quarto would choose the same name without it.
    page.cells[0].source = re.sub(r"output-file: .*\n", "", page.cells[0].source)
    write_nb(page, target)


def is_preamble(source: str) -> bool:
    """Whether a cell only names its module or holds the module's imports."""
    return bool(re.match(r"# ?\| (default_exp|export\nfrom __future__)", source))


def folded(source: str) -> str:
    """Long definitions open on a click, so that a page reads as prose, formulas and pictures."""
    names = re.findall(r"^(?:def|class) (\w+)", source, re.MULTILINE)
    if not re.match(r"# ?\| export", source) or not names or source.count("\n") <= 22:
        return source
    return f"#| code-fold: true\n#| code-summary: Source of {', '.join(names)}\n{source}"


def render() -> None:
    """Run Quarto if it is installed, else smalldocs; both use the local copy of KaTeX."""
    if shutil.which("quarto"):
        config = WORK / "_quarto.yml"
        local = "  html:\n    html-math-method: {method: katex, url: katex/}"
        config.write_text(config.read_text().replace("  html:", local))
        subprocess.run(["quarto", "render", str(WORK), "--no-execute"], check=True)
        return
    from smalldocs import cli, layout

    layout.KATEX = "katex"
    if cli.main(["render", str(WORK), "--quiet", "--strict"]):
        sys.exit("smalldocs reported a problem.")


def main(names: list[str]) -> None:
    """Build the site; given page names, execute only those and reuse the others."""
    os.environ.update(HYBRIDSHRINK_STATIC="1", OMP_NUM_THREADS="1")
    os.environ.pop("MPLBACKEND", None)
    for folder in [SITE] if names else [SITE, WORK]:
        shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(
        SOURCE, WORK, ignore=shutil.ignore_patterns("*.ipynb", ".*"), dirs_exist_ok=True
    )
    notebooks = [SOURCE / f"{name}.ipynb" for name in names] or sorted(SOURCE.glob("*.ipynb"))
    with ProcessPoolExecutor() as pool:
        list(pool.map(prepare, notebooks))
    render()
    shutil.move(WORK / "_site", SITE)
    unused = shutil.ignore_patterns("*.ttf", "*.woff", "*.mjs")
    shutil.copytree(ROOT / "node_modules/katex/dist", SITE / "katex", ignore=unused)
    print("Open _site/index.html. For search too, serve it: python -m http.server -d _site")


if __name__ == "__main__":
    main(sys.argv[1:])
