"""Plots and the explorer, without a browser."""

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


def controls(widget):
    found = [*widget.children, *widget.children[0].children]
    return {getattr(control, "description", ""): control for control in found}


def picture(widget):
    return bytes(widget.children[-2].value)


@pytest.mark.parametrize("name", LEVELS)
@pytest.mark.parametrize("method", ["auto", "hs"])
def test_plots_draw_the_fit(name, method):
    fit = hs.fit(DATA.y.to_numpy(), LEVELS[name], method=method)
    ax, figure = fit.plot(), fit.plot_diagnostics()
    ax.figure.canvas.draw()
    figure.canvas.draw()
    assert_allclose(ax.lines[1].get_ydata(), fit.means)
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
        assert_allclose(eval(widget.code, {"hs": hs, "y": y, "x": x}).means, widget.fit.means)
    assert plt.get_fignums() == figures


@pytest.mark.parametrize("method", ["pls", "ms", "st", "hs"])
def test_the_button_returns_to_the_adaptive_choice(method):
    widget = hs.explore("y", "x", data=DATA, truth="mean")
    control = controls(widget)
    control["order"].value, control["q"].value, control["t"].value = 1, 30, 0.1
    control["method"].value = method
    control["Adaptive choice"].click()
    assert_allclose(widget.fit.means, hs.fit(DATA.y, method=method, q=30).means, atol=1e-9)
