"""Draws, simultaneous bands, peaks, crossings, bends and differences, against known curves."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from scipy.stats import norm

import hybridshrink as hs

T = np.arange(120.0)


def hill(x):
    """Peaks at 50, and passes half its height at 50 ± HALF."""
    return 4 * np.exp(-(((x - 50) / 20) ** 2))


HALF = 20 * np.sqrt(np.log(2))


def noisy(curve, sd=0.2, seed=0):
    return curve + np.random.default_rng(seed).normal(0, sd, len(curve))


def hill_fit(kind, seed=0):
    """A fit to `hill`, and the factor by which it is scaled."""
    rng = np.random.default_rng(seed)
    x = np.sort(rng.uniform(0, 119, 150)) if kind == "uneven" else T
    y = noisy(hill(x), seed=seed + 1)
    if kind == "counts":
        return hs.fit(rng.poisson(40 * hill(x))), 40
    if kind == "trials":
        return hs.fit(rng.binomial(200, hill(x) / 5), trials=200), 1 / 5
    if kind == "gaps":
        y[rng.random(120) < 0.2] = y[40:46] = np.nan
    options = {"bounds": {"bounds": (0, None)}, "cyclic": {"cyclic": 120}}.get(kind, {})
    return hs.fit(y, x, **options), 1


KINDS = ["plain", "counts", "trials", "gaps", "uneven", "bounds", "cyclic"]


def assert_near(row, truth, within):
    """The place is right, and its interval is short and misses by less than half its length."""
    length = row.upper - row.lower
    assert abs(row.level - truth) < within and 0 < length < 4 * within
    assert row.lower <= row.level <= row.upper
    assert row.lower - length / 2 < truth < row.upper + length / 2


@pytest.mark.parametrize("kind", KINDS)
def test_landmarks_of_a_hill(kind):
    fit, size = hill_fit(kind)
    (peak,) = fit.peaks().query(f"chance > 0.9 and height > {size}").itertuples()
    assert_near(peak, 50, 4)
    assert peak.height == pytest.approx(4 * size, rel=0.08)
    up, down = fit.crossings(2 * size).itertuples()
    assert (up.rising, down.rising) == (True, False) and min(up.chance, down.chance) > 0.99
    assert_near(up, 50 - HALF, 2)
    assert_near(down, 50 + HALF, 2)
    assert fit.crossings(10 * size).empty
    steepest = fit.peaks(of="slope").nlargest(1, "height").iloc[0]
    assert abs(steepest.level - (50 - 20 / np.sqrt(2))) < 7


@pytest.mark.parametrize("kind", KINDS)
def test_draws_agree_with_the_bands(kind):
    fit, _ = hill_fit(kind)
    draws, (lower, upper) = fit.draws(2000, seed=5), fit.interval()
    assert draws.shape == (2000, len(fit.levels))
    assert np.all(np.abs(np.median(draws, axis=0) - fit.means) <= (upper - lower) / 4 + 1e-9)
    assert 0.92 < np.mean((lower <= draws) & (draws <= upper)) < 0.98
    low, high = fit.interval(simultaneous=True)
    assert np.all(low <= lower + 1e-9) and np.all(high >= upper - 1e-9)
    assert 0.91 < np.mean(((low <= draws) & (draws <= high)).all(axis=1)) < 0.99
    assert kind not in ("counts", "trials", "bounds") or min(draws.min(), low.min()) >= 0


@pytest.mark.parametrize("kind", KINDS)
def test_answers_are_seeded_and_survive_a_pickle(kind):
    fit, size = hill_fit(kind)
    copy = pickle.loads(pickle.dumps(fit))
    assert_array_equal(copy.draws(5, seed=3), fit.draws(5, seed=3))
    assert not np.array_equal(fit.draws(5, seed=3), fit.draws(5, seed=4))
    assert_array_equal(copy.interval(simultaneous=True), fit.interval(simultaneous=True))
    assert_frame_equal(copy.peaks(), fit.peaks())
    assert_frame_equal(copy.crossings(size), fit.crossings(size))
    assert_frame_equal(copy.bends, fit.bends)


def test_the_crossing_of_a_line_has_about_the_interval_of_least_squares():
    y = noisy((T - 70) / 20, 0.5)
    (slope, start), covariance = np.polyfit(T, y, 1, cov=True)
    root = np.array([-start / slope, 1])
    reach = norm.ppf(0.975) * np.sqrt(root @ covariance @ root) / slope
    (row,) = hs.fit(y).crossings(0).itertuples()
    assert abs(row.level - root[0]) < reach
    assert 0.8 < (row.upper - row.lower) / (2 * reach) < 2.2


@pytest.mark.parametrize(
    "x",
    [
        pd.date_range("2020", periods=120),
        pd.date_range("2020", periods=120, freq="h", tz="Asia/Tokyo"),
        pd.date_range("2020", periods=120, freq="ME"),
        pd.period_range("2020", periods=120, freq="M"),
        pd.timedelta_range(0, periods=120, freq="min"),
        pd.CategoricalIndex([f"{k:03}" for k in range(120)], ordered=True),
    ],
    ids=["days", "zoned", "month ends", "periods", "durations", "categories"],
)
def test_places_come_in_the_type_of_x(x):
    y = noisy(-np.abs(T - 50) / 5, 0.01)
    fit, other = hs.fit(y, x), hs.fit(noisy(T / 50), x)
    for table, place in (fit.peaks(), 50), (fit.bends, 50), (fit.crossings(-12), 110):
        (level,) = table.level
        assert level in x[place - 3 : place + 4] or x[place - 3] < level < x[place + 3]
        assert {table[k].dtype for k in ("level", "lower", "upper") if k in table} == {x.dtype}
    assert fit.crossings(99).level.dtype == hs.difference(fit, other).level.dtype == x.dtype
    assert fit.draws(3, x=x[:2]).shape == (3, 2)


@pytest.mark.parametrize("kind", ["even", "uneven", "gaps"])
def test_a_bend_has_the_size_that_least_squares_gives(kind):
    x = np.sort(np.random.default_rng(2).uniform(0, 60, 120)) if kind == "uneven" else T / 2
    y = noisy(0.4 * np.maximum(x - 35, 0))
    kept = (T % 5 > 0) | (kind != "gaps")
    design = np.c_[np.ones(120), x, np.maximum(x - 35, 0)]
    (bend,) = hs.fit(np.where(kept, y, np.nan), x).bends.itertuples()
    assert abs(bend.level - 35) < 1.5
    assert bend.size == pytest.approx(np.linalg.lstsq(design[kept], y[kept])[0][2], rel=0.2)


def test_a_line_has_no_sure_landmarks():
    fits = [hs.fit(noisy(T / 30, seed=seed)) for seed in range(10)]
    assert sum((pd.concat([f.peaks(), f.bends]).chance > 0.9).any() for f in fits) <= 1


def test_troughs_mirror_peaks():
    trough = hs.fit(noisy(-hill(T))).peaks(troughs=True).nsmallest(1, "height").iloc[0]
    assert_near(trough, 50, 4)
    assert trough.height == pytest.approx(-4, rel=0.08)


def test_a_shape_holds_in_every_draw():
    fit = hs.fit(noisy(np.tanh((T - 60) / 15), 0.3), shape="increasing", bounds=(-1, 1))
    draws = fit.draws(200)
    assert np.diff(draws).min() > -1e-9 and np.abs(draws).max() <= 1
    assert fit.peaks().empty
    (row,) = fit.crossings(0).itertuples()
    assert_near(row, 60, 3)


def test_a_peak_at_the_join_of_a_circle_is_found():
    angle = np.arange(0, 360, 3.0)
    for top in 0, 6, 180:
        fit = hs.fit(noisy(np.cos(np.radians(angle - top)), 0.1), angle, cyclic=360)
        (level,) = fit.peaks().query("chance > 0.9").level
        assert abs((level - top + 180) % 360 - 180) < 15


@pytest.mark.parametrize("kind", KINDS)
def test_two_samples_of_one_curve_do_not_differ(kind):
    (a, _), (b, _) = hill_fit(kind), hill_fit(kind, seed=10)
    table = hs.difference(a, b, level=0.999)
    assert (table.lower <= 0).all() and (table.upper >= 0).all()
    assert_allclose(table.difference, a.predict(table.level) - b.predict(table.level))


def test_a_difference_has_the_spread_of_the_draws():
    a, b = hs.fit(noisy(hill(T) + 1)), hs.fit(noisy(hill(T + 20), seed=1), T + 20)
    table = hs.difference(a, b, simultaneous=False)
    assert_array_equal(table.level, T[20:])
    assert (table.lower > 0).all() and abs(table.difference.mean() - 1) < 0.1
    gaps = a.draws(3000, table.level, seed=1) - b.draws(3000, table.level, seed=2)
    assert_allclose(table.upper - table.lower, 2 * 1.96 * gaps.std(axis=0), rtol=0.15)


def test_resolution_drops_short_swings_and_keeps_long_ones():
    t = np.arange(400)
    slow, y = np.sin(t / 50), noisy(np.sin(t / 50) + 0.5 * np.sin(t**1.3 / 25), 0.1)
    assert np.std(hs.fit(y, period=False).means - slow) > 0.25
    fit = hs.fit(y, period=False, resolution=60)
    assert np.std(fit.means - slow) < 0.13 and fit.breaks.empty
    days = pd.date_range("2020", periods=400)
    assert_allclose(hs.fit(y, days, period=False, resolution="60 days").means, fit.means)
    options = {"period": False, "resolution": 60}
    assert_allclose(hs.smooth(y, **options), fit.means)
    assert_allclose(hs.fit_groups(y, by=np.zeros(400), **options)[0].means, fit.means)
    assert_allclose(hs.HybridShrinkRegressor(**options).fit(t[:, None], y).fit_.means, fit.means)


@pytest.mark.parametrize(
    "ask",
    [
        lambda fit: fit.draws(),
        lambda fit: fit.peaks(),
        lambda fit: fit.crossings(1),
        lambda fit: fit.bends,
        lambda fit: fit.interval(simultaneous=True),
        lambda fit: fit.plot(mark="peaks"),
        lambda fit: hs.difference(fit, fit),
        lambda fit: hs.fit(T, method=fit.method, resolution=5),
    ],
)
@pytest.mark.parametrize("method", ["pls", "hs"])
def test_named_methods_refuse(method, ask):
    with pytest.raises(ValueError, match=r"auto|default"):
        ask(hs.fit(noisy(hill(T)), method=method))


@pytest.mark.parametrize(
    ("name", "ask"),
    [
        ("n", lambda fit: fit.draws(0)),
        ("seed", lambda fit: fit.draws(seed=-1)),
        ("of", lambda fit: fit.peaks(of="observation")),
        ("level", lambda fit: fit.peaks(level=95)),
        ("value", lambda fit: fit.crossings(np.nan)),
        ("mark", lambda fit: fit.plot(mark="peak")),
        ("b", lambda fit: hs.difference(fit, T)),
        ("resolution", lambda fit: hs.fit(T, resolution=0)),
    ],
)
def test_bad_arguments_are_named(name, ask):
    with pytest.raises((TypeError, ValueError), match=f"`{name}`"):
        ask(hill_fit("plain")[0])


def test_the_interval_for_a_flat_top_takes_in_all_of_it():
    fit = hs.fit(noisy(hill(T)), bounds=(None, 3))
    (peak,) = fit.peaks().query("height == 3").itertuples()
    flat = T[fit.means == 3]
    assert len(flat) > 10 and peak.lower <= flat[0] and flat[-1] <= peak.upper
