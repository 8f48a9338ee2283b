"""The plots."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hybridshrink as hs

DATA = hs.datasets.very_wiggly(60)
LEVELS = {
    "numbers": np.arange(60.0) ** 1.5,
    "tied": np.arange(60) // 12,
    "dates": pd.date_range("2020", periods=60, tz="Asia/Tokyo"),
    "periods": pd.period_range("2020", periods=60, freq="Q"),
    "durations": pd.timedelta_range(0, periods=60, freq="h"),
    "categories": pd.Categorical([f"${k // 6}^$" for k in range(60)], ordered=True),
}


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


def test_doubts_are_drawn_and_fit_on_the_page():
    x = pd.Series(np.r_[:59, 10**6], name="price in $ or $")
    fit = hs.fit(DATA.y, x)
    assert fit.flags
    for ax in fit.plot(), fit.plot_decomposition().axes[-1]:
        ax.figure.canvas.draw()
        (note,) = ax.texts
        assert all(flag.split()[-1] in note.get_text() for flag in fit.flags)
        box, page = note.get_window_extent(), ax.figure.bbox
        assert page.contains(*box.min) and page.contains(*box.max)
        assert box.y1 <= ax.xaxis.label.get_window_extent().y0
    (note,) = fit.plot(plt.subplots()[1]).texts
    assert f"{len(fit.flags)} doubt" in note.get_text()
    assert not hs.fit(hs.datasets.smooth().y).plot().texts
    plt.close("all")
