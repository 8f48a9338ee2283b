"""Make the search index readable: each section's prose, with its formulas as plain text."""

import json
import re
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from pylatexenc.latex2text import LatexNodes2Text

LATEX = LatexNodes2Text()
SCRIPTS = dict(
    zip(["^2", "^3", "^4", "_0", "_1", "_2", "_i", "_j", "_k", "_p"], "²³⁴₀₁₂ᵢⱼₖₚ", strict=True)
)


def plain(latex: str) -> str:
    """A formula as text, with its commonest powers and indices raised and lowered."""
    text = LATEX.latex_to_text(latex)
    return re.sub(r"(\^[234]|_[012ijkp])(?![^\W_])", lambda found: SCRIPTS[found[0]], text)


def words(element: Tag) -> str:
    return " ".join(element.text.split())


def sections(page: Path) -> dict[str, dict[str, str]]:
    """Each section's heading and text, by its anchor; the opening has the anchor ""."""
    main = BeautifulSoup(page.read_text("utf-8"), "html.parser").main
    for formula in main.select(".math"):
        formula.string = "…" if "display" in formula["class"] else plain(formula.text)
    for code in main.select("pre.sourceCode"):  # Of the code, keep the names that it defines.
        code.string = " ".join(re.findall(r"^(?:def|class) (\w+)", code.text, re.MULTILINE))
    for noise in main.select("h1, nav, summary, script, style, .dataframe, .hs-sliders"):
        noise.extract()
    for block in main.select("p, li, td, th, div, pre"):
        block.append(" ")
    found = {}
    for section in reversed(main.select("section[id]")):  # Inner sections go first.
        heading = section.find(re.compile(r"^h\d$"))
        title = words(heading.extract()) if heading else ""
        found[section["id"]] = {"section": title, "text": words(section.extract())}
    return found | {"": {"section": "", "text": words(main)}}


def rewrite_index(site: Path) -> None:
    """Replace Quarto's entries: their text is LaTeX and code as typed, and some lack a heading."""
    index = site / "search.json"
    entries = json.loads(index.read_text("utf-8"))
    pages = {name: sections(site / name) for name in {e["href"].split("#")[0] for e in entries}}
    for entry in entries:
        name, _, anchor = entry["href"].partition("#")
        entry.update(pages[name].get(anchor, {"text": ""}))
    index.write_text(json.dumps(entries, ensure_ascii=False), "utf-8")
