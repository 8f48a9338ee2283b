"""Small inputs on which smoothers go wrong, each with its right answer."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.datasets import nile

import hybridshrink as hs
from benchmarks.signals import SIGNALS, true_means

R = np.random.default_rng
DAYS = pd.date_range("2015", "2019-12-31")


def covered(band, truth):
    return np.mean((band[0] <= truth) & (truth <= band[1]))


def test_rare_yeses_have_no_breaks():
    assert sum(len(hs.fit((R(seed).random(1000) < 0.07) * 1).breaks) for seed in range(12)) == 0


def test_infant_deaths_are_no_outlier():
    a = np.arange(100)
    rates = 0.004 * (a == 0) + 1e-4 + 2e-5 * np.exp(0.1 * a)
    assert_allclose(hs.fit(R(0).poisson(1e5 * rates), exposure=1e5).means, rates, rtol=0.2)


def test_a_tide_seen_on_three_visits():
    r = R(0)
    hours = np.sort(np.concatenate([c * 2184 + r.uniform(0, 72, 30) for c in range(3)]))
    tide, times = np.sin(2 * np.pi * hours / 12.42), pd.to_timedelta(hours, "h")
    fit = hs.fit(r.normal(tide, 0.5), pd.Timestamp("2020") + times)
    assert np.mean((fit.means - tide) ** 2) < 0.05


@pytest.mark.parametrize("p", [365, 2000])
def test_showers_have_a_flat_mean(p):
    r = R(2)
    fit = hs.fit(r.exponential(5, p) * (r.random(p) < 0.2))
    assert_allclose(fit.means, 1, atol=0.5)
    assert covered(fit.interval(), 1) > 0.8 and fit.breaks.empty


def test_copied_rows_count_once():
    t = np.arange(100)
    y = np.sin(t / 15) + R(0).normal(0, 0.3, 100)
    fit = hs.fit(y.repeat(2), t.repeat(2))
    assert_allclose(fit.interval(), hs.fit(y).interval(), atol=1e-6)
    assert "copies" in fit.flags[0]


@pytest.mark.parametrize("dated", [True, False])
def test_a_week_and_a_year_that_multiply(dated):
    week = np.array([1, 1, 1, 1.05, 1.2, 1.5, 0.6])[DAYS.day_of_week]
    truth = 100 * week * (1 + 0.2 * np.sin(2 * np.pi * np.arange(len(DAYS)) / 365.25))
    fit = hs.fit(truth * R(0).normal(1, 0.04, len(DAYS)), DAYS if dated else None)
    assert fit.periods == pytest.approx((365.25, 7), rel=0.005)
    assert_allclose(fit.trend, 105, atol=2)


def test_a_holiday_that_recurs_is_kept():
    holiday = (DAYS.month == 12) & (DAYS.day == 25)
    fit = hs.fit(np.where(holiday, 10, R(0).normal(100, 4, len(DAYS))), DAYS)
    assert_allclose(fit.means, np.where(holiday, 10, 100), atol=2)
    assert fit.predict("2020-12-25") < 15 and not fit.noise.outliers.any()


def test_a_wild_start_leaves_the_mean_alone():
    r = R(0)
    wild = np.arange(2000) < 120
    fit = hs.fit(10 + np.where(wild, 500 * r.standard_t(1, 2000), r.normal(0, 0.1, 2000)))
    assert_allclose(fit.means, 10, atol=0.5)
    lower, upper = fit.interval()
    assert covered((lower, upper), 10) > 0.9 and (upper - lower)[0] > 1.5 * (upper - lower)[1000]


def test_a_rounded_smooth_curve_has_no_breaks():
    q = np.linspace(0, 1, 3000)
    truth = 3.4 + 0.5 * q + 0.05 * np.tanh((q - 0.3) / 0.03) + 0.08 * np.tanh((q - 0.6) / 0.05)
    truth -= 0.4 * np.exp(-q / 0.02)
    fit = hs.fit(R(0).normal(truth, 1e-4).round(3))
    assert fit.breaks.empty and np.abs(fit.means - truth).max() < 1e-3


def test_the_niles_curve_shows_its_break():
    fit = hs.fit("volume", "year", data=nile.load_pandas().data)
    ((year, size, _),) = fit.breaks.itertuples(index=False)
    assert year == 1899 and fit.predict(1899) - fit.predict(1898) < 0.75 * size < -120


def test_the_band_of_a_steep_slope():
    x = np.arange(1, 41)
    rise = 1 / (1 + np.exp(-(x - 26) / 1.6))
    truth, slope = 100 + 0.5 * x + 3000 * rise, 0.5 + 3000 * rise * (1 - rise) / 1.6
    bands = [hs.fit(R(seed).normal(truth, 8), x).interval(of="slope") for seed in range(30)]
    assert 0.92 < np.mean([covered(band, slope) for band in bands]) < 0.99


def test_near_ties_do_not_swell_the_band():
    r = R(0)
    x = np.sort(np.r_[r.uniform(size=60), np.add.outer(r.uniform(size=10), 1e-6 * np.r_[:4]).flat])
    fit = hs.fit(r.normal(np.sin(6 * x), 0.2), x)
    at, between = (np.ptp(fit.interval(x=at), axis=0) for at in (x, (x[1:] + x[:-1]) / 2))
    assert (between < 1.2 * np.maximum(at[1:], at[:-1])).all()


@pytest.mark.parametrize("p", [50, 100, 200])
@pytest.mark.parametrize("name", ["Bumps", "spectrum", "Doppler"])
def test_narrow_peaks_are_kept_or_flagged(name, p):
    truth = 5 * true_means(SIGNALS[name], p)
    for seed in range(3):
        fit, plain = (hs.fit(R(seed).normal(truth), noise=noise) for noise in (None, "plain"))
        ours, theirs = (np.mean((each.means - truth) ** 2) for each in (fit, plain))
        assert ours < 2 * theirs or "set aside" in " ".join(fit.flags)


def test_replicates_show_uneven_noise():
    doses = np.repeat([0, 0.94, 1.88, 3.75, 7.5, 15, 30], [6, 3, 3, 3, 3, 3, 3])
    means = 0.4 + 7.4 / (1 + (doses / 3) ** 3)
    fits = [hs.fit(R(seed).normal(means, 0.1 + 0.12 * means), doses) for seed in range(8)]
    assert sum("uneven" in fit.noise.kinds for fit in fits) >= 6


def test_a_boom_and_a_crash_are_signal():
    t = np.arange(400)
    price = 100 * np.exp(1.2 * np.exp(-np.abs(t - 250) / np.where(t < 250, 60, 12)))
    price *= np.exp(R(0).normal(0, 0.02, 400).cumsum())
    assert np.var(hs.fit(price).residuals) < 0.02 * price.var()


def test_dollars_are_not_counts():
    sales = np.rint(np.geomspace(2e4, 2e5, 120) * R(0).normal(1, 0.08, 120))
    fit = hs.fit(sales)
    assert fit.noise.kinds == ("uneven",) and "grows with the mean" in fit.summary()


def test_rain_has_a_year():
    r, days = R(0), DAYS[:1461]
    truth = 2 + np.sin(2 * np.pi * np.arange(1461) / 365.25)
    rain = (r.random(1461) < 0.3) * r.exponential(truth / 0.3)
    fit, angles = hs.fit(rain, days), 2 * np.pi * np.arange(1461) / 365.25
    waves = np.column_stack([np.ones(1461), np.sin(angles), np.cos(angles)])
    told = waves @ np.linalg.lstsq(waves, rain, rcond=None)[0]  # Knows the true form
    assert fit.periods == (365.25,)
    assert np.sum((fit.means - truth) ** 2) < 2 * np.sum((told - truth) ** 2)


def test_a_compass_heading_is_flagged():
    heading = R(0).normal(0, 12, 400)
    assert "unwrap" in " ".join(hs.fit(heading % 360).flags) and not hs.fit(heading + 180).flags


@pytest.mark.parametrize("seed", range(3))
def test_a_drug_curve_of_seven_points_is_kept(seed):
    x = np.array([0, 0.5, 1, 2, 4, 8, 12])
    truth = 10 * (np.exp(-0.2 * x) - np.exp(-2 * x))
    assert_allclose(hs.fit(truth * R(seed).normal(1, 0.05, 7), x).means, truth, atol=0.75)


def test_doses_to_which_none_or_all_respond():
    fit = hs.fit([0, 0, 0, 10, 10, 10], np.logspace(-2, 3, 6), trials=np.full(6, 10))
    assert_allclose(fit.means, [0, 0, 0, 1, 1, 1], atol=0.05)
    lower, upper = fit.interval()
    assert (upper - lower > 0.01).all()
    step = hs.fit(1 * (np.arange(100) >= 50), trials=np.ones(100))
    assert np.isfinite([step.interval(), step.interval(of="observation")]).all()
    assert step.means[:45].max() < 0.05 and step.means[55:].min() > 0.95


@pytest.mark.parametrize("seed", range(3))
def test_deaths_at_age_zero_are_no_outlier(seed):
    truth = np.r_[0.003, 7e-5 + 8e-6 * np.exp(0.108 * np.arange(1, 101))]
    rates = R(seed).poisson(truth * 4e5) / 4e5
    assert hs.fit(rates).means[0] == pytest.approx(0.003, rel=0.15)
    assert np.exp(hs.fit(np.log(rates)).means[0]) == pytest.approx(0.003, rel=0.15)


def test_held_readings_count_once():
    truth = 50 * np.sin(np.arange(1000) / 120)
    y = R(0).normal(truth, 3)[::5]
    fit = hs.fit(y.repeat(5))
    assert_allclose(fit.means[::5], hs.fit(y).means, atol=0.3)
    assert fit.breaks.empty and covered(fit.interval(), truth) > 0.85
    assert "800 rows only hold" in fit.summary()


@pytest.mark.parametrize("seed", range(4))
def test_the_wild_end_of_an_averaged_spectrum_is_smoothed_or_flagged(seed):
    sd = np.where(np.arange(1000) > 880, 300, 0.05)
    fit = hs.fit(np.convolve(R(seed).normal(50, sd), np.ones(11) / 11, "valid"))
    assert np.abs(fit.means - 50).max() < 10 or fit.flags


@pytest.mark.parametrize("seed", range(4))
def test_a_slow_wave_in_whole_numbers(seed):
    truth = 60 + 3 * np.sin(np.arange(300) / 50)
    fit = hs.fit(R(seed).normal(truth, 0.1).round())
    assert fit.breaks.empty and covered(fit.interval(), truth) > 0.9


def test_a_steep_rise_is_no_staircase():
    truth = 8 / (1 + np.exp(-(np.arange(500) - 250) / 2))
    fits = [hs.fit(R(seed).normal(truth)) for seed in range(20)]
    assert sum((fit.breaks.chance > 0.9).any() for fit in fits) <= 3
    bands = [np.array(fit.interval())[:, 244:257] for fit in fits]
    assert np.mean([covered(band, truth[244:257]) for band in bands]) > 0.88
    again = pickle.loads(pickle.dumps(fits[0]))
    assert_allclose(again.slope, fits[0].slope)


def test_a_resolution_does_not_overshoot_an_exact_wave():
    fit = hs.fit(np.sin(2 * np.pi * np.arange(1000) / 270), resolution=100, period=False)
    assert np.abs(fit.means).max() < 1.05


def test_counts_are_not_told_to_be_plain():
    truth = 3 + 40 * np.isin(np.arange(200), [31, 77, 140, 166])
    flags = " ".join(hs.fit(R(0).poisson(truth)).flags)
    assert "noise='counts'" in flags and "plain" not in flags


def test_a_named_method_is_printed_without_the_default(monkeypatch):
    monkeypatch.setattr("hybridshrink._auto.posterior.contest", None)
    y = R(0).normal(size=200).cumsum()
    assert "correlated" in hs.fit(y, method="pls").summary()


def test_no_events_still_have_a_band():
    told, exposed = hs.fit(np.zeros(30), noise="counts"), hs.fit(np.zeros(30), exposure=1)
    assert_allclose(told.interval(), exposed.interval())
    assert 0.04 < told.interval()[1][0] < 0.15
