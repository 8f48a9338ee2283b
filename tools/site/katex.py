"""Give the site its own KaTeX, so that its formulas need no network."""

import re
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
KATEX = ROOT / "node_modules/katex/dist"
INSTALL = "install --no-save --no-package-lock --no-audit --no-fund --prefix . katex@0.16.11"
REMOTE = re.compile(r'"https://[^"]+/katex\.min\.(js|css)"')


def add_katex(site: Path) -> None:
    """Without npm the pages keep Quarto's link to a copy on the web."""
    if not KATEX.is_dir():
        npm = shutil.which("npm")
        if npm is None:
            print("npm is not installed, so the formulas will need a network.")
            return
        subprocess.run([npm, *INSTALL.split()], cwd=ROOT, check=True)
    unused = shutil.ignore_patterns("*.ttf", "*.woff", "*.mjs")
    shutil.copytree(KATEX, site / "site_libs/katex", ignore=unused, dirs_exist_ok=True)
    for page in site.rglob("*.html"):
        up = "../" * (len(page.relative_to(site).parts) - 1)
        before = page.read_text("utf-8")
        after = REMOTE.sub(rf'"{up}site_libs/katex/katex.min.\1"', before)
        if after != before:
            page.write_text(after, "utf-8")
