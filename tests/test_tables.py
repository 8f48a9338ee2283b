"""Files as people save them give the clean result, or a message that names the cause."""

import datetime as dt
import gzip
import io
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from hybridshrink import read_table

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DAYS = pd.date_range("2023-01-05", periods=20, freq="4D")
SIZES = np.round(np.random.default_rng(0).normal(600, 900, 20), 2)
COUNTS = np.arange(20) * 137 + 420
HEAD = ("day", "Größe", "count")


def text(sep=",", day="%Y-%m-%d", number=str, head=HEAD):
    rows = [
        (d.strftime(day), number(s), number(c)) for d, s, c in zip(DAYS, SIZES, COUNTS, strict=True)
    ]
    return "".join(sep.join(row) + "\n" for row in ([head] if head else []) + rows)


def european(gap):
    return lambda value: f"{value:,}".translate(str.maketrans({",": gap, ".": ","}))


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


CLEAN = text()
TOP, *BODY = CLEAN.splitlines(keepends=True)
CELLS = [HEAD, *zip(DAYS.to_pydatetime(), SIZES.tolist(), COUNTS.tolist(), strict=True)]
SAME = {
    **{
        name: CLEAN.encode(name) for name in ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]
    },
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ["\r\n", "\r", "\r\r\n", "\n\n"]},
    **{f"separator {sep!r}": text(sep) for sep in ["\t", ";", "|", " ", "    ", " , "]},
    **{
        f"thousands {gap!r}": text(";", number=european(gap))
        for gap in ["", ".", " ", "\u202f", "'"]
    },
    **{
        f"dates {day}": text(";", day)
        for day in [
            "%d/%m/%Y",
            "%m/%d/%y",
            "%d.%m.%Y",
            "%y-%m-%d",
            "%Y%m%d",
            "%d-%b-%y",
            "%A, %B %d, %Y",
        ]
    },
    "spaces and decimal commas": text(" ", number=european("")),
    "spaces and times": text(" ", "%Y-%m-%d %H:%M"),
    "padded dates with spaces": text("   ", "%d %b %Y"),
    "quoted thousands": text(number=lambda value: f'"{value:,}"'),
    "currency": text(number=lambda value: f"${value}"),
    "typographic minus": text(number=lambda value: str(value).replace("-", "−")),
    "padded names": text(head=("day ", " Größe", "count  ")),
    "titles": "Sizes, by day\n2024-05-01\nStation,1207\n\n" + CLEAN,
    "comments": '# it is 5" wide\n' + TOP + "".join(BODY[:5]) + "# pause\n" + "".join(BODY[5:]),
    "commented header": "# Source: us\n# " + CLEAN,
    "declared separator": "sep=;\n" + text(";"),
    "units": TOP + ",(cm),-\n" + "".join(BODY),
    "format row": text("\t").replace("\n", "\n20d\t14n\t10s\n", 1),
    "units in words": TOP + ",degC,days\n" + "".join(BODY),
    "one unit": TOP + "date,kg,\n" + "".join(BODY),
    "units of a logger": "TOA5,1\n" + TOP + "TS,Deg C,RN\n,Avg,Tot\n" + "".join(BODY),
    "indented units": text(" ").replace("\n", "\n      feet heads\n", 1),
    "thousands as a unit": TOP + ",1000,Prozent\n" + "".join(BODY),
    **{
        f"header parted by {sep!r}": sep.join(HEAD) + "\n" + text(" ", head=None)
        for sep in [";", "; ", ",", "|"]
    },
    "gzip": gzip.compress(CLEAN.encode("utf-16"), mtime=0),
    "parquet": pd.DataFrame(CELLS[1:], columns=HEAD).to_parquet(),
    "parquet with an index": pd.DataFrame(CELLS[1:], columns=HEAD).set_index("day").to_parquet(),
    "parquet of text": pd.read_csv(io.StringIO(CLEAN), dtype=str).to_parquet(),
    "group names": "When,What,\n" + CLEAN,
    "repeated header": TOP + "".join(BODY[:5]) + TOP + "".join(BODY[5:]),
    "total": CLEAN + "Total,123.4,5678\n",
    "subtotal": TOP + "".join(BODY[:5]) + "Subtotal,1,2\n" + "".join(BODY[5:]),
    "footer": CLEAN + ",,\n\nSource: us, 2024\n2024-05-01\n",
    "margins": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "newest first": TOP + "".join(reversed(BODY)),
    "workbook": workbook(data=CELLS),
    "workbook with notes": workbook(notes=[["Read me"]], data=[["Sizes"], [], *CELLS]),
}


@pytest.mark.parametrize("name", SAME)
def test_gives_the_clean_result(read, name):
    frame = read(SAME[name])
    assert tuple(frame) == HEAD
    assert frame["day"].tolist() == DAYS.tolist()
    assert frame["Größe"].tolist() == SIZES.tolist()
    assert frame["count"].tolist() == COUNTS.tolist()


@pytest.mark.parametrize("sep", [",", ";", "\t", " "])
@pytest.mark.parametrize("title", ["", "Sizes of some of the things\n"])
def test_no_header_loses_no_row(read, sep, title):
    assert read(title + text(sep, head=None))["column 2"].tolist() == SIZES.tolist()


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Температура", "cp1251"), ("Θερμοκρασία", "cp1253"), ("平均気温です", "cp932")],
)
def test_code_pages(read, name, encoding):
    assert name in read(text(head=("day", name, "count")).encode(encoding))


@pytest.mark.parametrize("mark", ["", "NA", "n/a", "NaN", "null", "*", "...", "-", "#N/A", "?"])
@pytest.mark.parametrize("row", [0, 2, 4])
def test_missing_marks_keep_their_row(read, mark, row):
    cells = [mark if k == row else f"{k}.5" for k in range(5)]
    frame = read("x,y\n" + "".join(f"{k},{cell}\n" for k, cell in enumerate(cells)))
    assert frame["y"].isna().tolist() == [k == row for k in range(5)]


def test_a_blank_line_in_one_column_is_a_gap(read):
    assert read("y\n1.5\n\nNA\n2.5\n")["y"].isna().tolist() == [False, True, True, False]


MONTHS = pd.period_range("1967-11", periods=30, freq="M")


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m",
        "%b-%y",
        "%y-%b",
        "%B %Y",
        "%m/%Y",
        "%m.%Y",
        "%Y.%m",
        "%Y%m",
        "%YM%m",
        "%Y;%m",
        "%Y;%B",
    ],
)
def test_months(read, spelling):
    head = "year;month;y\n" if ";" in spelling else "date;y\n"
    assert read(head + "".join(f"{m.strftime(spelling)};1\n" for m in MONTHS))[
        "date"
    ].tolist() == list(MONTHS)


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y"])
def test_equal_steps_settle_the_order(read, spelling):
    days = MONTHS.to_timestamp()
    assert read("".join(f"{day.strftime(spelling)},1\n" for day in days))[
        "column 1"
    ].tolist() == list(days)


@pytest.mark.parametrize(
    ("content", "first"),
    [
        ("year,month,day,y\n2020,1,30,5\n2020,1,31,6\n", "2020-01-30"),
        ("2020 1 30 5.5\n2020 1 31 6.5\n", "2020-01-30"),
        ("Year,Quarter,y\n2020,Q4,5\n2021,Q1,6\n", "2020Q4"),
        ("Jahr;Monat;y\n2020;März;5\n;April;6\n", "2020-03"),
        ("day,time,y\n2020-01-30,1:30 PM,5\n2020-01-30,14:00,6\n", "2020-01-30 13:30"),
        ("date,y\n2020-03-29T01:30+01:00,5\n2020-03-29T03:30+02:00,6\n", "2020-03-29 00:30:00+00"),
        ("date,y\n2020-W53,5\n2021-W01,6\n", "2020-12-28"),
    ],
)
def test_other_dates(read, content, first):
    dates = read(content)["date"]
    assert str(dates[0]).startswith(first)
    assert dates[1] > dates[0]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ('"x" "y"\n"1" 0.5 7\n"2" 0.7 8\n', ["column 1", "x", "y"]),
        (",0\n0,1.5\n1,2.5\n", ["column 1", "0"]),
        ("depth,2019,2020\n1,5,6\n2,7,8\n", ["depth", "2019", "2020"]),
        ("mag,Dec\n1,5\n2,7\n", ["mag", "Dec"]),
        ("#,% change\n1,5\n2,7\n", ["#", "% change"]),
        ("x,y,y\n1,5,6\n2,7,8\n", ["x", "y", "y (column 3)"]),
        ("time (s)   wind speed\n1   5\n2   7\n", ["time (s)", "wind speed"]),
        (
            "#   mean    top\n#   wind    gust\n1    5.5    6.5\n2    7.5    8.5\n",
            ["column 1", "mean wind", "top gust"],
        ),
        ('x,y,note\n1,5,"two\nlines"\n2,7,\n', ["x", "y", "note"]),
    ],
)
def test_headers(read, content, names):
    frame = read(content)
    assert (list(frame), len(frame)) == (names, 2)


@pytest.mark.parametrize(
    ("content", "message", "option", "last"),
    [
        (
            "y,d\n1,01/02/2024\n2,01/03/2024\n",
            "date_order",
            {"date_order": "mdy"},
            pd.Timestamp("2024-01-03"),
        ),
        ("x;y\n1;1.234\n2;2.345\n", "line 2.*decimal", {"decimal": ","}, 2345),
        ("x\ty\n1\t1,234\n2\t2,345\n", "decimal", {"decimal": ","}, 2.345),
        ("y\n12,5\n13,5\n", "sep", {"sep": ";"}, 13.5),
        ("x,y\n1,2\n2,trace\n3,4\n", "line 3 has 'trace'.*missing", {"missing": "trace"}, 4),
        ("a,b\nrun,7\nx,y\n1,2\n2,4\n3,z\n", "line 6", {"columns": ["X "]}, 3),
        ("2024,5\nx,y\n1,2\n2,4\n", "line 2", {"skip": 1}, 4),
    ],
)
def test_the_message_names_the_option_that_settles_it(read, content, message, option, last):
    with pytest.raises(ValueError, match=message):
        read(content)
    assert read(content, **option).iloc[-1, -1] == last


@pytest.mark.parametrize("line", [2, 9, 21])
@pytest.mark.parametrize("word", ["about 5", "(5)", "inf", "1e999", "5%", "1.2.3"])
def test_a_stray_word_is_reported_with_its_line(read, line, word):
    lines = [row.split(",") for row in CLEAN.splitlines()]
    lines[line - 1][1] = word
    with pytest.raises(ValueError, match=f"'Größe': line {line} has"):
        read("\n".join(map(",".join, lines)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        ("x,y\n", "no rows"),
        (CLEAN.replace("2023-01-05", "soon"), "line 2 has 'soon'"),
        (CLEAN.replace("2023-01-29", "2023-02-30"), "line 8 has '2023-02-30'"),
        ("year,month,y\n2020,1,5\n2020,soon,6\n2020,3,7\n", "line 3"),
        ("year,month,y\n2020,11,5\n2020,12,6\n2020,13,7\n2021,1,7\n", "line 4"),
        ("n,x,y\n1,2,0\n2,3,(5)\n3,4,(6)\n4,5,7-\n", "line 3 has"),
        ("x,y\n1,2,5\n2,3,5\n", "Line 2 has 3 cells"),
        ("x y z\n1 2 3\n2 4\n3 4 5\n", "Line 3 has 2 cells"),
        ("x\ty\n" + "1\t1.234\n" * 5 + "2\t1,5\n", "ambiguous"),
        ('x,y\n1,"2\n2,3\n3,4\n', "quotation"),
        (CLEAN + "\nother,table,here\n" + "".join(BODY), "line 23"),
        (bytes(range(256)), "neither text"),
        (workbook(data=CELLS)[:500], "damaged"),
        (SAME["gzip"][:-20], "gzip file is damaged"),
        (SAME["parquet"][:-20], "Parquet file is damaged"),
        (CLEAN.replace("557", "5\x0057"), "line 3 has"),
        ("x,y\n1,2\n2,5 k\n3,4\n", "line 3 has '5 k'"),
        ("x y\n1 2\n2 5 million\n3 4\n", "Line 3 has 3 cells"),
        ("5 7 6 8\n9 8 7 9\n6 5\n", "one series wrapped"),
        (
            workbook(data=[("x", "y", "z"), (1, 5, "=B2*2"), (2, 6, "=B3*2")]),
            "'z': line 2.*formula",
        ),
        (workbook(data=[("x", "y"), (1, 5), (2, 6), ("=A3+1", "=B3")]), "line 4 has a formula"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize("code", ["-99.99", "-9999", "9999", "1e+20"])
def test_a_likely_code_draws_a_warning(read, code):
    content = f"x,y\n1,315.7\n2,{code}\n3,317.5\n"
    with pytest.warns(UserWarning, match="line 3.*missing"):
        assert read(content)["y"][1] == float(code)
    assert np.isnan(read(content, missing=float(code))["y"][1])


def test_a_dropped_row_with_values_draws_a_warning(read):
    with pytest.warns(UserWarning, match="line 22"):
        assert len(read(CLEAN + "soon,1.5,7\n")) == 20


def test_sheets(read):
    content = workbook(first=CELLS, second=[("x", "y"), *[(k, 1.125) for k in range(5)]])
    with pytest.warns(UserWarning, match="'second'"):
        assert tuple(read(content)) == HEAD
    assert read(content, sheet="Second", decimal=".")["y"].tolist() == [1.125] * 5
    with pytest.raises(ValueError, match="its sheets are"):
        read(content, sheet="third")


def test_size_limits(read, tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(ValueError, match="100 MB"):
        read_table(tmp_path / "large.csv")
    with pytest.raises(ValueError, match="2,000,000 lines"):
        read("1\n" * 2_000_001)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(100_000_001))
    with pytest.raises(ValueError, match="100 MB"):
        read(buffer.getvalue())
    with pytest.raises(ValueError, match="100 MB"):
        read(gzip.compress(bytes(100_000_001), 1, mtime=0))
    with pytest.raises(ValueError, match="2,000,000 lines"):
        read(pd.DataFrame({"y": np.zeros(2_000_001)}).to_parquet())


def test_limits_on_columns_and_cells(read):
    with pytest.raises(ValueError, match="20,000,000 cells"):
        read(",".join(f"c{k}" for k in range(16_002)) + "\n1,2" * 20_000)
    with pytest.raises(ValueError, match="20,000,000 cells"):
        read(("1," * 999 + "1\n") * 20_001)
    with pytest.raises(ValueError, match="16,384 columns"):
        read(("1," * 20_000 + "\n").replace(",\n", "\n") * 2)
    with pytest.raises(ValueError, match="on one line"):
        read("1," * 10**6)


def test_a_far_note_in_a_workbook_costs_one_column(read):
    frame = read(
        workbook(data=[{"A": "x", "B": "y", "XFD": "note"}, *[(k, 2) for k in range(3000)]])
    )
    assert (list(frame), frame["x"].tolist()) == (["x", "y", "note"], list(range(3000)))


def test_an_unsaved_formula_in_a_total_does_no_harm(read):
    assert read(workbook(data=[*CELLS, ("Total", "=SUM(B2:B21)")]))["Größe"].tolist() == list(SIZES)


@pytest.mark.parametrize("style", ["[h]:mm:ss", "h:mm"])
def test_durations_past_a_day(read, style):
    spans = [dt.timedelta(hours=hours) for hours in (6, 23.5, 26, 49.25, 120)]
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for line, span in enumerate(spans, 1):
        book.active.append([span / dt.timedelta(days=1), line])
        book.active.cell(line, 1).number_format = style
    book.save(buffer)
    assert read(buffer.getvalue())["column 1"].tolist() == spans


def test_standard_input():
    code = "import hybridshrink as hs; print(hs.read_table('-')['count'].sum())"
    done = subprocess.run([sys.executable, "-c", code], input=SAME["gzip"], capture_output=True)
    assert int(done.stdout) == COUNTS.sum()


def test_a_date_without_its_time_is_kept(read):
    frame = read("date,time,flow\n2020-01-13,,5\n2020-01-14,06:30,6\n")
    assert frame["date and time"].astype(str).str[8:16].tolist() == ["13 00:00", "14 06:30"]
    assert "line 2, and are taken at midnight" in frame.attrs["notes"][0]


@pytest.mark.parametrize("sep", [" ", "   ", ",", "\t"])
@pytest.mark.parametrize("gap", [" ", None])
def test_marks_after_values(read, sep, gap):
    rows = [["yyyy", "mm", "tmax"], ["2020", "7", "10.5"], ["2020", "8", "11.5*"]]
    rows.append(["2020", "9", f"12.1{gap or sep}Provisional"])
    for start in (0, 1, 2):
        frame = read("\n".join(map(sep.join, rows[start:])))
        assert frame.iloc[:, 2].tolist()[-2:] == [11.5, 12.1]
        assert "'11.5*' as 11.5" in " ".join(frame.attrs["notes"])


@pytest.mark.parametrize("last", ["110+", "110 and over", "110 years or more"])
def test_an_open_class_is_its_lower_end(read, last):
    frame = read(f"age,rate\n108,.5\n109,.6\n{last},.7\n")
    assert frame["age"].tolist() == [108, 109, 110]
    assert last in frame.attrs["notes"][0]


def test_an_open_class_among_labels_is_a_label(read):
    assert read("age,n\n0,5\n1-14,6\n15+,7\n")["age"].tolist() == ["0", "1-14", "15+"]


def test_a_series_wrapped_with_commas_draws_a_warning(read):
    with pytest.warns(UserWarning, match="one series wrapped"):
        read("5,7,6,8\n9,8,7,9\n6,5\n")


def test_quoted_cells_are_not_taken_for_padded_ones(read):
    frame = read('"day","site","y"\n"2020-01-01 10:00","a",\n' + '"2020-01-02 10:00","b",1.5\n' * 3)
    assert (list(frame), frame["y"].count()) == (["day", "site", "y"], 3)


def long_rows(day="%Y-%m-%d %H:%M:%S"):
    """More rows than the reader samples; it doesn't sample row 502."""
    days = pd.date_range("1999-12-01", periods=1000, freq="7h")
    sizes = np.random.default_rng(1).normal(0, 1e3, 1000)
    rows = [f"{d.strftime(day)};{size!r}" for d, size in zip(days, sizes.tolist(), strict=True)]
    return days, sizes, rows


@pytest.mark.parametrize(
    ("day", "shift"),
    [
        ("%Y/%m/%d %H:%M", 0),
        ("%d.%m.%Y %H:%M", 0),
        ("%m/%d/%Y %H:%M:%S", 0),
        ("%Y-%m-%dT%H:%M:%S.25Z", 0.25),
        ("%Y-%m-%d %H:%M-03:30", 12_600),
        ("%Y-%m-%d;%H:%M", 0),
    ],
)
@pytest.mark.parametrize("odd", ["", "\n", "# pause\n", ";;\n", "Total;5\n", "header"])
def test_a_long_file_is_read_exactly(read, day, shift, odd):
    days, sizes, rows = long_rows(day)
    header = "day;time;y\n" if ";" in day else "date;y\n"
    rows[502] = odd.replace("header", header) + rows[502]
    frame = read(header + "\n".join(rows))
    assert frame["y"].tolist() == sizes.tolist()
    assert frame["date"].dt.tz_localize(None).tolist() == list(days + pd.Timedelta(seconds=shift))


@pytest.mark.parametrize(
    "row",
    [
        "2000-02-30 00:00:00;1",
        "2000-13-01 00:00:00;1",
        "2000-01-01 00:61:00;1",
        "0000-01-01 00:00:00;1",
        "2000-01-01 00:00:00x;1",
        "2000-01-01 00:00:00;inf",
        "2000-01-01 00:00:00;1,5",
        "2000-01-01 00:00:00;True",
        "2000-01-01 00:00:00;1;2",
        "2000-01-01 00:00:00;1;;2",
    ],
)
def test_a_fault_outside_the_sample_is_reported(read, row):
    rows = long_rows()[2]
    rows[502] = row
    with pytest.raises(ValueError, match="ine 504 has"):
        read("date;y\n" + "\n".join(rows))


def test_a_doubtful_number_outside_the_sample_is_not_guessed(read):
    with pytest.raises(ValueError, match="line 503 is ambiguous"):
        read("".join(f"{k};{'1.000' if k == 502 else 900}\n" for k in range(1000)))


@pytest.mark.parametrize(
    ("name", "column", "rows", "present", "first", "start"),
    [
        ("mcycle.csv", "accel", 133, 133, 0, None),
        ("cps71.csv", "logwage", 205, 205, 11.1563, None),
        ("nottem.csv", "value", 240, 240, 40.6, None),
        ("GLB.Ts+dSST.csv", "J-D", 138, 137, -0.2, None),
        ("AustralianWines.csv", "Rose", 180, 178, 112, "1980-01"),
        ("international-airline-passengers.csv", "column 2", 144, 144, 112, "1949-01"),
        ("co2_mm_mlo.txt", "average", 703, 696, 315.71, "1958-03"),
        ("61111-0002.csv", "Consumer price index", 372, 366, 64, "1991-01"),
    ],
)
def test_public_files(shared_data, name, column, rows, present, first, start):
    frame = read_table(shared_data / name, missing=[-99.99, "-"])
    assert (len(frame), frame[column].count(), frame[column][0]) == (rows, present, first)
    if start:
        (months,) = (frame[key] for key in frame if frame[key].dtype == "period[M]")
        assert months.tolist() == list(pd.period_range(start, periods=rows, freq="M"))
