import io
from pathlib import Path

import matplotlib
import pandas as pd
import pytest

import hybridshrink as hs
from hybridshrink.cli import main

matplotlib.use("Agg")


@pytest.fixture
def shared_data():
    """The folder of public data files that may lie beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data files are not beside this checkout")
    return folder


@pytest.fixture
def read(tmp_path):
    """`read_table` on a file with this content."""

    def read(content, **options):
        (tmp_path / "in").write_bytes(content.encode() if isinstance(content, str) else content)
        return hs.read_table(tmp_path / "in", **options)

    return read


@pytest.fixture
def run(tmp_path, capsys):
    """The command's output as text, which no number has passed through, and its report."""

    def run(content, *words, status=0):
        (tmp_path / "in").write_bytes(content.encode() if isinstance(content, str) else content)
        assert main([str(tmp_path / "in"), "--method", "ls", "--output", "-", *words]) == status
        out, err = capsys.readouterr()
        return pd.read_csv(io.StringIO(out), dtype=str) if out else None, err

    return run
