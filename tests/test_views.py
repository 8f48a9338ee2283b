"""Plots and the explorer, without a browser."""

import json
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from ipywidgets import HTML, Image
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import hybridshrink as hs
from hybridshrink._widgets.default_panels import _draw_noise, default_caption
from hybridshrink.rules import RULES, Rule
from hybridshrink.shrinkage import james_stein

DATA = hs.datasets.very_wiggly(60)
LEVELS = {
    "numbers": np.arange(60.0) ** 1.5,
    "tied": np.arange(60) // 12,
    "dates": pd.date_range("2020", periods=60, tz="Asia/Tokyo"),
    "periods": pd.period_range("2020", periods=60, freq="Q"),
    "durations": pd.timedelta_range(0, periods=60, freq="h"),
    "categories": pd.Categorical([f"${k // 6}^$" for k in range(60)], ordered=True),
}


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
    fit = eval(widget.code, {"hs": hs, **names})
    assert_allclose(fit.means, widget.fit.means, atol=1e-9)
    assert fit.method == "auto" or f"estimated risk {fit.risk:.3g}" in words(widget)


@pytest.mark.parametrize("name", LEVELS)
@pytest.mark.parametrize("method", ["auto", "hs"])
def test_plots_draw_the_fit(name, method):
    fit = hs.fit(DATA.y.to_numpy(), LEVELS[name], method=method)
    ax, figure = fit.plot(), fit.plot_diagnostics()
    ax.figure.canvas.draw()
    figure.canvas.draw()
    points, line = (artist.get_xydata() for artist in ax.lines[:2])
    assert_allclose(np.interp(np.unique(points[:, 0]), *line.T), fit.means)
    assert all(panel.has_data() for panel in figure.axes)
    plt.close("all")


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
    assert_allclose(widget.fit.means, hs.fit(DATA.y, method=method, q=30).means, atol=1e-9)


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
        assert 'role="alert"' not in words(widget)
        assert not re.search(r"\.\d{8}", widget.code), widget.code
        assert_code_gives_the_fit(widget, y=DATA.y, penalty=matrix)


@pytest.mark.parametrize(
    ("method", "live"), [("pls", "νq"), ("ms", "q"), ("st", "tq"), ("hs", "tαq")]
)
def test_unused_sliders_are_grey(method, live):
    control = controls(hs.explore(DATA.y, method=method))
    assert "".join(name for name in "νtαq" if not control[name].disabled) == live


def test_the_default_is_drawn_beside_the_papers_methods():
    widget = hs.explore(DATA.y)
    before = picture(widget)
    assert widget.code == "hs.fit(y, method='hs')" and "the default's fit" in words(widget)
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
    file = {"name": name, "type": "", "size": len(text), "content": memoryview(text.encode())}
    controls(widget)["Your file"].value = [{**file, "last_modified": pd.Timestamp(0, tz="UTC")}]


def test_with_no_data_it_offers_examples_and_an_upload(tmp_path, monkeypatch):
    widget = hs.explore()
    for example in controls(widget)["data"].options:
        controls(widget)["data"].value = example
        assert_code_gives_the_fit(widget)

    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame({"day": pd.date_range("2020", periods=60), "a": DATA.y, "b": -DATA.y})
    table.to_csv("mine.csv", index=False)
    upload(widget, "mine.csv", table.to_csv(index=False))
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
    assert widget.fit.layout.n == 29 and 'role="alert"' not in words(widget)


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


@pytest.mark.parametrize("where", ["left", "center", "right"])
def test_a_title_clears_the_legend(where):
    ax = hs.fit(DATA.y).plot()
    title = ax.set_title("A title that is long enough to reach the legend", loc=where)
    ax.figure.canvas.draw()
    assert not title.get_window_extent().overlaps(ax.get_legend().get_window_extent())
    assert title.get_window_extent().y1 <= ax.figure.bbox.y1
    plt.close(ax.figure)


@pytest.mark.parametrize("kind", ["numbers", "dates"])
def test_a_row_of_tiny_exposure_does_not_set_the_axis(kind):
    years = np.full(60, 1000.0)
    deaths = np.random.default_rng(0).poisson(np.linspace(10, 50, 60))
    years[40], deaths[40] = 0.2, 1
    fit = hs.fit(deaths, LEVELS[kind], exposure=years)
    for ax in fit.plot(), *fit.plot_decomposition().axes:
        assert ax.get_ylim()[1] < 0.2
        assert [len(line.get_xdata()) for line in ax.lines if line.get_marker() == "^"] == [1]
    plt.close("all")


@pytest.mark.parametrize(
    "x, scale",
    [
        (np.geomspace(0.01, 100, 9), "symlog"),
        (np.r_[0, np.geomspace(1e-9, 1e-5, 8)], "symlog"),
        (np.arange(1, 10_001), "linear"),
        (np.geomspace(1, 30, 9), "linear"),
        (np.r_[-1, np.geomspace(0.01, 100, 8)], "linear"),
    ],
)
def test_doses_get_a_log_axis(x, scale):
    y = np.linspace(1, 0, len(x)).repeat(3) + np.random.default_rng(0).normal(0, 0.05, 3 * len(x))
    ax = hs.fit(y, x.repeat(3)).plot()
    assert ax.get_xscale() == scale
    if scale == "symlog":  # Every dose is on the page, well clear of the next.
        ax.autoscale_view()
        page = (ax.transScale + ax.transLimits).transform(np.c_[x, x])[:, 0]
        assert 0 < page[0] < page[-1] < 1 and np.diff(page).min() > 0.05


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


@pytest.mark.parametrize("name", LEVELS)
def test_marks_and_differences_take_any_levels(name):
    x, noise = LEVELS[name], np.random.default_rng(0).normal(0, 0.05, (2, 60))
    a, b = (hs.fit(np.sin(np.arange(60) / 19) + shift, x) for shift in (noise[0] + 1, noise[1]))
    ax = a.plot(simultaneous=True, mark=["breaks", "bends", "peaks"])
    curve, top = ax.lines[1].get_xydata(), ax.lines[-1].get_xydata()
    assert_allclose(top[0], curve[curve[:, 1].argmax()], rtol=0.05)
    band = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert band.max() == pytest.approx(a.interval(simultaneous=True)[1].max(), rel=0.02)
    assert_allclose(hs.plots.plot_difference(a, b).lines[1].get_ydata(), 1, atol=0.15)
    plt.close("all")


def test_breaks_and_bends_are_marked_where_they_are():
    t, noise = np.arange(120), np.random.default_rng(1).normal(0, 0.01, 120)
    for name, curve in ("breaks", t >= 50), ("bends", -np.abs(t - 50) / 5):
        (line,) = hs.fit(curve + noise).plot(mark=name).collections[-1].get_segments()
        assert_allclose(line, [[50, 0], [50, 1]])
    plt.close("all")
