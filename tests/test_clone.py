"""What a newcomer does in a fresh clone. Run with `make test-clone`."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.clone

ROOT = Path(__file__).resolve().parents[1]


def run(*command, cwd, **settings):
    """Run a command as from a new terminal, and give all that it printed."""
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | settings
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def clone(tmp_path):
    """A clone of the files as they are now, committed or not."""
    run("git", "init", "--bare", "origin", cwd=tmp_path)
    git = ["git", "--git-dir", tmp_path / "origin", "--work-tree", ROOT]
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(*git, "add", "--all", cwd=ROOT)
    run(*git, *identity, "commit", "--no-gpg-sign", "--quiet", "-m", "Copy", cwd=ROOT)
    run("git", "clone", "origin", "clone", cwd=tmp_path)
    return tmp_path / "clone"


def readme_as_a_script():
    """The README's blocks in order, but not its `make` targets, which CI runs by themselves."""
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / "README.md").read_text(), re.M | re.S)
    assert {language for language, _ in blocks} == {"sh", "python"}
    steps = [
        f"python - <<'END'\n{code}END\n" if language == "python" else code
        for language, code in blocks
        if not code.startswith("make ")
    ]
    return "".join(steps)


@pytest.mark.parametrize("compiler", [True, False], ids=["with a compiler", "with none"])
def test_the_readme_works_as_typed(clone, compiler):
    settings = {} if compiler else {"CC": "no-such-compiler"}
    said = run("bash", "-ec", readme_as_a_script(), cwd=clone, **settings)
    assert "repeats every year" in said
    if compiler:
        assert "Warning" not in said and "not compiled" not in said
    else:
        assert "not compiled" in said and "C compiler" in said
    assert (clone / "fit.png").stat().st_size and (clone / "fit.csv").stat().st_size
    assert run("git", "status", "--porcelain", cwd=clone) == ""

    # nbdev's commands import the site's tools, from whichever folder they are run in.
    run(clone / ".venv/bin/python", "-c", "import tools.kernels", cwd=clone.parent)


def test_the_readme_links_to_files_that_exist():
    links = re.findall(r"\]\(([^)#:]+)[)#]", (ROOT / "README.md").read_text("utf-8"))
    assert links and [link for link in links if not (ROOT / link).exists()] == []


def test_nbdev_prepare_leaves_a_clean_tree(clone):
    # All of its steps but running the notebooks, which `make test` does
    prepare = """
import nbdev.quarto, nbdev.test
nbdev.test.nbdev_test.__wrapped__ = lambda: None
nbdev.quarto.prepare.__wrapped__()
"""
    os.utime(clone / "README.md", (0, 0))  # nbdev would render one that is out of date.
    run(sys.executable, "-c", prepare, cwd=clone)
    assert run("git", "status", "--porcelain", cwd=clone) == ""
