"""The default estimator, its band and its flags. `make accuracy` is the full comparison."""

from contextlib import contextmanager

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

import hybridshrink as hs
from benchmarks.signals import FURTHER, STANDARD, true_means

SIGNALS = {**STANDARD, **FURTHER}


def sample(name, p=300, seed=0):
    truth = 4 * true_means(SIGNALS[name], p)
    return truth, truth + np.random.default_rng(seed).normal(size=p)


def loss(fit, truth):
    return np.mean((fit.fitted - truth) ** 2)


@pytest.mark.parametrize("name", ["Smooth", "Blocks", "trend and season"])
def test_deterministic_and_free_of_units(name):
    y = sample(name)[1]
    y -= y.mean()  # Values that are never negative have a natural zero, which the fit uses.
    means = hs.fit(y).means
    assert_array_equal(hs.fit(y).means, means)
    moved = hs.fit(5e8 + 1e5 * y, 40 + 1e-3 * np.arange(300))
    assert_allclose((moved.means - 5e8) / 1e5, means, atol=1e-5)
    assert_allclose(-hs.fit(-y).means, means, atol=1e-3)


@pytest.mark.parametrize("name", ["Blocks", "Bumps", "kink", "season with a break"])
def test_beats_the_papers_hybrid_on_local_features(name):
    truth, y = sample(name, 1000)
    assert loss(hs.fit(y), truth) < 0.8 * loss(hs.fit(y, method="hs"), truth)


@pytest.mark.parametrize("name", ["Smooth", "Blocks", "trend and season"])
def test_the_risk_is_the_loss_on_average(name):
    pairs = [(hs.fit(y), truth) for truth, y in (sample(name, seed=seed) for seed in range(8))]
    assert abs(np.mean([fit.risk - loss(fit, truth) for fit, truth in pairs])) < 0.06


def test_the_bar_ends_at_its_total(monkeypatch):
    steps = []

    @contextmanager
    def bar(total, *_):
        yield steps.append
        steps.append(-total)

    monkeypatch.setattr("hybridshrink._auto.posterior.progress_bar", bar)
    hs.fit(sample("Blocks")[1])
    assert len(steps) > 3 and sum(steps) == 0


def test_the_parts_add_up():
    fit = hs.fit(sample("season with a break")[1])
    assert_allclose(fit.season + fit.components.weight @ np.array([*fit.parts.values()]), fit.means)
    assert fit.periods == (12,)


def test_a_season_carries_through_gaps():
    truth, y = sample("trend and season", 500)
    gaps = np.random.default_rng(1).uniform(size=500) < 0.05
    gaps[200:208] = True
    errors = hs.fit(np.where(gaps, np.nan, y)).fitted - truth
    assert np.mean(errors[gaps] ** 2) < 0.1


def test_a_season_is_found_in_correlated_noise():
    wander = lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=600))
    fit = hs.fit(10 * true_means(STANDARD["trend and season"], 600) + wander)
    assert fit.periods[0] == pytest.approx(12, rel=0.01)


def test_a_large_irregular_layout():
    rng = np.random.default_rng(0)
    x, weights = rng.uniform(size=40_000) ** 2, rng.integers(1, 6, 40_000)
    truth = np.sin(6 * x)
    fit = hs.fit(truth + rng.normal(size=40_000) / np.sqrt(weights), x, weights=weights)
    assert loss(fit, truth) < 3e-4
    assert fit.sigma2 == pytest.approx(1, rel=0.03)


@pytest.mark.parametrize("p", [1, 2, 3, 5, 11, 12, 13, 16, 17, 33])
def test_short_series(p):
    rng = np.random.default_rng(p)
    fit = hs.fit(rng.normal(size=p), rng.uniform(size=p), sigma2=1)
    lower, upper = fit.interval()
    assert ((lower < fit.means) & (fit.means < upper)).all()


@pytest.mark.parametrize("name", ["line", "Blocks", "Smooth", "Very Wiggly"])
def test_data_without_noise_are_kept(name):
    truth = sample(name)[0]
    assert_allclose(hs.fit(truth).means, truth, atol=0.01)


def test_bands_and_flags_on_data_that_obey_the_model():
    covered, widths, flagged = [], [], []
    for seed, name in enumerate(list(STANDARD) * 5):
        truth, y = sample(name, seed=seed)
        fit = hs.fit(y)
        lower, upper = fit.interval()
        covered.append(np.mean((lower <= truth) & (truth <= upper)))
        widths.append(np.mean(upper - lower) / (2 * 1.96))
        flagged.append(bool(fit.flags))
    assert 0.92 < np.mean(covered) < 0.98
    assert np.mean(widths) < 0.45
    assert np.mean(flagged) <= 0.05


@pytest.mark.parametrize("method", ["ls", "js", "pls", "ms", "st", "hs"])
def test_the_named_methods_have_bands(method):
    truth, y = sample("Smooth")
    lower, upper = hs.fit(y, method=method).interval()
    assert np.mean((lower <= truth) & (truth <= upper)) > 0.8


FAULTS = {
    "correlated": lambda truth, e: truth + lfilter([1], [1, -0.6], e),
    "grows": lambda truth, e: (truth - truth.min() + 2) * (1 + 0.1 * e),
    "outliers": lambda truth, e: truth + e + 10 * (np.arange(len(e)) % 170 == 60),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("name", ["Smooth", "trend and season", "HeaviSine"])
@pytest.mark.parametrize("options", [{"noise": "plain"}, {"method": "hs"}], ids=["plain", "hs"])
def test_faults_are_flagged_where_plain_noise_is_assumed(fault, name, options):
    truth, y = sample(name, 400)
    assert fault in " ".join(hs.fit(FAULTS[fault](truth, y - truth), **options).flags)


@pytest.mark.parametrize("method", ["auto", "pls", "hs"])
def test_public_data_fit_sensibly(shared_data, method):
    crash = hs.fit("accel", "times", data=hs.read_table(shared_data / "mcycle.csv"), method=method)
    assert_allclose(crash.predict([5, 21, 31, 50]), [-2, -115, 35, -5], atol=25)
    wages = hs.fit("logwage", "age", data=hs.read_table(shared_data / "cps71.csv"), method=method)
    assert_allclose(wages.predict([22, 35, 50]), [12.5, 13.75, 13.65], atol=0.35)


def test_the_year_is_found_in_the_co2_series(shared_data):
    table = hs.read_table(shared_data / "co2_mm_mlo.txt", missing=-99.99)
    assert hs.fit("average", "date", data=table).periods[0] == pytest.approx(12, rel=0.01)
