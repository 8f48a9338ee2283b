"""The command, from a file to a fit."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hybridshrink as hs
from hybridshrink.cli import main

SALES = hs.datasets.wine()[:48]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    SALES.to_csv("two.csv")
    SALES.to_frame().assign(cost=SALES - 900, w=np.arange(48) % 3).to_csv("four.csv")

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_two_columns_need_no_options(run):
    status, out, err = run("two.csv")
    assert (status, err) == (0, "")
    assert "x = month, y = sales" in out
    assert "48 used, 0 skipped" in out
    assert re.search(r"^hs +\S+ +\d", out, re.MULTILINE)


def test_standard_output_carries_only_the_frame(run):
    _, out, err = run("four.csv", "--y", "SALES", "--weights", "w", "--log", "--output", "-")
    expected = hs.fit(np.log(SALES), weights=np.arange(48) % 3).to_frame()
    frame = pd.read_csv(io.StringIO(out))
    assert frame.level.tolist() == expected.level.astype(str).tolist()
    assert_allclose(frame.drop(columns="level"), expected.drop(columns="level"), atol=1e-8)
    assert "32 used, 16 skipped" in err


def test_files_are_written(run, tmp_path):
    assert run("two.csv", "--method", "hs", "--plot", "a.png", "--output", "a.csv")[0] == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert_allclose(pd.read_csv("a.csv")["mean"], hs.fit(SALES, method="hs").means)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["four.csv"], "--y.*'sales'.*'cost'"),
        (["four.csv", "--y", "price"], "'price'"),
        (["four.csv", "--y", "cost", "--log", "--output", "a.csv"], "line 2"),
        (["absent.csv"], "absent.csv"),
        (["two.csv", "--output", "./two.csv"], "overwrite the input"),
        (["two.csv", "--plot", "a.png", "--output", "no/a.csv"], "folder that exists"),
        (["two.csv", "--method", "loess"], "--method"),
    ],
)
def test_an_error_is_one_line_and_writes_nothing(run, tmp_path, words, message):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, _, err = run(*words)
    assert status != 0
    assert re.fullmatch(f"hybridshrink: error: .*{message}.*\n", err)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_code_draws_a_warning_until_it_is_named(run):
    SALES.mask(np.arange(48) == 5, -9999).to_csv("coded.csv")
    assert "--missing -9999" in run("coded.csv")[2]
    _, out, err = run("coded.csv", "--missing", "-9999")
    assert err == ""
    assert "47 used, 1 skipped" in out


def test_labels_stay_text_in_a_spreadsheet(run):
    labels = np.repeat(["=1+1", "@cmd", "+low", "plain"], 12)
    pd.DataFrame({"group": labels, "y": SALES}).to_csv("labels.csv", index=False)
    written = pd.read_csv(io.StringIO(run("labels.csv", "--output", "-")[1]))
    assert written.level.tolist() == ["'=1+1", "'@cmd", "'+low", "plain"]


@pytest.mark.parametrize(
    ("name", "words", "used"),
    [
        ("mcycle.csv", [], 133),
        ("cps71.csv", [], 205),
        ("nottem.csv", [], 240),
        ("international-airline-passengers.csv", ["--log"], 144),
        ("AustralianWines.csv", ["--y", "rose"], 178),
        ("co2_mm_mlo.txt", ["--y", "average", "--missing", "-99.99"], 696),
        ("61111-0002.csv", ["--y", "consumer price index"], 366),
        ("GLB.Ts+dSST.csv", ["--y", "J-D"], 137),
    ],
)
def test_public_files(run, shared_data, name, words, used):
    status, out, _ = run(shared_data / name, *words)
    assert status == 0
    assert f"{used} used" in out
