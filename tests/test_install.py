"""A wheel, an sdist and a git URL each install and work outside the checkout, compiled or not."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import zipfile
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import numpy as np
import pytest

from tools.check_export import out_of_step
from tools.kernels import refresh

ROOT = Path(__file__).resolve().parents[1]
USE = """
import sys, numpy, hybridshrink as hs
assert hs.__file__.startswith(sys.prefix)
from hybridshrink.ensemble import average
fit = hs.fit(numpy.log(hs.datasets.wine()), method="ms", order=4, q=120)
assert not {"matplotlib", "ipywidgets"} & set(sys.modules)
hs.explore(hs.datasets.wine()).fit.plot()
print(f"{fit.risk:.4f}")
"""


UNCOMPILED = """
import json, warnings, hybridshrink as hs
y = [0.1, 1.3, 1.8, 3.2, 3.9, 5.1, 6.2, 6.8, 8.1, 9.0]
with warnings.catch_warnings(record=True) as said:
    warnings.simplefilter("always")
    fits = [hs.fit(y, method=method, progress=False) for method in ("hs", "auto", "auto")]
print(json.dumps([[str(each.message) for each in said], [list(fit.means) for fit in fits]]))
"""


def run(*command, cwd, **settings):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | settings
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A folder with a repository of the package, its builds, and an empty environment."""
    home = tmp_path_factory.mktemp("install")
    caches = shutil.ignore_patterns("__pycache__", "*.so", "*.pyd")
    shutil.copytree(ROOT / "hybridshrink", home / "repo/hybridshrink", ignore=caches)
    shutil.copytree(ROOT / "tests", home / "repo/tests", ignore=caches)
    for name in [
        "pyproject.toml",
        "setup.py",
        "_hybridshrink_command.py",
        "settings.ini",
        "MANIFEST.in",
        "README.md",
        "LICENSE",
    ]:
        shutil.copy(ROOT / name, home / "repo")
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]:
        run("git", *identity, *words, cwd=home / "repo")
    # This builds the sdist, and then the wheel from the sdist.
    run(sys.executable, "-m", "build", "--outdir", "dist", "repo", cwd=home)
    run(sys.executable, "-m", "venv", "env", cwd=home)
    return home


def test_the_wheel_and_the_sdist_carry_every_module(home):
    files = {path.relative_to(ROOT).as_posix() for path in ROOT.glob("hybridshrink/**/*.py")}
    files |= {"_hybridshrink_command.py", "hybridshrink/py.typed", "hybridshrink/_auto/__init__.py"}
    kernels = ROOT.glob("hybridshrink/_kernels/[a-z]*.py")
    compiled = {f"hybridshrink/_kernels/{path.stem}{EXTENSION_SUFFIXES[0]}" for path in kernels}
    with zipfile.ZipFile(next(home.glob("dist/*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == files | compiled
    with tarfile.open(next(home.glob("dist/*.tar.gz"))) as sdist:
        shipped = {name.partition("/")[2] for name in sdist.getnames()}
    assert shipped >= files
    assert not [name for name in shipped if name.startswith("tests")]  # They need a clone.


def install(home, source, **settings):
    python = home / "env/bin/python"
    run(python, "-m", "pip", "uninstall", "--yes", "hybridshrink", cwd=home)
    run(python, "-m", "pip", "install", "--no-compile", source, cwd=home, **settings)
    return python


def test_the_wheel_fits_the_wine_data_and_a_file_compiled(home):
    python = install(home, f"{next(home.glob('dist/*.whl'))}[numba]")
    assert not {"nbdev", "numba", "finufft"} & set(
        run(python, "-m", "pip", "list", cwd=home).split()
    )
    run(python, ROOT / "tools/check_wheel.py", cwd=home)
    assert run(python, "-c", USE, cwd=home) == "0.0071\n"
    (said,), _ = json.loads(run(python, "-c", UNCOMPILED, cwd=home / "repo"))
    assert "hides the compiled copy" in said and "C compiler" not in said

    rows = (f"{1980 + k},{k + (-1) ** k * (k % 3) / 4}\n" for k in range(40))
    (home / "sales.csv").write_text("year,sales\n" + "".join(rows))
    table = run(home / "env/bin/hybridshrink", "sales.csv", "--output", "-", cwd=home).splitlines()
    assert table[0] == "level,count,observed,mean,lower,upper"
    assert [float(row.split(",")[3]) for row in table[1:]] == pytest.approx(range(40), abs=0.6)


def test_with_no_compiler_it_installs_warns_once_and_fits_alike(home):
    python = install(home, f"git+{home.as_uri()}/repo", CC="no-such-compiler")
    (said,), slow = json.loads(run(python, "-c", UNCOMPILED, cwd=home))
    assert "C compiler" in said
    nothing, quick = json.loads(run(sys.executable, "-c", UNCOMPILED, cwd=ROOT))
    assert not nothing
    np.testing.assert_allclose(slow, quick, atol=1e-6)


def test_a_stale_kernel_is_rebuilt_or_removed(tmp_path):
    (folder := tmp_path / "hybridshrink/_kernels").mkdir(parents=True)
    for name in "setup.py", "settings.ini":
        shutil.copy(ROOT / name, tmp_path)
    source, built = folder / "one.py", folder / f"one{EXTENSION_SUFFIXES[0]}"
    (orphan := folder / f"gone{EXTENSION_SUFFIXES[0]}").touch()
    for value in 1, 2:
        source.write_text(f"value = {value}")
        os.utime(source, (0, 0))  # Older than what was compiled from it
        refresh(tmp_path, [])
        code = "import one; print(one.value, one.__file__)"
        assert run(sys.executable, "-c", code, cwd=folder).split() == [str(value), str(built)]
    assert not orphan.exists()
    source.write_text("value = (")
    with pytest.raises(SystemExit):
        refresh(tmp_path, [])
    assert not built.exists()


def test_the_export_check_sees_into_subpackages(tmp_path):
    for folder in "nbs", "hybridshrink":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for name in "pyproject.toml", "settings.ini":
        shutil.copy(ROOT / name, tmp_path)
    edited, missing, left_over = names = [
        f"hybridshrink/{name}.py" for name in ("_auto/noise", "_files/dates", "_inputs/spare")
    ]
    (tmp_path / edited).write_text("")
    (tmp_path / missing).unlink()
    (tmp_path / left_over).write_text("")
    assert out_of_step(tmp_path) == names
