"""The default learns the noise. `make accuracy` is the full comparison."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

import hybridshrink as hs
from benchmarks.signals import SIGNALS, true_means

R = np.random.default_rng
P = 400
CURVE = 6 + 3 * np.sin(np.arange(P) / 40)


def loss(fit, truth):
    return np.mean((fit.fitted - truth) ** 2)


def coverage(fit, truth):
    lower, upper = fit.interval()
    return np.mean((lower <= truth) & (truth <= upper))


def runs(rng, p=P, rho=0.7):
    return lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.normal(size=p + 50))[50:]


def wild(rng, p=P):
    return (rng.uniform(size=p) < 0.03) * rng.uniform(10, 20, p)


NOISES = {
    "uneven": lambda r: CURVE + np.geomspace(0.3, 3, P) * r.normal(size=P),
    "uneven, with the mean": lambda r: r.gamma(4, CURVE / 4),
    "correlated": lambda r: CURVE + runs(r),
    "outliers": lambda r: CURVE + r.normal(size=P) + wild(r),
    "outliers, as heavy tails": lambda r: CURVE + r.standard_t(2.5, P),
    "counts": lambda r: r.poisson(CURVE),
    "counts, overdispersed": lambda r: r.negative_binomial(2, 2 / (2 + CURVE)),
    "uneven+correlated": lambda r: CURVE + np.geomspace(0.3, 2, P) * runs(r),
    "uneven+outliers": lambda r: CURVE + np.geomspace(0.2, 1, P) * r.normal(size=P) + wild(r),
    "correlated+outliers": lambda r: CURVE + runs(r) + wild(r),
    "outliers+counts": lambda r: r.poisson(CURVE) + np.rint(5 * wild(r)),
}


@pytest.mark.parametrize("name", NOISES)
def test_each_kind_is_found_and_helps(name):
    samples = [NOISES[name](R(seed)) for seed in range(4)]
    fits, plain = [hs.fit(y) for y in samples], [hs.fit(y, noise="plain") for y in samples]
    kinds = tuple(name.partition(",")[0].split("+"))
    assert sum(fit.noise.kinds == kinds for fit in fits) >= 3, [f.noise.kinds for f in fits]
    assert sum(loss(f, CURVE) for f in fits) < 1.1 * sum(loss(f, CURVE) for f in plain)
    assert np.mean([coverage(fit, CURVE) for fit in fits]) > 0.87


def test_the_learned_noise_is_the_true_one():
    sd = np.geomspace(0.3, 3, 2000)
    fit = hs.fit(np.sin(np.arange(2000) / 200) + sd * runs(R(0), 2000))
    assert_allclose(fit.noise.sd, sd, rtol=0.3)
    assert fit.noise.correlation == pytest.approx(0.7, abs=0.06)


@pytest.mark.parametrize("name", ["Bumps", "Blocks", "Doppler", "spectrum", "chirp"])
def test_a_busy_signal_is_not_taken_for_noise(name):
    truth = 5 * true_means(SIGNALS[name], 300)
    fit = hs.fit(truth + R(0).normal(size=300))
    assert fit.noise.kinds == () and loss(fit, truth) < 0.6


def test_three_outliers_are_listed_and_left_out():
    truth = np.sin(np.arange(200) / 30)
    y = truth + R(0).normal(0, 0.1, 200)
    y[[40, 90, 150]] += 5
    fit = hs.fit(y)
    assert_array_equal(np.flatnonzero(fit.noise.outliers), [40, 90, 150])
    assert np.abs(fit.means - truth).max() < 0.1
    assert "3 outliers" in fit.summary()


@pytest.mark.parametrize("size", [1e3, 1e9])
@pytest.mark.parametrize("at", [0, 77, -1])
def test_a_placeholder_of_any_size_is_left_out(size, at):
    y = CURVE + R(1).normal(size=P)
    y[at] = -size
    assert loss(hs.fit(y), CURVE) < 0.06


def test_an_outlier_among_replicates():
    x = np.repeat(np.arange(8.0), 5)
    y = 10 * (x > 3) + R(0).normal(size=40)
    y[12] += 25
    fit = hs.fit(y, x)
    assert_array_equal(np.flatnonzero(fit.noise.outliers), [12])
    assert loss(fit, 10 * (x > 3)) < 0.4


def test_a_peak_with_shoulders_is_kept_among_outliers():
    truth = CURVE + 15 * np.exp(-np.abs(np.arange(P) - 200) / 1.5)
    y = truth + R(2).normal(size=P)
    y[[30, 99, 310, 350]] += 15
    fit = hs.fit(y)
    assert_array_equal(np.flatnonzero(fit.noise.outliers), [30, 99, 310, 350])
    assert fit.means[200] == pytest.approx(truth[200], abs=4)


@pytest.mark.parametrize("seed", range(3))
def test_rare_events(seed):
    y = R(seed).poisson(0.02, 365)
    fit = hs.fit(y)
    assert fit.noise.kinds == ("counts",)
    assert_allclose(fit.means, 0.02, atol=0.025)
    assert fit.means.min() >= 0 and fit.interval()[0].min() >= 0


@pytest.mark.parametrize("wet", [0.1, 0.3])
def test_rainfall_keeps_its_total(wet):
    rng, truth = R(1), 2 + 1.5 * np.sin(np.arange(1500) / 200)
    y = ((rng.uniform(size=1500) < wet) * rng.gamma(0.8, truth / wet / 0.8)).round(1)
    fit = hs.fit(y)
    assert fit.means.sum() == pytest.approx(y.sum())
    assert loss(fit, truth) < 0.6 and coverage(fit, truth) > 0.75


def test_wages_stay_a_mean():
    truth = np.linspace(20, 60, 1000)
    y = truth * R(0).lognormal(-0.5, 1, 1000)
    fit = hs.fit(y)
    assert fit.means.sum() == pytest.approx(y.sum())
    line = np.polyval(np.polyfit(truth, y, 1), truth)
    assert loss(fit, truth) < 1.5 * np.mean((line - truth) ** 2)


def test_whole_numbers_with_little_noise_are_not_counts():
    truth = np.geomspace(400, 4000, 120)
    fit = hs.fit(np.rint(R(0).normal(truth, truth / 400)))
    lower, upper = fit.interval(of="observation")
    assert "counts" not in fit.noise.kinds and np.all(upper - lower < truth / 40)


def test_rounding_is_named_and_in_the_band():
    truth = np.linspace(20, 24, 60)
    fit = hs.fit(truth.round())
    assert "rounded" in fit.summary()
    assert coverage(fit, truth) > 0.9 and loss(fit, truth) < 1 / 12


def test_yes_or_no_values_give_a_chance():
    truth = 1 / (1 + np.exp(-np.linspace(-5, 5, 300)))
    fit = hs.fit(R(0).uniform(size=300) < truth)
    lower, upper = fit.interval()
    assert lower.min() >= 0 and upper.max() <= 1 and loss(fit, truth) < 0.003


@pytest.mark.parametrize("layout", ["gaps", "uneven", "uneven, by rank"])
def test_correlation_on_any_layout(layout):
    rng = R(0)
    x = np.sort(
        rng.choice(700, 500, replace=False) if layout == "gaps" else rng.uniform(0, 700, 500)
    )
    covariance = 0.75 ** np.abs(x[:, None] - x)
    noise = (
        runs(rng, 500)
        if "rank" in layout
        else np.linalg.cholesky(covariance) @ rng.normal(size=500)
    )
    fit = hs.fit(3 * np.sin(x / 90) + noise, x)
    assert fit.noise.kinds == ("correlated",)
    assert loss(fit, 3 * np.sin(x / 90)) < 0.2


def test_filled_uses_the_neighbours_and_fitted_does_not():
    y = CURVE + runs(R(0), rho=0.85)
    hidden = np.arange(P) % 5 == 2
    fit = hs.fit(np.where(hidden, np.nan, y))
    assert_array_equal(fit.filled[~hidden], y[~hidden])
    best = (1 - 0.85**2) / (1 + 0.85**2)  # Of interpolation with the true mean and correlation
    assert (
        np.mean((fit.filled - y)[hidden] ** 2) < 1.4 * best < np.mean((fit.fitted - y)[hidden] ** 2)
    )


def test_the_option_overrules():
    y = CURVE + runs(R(0))
    assert hs.fit(y, noise="plain").noise.kinds == hs.fit(y, sigma2=1).noise.kinds == ()
    assert "correlated" in " ".join(hs.fit(y, noise="plain").flags)
    walk = np.cumsum(R(0).normal(0, 0.3, P)) + R(1).normal(size=P)
    assert hs.fit(walk).noise.kinds == ()
    assert hs.fit(walk, noise="correlated").noise.kinds == ("correlated",)
    with pytest.raises(ValueError, match="whole numbers"):
        hs.fit(y, noise="counts")


@pytest.mark.parametrize("name", ["uneven", "outliers", "correlated", "uneven, with the mean"])
def test_units_and_row_order_do_not_matter(name):
    y, order = NOISES[name](R(0)), R(1).permutation(P)
    assert_allclose(hs.fit(1e-40 * y[order], 7.0 * order).means * 1e40, hs.fit(y).means, rtol=1e-5)


def series(shared_data, name):
    table = pd.read_csv(shared_data.parent / "series" / f"{name}.csv")
    return table, hs.fit("y", "x", data=table)


def test_the_crash_has_no_spike(shared_data):
    _, fit = series(shared_data, "mcycle")
    assert "uneven" in fit.noise.kinds
    assert np.abs(np.diff(fit.predict(np.arange(31, 45, 0.2)))).max() < 2.5


def test_melbourne_has_its_year_without_its_weather(shared_data):
    _, fit = series(shared_data, "melbourne_heat")
    assert fit.periods == (365,) and "correlated" in fit.noise.kinds
    assert np.abs(np.diff(fit.means)).max() < 0.5


def test_gold_is_without_its_wild_price(shared_data):
    table, fit = series(shared_data, "gold")
    assert fit.noise.outliers[table.y.argmax()] and fit.means.max() < 510


@pytest.mark.parametrize("seed", range(4))
def test_the_tails_of_an_overdispersed_epidemic_keep_their_level(seed):
    truth = 0.3 + 400 * np.exp(-(((np.arange(210) - 120) / 22) ** 2))
    y = R(seed).negative_binomial(20, 20 / (20 + truth))
    fit = hs.fit(y)
    assert_allclose(fit.means[:50].mean(), y[:50].mean(), rtol=0.4)
    assert loss(fit, truth) < np.mean((y - truth) ** 2) / 3


@pytest.mark.parametrize("seed", range(3))
def test_growth_over_four_powers_of_ten(seed):
    truth = np.geomspace(1, 1e4, 80)
    assert_allclose(hs.fit(truth * R(seed).lognormal(0, 0.1, 80)).means, truth, rtol=0.06)


@pytest.mark.parametrize("seed", range(4))
def test_correlated_amounts_keep_their_level(seed):
    rng = R(seed)
    y = 50 * np.exp(lfilter([0.35], [1, -1.3, 0.6], rng.normal(size=300)))
    hidden = rng.uniform(size=300) < 0.2
    fit = hs.fit(np.where(hidden, np.nan, y))
    chords = np.interp(np.arange(300), np.flatnonzero(~hidden), y[~hidden])
    assert_allclose(fit.means.mean(), y.mean(), rtol=0.2)
    assert np.sum((fit.filled - y) ** 2) < 1.3 * np.sum((chords - y) ** 2)


def test_a_short_wave_is_not_taken_for_correlated_noise():
    truth = 3 * true_means(SIGNALS["slow sine"], 30)
    assert not any(hs.fit(R(seed).normal(truth)).noise.correlation for seed in range(10))


@pytest.mark.parametrize("rho", [0.5, 0.8])
def test_a_flat_mean_in_correlated_noise_stays_flat(rho):
    assert np.median([loss(hs.fit(runs(R(seed), 300, rho)), 0) for seed in range(7)]) < 0.15
