"""Workbooks and Parquet files give their cells the types that they were written with."""

import datetime as dt
import io
import re
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import hybridshrink as hs

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
DAYS = pd.date_range("2020-01-01", periods=4).tolist()
SERIALS = [43831, 43832, 43833, 43834]


def xlsx(cells, style=None, mac=False):
    """A sheet with these cells as its column x."""
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    if mac:
        book.epoch = CALENDAR_MAC_1904
    book.active.append(["x", "y"])
    for line, cell in enumerate(cells, 2):
        book.active.append([cell, line + 0.5])
        if style:
            book.active.cell(line, 1).number_format = style
    book.save(buffer)
    return buffer.getvalue()


def zipped(parts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return buffer.getvalue()


def edited(content, changes):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes.items():
        assert any(re.search(old, part) for part in parts.values())
        parts = {name: re.sub(old, new, part) for name, part in parts.items()}
    return zipped(parts)


def ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="a">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


@pytest.mark.parametrize("number", [14, 27, 31, 55, 57, 58])
def test_built_in_date_formats(read, number):
    content = edited(xlsx(SERIALS, "mm-dd-yy"), {'numFmtId="14"': f'numFmtId="{number}"'})
    assert read(content)["x"].tolist() == DAYS


STRICT = {
    "schemas.openxmlformats.org/spreadsheetml/2006/main": "purl.oclc.org/ooxml/spreadsheetml/main",
    "schemas.openxmlformats.org/officeDocument/2006/rel": "purl.oclc.org/ooxml/officeDocument/rel",
}


@pytest.mark.parametrize(
    "changes",
    [STRICT, {r"<fill>.*?</fill>": "<fill/>"}, {r' r="[A-Z]*\d+"': ""}],
    ids=["strict", "empty fill", "cells without places"],
)
def test_other_writers(read, changes):
    assert read(edited(xlsx(DAYS), changes))["x"].tolist() == DAYS


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize("style", ["h:mm", "[h]:mm", "[$-de-DE]h:mm"])
@pytest.mark.parametrize("hours", [(6, 23.5, 24, 26, 120), (25, 26.5, 48, 49)])
def test_times_past_a_day(read, mac, style, hours):
    found = read(xlsx([h / 24 for h in hours], style, mac))["x"]
    assert found.tolist() == [pd.Timedelta(hours=h) for h in hours]


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize("years", [(1850, 1860, 1870), (1880, 1901, 2020)])
def test_dates_before_the_epoch(read, mac, years):
    days = [dt.datetime(year, 6, 15) for year in years]
    assert read(xlsx(days, mac=mac))["x"].tolist() == days


@pytest.mark.parametrize("text", ["1.139", "1,139"])
@pytest.mark.parametrize("numbers", [[887], [887, 464, 675], [887.125]])
def test_text_among_true_numbers_is_ambiguous(read, text, numbers):
    content = xlsx([*numbers, text, text, text])
    with pytest.raises(ValueError, match=f"'{text}' on line .* is ambiguous"):
        read(content)
    other = "," if "." in text else "."
    assert read(content, decimal=other)["x"].tolist() == [*numbers, 1139, 1139, 1139]
    assert read(content, decimal=text[1])["x"].tolist() == [*numbers, 1.139, 1.139, 1.139]


def test_true_numbers_are_never_in_doubt(read):
    assert read(xlsx([887, 1.139, "12,5"]))["x"].tolist() == [887, 1.139, 12.5]


def test_xls(read):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("a")
    for k, day in enumerate(DAYS):
        sheet.write(k, 0, day, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
        sheet.write(k, 1, k + 0.125)
    book.save(buffer)
    assert read(buffer.getvalue()).to_numpy().tolist() == [
        [d, k + 0.125] for k, d in enumerate(DAYS)
    ]
    for size in range(100, 3000, 300):
        with pytest.raises(ValueError, match="damaged"):
            read(buffer.getvalue()[:size])


def test_ods(read):
    row = (
        '<table:table-row><table:table-cell office:value-type="date" office:date-value="{}"/>'
        '<table:table-cell office:value-type="float" office:value="1.125"/>'
        '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    )
    rest = '<table:table-row table:number-rows-repeated="1000000"/>'
    rows = "".join(row.format(day.date()) for day in DAYS) + rest
    assert read(ods(rows)).to_numpy().tolist() == [[day, 1.125] for day in DAYS]
    far = row.format("2020-01-01").replace(
        "<table:table-row>",
        '<table:table-row><table:table-cell table:number-columns-repeated="900"/>',
    )
    with pytest.raises(ValueError, match="20,000,000 cells"):
        read(ods(rows + far))


def test_a_note_in_the_far_corner_is_refused_before_it_is_laid_out(read):
    with pytest.raises(ValueError, match="20,000,000 cells"):
        read(edited(xlsx(SERIALS), {'r="B5"': 'r="XFD1048576"'}))


def test_shared_text_counts_each_time(read):
    parts = {
        "xl/sharedStrings.xml": f"<si><t>{'a' * 30_000}</t></si>",
        "xl/worksheets/sheet1.xml": "<sheetData>" + '<c r="A1" t="s"><v>0</v></c>' * 4000,
    }
    with pytest.raises(ValueError, match="100 MB"):
        read(zipped(parts))


def test_periods_in_a_new_process(tmp_path):
    months = pd.period_range("1980-01", periods=3, freq="M", name="month")
    pd.DataFrame({"quarter": months.asfreq("Q"), "y": 1.5}, months).to_parquet(tmp_path / "a")
    code = "import sys, hybridshrink as hs; print(*hs.read_table(sys.argv[1]).iloc[1])"
    done = subprocess.run([sys.executable, "-c", code, tmp_path / "a"], capture_output=True)
    assert done.stdout.split() == [b"1980-02", b"1980Q1", b"1.5"]


@pytest.mark.parametrize("index", [[1990, 1995, 2005], range(1990, 1993), [2, 0, 1], range(1, 4)])
def test_an_unnamed_index_is_kept(read, index):
    assert read(pd.DataFrame({"y": 1.5}, index).to_parquet())["index"].tolist() == list(index)


@pytest.mark.parametrize("first", ["1600-01-01", "2020-01-01 00:00:00.000000001", "2500-01-01"])
def test_the_old_type_of_time(read, first):
    times = pd.Series(
        np.array([first, "NaT"], "datetime64[ns]" if "." in first else "datetime64[us]")
    )
    content = pd.DataFrame({"t": times}).to_parquet(use_deprecated_int96_timestamps=True)
    pd.testing.assert_series_equal(read(content)["t"], times, check_names=False)


def test_parquet_types_are_as_written(read):
    frame = pd.DataFrame(
        {
            "grade": pd.Categorical(["low", "NA", None], ["NA", "low", "high"], ordered=True),
            "grid": np.float32([0.1, 0.2, 0.3]),
            "whole": [1.0, 2.0, 3.0],
            "holiday": [True, False, True],
            "answer": pd.array([True, None, False]),
            "when": pd.date_range("2020", periods=3, freq="h", tz="Europe/Berlin"),
            "span": pd.to_timedelta([1, 2, 30], "h"),
        }
    )
    pd.testing.assert_frame_equal(read(frame.to_parquet()), frame)


def test_a_grid_in_single_precision_is_even(read):
    frame = pd.DataFrame({"x": np.float32(np.arange(300) / 10), "y": np.arange(300) % 7})
    fit = hs.fit("y", "x", data=read(frame.to_parquet()), method="ls")
    assert fit.layout.positions.tolist() == list(range(300))


def test_a_code_in_single_precision(read):
    content = pd.DataFrame({"y": np.float32([315.7, -99.99, 317.5])}).to_parquet()
    with pytest.warns(UserWarning, match='on 1 line.*missing="-99.99"'):
        read(content)
    assert read(content, missing=-99.99)["y"].count() == 2


def test_the_command_follows_an_ordered_category(run):
    order = ["low", "medium", "high"]
    grades = pd.Categorical(["high", "low", "medium"] * 2, order, ordered=True)
    frame, report = run(pd.DataFrame({"grade": grades, "y": [3.5, 1, 2, 3, 0, 2]}).to_parquet())
    assert frame.level.tolist() == order and "warning" not in report
