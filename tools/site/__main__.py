"""Finish the site. Quarto runs this after it renders, as `post-render` in _quarto.yml says."""

import os
from pathlib import Path

from tools.site.katex import add_katex
from tools.site.search import rewrite_index

site = Path(os.environ["QUARTO_PROJECT_OUTPUT_DIR"])
add_katex(site)
rewrite_index(site)
