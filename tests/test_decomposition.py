"""The trend, the season, the peaks and the parts mean what a reader expects."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter
from scipy.special import expit

import hybridshrink as hs

QUANTITIES = "mean", "trend", "season", "slope", "trend_slope"


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


def test_late_reports_leave_the_trend_alone():
    truth = 200 + 150 * np.sin(np.arange(280) / 35)
    weeks = np.random.default_rng(0).poisson(truth).reshape(-1, 7)
    weeks[20:, 2] += weeks[20:, :2].sum(axis=1)
    weeks[20:, :2] = 0
    trend = hs.fit(weeks.ravel()).trend
    assert trend.max() == pytest.approx(350, abs=20) and rms(trend / truth - 1) < 0.07


@pytest.mark.parametrize("link", ["log", "logit"])
def test_the_trend_is_the_mean_over_a_cycle(link):
    rng, i = np.random.default_rng(0), np.arange(360)
    inverse = np.exp if link == "log" else expit

    def mean(phase):  # The season grows.
        return inverse(i / 200 - 2 + (1 + i / 360) * np.sin(np.pi * phase / 6))

    if link == "log":
        fit = hs.fit(rng.poisson(2000 * mean(i)), exposure=2000, period=12)
    else:
        fit = hs.fit(rng.binomial(2000, mean(i)), trials=2000, period=12)
    assert rms(fit.trend / mean(np.arange(12)[:, None]).mean(axis=0) - 1) < 0.02
    assert_allclose(fit.trend + fit.season, fit.means)


def test_a_weak_yearly_swing_of_rain_is_never_left_in_the_trend():
    days, found = pd.date_range("2000", periods=6 * 365), 0
    turns = np.exp(2j * np.pi * np.arange(len(days)) / 365.25)
    for seed in range(6):
        rng = np.random.default_rng(seed)
        wet = rng.random(len(days)) < 0.4 * (1 + 0.3 * turns.imag)
        fit = hs.fit(rng.gamma(0.7, 5, len(days)) * wet, days)
        left = fit.trend - np.polyval(np.polyfit(range(len(days)), fit.trend, 5), range(len(days)))
        assert 2 * abs(left @ turns) / len(days) < 0.05  # The swing itself is 0.42.
        found += fit.periods == (365.25,)
    assert found >= 3


def shop(weeks=6):
    i = np.arange(weeks * 168)
    hour, weekend = i % 24, i // 24 % 7 >= 5
    truth = (200 + 150 * np.exp(-((hour - 12.5) ** 2) / 4)) * np.where(weekend, 1.4, 1)
    truth[(hour < 7) | (hour > 17)] = 0
    return truth, truth * (1 + 0.2 * np.random.default_rng(0).normal(size=len(i)))


def test_closed_hours_are_fitted_as_well_as_if_they_were_missing():
    truth, y = shop()
    fit, shut = hs.fit(y), truth == 0
    assert rms(fit.means - truth) < 12 and fit.periods == (168, 24) and not fit.flags
    assert_allclose(fit.means[~shut], hs.fit(np.where(shut, np.nan, y)).means, atol=3)
    assert_allclose(fit.trend, truth.mean(), rtol=0.06)  # A week's mean has an error of 2.3%.
    assert not fit.draws(3, of="observation")[:, shut].any()
    assert not fit.quantiles([0.01, 0.99], [2000 * 24 + 2]).to_numpy().any()
    twin, x = pickle.loads(pickle.dumps(fit)), np.arange(-30, 1100) + 0.2
    for of in QUANTITIES:
        (lower, upper), values = fit.interval(x=x, of=of), twin.predict(x, of)
        assert ((lower <= values) & (values <= upper)).all()
    assert np.isfinite(list(fit.parts.values())).all() and "closed" in fit.summary()


def test_closed_hours_work_with_gaps_covariates_and_a_holiday():
    truth, y = shop()
    offer, holiday = np.arange(len(y)) // 24 % 5 == 0, np.arange(len(y)) // 168 == 3
    y = np.where(np.arange(len(y)) % 13 == 0, np.nan, y * 1.5**offer * ~holiday)
    fit = hs.fit(y, covariates={"offer": offer})
    assert fit.effects.ratio["offer"] == pytest.approx(1.5, rel=0.1)
    assert not fit.filled[truth == 0].any() and fit.fitted[holiday].mean() < 5
    assert np.isfinite([fit.trend, *fit.interval(of="trend")]).all() and fit.trend[590] < 80


@pytest.mark.parametrize("swing", [0, 0.35])
def test_sunlight_has_few_outliers_and_keeps_its_total(swing):
    days = np.arange(48 * 60) / 48
    height = np.sin(2 * np.pi * (days - 0.25)) + swing * np.sin(2 * np.pi * days / 60)
    clouds = lfilter([0.2], [1, -0.98], np.random.default_rng(0).normal(size=len(days)))
    y = np.round(700 * height.clip(0) * expit(1 + 1.5 * clouds))
    fit = hs.fit(y)
    assert fit.noise.outliers.sum() < 10 and fit.means.sum() == pytest.approx(y.sum(), rel=0.02)
    assert fit.means[y == 0].mean() < 1 and rms(fit.residuals) < y.std() / 4
    assert fit.trend.mean() == pytest.approx(y.mean(), rel=0.1)


@pytest.mark.parametrize("mean", [0.1, 3])
def test_the_zeros_of_small_counts_are_not_closed_hours(mean):
    y = np.random.default_rng(0).poisson(mean * np.exp(2 * np.sin(np.arange(1500) * np.pi / 12)))
    assert hs.fit(y).means.min() > 0


@pytest.mark.parametrize("heap", [1.5, 3])
def test_heaped_ages_keep_their_total(heap):
    age = np.arange(90)
    means = (
        5000
        * np.exp(-((age / 55) ** 2))
        * np.select([age % 10 == 0, age % 5 == 0], [1.3 * heap, heap], 0.8)
    )
    y = np.random.default_rng(0).poisson(means)
    fit = hs.fit(y, resolution=20, period=False)
    assert fit.means.sum() == pytest.approx(y.sum(), rel=0.02)


def test_a_stray_count_is_still_an_outlier():
    y = np.random.default_rng(0).poisson(500, 90)
    y[[11, 30, 34, 62, 80]] = 9999
    assert_allclose(hs.fit(y, resolution=20, period=False).means, 500, rtol=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_a_stretch_that_the_shape_flattens_has_no_bend(seed):
    truth = np.interp(np.arange(100), [0, 40, 48, 56, 99], [0, 40, 30, 30, 70])
    y = truth + np.random.default_rng(seed).normal(0, 0.3, 100)
    assert (hs.fit(y, shape="increasing").bends["size"] != 0).all()


def test_peaks_have_their_prominence_and_their_width_in_units_of_x():
    x = np.arange(400) / 4
    truth = 10 * np.exp(-((x - 30) ** 2) / 18) + 4 * np.exp(-((x - 70) ** 2) / 72)
    y = truth + np.random.default_rng(0).normal(0, 0.1, 400)
    days = pd.Timestamp("2020") + pd.to_timedelta(x, "D")
    for peaks in hs.fit(y, x).peaks(), hs.fit(-y, days).peaks(troughs=True):
        found = peaks.nlargest(2, "prominence")[["prominence", "width"]]
        assert_allclose(found, [[10, 2.355 * 3], [4, 2.355 * 6]], rtol=0.05)


def test_peaks_simulate_the_levels_and_not_the_rows():
    x = np.arange(20_000) % 10
    fit = hs.fit(np.sin(x / 2) + np.random.default_rng(0).normal(size=len(x)), x, noise="plain")
    assert fit._answers.effort() == 10
    assert_allclose(fit.peaks().level, [np.pi], atol=0.4)


RELEASED = ["smooth", "steps", "kinks", "waves", "rough", "robust", "walk", "growth"]


@pytest.mark.parametrize(
    "options", [{}, {"cyclic": 40}, {"period": 8}, {"sigma2": 1}, {"exposure": 2}]
)
def test_every_released_part_is_a_fit_and_the_weights_give_the_trend(options):
    truth = 50 + 30 * np.sin(np.arange(80) * np.pi / 20)
    fit = hs.fit(np.random.default_rng(0).poisson(truth), **options)
    assert list(fit.parts)[:8] == RELEASED
    assert_array_equal(fit.components.index, list(fit.parts))
    assert fit.components.weight["growth"] == 0
    assert all(rms(part - fit.trend) < 0.6 * fit.trend.std() for part in fit.parts.values())
    if "cyclic" not in options:
        assert_allclose(fit.components.weight @ np.array(list(fit.parts.values())), fit.trend)
    assert rms(fit.parts["growth"] - fit.parts["smooth"]) > 0


@pytest.mark.parametrize(
    "y", [np.zeros(30), np.arange(30.0), [1.0, 3, 2, 5, 4, 7, 6, 9], 1.0 * (np.arange(40) == 9)]
)
def test_odd_data_have_every_released_part(y):
    assert np.isfinite([hs.fit(y).parts[name] for name in RELEASED]).all()


def test_slow_swings_about_a_line_on_the_log_scale_leave_it_a_mean():
    y = np.random.default_rng(0).poisson(4 * np.exp(np.sin(np.arange(336) / 60)))
    assert hs.fit(y, trend="linear").means.sum() == pytest.approx(y.sum(), rel=0.1)
