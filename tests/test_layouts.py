"""However a table is laid out, each of its cells is returned, or a warning or an error says so."""

import re
import warnings
from itertools import count

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hybridshrink as hs

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def lines(rows, sep=","):
    return "".join(sep.join(map(str, row)) + "\n" for row in rows)


def generated(rng):
    """The text of a file with several oddities, and the distinct numbers that are its data."""
    sep, fresh, held = str(rng.choice([",", ";", "\t", " "])), count(5000), []

    def values(n):
        held.extend(next(fresh) + 0.25 for _ in range(n))
        return held[-n:]

    def long_table(width, start, header):
        rows = [[start + k, *values(width)] for k in range(rng.integers(3, 9))]
        if rng.random() < 0.2:
            rows[rng.integers(len(rows))][0] = str(rng.choice(["#3", "soon", ""]))
        if rng.random() < 0.2:
            rows[rng.integers(len(rows))] += values(1)
        return lines([header] * bool(header) + rows, sep)

    def wide_table():
        names = [*map(str, range(1990, 2002))]
        for k in rng.choice(range(1, 12), rng.integers(3), replace=False):
            names[k] = rng.choice(["{}_old", "{}*", "rev_{}", "1995", "Total"]).format(names[k])
        return lines([["group", *names], *([label, *values(12)] for label in "abcd")], sep)

    if rng.random() < 0.25:
        return wide_table(), held
    text, width, named = str(rng.choice(["", "Report\n", "# Report\n\n"])), 2, rng.random() < 0.7
    for block in range(rng.integers(1, 4)):
        width = int(rng.integers(1, 5)) if rng.random() < 0.4 else width
        header = ["x", *"pqrs"[:width]] if named and (not block or rng.random() < 0.5) else []
        text += str(rng.choice(["", "\n", f"# run {block}\n", f"\nSample_{'ABC'[block]}\n"]))
        text += long_table(width, int(rng.choice([1, 20 * block])), header)
    return text + str(rng.choice(["", f"Total{sep}1\n", "\nSource: us\n"])), held


@pytest.mark.parametrize("seed", range(6))
def test_no_cell_is_lost_in_silence(read, seed):
    rng, quiet = np.random.default_rng(seed), 0
    for _ in range(50):
        text, held = generated(rng)
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always", UserWarning)
            try:
                frame = read(text, columns="value" if text.startswith("group") else None)
            except ValueError as error:
                assert re.search(r"[Ll]ine \d|No single column", str(error)), text
                continue
        if not told:
            quiet += 1
            assert set(held) <= set(frame.select_dtypes("number").to_numpy().ravel()), text
    assert quiet > 12  # Refusing everything would pass too.


YEARS = [*range(1980, 2011)]


@pytest.mark.parametrize(
    "remarks", [[" old basis", " new basis"], [" (break)"], [" 1)"], ["a", "b"]]
)
def test_a_remark_in_the_header_loses_no_year(read, run, remarks):
    years = [*YEARS[:21], *[2001] * len(remarks), *YEARS[22:]]
    names = [*YEARS[:21], *(f"2001{remark}" for remark in remarks), *YEARS[22:]]
    values = np.arange(len(years)) % 7 + 0.5
    text = lines([["Group", *names], ["a", *values], ["b", *values + 9]], ";")
    frame = read(text)
    assert frame.query("Group == 'a'")[["year", "value"]].to_numpy().T.tolist() == [
        years,
        [*values],
    ]
    assert f"Column '2001{remarks[0]}' is taken as 2001." in frame.attrs["notes"]
    assert run(text, "--where", "Group=a")[0].level.tolist() == [*map(str, YEARS)]


@pytest.mark.parametrize("odd", ["2001 error", "Revised", "2001"])
def test_a_column_with_no_place_on_the_scale_draws_a_warning(run, odd):
    names = ["Group", 1999, 2000, 2001, odd, *YEARS[22:27]]
    text = lines([names, ["a", 1, 5, 2, 99, 4, 3, 6, 2, 7]])
    frame, report = run(text, "--where", "Group=a")
    assert frame.observed.astype(float).tolist() == [1, 5, 2, 4, 3, 6, 2, 7]
    assert f"warning: The series along the header leave out '{odd}" in report


def blocks(heading, sep=",", starts=(0, 0, 0)):
    parts = zip(["oak", "elm", "ash"], starts, [0, 10, 20], strict=True)
    return "".join(
        heading.format(name) + lines([(start + k, base + k % 3 + 0.5) for k in range(6)], sep)
        for name, start, base in parts
    )


@pytest.mark.parametrize("sep", [",", "\t", " "])
@pytest.mark.parametrize(
    ("heading", "labels"),
    [
        ("##TITLE={}\n", ["oak", "elm", "ash"]),
        ("##TITLE={}\n##XUNITS=nm\n", ["oak", "elm", "ash"]),
        ("\n# run {}\n", ["run oak", "run elm", "run ash"]),
        ("\n{}\nx,y\n", ["oak", "elm", "ash"]),
        ("Sample_{}\n", ["Sample_oak", "Sample_elm", "Sample_ash"]),
        ("x,y\n", [1, 2, 3]),
        ("\n\n", [1, 2, 3]),
    ],
)
def test_blocks_get_a_column(read, sep, heading, labels):
    frame = read(blocks(heading.replace(",", sep), sep))
    assert list(frame) == (["x", "y"] if "x,y" in heading else ["column 1", "column 2"]) + ["block"]
    assert frame["block"].tolist() == np.repeat(labels, 6).tolist()
    assert (frame.iloc[:, 1] // 10).tolist() == np.repeat([0, 1, 2], 6).tolist()


def test_titled_blocks_need_not_overlap(read):
    assert read(blocks("##TITLE={}\n", starts=(0, 10, 20)))["block"].nunique() == 3


def test_one_series_in_pieces_is_one_block(read):
    assert list(read(blocks("\nx,y\n", starts=(0, 6, 12)))) == ["x", "y"]
    assert list(read("site,x,y\na,1,5\na,2,6\n\nb,1,7\nb,2,8\n")) == ["site", "x", "y"]


def test_blocks_are_not_pooled_in_silence(read, run):
    text = blocks("##TITLE={}\n", starts=(0, 0.3, 0.6))
    assert re.search("warning: .*--by block.*--where block=oak", run(text)[1])
    frame, report = run(text, "--by", "block")
    assert frame.block.value_counts().tolist() == [6] * 3 and "warning" not in report
    with pytest.warns(UserWarning, match="3 blocks"):
        read(text, columns=["1", "2"])


@pytest.mark.parametrize("sep", [",", ";", "\t", " "])
@pytest.mark.parametrize("widths", [(2, 4), (4, 2), (3, 3)])
@pytest.mark.parametrize("between", ["\n", "\nSecond\n"])
@pytest.mark.parametrize("lengths", [(4, 9), (9, 4)])
def test_a_second_table_is_named(read, sep, widths, between, lengths):
    first, second = (
        lines([names[:width], *([k + 0.5] * width for k in range(length))], sep)
        for names, width, length in zip(["abcd", "pqrs"], widths, lengths, strict=True)
    )
    with pytest.raises(ValueError, match="second table") as error:
        read(first + between + second)
    frame = read(first + between + second, skip=int(re.search(r"skip=(\d+)", str(error.value))[1]))
    assert ("".join(frame), len(frame)) == ("pqrs"[: widths[1]], lengths[1])


@pytest.mark.parametrize("gap", ["", "NA", "MM"])
@pytest.mark.parametrize("end", ["\n", "\n\n"])
def test_labels_without_a_value_are_no_second_table(read, gap, end):
    text = f"site,kind,y\na,u,1\nb,v,{gap}\nc,u,3\nd,v,4\n".replace("\n", end)
    assert read(text)["y"].fillna(0).tolist() == [1, 0, 3, 4]


def test_a_small_table_in_the_footer_draws_a_warning(read):
    with pytest.warns(UserWarning, match="holds values: lines 8-9"):
        read("x,y\n1,2\n2,3\n3,4\n4,5\n\nname,kind,n\nu,p,3\nv,q,6\n")


def test_narrower_rows_after_a_blank_line_draw_a_warning(read):
    with pytest.warns(UserWarning, match="second table .* line 5"):
        read("x,y,z\n1,2,3\n2,3,4\n\n7,8\n8,9\n")


def test_a_row_behind_a_comment_mark_draws_a_warning(read):
    with pytest.warns(UserWarning, match="holds values: line 3"):
        assert len(read("x,y\n1,5.5\n#2,6.5\n3,7.5\n")) == 2


@pytest.mark.parametrize("title", ["", '"Plot Title: pond"\n'])
@pytest.mark.parametrize("sep", ",;\t")
def test_a_column_named_by_a_quoted_hash(read, title, sep):
    rows = [(k, f"2021-04-08 0{k}:00:00", 18 + k / 10, "Logged" * (k == 1)) for k in range(1, 6)]
    frame = read(title + lines([['"#"', '"Time"', '"Temp"', '"Event"'], *rows], sep))
    assert (list(frame), len(frame)) == (["#", "Time", "Temp", "Event"], 5)


@pytest.mark.parametrize(
    "units",
    [
        "TS RN Volts Celsius Celsius pct kPa mV mV knots Deg mm",
        "TS RN a b c d e f g h i j",
        "TS RN - - - - - - - - - -",
    ],
)
@pytest.mark.parametrize("width", [8, 12])
def test_a_loggers_names_are_above_its_units(read, units, width):
    names = ["TIMESTAMP", "RECORD", *(f"probe_{k}" for k in range(10))][:width]
    title = ["TOA5", "Mill", "CR1000", "1234", "CR1000.Std.32", "CPU:m.CR1", "5678", "Hourly"]
    head = [title, names, units.split()[:width], ["", "", *["Avg"] * (width - 3), "WVc"]]
    rows = [[f'"2021-04-08 0{k}:00:00"', k, *[k + 0.5] * (width - 2)] for k in range(6)]
    frame = read(lines([[f'"{cell}"' for cell in row] for row in head] + rows))
    assert (list(frame), len(frame)) == (names, 6)


@pytest.mark.parametrize("skip", [0, 1, 2])
@pytest.mark.parametrize("sep", [" ", "   ", ","])
def test_a_title_of_numbers_is_neither_data_nor_names(read, skip, sep):
    values = np.arange(80).reshape(8, 10) + 0.5
    title = sep.join(["12.30", "45.60", "789", "m", "version", "1"])
    frame = read(f" Hilltop\n   {title}\n" + lines(values, sep), skip=skip)
    assert list(frame) == [f"column {k}" for k in range(1, 11)]
    assert frame.to_numpy().tolist() == values.tolist()


@pytest.mark.parametrize(
    "spelling",
    ["%Y%m%d:%H%M", "%Y%m%dT%H%M%S", "%Y%m%d_%H%M", "%Y%m%d %H:%M", "%Y-%m-%dT%H", "%Y%m%d%H%M%S"],
)
@pytest.mark.parametrize("n", [3, 30])
def test_packed_time_stamps(read, spelling, n):
    times = pd.date_range("2020-01-01 01:00", periods=n, freq="h")
    frame = read(lines([("time", "y"), *((t.strftime(spelling), 1.5) for t in times)]))
    assert frame["time"].tolist() == times.tolist()


def test_a_period_in_the_form_of_iso_8601():
    days = pd.date_range("2020", periods=200)
    y = np.random.default_rng(0).normal(np.sin(np.arange(200) * 2 * np.pi / 30.44), 0.2)
    assert_allclose(hs.fit(y, days, period="P1M").means, hs.fit(y, days, period="1 month").means)


@pytest.mark.parametrize("order", ["Red White Month Year", "Year Month Red White"])
@pytest.mark.parametrize("form", ["%b", "%m"])
@pytest.mark.parametrize("sep", [" ", "    ", "\t"])
def test_a_year_written_only_in_january(read, order, form, sep):
    months = pd.period_range("1980-01", periods=30, freq="M")
    rows = [
        {"Red": 400 + k, "White": 900 - k, "Month": m.strftime(form), "Year": m.year}
        for k, m in enumerate(months)
    ]
    for row, month in zip(rows, months, strict=True):
        row["Year"] = row["Year"] if month.month == 1 else ""
    frame = read(lines([order.split(), *([row[n] for n in order.split()] for row in rows)], sep))
    assert frame["date"].tolist() == list(months)
    assert frame["White"].tolist() == [row["White"] for row in rows]


def test_a_column_with_several_stray_words_is_text(read):
    cells = ["11", "A12", "13", "B7", "NA", "16"]
    text = lines([("x", "y", "tag"), *((k, k + 0.5, cell) for k, cell in enumerate(cells))])
    with pytest.warns(UserWarning, match="'tag': line 3 has 'A12'.*is text"):
        frame = read(text)
    assert frame["tag"].fillna("NA").tolist() == cells and frame["tag"].count() == 5
    with pytest.raises(ValueError, match="line 3 has 'A12'"):
        read(text, columns="tag")


def test_padded_labels_stay_apart(read):
    assert read("id,y\n007,1.5\n7,1.50\n12,2\n").to_dict("list") == {
        "id": ["007", "7", "12"],
        "y": [1.5, 1.5, 2],
    }
    assert read("hour,y\n07,1\n08,2\n07,2.0\n").to_dict("list") == {
        "hour": [7, 8, 7],
        "y": [1, 2, 2],
    }


@pytest.mark.parametrize(
    "levels",
    [
        pd.Index(range(1990, 2050, 5)),
        pd.Index(np.arange(12) / 10),
        pd.period_range("2020-01", periods=12, freq="M"),
        pd.date_range("2020-01-01", periods=12, freq="7D"),
        pd.date_range("2020-01-31", periods=12, freq="ME"),
        pd.date_range("2020-01-01", periods=12, freq="QS"),
        pd.date_range("2020-01-01", periods=12, freq="15min", tz="UTC"),
    ],
    ids=lambda levels: str(levels[1]),
)
@pytest.mark.parametrize("words", [[], ["--by", "site"]])
def test_filled_adds_the_rows_that_the_file_lacks(run, levels, words):
    table = pd.DataFrame({"x": levels, "y": np.arange(12) * 2.0, "site": "a"})
    frame, report = run(table.drop([1, 5, 6]).to_csv(index=False), "--add", "filled", *words)
    assert frame.level.tolist() == levels.astype(str).tolist()
    assert_allclose(frame.filled.astype(float), table.y, atol=1e-6)
    assert "3 level(s) that the file lacks" in report
