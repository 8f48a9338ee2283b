"""The command, from a file to a fit."""

import csv
import gzip
import io
import re
import subprocess
import sys
from pathlib import Path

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
        (["two.csv", "--add", "trend"], "Give --output"),
        (["two.csv", "--add", "tendency", "--output", "a.csv"], "--add takes trend"),
        (["two.csv", "--bounds", "0"], "LOW,HIGH"),
        (["two.csv", "--shape", "up"], "--shape"),
        (["two.csv", "--shape", "increasing", "--method", "hs"], "--shape is not used"),
        (["four.csv", "--where", "w>=1"], "COLUMN=VALUE"),
        (["four.csv", "--where", "w=7"], "holds 0, 1, 2"),
        (["four.csv", "--where", "w=1", "--where", "sales=464"], "all the conditions"),
        (["four.csv", "--by", "w", "--y", "w"], "so does another option"),
        (["four.csv", "--by", "w", "--compare"], "one series"),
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


def output(run, *words):
    status, out, err = run(*words, "--output", "-")
    assert status == 0, err
    return pd.read_csv(io.StringIO(out))


@pytest.mark.parametrize("words", [[], ["--by", "site"]])
def test_labels_stay_text_where_lists_are_parted_by_semicolons(run, words):
    labels = np.tile(["a;=3+3", "b", "c", "d"], 12)
    pd.DataFrame({"x": labels, "site": "s;@1", "y": SALES}).to_csv("labels.csv", index=False)
    out = run("labels.csv", "--x", "x", *words, "--output", "-")[1]
    assert out.count("3+3") == 1
    for sep in ",;":
        cells = [cell for row in csv.reader(io.StringIO(out), delimiter=sep) for cell in row]
        assert not any(cell.startswith(("=", "@")) for cell in cells)


@pytest.fixture
def long(run):
    """Two ages at each of two sites, over 20 years."""
    keys = [range(2001, 2021), [0, 1], ["North", "South"]]
    table = pd.MultiIndex.from_product(keys, names=["Year", "Age", "Site"]).to_frame(index=False)
    table["Rate"] = 10 * table.Age + np.random.default_rng(0).normal(size=80)
    table.to_csv("long.csv", index=False)
    return table


def test_groups_are_not_averaged_in_silence(run, long):
    Path("small.txt").write_text("Year Age Rate\n2001 0 1\n2001 1 11\n2002 0 2\n2002 1 12\n")
    err = run("small.txt", "--y", "Rate")[2]
    assert re.search("'Age' tells the repeats apart.*--by Age.*--where Age=0", err)
    assert "--by Age --by Site" in run("long.csv", "--y", "Rate", "--method", "ls")[2]
    assert "'Site' tells" in run("long.csv", "--by", "Age", "--y", "Rate", "--method", "ls")[2]


def test_replicates_draw_no_warning(run, long):
    other = np.random.default_rng(1).integers(0, 5, 80)
    long[["Year", "Rate"]].assign(other=other, id=range(80)).to_csv("a.csv", index=False)
    assert run("a.csv", "--y", "Rate", "--method", "ls")[2] == ""


def test_by_fits_each_group(run, long):
    words = ["long.csv", "--by", "site", "--by", "age", "--method", "pls", "--plot", "a.png"]
    expected = hs.fit_groups("Rate", "Year", data=long, by=["Site", "Age"], method="pls")
    pd.testing.assert_frame_equal(output(run, *words), expected.to_frame(), check_dtype=False)
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_where_chooses_rows(run, long):
    frame = output(run, "long.csv", "--where", "age=1", "--where", "Site=south")
    assert_allclose(frame.observed, long.query("Age == 1 and Site == 'South'").Rate)
    either = ["--where", "Site=North", "--where", "Site=South", "--where", "Age=0"]
    assert set(output(run, "long.csv", *either)["count"]) == {2}


def test_a_training_log_runs_along_its_steps(run):
    log = pd.DataFrame({"Wall time": 1.7e9 + np.arange(48) ** 1.1, "Step": np.arange(48) * 10})
    log.assign(Value=SALES.to_numpy()).to_csv("log.csv", index=False)
    assert "x = Step" in run("log.csv", "--y", "Value", "--method", "ls")[1]


def test_a_slow_table_of_methods_waits_to_be_asked(run):
    x = np.random.default_rng(0).uniform(1, 2, 501).cumsum()
    pd.DataFrame({"x": x, "y": np.sin(x)}).to_csv("uneven.csv", index=False)
    assert "give --compare" in run("uneven.csv", "--method", "ls")[1]
    assert re.search(r"^hs +\d", run("uneven.csv", "--method", "ls", "--compare")[1], re.MULTILINE)


@pytest.mark.parametrize(
    ("words", "options"),
    [
        (["--noise", "counts,outliers"], {"noise": ["counts", "outliers"]}),
        (["--period", "6,1 year"], {"period": [6, "1 year"]}),
        (["--period", "none", "--noise", "plain"], {"period": False, "noise": "plain"}),
        (["--bounds", "-1,1200"], {"bounds": (-1, 1200)}),
        (["--shape", "increasing"], {"shape": "increasing"}),
        (["--cyclic", "1 year"], {"cyclic": "1 year"}),
        (["--exposure", "size"], {"exposure": np.arange(48) + 3000}),
        (["--trials", "size"], {"trials": np.arange(48) + 3000}),
    ],
)
def test_options_reach_the_fit(run, words, options):
    SALES.to_frame().assign(size=np.arange(48) + 3000).to_csv("sized.csv")
    frame = output(run, "sized.csv", "--y", "sales", *words)
    assert_allclose(frame["mean"], hs.fit(SALES, **options).means)


def test_more_columns_on_request(run):
    frame = output(run, "two.csv", "--add", "trend,slope", "--add", "observation")
    expected = hs.fit(SALES).to_frame(["trend", "slope", "observation"])
    assert list(frame) == list(expected)
    assert_allclose(frame.iloc[:, 1:], expected.iloc[:, 1:])


@pytest.mark.parametrize("words", [[], ["--by", "site"]])
def test_filled_adds_the_levels_without_data(run, words):
    gappy = SALES.mask(np.isin(np.arange(48), [0, 20]))
    gappy.to_frame().assign(site="a").to_csv("gaps.csv")
    frame, fit = output(run, "gaps.csv", *words, "--add", "filled,trend"), hs.fit(gappy)
    assert frame.level.tolist() == SALES.index.astype(str).tolist()
    assert_allclose(frame[["filled", "mean"]], np.c_[fit.filled, fit.fitted])
    assert frame.isna().sum().loc[lambda n: n > 0].to_dict() == {"observed": 2}


def test_breaks_stand_at_their_levels(run):
    y = np.random.default_rng(0).normal(size=80) + 8 * (np.arange(80) >= 50)
    pd.DataFrame({"x": range(80), "y": y}).to_csv("step.csv", index=False)
    found = output(run, "step.csv", "--add", "breaks").dropna()
    assert found.level.tolist() == [50]
    assert_allclose(found.break_size, 8, atol=1.5)


def test_outliers_stand_at_their_levels(run):
    y = np.random.default_rng(0).normal(size=80) + 20 * (np.arange(80) == 30)
    pd.DataFrame({"x": range(80), "y": y}).to_csv("wild.csv", index=False)
    frame = output(run, "wild.csv", "--noise", "outliers", "--add", "noise")
    assert frame.query("outliers > 0").level.tolist() == [30]
    assert_allclose(frame.noise_sd.median(), 1, atol=0.3)


def test_standard_input(run, monkeypatch):
    data = gzip.compress(Path("two.csv").read_bytes())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert_allclose(output(run, "-").observed, SALES)


INTERRUPTED = """
import signal, sys
def interrupt(event, details):
    if event == "import" and details[0] == "numpy":
        signal.raise_signal(signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(interrupt)
from _hybridshrink_command import main
sys.exit(main())
"""


def test_ctrl_c_during_the_imports_is_quiet():
    command = [sys.executable, "-c", INTERRUPTED, "--version"]
    done = subprocess.run(command, capture_output=True, cwd=Path(hs.__file__).parents[1])
    assert (done.returncode, done.stdout, done.stderr) == (130, b"", b"")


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


def test_landmarks_and_a_simultaneous_band_can_be_added(run):
    days, t = pd.date_range("2020", periods=120, name="day"), np.arange(120)
    y = pd.Series(np.random.default_rng(0).normal(-np.abs(t - 50) / 5, 0.01), days, name="y")
    y.to_csv("tent.csv")
    _, out, _ = run("tent.csv", "--add", "breaks,bends,peaks,simultaneous", "--output", "-")
    frame, fit = pd.read_csv(io.StringIO(out)), hs.fit(y)
    assert_allclose(frame.simultaneous_upper, fit.interval(simultaneous=True)[1])
    assert_allclose(frame.bend_size.dropna(), fit.bends["size"])
    peak = frame.loc[frame.peak_chance.idxmax()]
    assert abs(peak.name - 50) <= 2 and abs(frame.bend_chance.idxmax() - 50) <= 2
    assert peak.peak_lower < "2020-02-21" and peak.peak_upper > "2020-02-19"
    assert frame.break_size.isna().all()
    assert run("tent.csv", "--co")[0] == 0  # Still short for --compare
