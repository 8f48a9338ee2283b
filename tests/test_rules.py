"""Each rule against its definition, and the paper's numbers against the code."""

from itertools import combinations_with_replacement, count
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hybridshrink as hs
from hybridshrink._inputs.options import ALPHAS
from hybridshrink._numerics.splits import split_totals
from hybridshrink._paper.candidates import split_risks
from hybridshrink.annihilators import annihilator
from hybridshrink.hybrid import HYBRIDS, hybrid, split_index
from hybridshrink.pls import pls, pls_risk
from hybridshrink.shrinkage import linear_risk
from hybridshrink.soft_threshold import soft_threshold

WINE = np.log(hs.datasets.wine())


def coefficients(rng, p):
    """A decaying head, some spikes and noise of variance 1."""
    spikes = (rng.uniform(size=p) < 0.1) * 4
    return rng.normal(size=p) * (1 + spikes + rng.uniform(0, 30) / np.arange(1, p + 1) ** 1.5)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("even", [True, False])
def test_pls_is_formula_2_3(order, even):
    rng = np.random.default_rng(order)
    levels = np.arange(25.0) if even else np.cumsum(rng.uniform(0.3, 2, 25))
    X = np.eye(25).repeat(2 if even else rng.integers(1, 4, 25), axis=0)
    y, A = rng.normal(size=len(X)), annihilator(levels, order).toarray()
    expected = np.linalg.solve(X.T @ X + 7 * A.T @ A, X.T @ y)
    for penalty in {"order": order}, {"penalty": A}:
        fit = hs.fit(y, X @ levels, method="pls", nu=7, **penalty)
        assert_allclose(fit.means, expected, atol=1e-10)


@pytest.mark.parametrize("seed", range(10))
def test_adaptive_pls_is_the_global_minimum(seed):
    z = coefficients(np.random.default_rng(seed), 60)
    eigenvalues = hs.penalty_basis(np.arange(60), 1 + seed % 6).eigenvalues
    scan = pls_risk(np.r_[0, np.logspace(-9, 18, 2000), np.inf], z, 1.0, eigenvalues)
    assert pls(z, 1.0, eigenvalues).risk <= scan.min() + 1e-10


def brute_total(rule, z):
    """The least summed risk over a fine grid of candidates."""
    if rule == "ms":
        f = np.array(list(combinations_with_replacement(np.linspace(1, 0, 31), len(z))))
        return np.sum(f**2 + (1 - f) ** 2 * (z**2 - 1), axis=1).min()
    cap = np.sqrt(2 * np.log(max(len(z), 1)))
    t = np.r_[np.linspace(0, cap, 500), np.abs(z[np.abs(z) <= cap])][:, None]
    return np.sum(1 - 2 * (np.abs(z) <= t) + np.minimum(z**2, t**2), axis=1).min()


@pytest.mark.parametrize("kind", HYBRIDS)
@pytest.mark.parametrize(("p", "alpha"), [(4, 0), (4, 1), (7, 0.5)])
@pytest.mark.parametrize("seed", range(3))
def test_rules_equal_brute_force(kind, p, alpha, seed):
    z, cut = np.random.default_rng(seed).normal(0, 1.7, p), int(alpha * p)
    best = sum(map(brute_total, kind.split("-"), (z[:cut], z[cut:]))) / p
    assert best - np.mean(z**2) / 60**2 <= hybrid(z, 1.0, alpha, kind=kind).risk <= best + 1e-12


@pytest.mark.parametrize("p", [2, 7, 40, 333, 5000])
def test_shared_work_equals_each_split_alone(p):
    rng = np.random.default_rng(p)
    z = np.array([coefficients(rng, p) for _ in range(6)])
    z[0], z[1] = np.round(z[0]), 0  # Ties and zeros
    expected = [[hybrid(row, 1.1, alpha).risk for alpha in ALPHAS] for row in z]
    assert_allclose(split_risks(z, 1.1, ALPHAS), expected, atol=1e-10)


def test_estimated_risk_is_unbiased_for_a_fixed_candidate():
    rng, f = np.random.default_rng(0), np.linspace(1, 0, 40)
    xi, errors = coefficients(rng, 40), []
    for z in xi + rng.normal(size=(4000, 40)):
        rule = soft_threshold(z, 1.0, 1.2)
        pairs = (linear_risk(f, z, 1.0), f), (rule.risk, rule.f)
        errors.append([risk - np.mean((factors * z - xi) ** 2) for risk, factors in pairs])
    assert (np.abs(np.mean(errors, axis=0)) < 3 * np.std(errors, axis=0) / np.sqrt(4000)).all()


def test_table_1():
    table = hs.compare(WINE, order=4, q=120, alpha=0.3).risk[["ls", "pls", "ms", "st", "hs"]]
    assert_allclose(table, [0.011487, 0.009311, 0.007128, 0.004712, 0.003267], atol=5e-7)


def test_full_adaptation_on_the_wine_data():
    fit = hs.fit(WINE, method="hs", q=120)
    assert (fit.order, fit.alpha, len(fit.candidates)) == (4, 0.2, 126)
    assert fit.risk == pytest.approx(0.003185, abs=5e-7)
    assert fit.risk == pytest.approx(fit.candidates.risk.min())


def test_the_wiggle_is_coefficient_102():
    z = hs.penalty_basis(np.arange(200), 4).analyze(hs.datasets.very_wiggly()["mean"])
    assert 21 + np.abs(z[20:]).argmax() == 102


@pytest.mark.parametrize(
    ("sample", "losses"),
    [
        (hs.datasets.smooth, {"ms": 0.0136, "st": 0.0275, "hs": 0.0145}),
        (hs.datasets.very_wiggly, {"ms": 0.0395, "st": 0.0421, "hs": 0.0339}),
    ],
)
def test_mean_losses_of_the_artificial_examples(sample, losses):
    truth = sample()["mean"].to_numpy()
    Y = truth + np.random.default_rng(0).normal(0, 0.5, (2000, 200))
    for method, loss in losses.items():
        split = {"alpha": 0.05} if method == "hs" else {}
        fits = hs.smooth(Y, method=method, order=4, q=150, **split)
        assert np.mean((fits - truth) ** 2) == pytest.approx(loss, rel=0.06)


def test_a_harmonic_is_not_noise_unless_q_says_so():
    z = hs.penalty_basis(np.arange(142), 4).analyze(WINE)
    fit = hs.fit(WINE, method="hs")
    assert 0.008 < fit.sigma2 < 0.013
    assert fit.risk > 0
    assert (hs.compare(WINE).sigma2.drop("auto") == fit.sigma2).all()
    assert hs.fit(WINE, method="hs", q=fit.q).sigma2 == pytest.approx(np.mean(z[fit.q :] ** 2))


@pytest.mark.parametrize(("p", "period"), [(240, 12), (365, 7), (2000, 24)])
def test_a_season_leaves_the_variance_alone(p, period):
    rng = np.random.default_rng(p)
    fits = [
        hs.fit(np.resize(rng.normal(size=period), p) + rng.normal(size=p), method="ls")
        for _ in range(30)
    ]
    assert 0.9 < np.median([fit.sigma2 for fit in fits]) < 1.3


@pytest.mark.parametrize(
    ("method", "low", "high"),
    [
        ("ls", 0.93, 0.97),
        ("js", 0.93, 0.97),
        ("pls", 0.92, 0.97),
        ("ms", 0.92, 0.985),
        ("st", 0.92, 0.985),
        ("hs", 0.92, 0.985),
    ],
)
def test_coverage_is_neither_too_low_nor_too_high(method, low, high):
    truth, covered = hs.datasets.smooth()["mean"].to_numpy(), []
    for y in truth + np.random.default_rng(0).normal(0, 0.5, (150, 200)):
        fit = hs.fit(y, method=method, order=None if method in ("ls", "js") else 4)
        covered.append([(a <= truth) & (truth <= b) for a, b in map(fit.interval, (0.95, 0.5))])
    wide, narrow = np.mean(covered, axis=(0, 2))
    assert low < wide < high
    assert 0.35 < narrow < 0.62


@pytest.mark.parametrize("progress", [True, False])
@pytest.mark.parametrize(
    ("method", "gap", "label"), [("hs", 0, "Trying"), ("pls", np.nan, "Choosing")]
)
def test_slow_work_shows_progress(method, gap, label, progress, monkeypatch, capsys):
    clock = SimpleNamespace(monotonic=count(step=2).__next__)  # Each step takes two seconds.
    monkeypatch.setattr("hybridshrink._numerics.progress.time", clock)
    y = np.random.default_rng(0).normal(size=1200)
    y[5] = gap
    hs.fit(y, method=method, order=[1, 2, 3], progress=progress)
    assert (label in capsys.readouterr().err) == progress


@pytest.mark.parametrize("p", [2, 7, 333])
def test_the_compiled_sweep_equals_each_split_alone(p):
    z = np.array([coefficients(np.random.default_rng(seed), p) for seed in range(4)])
    z[0], z[1] = np.round(z[0]), 0  # Ties and zeros
    expected = [[p * hybrid(row, 1.0, alpha).risk for alpha in ALPHAS] for row in z]
    cuts = np.array([split_index(alpha, p) for alpha in ALPHAS])
    assert_allclose(split_totals(z**2, cuts), expected, atol=1e-8)
