"""The default's seasons: finding them, and inventing none."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import hybridshrink as hs

R = np.random.default_rng


def loss(fit, truth):
    return np.mean((fit.fitted - truth) ** 2)


@pytest.mark.parametrize("seed", range(3))
def test_months_never_observed_are_bridged(seed):
    month = np.arange(72) % 12 + 1
    y = 0.2 + 0.6 * np.exp(-(((month - 7) / 1.8) ** 2)) + R(seed).normal(0, 0.04, 72)
    fit = hs.fit(np.where((month < 4) | (month > 10), np.nan, y))
    assert fit.periods == (12,)
    assert_allclose(fit.fitted[month == 1], 0.22, atol=0.07)
    january, july = np.diff(fit.interval(x=[24, 30]), axis=0)[0]
    assert january > 3 * july


@pytest.mark.parametrize("closing", [16, 17, 20])
def test_nights_do_not_get_the_daytime_peak(closing):
    hour = np.arange(24 * 14) % 24
    y = 2 + 8 * np.sin(np.pi * (hour - 8) / (closing - 8)) ** 2 + R(0).normal(0, 0.5, len(hour))
    fit = hs.fit(np.where((hour >= 8) & (hour <= closing), y, np.nan))
    assert fit.periods == (24,)
    assert fit.fitted[(hour < 8) | (hour > closing)].max() < 3.5


def test_an_epidemic_has_a_week():
    t = np.arange(210)
    week = np.array([1.3, 1.2, 1.1, 1.1, 1, 0.7, 0.6])[t % 7]
    truth = (0.3 + 400 * np.exp(-(((t - 120) / 22) ** 2))) * week
    samples = [R(seed).poisson(truth) for seed in range(5)]
    fits = [hs.fit(y) for y in samples]
    assert [fit.periods for fit in fits] == [(7,)] * 5

    # The peer is a Poisson regression that is told the wave's true form, and the weekdays.
    wave, design = np.abs(t - 120) < 48, np.c_[np.eye(7)[t % 7], t / 100, (t / 100) ** 2]
    peers = [sm.GLM(y[wave], design[wave], sm.families.Poisson()).fit().mu for y in samples]
    theirs = np.mean([np.sum((means - truth[wave]) ** 2) / len(t) for means in peers])
    assert np.mean([loss(fit, truth) for fit in fits]) < 1.3 * theirs


def test_a_long_season_stays_out_of_a_curved_trend():
    x = np.arange(1008)
    trend = 4 * np.sin(np.pi * x / 200)
    fit = hs.fit(trend + 2 * np.sin(np.pi * x / 84) + R(0).normal(size=len(x)), period=168)
    assert np.mean((fit.trend - trend) ** 2) < 0.05


def test_a_strong_season_is_not_rounded_to_a_period_it_rules_out():
    x = np.arange(20_000)
    fit = hs.fit(3 * np.sin(2 * np.pi * x / 12.0005) + R(0).normal(size=len(x)))
    assert_allclose(fit.periods, [12.0005], atol=1e-4)


def test_the_band_of_a_peaked_season():
    truth = 0.2 + 0.6 * np.exp(-(((np.arange(230) % 23 * 16 - 200) / 55) ** 2))
    bands = [hs.fit(truth + R(seed).normal(0, 0.05, 230)).interval() for seed in range(60)]
    assert 0.93 < np.mean([(lower <= truth) & (truth <= upper) for lower, upper in bands]) < 0.97


@pytest.mark.parametrize("zone", ["Europe/Berlin", "UTC"])
def test_the_day_follows_the_clock_that_fits(zone):
    times = pd.date_range("2021-03-01", "2021-05-01", freq="h", tz="Europe/Berlin")
    hour = times.tz_convert(zone).hour
    truth = 8.0 * ((hour >= 8) & (hour < 17))
    fit = hs.fit(truth + R(0).normal(size=len(times)), times)
    assert fit.periods == (24,) and loss(fit, truth) < 0.03
    assert ("local clock" in fit.summary()) == (zone != "UTC")


def test_the_airline_has_one_season_of_twelve(shared_data):
    table = hs.read_table(shared_data / "international-airline-passengers.csv")
    assert hs.fit(table.iloc[:, 1].to_numpy()).periods == (12,)


def test_day_and_week_together():
    t = np.arange(24 * 7 * 8)
    truth = (3 - 2 * (t // 24 % 7 >= 5)) * np.sin(2 * np.pi * t / 24) ** 3 - (t // 24 % 7 >= 5)
    fit = hs.fit(truth + R(0).normal(0, 0.5, len(t)))
    assert fit.periods == (168, 24) and loss(fit, truth) < 0.03


def test_week_and_year_by_the_calendar():
    days = pd.date_range("2015", "2021", freq="D")
    truth = 3 * np.cos(2 * np.pi * days.day_of_year / 365.25) + (days.day_of_week > 4)
    assert hs.fit(truth + R(0).normal(size=len(days)), days).periods == (365.25, 7)


@pytest.mark.parametrize(("p", "period"), [(1000, 50), (1000, 37.3), (40_000, 365)])
def test_a_sawtooth(p, period):
    truth = 6 * (np.arange(p) / period % 1)
    fit = hs.fit(truth + R(0).normal(size=p))
    assert fit.periods == pytest.approx((period,), rel=1e-3)


def test_a_season_in_correlated_noise():
    t = np.arange(600)
    noise = lfilter([0.6], [1, -0.8], R(0).normal(size=600))
    fit = hs.fit(t / 100 + 0.8 * np.sin(2 * np.pi * t / 11) + noise)
    assert fit.periods == (11,) and fit.noise.kinds == ("correlated",)


def test_a_short_season_with_gaps():
    found = []
    for rng in map(R, range(12)):
        y = 0.2 * np.cos(np.pi * np.arange(72) / 6) + rng.normal(0, 0.03, 72)
        found.append(hs.fit(np.where(rng.uniform(size=72) < 0.15, np.nan, y)).periods)
    assert found == [(12,)] * 12


def test_a_period_between_whole_numbers_on_uneven_levels():
    x = np.sort(R(0).uniform(0, 100, 500))
    fit = hs.fit(np.sin(2 * np.pi * x / 3.7) + R(1).normal(0, 0.5, 500), x)
    assert fit.periods == pytest.approx((3.7 * 499 / np.ptp(x),), rel=2e-3)


def test_none_is_found_in_noise():
    white = [R(seed).normal(size=200) for seed in range(20)]
    samples = white + [lfilter([1], [1, -0.7], y) for y in white]
    assert sum(bool(hs.fit(y).periods) for y in samples) <= 1


def test_the_period_can_be_set():
    y = np.sin(2 * np.pi * np.arange(120) / 12) + R(0).normal(0, 0.3, 120)
    assert hs.fit(y, period=False).periods == ()
    assert hs.fit(y, period=[12, 5]).periods == (12, 5)
    assert_allclose(hs.fit(y, period=12).means, hs.fit(y).means, atol=0.02)


def test_a_faint_cycle_is_found_against_the_learned_noise():
    """A wave of 7 standard errors, which its neighbours in the periodogram often hide."""
    t, rng = np.arange(1000), np.random.default_rng(0)
    waves = 0.32 * np.sin(2 * np.pi * t / 42.2 + rng.uniform(0, 6, (12, 1)))
    found = [hs.fit(rng.normal(t / 500 + wave)).periods for wave in waves]
    assert sum(len(periods) == 1 and abs(periods[0] - 42.2) < 1 for periods in found) >= 11
    assert not any(hs.fit(rng.normal(t / 500)).periods for _ in range(12))


def test_quarters_with_a_strong_zigzag_are_not_a_multiple():
    for seed in range(8):
        rng = np.random.default_rng(seed)
        y = np.resize([3, -4, 5, -4], 127) * np.linspace(1, 3, 127) + rng.normal(size=127).cumsum()
        assert hs.fit(y).periods == (4,)


def test_a_resolution_under_one_step_is_refused():
    days = np.datetime64("2020-01-01") + np.arange(120)
    with pytest.raises(ValueError, match="`resolution` must be 1 step or more"):
        hs.fit(np.sin(np.arange(120)), days, resolution="3min")
