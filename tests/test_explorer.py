"""The explorer, without a browser."""

import json
import re
from html import escape
from inspect import signature

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from ipywidgets import HTML, Image
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from test_views import DATA, LEVELS

import hybridshrink as hs
from hybridshrink._widgets.default_panels import _draw_noise, default_caption
from hybridshrink.rules import RULES, Rule
from hybridshrink.shrinkage import james_stein


def controls(widget):
    """Every control within the widget, by the start of its label."""
    found = {getattr(widget, "description", "").split(",")[0]: widget}
    for child in getattr(widget, "children", ()):
        found |= controls(child)
    return found


def picture(widget):
    return next(bytes(child.value) for child in widget.children if isinstance(child, Image))


def words(widget):
    own = widget.value if isinstance(widget, HTML) else ""
    return own + "".join(map(words, getattr(widget, "children", ())))


def assert_code_gives_the_fit(widget, **names):
    """The code gives `fit`, and the caption gives that fit's risk."""
    fit = eval(widget.code, {"hs": hs, "DATA": DATA, **names})
    assert_allclose(fit.means, widget.fit.means, atol=1e-9)
    assert fit.method == "auto" or f"estimated risk {fit.risk:.3g}" in words(widget)


@pytest.mark.parametrize("name", LEVELS)
def test_each_slider_redraws_and_its_code_gives_its_fit(name):
    y, x = DATA.y.to_numpy(), LEVELS[name]
    widget, figures = hs.explore(y, x), plt.get_fignums()
    for label, method in ("ν", "pls"), ("t", "st"), ("α", "hs"):
        slider, before = controls(widget)[label], picture(widget)
        place = slider.min + 0.37 * (slider.max - slider.min)
        slider.value = 10**place if label == "ν" else place
        assert picture(widget) != before
        assert widget.fit.method == method
        assert_code_gives_the_fit(widget, y=y, x=x)
    assert plt.get_fignums() == figures


@pytest.mark.parametrize("method", ["pls", "ms", "st", "hs"])
def test_the_button_returns_to_the_adaptive_choice(method):
    widget = hs.explore("y", "x", data=DATA, truth="mean")
    control = controls(widget)
    control["order"].value, control["q"].value, control["t"].value = 1, 30, 0.1
    control["method"].value = method
    control["Adaptive choice"].click()
    assert_allclose(widget.fit.means, hs.fit(DATA.y, method=method).means, atol=1e-9)
    assert widget.code == f"hs.fit('y', 'x', data=DATA, method={method!r})"
    assert control["q"].value == widget.fit.q != 30


@pytest.mark.parametrize("given", [{"q": 20}, {"sigma2": 0.25}])
def test_the_button_returns_to_the_noise_that_was_given(given):
    control = controls(widget := hs.explore(DATA.y, **given))
    control["q"].value = 30
    control["Adaptive choice"].click()
    assert_allclose(widget.fit.means, hs.fit(DATA.y, method="hs", **given).means, atol=1e-9)
    assert_code_gives_the_fit(widget)


def test_the_code_names_the_callers_data_or_asks_for_them():
    sales, y = hs.datasets.wine(), DATA.y
    assert hs.explore(sales).code == "hs.fit(sales, method='hs')"
    assert hs.explore(y, DATA.x).code == "hs.fit(y, DATA['x'], method='hs')"
    widget = hs.explore(-DATA.y, penalty=np.diff(np.eye(60), axis=0))
    assert widget.code.endswith("# Fill in YOUR_Y and YOUR_PENALTY.")
    with pytest.raises(NameError, match="YOUR_Y"):
        eval(widget.code, {"hs": hs, "y": y})
    assert_code_gives_the_fit(widget, YOUR_Y=-y, YOUR_PENALTY=np.diff(np.eye(60), axis=0))


@pytest.mark.parametrize("seed", range(6))
def test_any_walk_over_the_controls_keeps_the_code_short_and_true(seed):
    rng, matrix = np.random.default_rng(seed), np.diff(np.eye(60), 2, axis=0)
    starts = [{}, {"order": 2}, {"sigma2": 0.25}, {"penalty": matrix}, {"hybrid": "st-ms"}]
    widget = hs.explore(DATA.y, **[*starts, {"method": "auto"}][seed])
    for _ in range(14):
        usable = {k: c for k, c in controls(widget).items() if k and not c.disabled}
        control = usable[rng.choice([k for k in usable if k not in ("noise", "period")])]
        if hasattr(control, "click"):
            control.click()
        elif hasattr(control, "options"):
            control.index = int(rng.integers(len(control.options)))
        elif hasattr(control, "min"):
            place = rng.uniform(control.min, control.max)
            control.value = 10**place if hasattr(control, "base") else place
        else:
            control.value = not control.value
        doubts = widget.fit.flags if widget.fit.method == "auto" else ()
        assert words(widget).count('role="alert"') == len(doubts)
        assert not re.search(r"\.\d{8}", widget.code), widget.code
        assert_code_gives_the_fit(widget, matrix=matrix)


@pytest.mark.parametrize(
    ("method", "live"), [("pls", "νq"), ("ms", "q"), ("st", "tq"), ("hs", "tαq")]
)
def test_unused_sliders_are_grey(method, live):
    control = controls(widget := hs.explore(DATA.y, method=method))
    assert "".join(name for name in "νtαq" if not control[name].disabled) == live
    hints = dict(re.findall(r"To move (.), set method to “(.*?)”", words(widget)))
    assert set(hints) == set("νtα") - set(live)
    for name, title in hints.items():
        control["method"].label = title
        assert not control[name].disabled


def test_the_default_is_drawn_beside_the_papers_methods():
    widget = hs.explore(DATA.y)
    before = picture(widget)
    assert widget.code == "hs.fit(DATA['y'], method='hs')" and "the default's fit" in words(widget)
    controls(widget)["show the default"].value = False
    assert picture(widget) != before and "the default's fit" not in words(widget)


def test_an_added_rule_is_offered(monkeypatch):
    monkeypatch.setitem(RULES, "mine", Rule("mine", "my rule", james_stein))
    widget = hs.explore(DATA.y)
    controls(widget)["method"].label = "my rule"
    assert widget.fit.method == "mine"
    assert_code_gives_the_fit(widget, y=DATA.y)


@pytest.mark.parametrize("name", LEVELS)
def test_the_defaults_view_takes_any_levels(name):
    y, x = DATA.y.to_numpy(), LEVELS[name]
    widget = hs.explore(y, x, method="auto")
    assert widget.code == "hs.fit(y, x)" and picture(widget).startswith(b"\x89PNG")


def test_the_defaults_controls():
    y = hs.datasets.wine()
    widget = hs.explore(y, method="auto")
    control = controls(widget)
    for name, value, code in [
        ("noise", "plain", "noise='plain'"),
        ("period", "6", "noise='plain', period=6"),
        ("season", False, "noise='plain', period=False"),
        ("noise", "uneven, outliers", "noise=['uneven', 'outliers'], period=False"),
        ("season", True, "noise=['uneven', 'outliers'], period=6"),
    ]:
        before, control[name].value = picture(widget), value
        assert widget.code == f"hs.fit(y, {code})" and picture(widget) != before
        assert_code_gives_the_fit(widget, y=y)
    control["period"].value = "yearly-ish"
    assert "`period`" in words(widget) and control["period"].value == "6"


def test_a_layout_too_large_for_the_paper_opens_on_the_default():
    rng = np.random.default_rng(0)
    widget = hs.explore(rng.normal(size=5100), rng.uniform(size=5100))
    controls(widget)["method"].value = "hs"
    assert "5,000 levels" in words(widget)
    assert controls(widget)["method"].value == widget.fit.method == "auto"


def test_rates_are_for_the_default_alone():
    rng = np.random.default_rng(0)
    y = rng.poisson(0.2 * (exposure := rng.integers(20, 80, 60)))
    widget = hs.explore(y, exposure=exposure)
    assert widget.code == "hs.fit(y, exposure=exposure)"
    controls(widget)["method"].value = "hs"
    assert "`exposure`" in words(widget)
    assert_code_gives_the_fit(widget, y=y, exposure=exposure)


def upload(widget, name, text):
    controls(widget)["Your file"].value = [{"name": name, "content": text.encode()}]


def test_with_no_data_it_offers_examples_and_an_upload(tmp_path, monkeypatch):
    widget = hs.explore()
    for example in controls(widget)["data"].options:
        controls(widget)["data"].value = example
        assert_code_gives_the_fit(widget)

    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame({"day": pd.date_range("2020", periods=60), "a": DATA.y, "b": -DATA.y})
    table.to_csv("mine.csv", index=False)
    upload(widget, "mine.csv", (tmp_path / "mine.csv").read_bytes().decode())
    assert widget.code == "hs.fit('a', 'day', data=hs.read_table('mine.csv'))"
    controls(widget)["y"].value = "b"
    assert_allclose(widget.fit.observed, table.b)
    assert_code_gives_the_fit(widget)

    upload(widget, "words.csv", "name,town\nAda,Bath\nBo,York\n")
    assert 'role="alert"' in words(widget)
    with pytest.raises(ValueError, match="no fit"):
        widget.fit.summary()
    with pytest.raises(TypeError, match="`y` is missing"):
        hs.explore(data=table)


def test_an_upload_asks_what_the_file_cannot_settle():
    widget = hs.explore()
    rows = [
        f"{day:02}/{month:02}/2020,{day * month % 7}" for month in (1, 3) for day in (2, 5, 7, 11)
    ]
    upload(widget, "dates.csv", "\n".join(["day,y", *rows]))
    assert "date_order" in words(widget)
    controls(widget)["date_order"].value = "dmy"
    assert widget.fit.levels[0] == pd.Timestamp("2020-01-02") and "date_order='dmy'" in widget.code


def test_an_upload_shows_the_readers_warnings():
    widget = hs.explore()
    rows = [f"{k + 1},{k * k},{-99 if k == 5 else k % 4}" for k in range(30)]
    upload(widget, "codes.csv", "\n".join(["row,dose,y", *rows]))
    assert "-99" in words(widget) and widget.code.startswith("hs.fit('y', 'dose'")
    controls(widget)["missing"].value = "-99"
    assert widget.fit.layout.n == 29 and "looks like a code" not in words(widget)


def test_the_code_asks_for_an_upload_that_is_not_at_hand(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, widget = DATA.to_csv(index=False), hs.explore()
    (tmp_path / "elsewhere.csv").write_text(text)
    (tmp_path / "mine.csv").write_text(text.replace("1", "2"))  # Another file of that name and size
    upload(widget, "mine.csv", text)
    assert widget.code.endswith("hs.read_table(YOUR_FILE_PATH))  # Fill in YOUR_FILE_PATH.")
    assert_code_gives_the_fit(widget, YOUR_FILE_PATH="elsewhere.csv")


@pytest.mark.parametrize(
    "first", [{"id": np.arange(60) * 37 % 61}, {"n": range(1, 61)}, {"day": np.arange(60) * 2}]
)
def test_values_that_are_text_are_reported_and_nothing_takes_their_place(first):
    widget = hs.explore()
    table = pd.DataFrame({**first, "weight": [f"{70 + y:.1f} kg" for y in DATA.y]})
    upload(widget, "people.csv", table.to_csv(index=False))
    assert re.search(r"weight.*holds text, such as .* kg", words(widget))
    assert widget.explorer is None


def test_a_failed_reading_leaves_no_table_to_fit():
    control = controls(widget := hs.explore())
    upload(widget, "mine.csv", DATA.to_csv(index=False))
    control["sheet"].value = "Summary"
    assert control["y"].disabled
    control["y"].value = "mean"
    assert widget.explorer is None and "`sheet`" in words(widget)
    control["sheet"].value = ""
    assert_allclose(widget.fit.observed, DATA["mean"])


def test_each_option_of_the_reader_has_a_control():
    options = signature(hs.read_table).parameters.keys() - {"path", "columns"}
    assert options <= controls(hs.explore()).keys()


def test_advice_without_a_control_says_so():
    upload(widget := hs.explore(), "short.csv", "x,y\n1,4.5\n2,3.5\n")
    assert re.search("no control here for .*`sigma2`", words(widget))


def test_the_defaults_view_shows_its_doubts():
    widget = hs.explore(DATA.y.to_numpy(), np.r_[:59, 10**6], method="auto")
    assert widget.fit.flags and all(escape(flag) in words(widget) for flag in widget.fit.flags)


@pytest.mark.parametrize(
    ("x", "unit"),
    [
        (np.arange(60), "steps"),
        (np.arange(60) / 4, "steps of 0.25"),
        (LEVELS["numbers"], "units of x"),
        (LEVELS["dates"], "days"),
        (LEVELS["periods"], "quarters"),
        (LEVELS["durations"], "hours"),
        (pd.date_range("2020", periods=60, freq="MS"), "months"),
        (pd.date_range("2020", periods=60, freq="15min"), "steps of 15 minutes"),
    ],
)
def test_the_resolution_slider_names_its_unit(x, unit):
    slider = controls(hs.explore(DATA.y.to_numpy(), x, method="auto"))["resolution"]
    assert slider.description == f"resolution, in {unit}"


def test_an_upload_with_years_along_its_header():
    widget, values = hs.explore(), np.random.default_rng(0).normal(size=(2, 12))
    upload(widget, "wide.csv", pd.DataFrame(values, ["a", "b"], range(2000, 2012)).to_csv())
    assert widget.fit.levels.tolist() == [*range(2000, 2012)]
    assert "same year are averaged" in words(widget)


def test_very_short_series():
    y = DATA.y.to_numpy()[:7]
    widget = hs.explore(y)
    controls(widget)["order"].value = 6
    assert widget.fit.order == 6
    assert_code_gives_the_fit(widget, y=y)
    widget = hs.explore(y[:3], q=1)
    controls(widget)["method"].value = "auto"
    assert "too little data" in words(widget) and widget.fit.method == "hs"


def test_every_static_frame_is_drawn_at_its_sliders(monkeypatch):
    monkeypatch.setenv("HYBRIDSHRINK_STATIC", "1")
    page = hs.explore(DATA.y, order=4, sliders=["threshold", "alpha"])._repr_mimebundle_()
    book = json.loads(re.search(r'json">(.*)</script>', page["text/html"])[1])
    methods, ts, alphas = book["texts"]
    seen = set()
    for (method, t, alpha), _, (caption, *_) in book["frames"]:
        if methods[method] == "hybrid shrinkage":
            assert f"t = {ts[t]}, α = {alphas[alpha]}:" in book["pieces"][caption]
            seen.add((t, alpha))
    assert len(seen) == len(ts) * len(alphas)


@pytest.mark.parametrize("name", LEVELS)
def test_the_resolution_slider(name):
    y, x = DATA.y.to_numpy(), LEVELS[name]
    widget = hs.explore(y, x, period=False)
    slider, before = controls(widget)["resolution"], picture(widget)
    slider.value = slider.options[-1]
    assert f"resolution={slider.value}" in widget.code and picture(widget) != before
    assert_code_gives_the_fit(widget, y=y, x=x)
    slider.value = "off"
    assert widget.code == "hs.fit(y, x, period=False)"


@pytest.mark.parametrize("resolution", [None, 17, "2 years"])
def test_the_static_default_has_one_frame_wherever_its_controls_can_go(monkeypatch, resolution):
    monkeypatch.setenv("HYBRIDSHRINK_STATIC", "1")
    y = pd.Series(np.random.default_rng(0).normal(size=60), LEVELS["periods"])
    page = hs.explore(y, method="auto", resolution=resolution)._repr_mimebundle_()["text/html"]
    book = json.loads(re.search(r'json">(.*)</script>', page)[1])
    assert f">{resolution or 'off'}</output>" in page
    frames = [places for places, *_ in book["frames"]]
    (start,) = [places for places in frames if None not in places]
    for places in frames:
        state = [s if k is None else k for k, s in zip(places, start, strict=True)]
        for i in (i for i, k in enumerate(places) if k is not None):
            for value in range(len(book["texts"][i])):
                moved = [*state[:i], value, *state[i + 1 :]]
                hits = [all(k in (None, m) for k, m in zip(f, moved, strict=True)) for f in frames]
                assert sum(hits) == 1


def test_one_outlier_leaves_the_noise_panel_and_its_caption_readable():
    sales = hs.datasets.wine()
    fit = hs.fit(sales.mask(sales.index == "1983-05", 100 * sales))
    _draw_noise(fit, ax := Figure().add_subplot())
    assert ax.get_ylim()[1] < 6 * fit.noise.sd.max() and len(ax.lines[1].get_xdata())
    assert re.search(r"; noise: [^;]+, \d outliers? \(set aside\)", default_caption(fit))
