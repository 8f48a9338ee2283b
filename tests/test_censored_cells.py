"""Cells such as <0.5 keep their limit and their side."""

import pytest


def table(cells, sep=","):
    return f"x{sep}y\n" + "".join(f"{k}{sep}{cell}\n" for k, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("sep", "low", "high"),
    [
        (",", "<0.5", ">100"),
        (",", "≤0.5", "≥ 100"),
        (";", "< 0,5", ">100,0"),
        ("\t", "<=.5", ">=1e2"),
        (" ", "< 0.5", "> 100"),
    ],
)
@pytest.mark.parametrize("repeats", [1, 400])
def test_limits_are_numbers_with_a_side(read, sep, low, high, repeats):
    with pytest.warns(UserWarning, match="first <0.5 on line 2.*'y_censored'"):
        frame = read(table([low] * repeats + [7, "NA", high], sep))
    assert list(frame) == ["x", "y", "y_censored"]
    assert frame["y"].fillna(0).tolist() == [0.5] * repeats + [7, 0, 100]
    assert frame["y_censored"].tolist() == ["left"] * repeats + ["none", "none", "right"]


@pytest.mark.filterwarnings("ignore:Column .* limit")
class TestTheCompanion:
    @pytest.mark.parametrize("columns", ["y", ["y", "y_censored"]])
    def test_comes_with_its_column(self, read, columns):
        assert list(read(table([1, "<1", 3]), columns=columns)) == ["y", "y_censored"]

    def test_marks_one_limit_in_a_long_file(self, read):
        frame = read(table(["<1" if k == 502 else k + 0.5 for k in range(1000)]))
        assert frame.query("y_censored == 'left'")["x"].tolist() == [502]

    def test_follows_its_rows(self, read):
        frame = read("year,y\n2003,<1\n2002,4\n2001,5\n")
        assert frame["y_censored"].tolist() == ["none", "none", "left"]
        frame = read("site,2001,2002,2003\na,1,<1,3\nb,>9,5,6\n")
        assert frame.query("value_censored != 'none'")["value"].tolist() == [1, 9]
        assert read("y\n<1\n\n3\n")["y_censored"].tolist() == ["left", "none", "none"]

    def test_replaces_no_column(self, read):
        frame = read("y,y_censored\n<1,a\n2,b\n")
        assert frame.iloc[0].to_dict() == {"y": 1, "y_censored_": "left", "y_censored": "a"}


@pytest.mark.parametrize("labels", [["<5", "5-9", "10-14", ">14"], ["<50", "≥50"]])
def test_classes_stay_labels(read, labels):
    assert read(table(labels))["y"].tolist() == labels


def test_classes_can_name_columns(read):
    assert list(read("site,<5,≥5\na,1,2\nb,3,4\n")) == ["site", "<5", "≥5"]


def test_a_named_method_takes_no_limit_as_a_value(run):
    text = table([1, 2, "<0.5", 4, 5, 3, 8, 2, 6])
    assert "first <0.5 on line 4" in run(text, status=1)[1]
    assert "first <0.5 on line 4" in run(text, "--x", "y", "--y", "x", status=1)[1]
    assert len(run(text, "--missing", "<0.5")[0]) == 8
    assert "Leave out --compare" in run(text, "--method", "auto", "--compare", status=1)[1]
