"""A wheel, an sdist and a git URL each install and work outside the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
USE = """
import sys, numpy, hybridshrink as hs
assert hs.__file__.startswith(sys.prefix)
fit = hs.fit(numpy.log(hs.datasets.wine()), method="ms", order=4, q=120)
assert not {"matplotlib", "ipywidgets", "numba"} & set(sys.modules)
hs.explore(hs.datasets.wine()).fit.plot()
print(f"{fit.risk:.4f}")
"""


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A folder with a repository of the package, its builds, and an empty environment."""
    home = tmp_path_factory.mktemp("install")
    shutil.copytree(ROOT / "hybridshrink", home / "repo/hybridshrink")
    for name in [
        "pyproject.toml",
        "setup.py",
        "settings.ini",
        "MANIFEST.in",
        "README.md",
        "LICENSE",
    ]:
        shutil.copy(ROOT / name, home / "repo")
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]:
        run("git", *identity, *words, cwd=home / "repo")
    run(sys.executable, "-m", "build", "--outdir", "dist", "repo", cwd=home)
    run(sys.executable, "-m", "venv", "env", cwd=home)
    return home


@pytest.mark.parametrize("kind", ["whl", "tar.gz", "git"])
def test_installs_and_fits_the_wine_data(home, kind):
    source = f"git+{home.as_uri()}/repo" if kind == "git" else next(home.glob(f"dist/*.{kind}"))
    python = home / "env/bin/python"
    run(python, "-m", "pip", "uninstall", "--yes", "hybridshrink", cwd=home)
    run(python, "-m", "pip", "install", "--no-compile", source, cwd=home)
    assert "nbdev" not in run(python, "-m", "pip", "list", cwd=home)
    assert run(python, "-c", USE, cwd=home) == "0.0071\n"
    assert "--output" in run(home / "env/bin/hybridshrink", "--help", cwd=home)
