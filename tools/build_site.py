"""Build the site in _site/ from executed copies of the notebooks. Run with `make docs`."""

import os
import re
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

import nbformat
from fastcore.nbio import read_nb, write_nb
from nbclient import NotebookClient
from nbdev.processors import FilterDefaults
from smalldocs import cli, layout

from tools.site_search import rewrite_index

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


def prepare(name: Path, execute: bool) -> None:
    """Turn a copy of a notebook into a page."""
    notebook, target = nbformat.read(SOURCE / name, 4), WORK / name
    if execute:
        NotebookClient(
            notebook,
            timeout=600,
            store_widget_state=False,
            extra_arguments=["--IPKernelApp.log_level=ERROR"],
            resources={"metadata": {"path": (SOURCE / name).parent}},
        ).execute()
    notebook.cells = [cell for cell in notebook.cells if not is_preamble(cell.source)]
    for cell in notebook.cells:
        cell.source = folded(cell.source, 13 if name.parts[0] == "default" else 22)
    nbformat.write(notebook, target)
    page = read_nb(target)
    Filters()(page)
    # smalldocs warns of this key, and Quarto would choose the same name without it.
    page.cells[0].source = re.sub(r"output-file: .*\n", "", page.cells[0].source)
    write_nb(page, target)


def is_preamble(source: str) -> bool:
    """Whether a cell only names its module or holds the module's imports."""
    return bool(re.match(r"# ?\| (default_exp|export\nfrom __future__)", source))


def folded(source: str, lines: int) -> str:
    """Long definitions open on a click, unless the cell has a `code-fold` line of its own."""
    names = re.findall(r"^(?:def|class) (\w+)", source, re.MULTILINE)
    long = names and re.match(r"# ?\| export", source) and source.count("\n") > lines
    if not long or re.search(r"^# ?\| code-fold", source, re.MULTILINE):
        return source
    return f"#| code-fold: true\n#| code-summary: Source of {', '.join(names)}\n{source}"


def notebooks() -> list[Path]:
    """Every page's notebook, as a path within nbs/. The pages are those of the sidebar."""
    sidebar = (ROOT / "_quarto.yml").read_text("utf-8")
    return sorted(map(Path, re.findall(r"^ +(?:-|href:) (\S+\.ipynb)$", sidebar, re.MULTILINE)))


def add_katex() -> None:
    """Give the site its own KaTeX. smalldocs has one address for all pages, at whatever depth."""
    unused = shutil.ignore_patterns("*.ttf", "*.woff", "*.mjs")
    shutil.copytree(ROOT / "node_modules/katex/dist", SITE / "katex", ignore=unused)
    for page in SITE.rglob("*.html"):
        local = "../" * (len(page.relative_to(SITE).parts) - 1) + "katex"
        page.write_text(page.read_text("utf-8").replace(layout.KATEX, local), "utf-8")


def main(names: list[str]) -> None:
    """Build the site. Given names such as `paper/pls`, execute only those pages."""
    os.environ.update(HYBRIDSHRINK_STATIC="1", OMP_NUM_THREADS="1")
    os.environ.pop("MPLBACKEND", None)
    pages = notebooks()
    chosen = [Path(name).with_suffix(".ipynb") for name in names] or pages
    if unknown := set(chosen) - set(pages):
        sys.exit(f"The sidebar in _quarto.yml has no page {unknown.pop()}.")
    for folder in [SITE] if names else [SITE, WORK]:
        shutil.rmtree(folder, ignore_errors=True)
    ignore = shutil.ignore_patterns("*.ipynb", ".*")
    shutil.copytree(SOURCE, WORK, ignore=ignore, dirs_exist_ok=True)
    built = {path.relative_to(WORK) for path in WORK.rglob("*.ipynb")}
    for name in built - set(pages):
        (WORK / name).unlink()
    # The other pages keep their last build, or have no outputs, so that links to them still work.
    for name in set(pages) - set(chosen) - built:
        prepare(name, execute=False)
    print(f"Running {len(chosen)} notebook(s)", flush=True)
    with ProcessPoolExecutor(1 if names else None) as pool:
        jobs = {pool.submit(prepare, name, execute=True): name for name in chosen}
        for count, job in enumerate(as_completed(jobs), 1):
            state = "failed" if job.exception() else "ran"
            print(f"[{count}/{len(jobs)}] {jobs[job]} {state}", flush=True)
            if job.exception():
                pool.shutdown(cancel_futures=True)
            job.result()
    print("Rendering the pages", flush=True)
    failed = cli.main(["render", str(WORK), "--quiet", "--strict"])
    shutil.move(WORK / "_site", SITE)
    add_katex()
    rewrite_index(SITE)
    if failed:
        sys.exit("smalldocs reported a problem.")
    print("Open _site/index.html. For search too, serve it: python -m http.server -d _site")


if __name__ == "__main__":
    main(sys.argv[1:])
