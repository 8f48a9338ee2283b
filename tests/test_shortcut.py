"""Simple seasonal series, fitted a batch at a time, against `fit` and against the full search."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hybridshrink as hs
from hybridshrink._auto.averaging import average
from hybridshrink._auto.contest import Allowed
from hybridshrink._auto.sample import Sample
from hybridshrink._auto.shortcut import simple_reading
from hybridshrink.layout import make_layout

T = np.arange(150)


def pixels(count, period=12, seed=0):
    """True means, and data with gaps of their own, some of them at the ends."""
    rng = np.random.default_rng(seed)
    phase, tilt = rng.uniform(-1, 1, (2, count, 1))
    truth = 4 + tilt * T / 150 + np.exp(np.sin(2 * np.pi * T / period + phase))
    data = rng.normal(truth, 0.25)
    return truth, np.where(rng.random(data.shape) < 0.2, np.nan, data)


def is_simple(y, x=None):
    return simple_reading(Sample(make_layout(y, x)), Allowed(), None) is not None


def test_it_agrees_with_the_full_search():
    truth, data = pixels(24)
    simple = [(m, make_layout(y)) for m, y in zip(truth, data, strict=True) if is_simple(y)]
    assert len(simple) >= 20
    apart, errors = [], []
    for means, layout in simple:
        quick, full = average(layout), average(layout, shortcut=False)
        assert quick.periods == full.periods == (12,)
        assert_allclose(quick.sigma2, full.sigma2, rtol=0.05)
        apart.append(np.mean((quick.means - full.means) ** 2))
        errors.append(np.mean((full.means - means[layout.used]) ** 2))
    assert np.mean(apart) < 0.03 * np.mean(errors)


SIXTEEN_DAYS = pd.date_range("2001", periods=150, freq="16D")
LAYOUTS = {
    "steps": (None, 12, {}),
    "told": (None, 12.5, {"period": 12.5}),
    "plain": (None, 12, {"noise": "plain"}),
    "months": (pd.period_range("2001", periods=150, freq="M"), 12, {}),
    "a year that is not whole steps": (SIXTEEN_DAYS, 365.25 / 16, {}),
    "descending": (-0.5 * T, 12, {}),
    "rows absent for all": (np.delete(np.arange(162), [40, *range(90, 101)]), 12, {}),
}


@pytest.mark.parametrize("of", ["mean", "trend", "season", "filled"])
@pytest.mark.parametrize("name", LAYOUTS)
def test_a_stack_equals_its_fits(name, of):
    x, period, options = LAYOUTS[name]
    _, data = pixels(7, period)
    weights = np.random.default_rng(1).choice(
        [0, 0.9, 1, 1.1], data.shape, p=[0.04, 0.32, 0.32, 0.32]
    )
    data[0, :30] = data[1, 1::2] = data[2, 50:80] = np.nan  # Shorter; on a wider grid; with a hole
    data[3, 70] = 30
    fits = [hs.fit(y, x, weights=w, **options) for y, w in zip(data, weights, strict=True)]
    expected = [f.filled if of == "filled" else f.predict(T if x is None else x, of) for f in fits]
    assert_allclose(hs.smooth(data, x, weights=weights, of=of, **options), expected, atol=1e-9)


def test_a_period_that_is_not_round_and_a_season_that_scales():
    trend, wave = 3 + T / 40, np.sin(2 * np.pi * T / 12.13)
    truth = trend * (1 + 0.3 * wave)
    data = np.random.default_rng(0).normal(truth, 0.2, (6, 150))
    assert sum(map(is_simple, data)) >= 5
    fits = [hs.fit(y) for y in data]
    assert_allclose([fit.periods for fit in fits], 12.13, atol=0.03)
    assert all("in proportion to the trend" in str(fit.summary()) for fit in fits)
    smoothed = hs.smooth(data)
    assert_allclose(smoothed, [fit.fitted for fit in fits], atol=1e-9)
    assert np.sum((smoothed - truth) ** 2) / 6 / 0.2**2 < 10  # The true form has five parameters.


def test_a_calendars_year_is_simple():
    assert sum(is_simple(y, SIXTEEN_DAYS) for y in pixels(10, 365.25 / 16)[1]) >= 7


@pytest.mark.parametrize(("unit", "origin"), [(1e-90, 0), (1e90, 0), (-1, 0), (1, 1e7)])
def test_units_change_nothing(unit, origin):
    y = pixels(1)[1][0]
    assert is_simple(y) and is_simple(origin + unit * y)
    assert_allclose((hs.fit(origin + unit * y).fitted - origin) / unit, hs.fit(y).fitted, atol=1e-6)


CHANGES = {
    "a kink": lambda m, e: m + np.abs(T - 60) / 8 + e,
    "a season that fades": lambda m, e: m * (1 - T / 250) + T / 60 + e,
    "correlated noise": lambda m, e: m + e + 0.7 * np.roll(e, 1),
    "uneven noise": lambda m, e: m + e * np.geomspace(0.4, 2.5, 150),
    "whole numbers": lambda m, e: np.rint(100 * (m + e)),
    "no noise": lambda m, e: m,
    "a phase never seen": lambda m, e: np.where(T % 12 < 2, np.nan, m + e),
}


@pytest.mark.parametrize("change", CHANGES)
def test_anything_more_goes_to_the_full_search(change):
    means, noise = pixels(1)[0][0], np.random.default_rng(2).normal(0, 0.2, 150)
    assert is_simple(means + noise)
    assert not is_simple(CHANGES[change](means, noise))


def test_a_simple_fit_answers_everything_and_can_be_stored():
    truth, data = pixels(1)
    fit = hs.fit(data[0])
    stored = pickle.loads(pickle.dumps(fit))
    low, high = stored.interval(x=T)
    assert np.mean((low < truth[0]) & (truth[0] < high)) > 0.85
    assert_allclose(stored.fitted, fit.fitted)
    assert_allclose(stored.trend + stored.season, fit.means)
    assert "12 steps" in str(stored.summary()) and stored.breaks.empty
