"""Tables as offices, instruments and databases publish them, through the reader and the command."""

import io
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from pyarrow import parquet

import hybridshrink as hs
from hybridshrink.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ROOT = Path(__file__).resolve().parents[1]


def table(header, rows, sep=","):
    return "".join(sep.join(map(str, row)) + "\n" for row in [header.split(","), *rows])


def as_parquet(columns, **options):
    parquet.write_table(pa.table(columns), buffer := io.BytesIO(), **options)
    return buffer.getvalue()


MONDAYS = pd.date_range("2020-10-05", periods=37, freq="7D")
DAYS = pd.date_range("2016-12-12", periods=37)
QUARTERS = pd.period_range("2001Q3", periods=37, freq="Q")
WEEKS = [day.isocalendar() for day in MONDAYS]
PARTED = {
    "YEAR,WEEK": ([week[:2] for week in WEEKS], MONDAYS),
    "iso_year,Week No": ([week[:2] for week in WEEKS], MONDAYS),
    "Jahr,KW": ([(week[0], f"W{week[1]:02}") for week in WEEKS], MONDAYS),
    "year,month,week": (
        [(w[0], d.month, w[1]) for w, d in zip(WEEKS, MONDAYS, strict=True)],
        MONDAYS,
    ),
    "MMWR Year,MMWR Week": (
        [(2014, w) for w in range(40, 54)] + [(2015, w) for w in range(1, 24)],
        pd.date_range("2014-09-28", periods=37, freq="7D"),
    ),
    "year,epiweek": (  # ISO would have a week 53 here.
        [(2015, w) for w in range(40, 53)] + [(2016, w) for w in range(1, 25)],
        pd.date_range("2015-10-04", periods=37, freq="7D"),
    ),
    "year,day": ([(day.year, day.day_of_year) for day in DAYS], DAYS),
    "year,DOY": ([(day.year, day.day_of_year) for day in DAYS], DAYS),
    "year,quarter": ([(q.year, q.quarter) for q in QUARTERS], QUARTERS),
    "year,Q": ([(q.year, f"Q{q.quarter}") for q in QUARTERS], QUARTERS),
}


@pytest.mark.parametrize("header", PARTED)
def test_a_year_and_its_parts_give_a_level_for_each_row(run, header):
    parts, dates = PARTED[header]
    text = table(f"{header},ili", [(*row, k + 0.5) for k, row in enumerate(parts)])
    frame, report = run(text, "--y", "ili")
    assert frame.level.tolist() == dates.astype(str).tolist()
    assert_allclose(frame.observed.astype(float), np.arange(37) + 0.5)
    assert "warning" not in report


def test_weeks_that_no_calendar_has_count_from_new_year(read):
    dates = read("year,week,y\n2018,52,1\n2018,53,2\n2019,1,3\n")["date"]
    assert dates.astype(str).tolist() == ["2018-12-24", "2018-12-31", "2019-01-01"]


def test_a_day_that_the_year_lacks_is_refused(read):
    with pytest.raises(ValueError, match="line 3 doesn't exist"):
        read("year,doy,y\n2017,365,1\n2017,366,2\n")


@pytest.mark.parametrize(
    ("header", "extra", "words"),
    [
        ("year,doy", (), []),
        ("year,doy,site", ("a",), []),
        ("year,doy,heat", (1.5,), ["--y", "doy"]),
    ],
)
def test_the_day_of_flowering_is_data_and_not_a_date(run, header, extra, words):
    rows = [(2000 + k // 2, 90 + k * 7 % 11, *extra) for k in range(20)]
    frame, _ = run(table(header, rows), *words)
    assert frame.level.tolist() == [str(year) for year in range(2000, 2010)]


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("fortnight", [*range(14, 27), *range(1, 25)]),
        ("week", [*range(40, 53), *range(24)]),  # No calendar of ours has a week 0.
        ("elapsed", np.arange(37) / 52),
        ("site", ["north"] * 2 + [f"s{k}" for k in range(11)] * 3 + ["a", "b"]),
    ],
)
def test_any_other_key_draws_a_warning(run, name, cells):
    rows = [(2017 + (k > 12), cell, k * 7 % 11) for k, cell in enumerate(cells)]
    _, report = run(table(f"year,{name},ili", rows), "--x", "year", "--y", "ili")
    assert re.search(f"warning: .*'{name}' tells the repeats apart", report)


def test_replicates_get_a_note_that_names_what_else_differs(run):
    rows = [(k // 3, k * 7 % 11, k * 5 % 13 + 0.5) for k in range(30)]
    _, report = run(table("dose,y,mass", rows))
    assert "30 rows are averaged at 10 level(s), though they differ in 'mass'" in report
    assert "warning" not in report


def two_groups(ids):
    return {"id": ids * 9, "x": [k // 2 for k in range(18)], "y": [1.5, 7.5] * 9}


@pytest.mark.parametrize("gap", [False, True])
@pytest.mark.parametrize(
    ("base", "kind"),
    [(2**60, None), (2**60, pa.int64()), (2**63, None), (2**63, pa.uint64()), (10**25, None)],
)
def test_long_ids_stay_exact(read, run, base, kind, gap):
    columns = two_groups(ids := [base + 1, base + 2])
    columns["id"][4] = None if gap else ids[0]
    if kind:
        content = as_parquet(columns | {"id": pa.array(columns["id"], kind)})
    else:
        content = table("id,x,y", zip(*columns.values(), strict=True)).replace("None", "")
    assert [int(value) for value in read(content)["id"][:2]] == ids
    frame, _ = run(content, "--by", "id")
    means = dict(zip(frame.id.str.lstrip("'"), frame.observed, strict=True))
    assert means == {str(ids[0]): "1.5", str(ids[1]): "7.5"}
    assert set(run(content, "--where", f"id={ids[1]}")[0].observed) == {"7.5"}


@pytest.mark.parametrize("ids", [["1.1", "1.10"], ["7", "007"], ["1e2", "100"]])
@pytest.mark.parametrize("stored", [False, True])
def test_labels_that_are_one_number_stay_apart(run, ids, stored):
    columns = two_groups(ids)
    content = (
        as_parquet(columns) if stored else table("id,x,y", zip(*columns.values(), strict=True))
    )
    frame, _ = run(content, "--by", "id")
    means = dict(zip(frame.id.str.lstrip("'"), frame.observed, strict=True))
    assert means == {ids[0]: "1.5", ids[1]: "7.5"}
    assert set(run(content, "--where", f"id={ids[1]}")[0].observed) == {"7.5"}


def test_long_numbers_still_serve_as_x_and_y(run):
    rows = [(2**60 + k, 10**20 * (k + 1)) for k in range(9)]
    frame, _ = run(table("x,y", rows))
    assert frame.level.tolist() == [str(x) for x, _ in rows]
    assert_allclose(frame.observed.astype(float), 1e20 * np.arange(1, 10))


@pytest.mark.parametrize("units", ["YYYY,km2", "yyyy,10^6 sq km", "AD,bushels", "-,m3"])
@pytest.mark.parametrize("comment", ["", "#"])
def test_the_names_are_above_the_units(read, units, comment):
    frame = read(f"{comment}Year,Extent\n{comment}{units}\n2001,5.1\n2002,5.3\n")
    assert frame.to_dict("list") == {"Year": [2001, 2002], "Extent": [5.1, 5.3]}


@pytest.mark.parametrize("title", ["Station,Oslo", "Date,2024-05-01", "Year,by year"])
def test_a_title_as_wide_as_the_table_is_not_its_header(read, title):
    assert list(read(f"{title}\nyear,rain\n2001,5.1\n2002,5.3\n")) == ["year", "rain"]


@pytest.mark.parametrize("sep", "\t,;")
@pytest.mark.parametrize("empty", [[0], [0, 1], [1, 2, 3, 4], [5]])
@pytest.mark.parametrize("unused", [[], [""]])
def test_spaces_in_cells_and_empty_cells(read, sep, empty, unused):
    values = ["" if k in empty else 150 + k for k in range(6)]
    rows = [("Subject 1", f"2015-06-06 17:0{k}:27", v, *unused) for k, v in enumerate(values)]
    frame = read(table("id,time,gl" + ",note" * len(unused), rows, sep))
    assert list(frame) == ["id", "time", "gl", "note"][: 3 + len(unused)]
    assert (set(frame["id"]), frame["time"].dt.minute.tolist()) == ({"Subject 1"}, [*range(6)])
    assert frame["gl"].fillna(0).tolist() == [value or 0 for value in values]


@pytest.mark.parametrize("mark", ["", "NA", "MM"])
def test_a_first_row_without_a_value_is_not_the_header(read, mark):
    frame = read(f"site,y\na,{mark}\nb,1.5\nc,2.5\n")
    assert frame.fillna(0).to_dict("list") == {"site": ["a", "b", "c"], "y": [0, 1.5, 2.5]}


@pytest.mark.parametrize("sep", "\t,;")
@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize(
    "note", ["Room 5\nfloor 2", "Flat 1\n12, High St # 4\nUK", 'a\n# "b"\n\n1;2\t3']
)
def test_line_breaks_inside_quoted_cells(read, sep, place, note):
    frame = pd.DataFrame({"x": range(6), "y\n(kg)": np.arange(6) + 0.5})
    frame.insert(place, "note", note)
    found = read(frame.to_csv(sep=sep, index=False))
    assert found.to_dict("list") == frame.rename(columns={"y\n(kg)": "y (kg)"}).to_dict("list")
    assert found.attrs["notes"] == []


def test_lines_keep_their_numbers_after_a_line_break(read):
    with pytest.raises(ValueError, match="line 5 has 'soon'"):
        read('x,y,note\n1,2,"a\nb\nc"\n2,soon,\n3,4,\n')


def test_ditto_marks_swallow_no_rows(read):
    with pytest.raises(ValueError, match=r"Line 3 .*quotation mark"):
        read('x,site,y\n1,north,5\n2,",6\n3,",7\n4,south,8\n')


@pytest.mark.parametrize("mark", ["MM", "M", "x", "NR", "Error"])
@pytest.mark.parametrize("gaps", [[0], [503], [*range(2, 1000)], [*range(998)]])
def test_a_placeholder_among_numbers_is_missing(read, mark, gaps):
    frame = read(table("t,y", [(k, mark if k in gaps else k + 0.5) for k in range(1000)]))
    assert np.flatnonzero(frame["y"].isna()).tolist() == gaps
    assert frame.attrs["notes"] == [f"Column 'y': {mark!r} is read as missing."]


def test_a_placeholder_among_labels_is_a_label(read):
    assert read("sex,y\nM,1\nF,2\nM,3\n")["sex"].tolist() == ["M", "F", "M"]


def test_a_buoys_file(read):
    frame = read(
        "#YY  MM DD hh mm WSPD  WVHT   PRES\n#yr  mo dy hr mn  m/s     m    hPa\n"
        "2024 01 05 10 50  5.0    MM 1013.2\n2024 01 05 11 20   MM   1.2 1013.4\n"
    )
    assert frame["date"].astype(str).tolist() == ["2024-01-05 10:50:00", "2024-01-05 11:20:00"]
    assert frame[["WSPD", "WVHT"]].fillna(0).to_numpy().tolist() == [[5, 0], [0, 1.2]]


@pytest.mark.parametrize("nested", [[[1, 2], [3]], [{"y": 1, "b": "c"}] * 2, [[{"a": "b"}], []]])
def test_parquet_with_a_nested_column(read, nested):
    content = as_parquet({"x": [1, 2], "tags": nested, "site": ["a", "b"], "y": [0.5, 1.5]})
    with pytest.warns(UserWarning, match="left out: tags"):
        frame = read(content)
    assert frame.to_dict("list") == {"x": [1, 2], "site": ["a", "b"], "y": [0.5, 1.5]}


@pytest.mark.parametrize("encoding", ["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY", "PLAIN"])
def test_parquet_text_in_any_encoding(read, encoding):
    columns = {"site": ["north", "northeast"], "y": [0.5, 1.5]}
    content = as_parquet(columns, use_dictionary=False, column_encoding={"site": encoding})
    assert read(content).to_dict("list") == columns


BANK = """\ufeff"Data Source","World Development Indicators",

"Last Updated Date","2024-01-01",

"Country Name","Country Code","1960","1961","1962","1963","1964","1965","1966","1967",
"Aruba","ABW","","","","","","","","",
"Korea, Rep.","KOR","","1.5","1.7","2","","3","4","6",
"Chad","TCD","3","3.5","3.7","4.5","","5","7","6",
"""


def test_the_world_banks_table(read, run):
    frame = read(BANK)
    assert list(frame) == ["Country Name", "Country Code", "year", "value"]
    korea = frame[frame["Country Code"] == "KOR"].dropna()[:3]
    assert dict(zip(korea.year, korea.value, strict=True)) == {1961: 1.5, 1962: 1.7, 1963: 2}
    assert read(BANK, columns=["Country Code", "1961"])["1961"].tolist()[1:] == [1.5, 3.5]
    one, report = run(BANK, "--where", "Country Name=Chad")
    assert (one.level[0], one.observed[:4].tolist()) == ("1960", ["3.0", "3.5", "3.7", "4.5"])
    assert "no 'value' on line 8" in report
    each, _ = run(BANK, "--by", "Country Code")
    assert each["Country Code"].value_counts().to_dict() == {"TCD": 7, "KOR": 6}
    assert "--by 'Country Name'" in run(BANK)[1]


CURVES = [[0.1, 0.2, 0.4, 0.9], [0.1, 0.3, 0.6, 1.1], [0.2, 0.3, 0.7, 1.2]]


@pytest.mark.parametrize("sep", ["\t", ",", ";", "  "])
@pytest.mark.parametrize("title", ["", "Plate 1\n\n"])
@pytest.mark.parametrize(
    ("header", "name", "second"),
    [
        (",0,600,1200,1800", "x", "600"),
        (",0.5,2.2,3,9.1", "x", "2.2"),
        ("Well,0,5,15,60", "x", "5"),
        ("Well,0.01,0.1,1,10", "x", "0.1"),
        ("Well,0:00:00,0:10:00,0:20:00,0:30:00", "time", "0 days 00:10:00"),
        ("geo,2015,2010,2000,1990", "year", "2010"),
        ("geo,2020Q4,2021Q1,2021Q2,2021Q3", "date", "2021Q1"),
        ("geo,1/22/20,1/23/20,1/24/20,1/25/20", "date", "2020-01-23 00:00:00"),
    ],
)
def test_x_runs_along_the_header(read, sep, title, header, name, second):
    frame = read(title + table(header, [(f"A{k}", *row) for k, row in enumerate(CURVES)], sep))
    assert list(frame)[1:] == [name, "value"]
    assert frame.iloc[:, 0].tolist() == np.repeat(["A0", "A1", "A2"], 4).tolist()
    assert (str(frame[name][5]), frame["value"].tolist()) == (second, np.ravel(CURVES).tolist())


def test_a_wide_sheet(read):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in [["Plate 1"], [None, 0, 600, 1200, 1800], *(["A", *row] for row in CURVES)]:
        book.active.append(row)
    book.save(buffer)
    assert read(buffer.getvalue())["value"].tolist() == np.ravel(CURVES).tolist()


@pytest.mark.parametrize(
    ("names", "label", "first"),
    [
        (["id", *map(str, range(2019, 2025))], "7", "2019"),
        (["id", *(f"{year} [YR{year}]" for year in range(1960, 1966))], "a", "1960"),
        (["id", *(f"{600 * k}s" for k in range(6))], "a", "0"),
        (["Year", "Jan", "Feb", "Mar", "Apr", "May", "Jun"], "200", "2001-01"),
    ],
)
def test_names_that_may_be_just_names_make_a_long_table_on_request(read, run, names, label, first):
    values = np.random.default_rng(0).normal(size=(7, 6)).round(2)
    text = table(",".join(names), [(f"{label}{k}", *row) for k, row in enumerate(values)])
    assert list(read(text)) == names
    assert read(text, columns="value")["value"].tolist() == values.ravel().tolist()
    frame, _ = run(text, "--where", f"{names[0]}={label}1")
    assert (frame.level[0], frame.observed.astype(float).tolist()) == (first, values[1].tolist())
    frame, _ = run(text, "--x", names[0], "--y", names[2])
    assert frame.observed.astype(float).tolist() == values[:, 1].tolist()


@pytest.mark.parametrize(
    "text",
    [
        table("A0,0.1,0.2,0.5,0.9", [("A1", *row) for row in CURVES]),
        "a,1,5,9,12\nb,7,2,3,1\nc,2,8,1,1\nd,3,3,3,9\n",
        "1,2,3,4\n2,9,4,1\n3,5,5,8\n4,1,7,2\n",
        "name,p,q,r\na,1990,2000,2010\nb,5,3,4\nc,7,1,2\nd,1,2,1\n",
    ],
)
def test_a_row_of_data_is_not_taken_for_a_scale(read, text):
    frame = read(text)
    assert len(frame) == 4 and "value" not in frame


def test_a_fault_in_a_wide_table_has_its_line(read, run):
    with pytest.raises(ValueError, match="'1962': line 8 has 'soon'"):
        read(BANK.replace("3.7", "soon"))
    assert "is -3.7 on line 8." in run(BANK.replace("3.7", "-3.7"), "--log", status=1)[1]


def test_the_readmes_command_runs_as_written(tmp_path, monkeypatch):
    (line,) = re.findall(r"(?m)^hybridshrink .*", (ROOT / "README.md").read_text("utf-8"))
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(line, comments=True)[1:]) == 0
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")
    written, wine = pd.read_csv("fit.csv"), hs.datasets.wine()
    assert written.level.tolist() == wine.index.astype(str).tolist()
    assert_allclose(written["mean"], hs.fit(wine).means)


def test_a_stray_byte_garbles_only_its_own_cell(read):
    content = table("site,y", [("Zürich", k) for k in range(9)]).encode() + b"Gen\xe8ve,9\n"
    assert read(content)["site"].tolist() == ["Zürich"] * 9 + ["Gen\ufffdve"]
    with pytest.raises(ValueError, match="line 7 has"):
        read(content.replace(b",5", b",5\xb0"))


def test_a_no_break_space_makes_no_new_label(read):
    assert set(read("id\ty\nSubject\xa01\t5\nSubject 1\t6\n")["id"]) == {"Subject 1"}


@pytest.mark.parametrize("unit", ["-", "(kg)"])
def test_units_under_a_scale(read, unit):
    rows = [("", *[unit] * 4), *(("A", *row) for row in CURVES)]
    assert read(table("geo,2001,2002,2003,2004", rows))["value"].tolist() == [*np.ravel(CURVES)]


def test_the_command_asks_which_way_x_runs(run):
    text = table("depth,2019,2020,2021,2022", [(k, *row) for k, row in enumerate(CURVES)])
    assert "along the header or down 'depth'" in run(text, status=1)[1]


@pytest.mark.parametrize(
    "labels", [("ND", "SD"), ("NA", "ZA"), ("Na", "K", "Ca"), ("none", "low"), ("Nil", "NPK")]
)
def test_a_label_that_looks_like_a_gap_keeps_its_rows(read, run, labels):
    text = table("group,t,y", [(label, t, t * t % 7) for label in labels for t in range(12)])
    assert tuple(read(text)["group"].unique()) == labels
    assert set(re.findall(r"(?m)^ *(\w+) +12 +12 ", run(text, "--by", "group")[1])) == {*labels}
    assert len(run(text, "--where", f"group={labels[0]}")[0]) == 12


@pytest.mark.parametrize("label", ["F", "north"])
def test_a_gap_among_other_labels_is_missing_with_a_note(read, label):
    found = read(table("group,y", [(label, 1), ("NA", 2), (label, 3)]))
    assert found["group"].isna().tolist() == [False, True, False]
    assert found.attrs["notes"] == ["Column 'group': 'NA' is read as missing."]


@pytest.mark.parametrize(
    "name, spelling, second",
    [
        ("Quarter", "Qtr{}", "2001Q2"),
        ("Trimestre", "T{}", "2001Q2"),
        ("Period", "Q{:02}", "2001Q2"),
        ("Period", "M{:02}", "2001-02"),
        ("week_of_year", "{}", "2001-01-08 00:00:00"),
        ("mouse", "M{}", None),
        ("treatment", "T{}", None),
    ],
)
def test_parts_of_a_year_with_a_prefix(read, name, spelling, second):
    rows = [(year, spelling.format(k), k / 8) for year in (2001, 2002) for k in (1, 2, 3, 4)]
    found = read(table(f"Year,{name},Value", rows))
    assert (str(found["date"][1]) if "date" in found else None) == second


@pytest.mark.parametrize("units", ["uM,RFU", "μM,AU", "meters,PSU", "rpm,dB", "kN,MPa"])
def test_a_laboratorys_units_are_not_names(read, units):
    assert list(read(table("Dose,Response", [units.split(","), (1, 2), (3, 5)]))) == [
        "Dose",
        "Response",
    ]


@pytest.mark.parametrize("prefix", "XYF")
def test_years_with_a_letter_in_front(run, prefix):
    header = ",".join(["Area", *(f"{prefix}{year}" for year in range(1961, 1973))])
    found, _ = run(table(header, [("Chad", *(k * k % 7 for k in range(12)))]))
    assert found["level"].tolist() == [str(year) for year in range(1961, 1973)]


@pytest.mark.parametrize(
    "usual, events", [("", ["1"]), ("", ["x"]), ("", ["Easter", "Xmas"]), ("None", ["Easter"])]
)
def test_a_covariate_that_marks_only_its_events(run, usual, events):
    marked = np.isin(np.arange(90), [3, 17, 22, 41, 58, 64, 79, 83])
    y = 10 + 5 * marked + np.random.default_rng(0).normal(0, 0.1, 90)
    rows = [(t, events[t % len(events)] if marked[t] else usual, y[t]) for t in range(90)]
    found, report = run(table("t,holiday,y", rows), "--method", "auto", "--covariate", "holiday")
    assert "90 used" in report and ("count as no event" in report) == (not usual)
    assert_allclose(found["mean"].astype(float), 10, atol=0.3)
    effects = [float(effect) for effect in re.findall(r"holiday\S*: ([-+][\d.]+)", report)]
    assert_allclose(effects, [5] * len(events), atol=0.3)
