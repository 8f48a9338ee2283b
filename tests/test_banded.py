"""PLS without the basis, against long decimals and against the dense basis."""

import decimal
import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hybridshrink as hs
from hybridshrink._numerics.banded import BandedPLS
from hybridshrink._paper import basis_store

P = 520
RNG, STEPS, ONES = np.random.default_rng(0), np.arange(float(P)), np.ones(P)
LAYOUTS = {
    "gaps": (np.sort(RNG.choice(600, P, replace=False)).astype(float), ONES),
    "random": (np.sort(RNG.uniform(size=P)), RNG.integers(1, 5, P).astype(float)),
    "nights": (STEPS + 30 * (STEPS // 100), ONES),
    "stray": (np.r_[-1e4, STEPS[1:]], ONES),
    "weights": (STEPS, 10 ** RNG.uniform(-4, 4, P)),
}


def exact(positions, counts, y, d, nu):
    """Formula (2.3) and its inverse's diagonal, by Gaussian elimination in 150 digits."""
    with decimal.localcontext(prec=150):
        s, w, y = ([decimal.Decimal(v) for v in a] for a in (positions, counts, y))
        p, window = len(s), range(d + 1)
        bands, fit = [[v] + [0] * d for v in w], [a * b for a, b in zip(w, y, strict=True)]
        for i in range(p - d):
            row = [1 / math.prod(s[i + j] - s[i + k] for k in window if k != j) for j in window]
            scale = decimal.Decimal(nu) * math.comb(2 * d, d) / sum(v * v for v in row)
            for j in window:
                for k in window[j:]:
                    bands[i + j][k - j] += scale * row[j] * row[k]
        for i, band in enumerate(bands):
            for j in window[1 : p - i]:
                fit[i + j] -= band[j] / band[0] * fit[i]
                for k in window[j:]:
                    bands[i + j][k - j] -= band[j] / band[0] * band[k]
        inverse = {}
        for i in reversed(range(p)):
            band, later = bands[i], window[1 : p - i]
            fit[i] = (fit[i] - sum(band[j] * fit[i + j] for j in later)) / band[0]
            for k in [*later, 0]:
                rest = sum(band[j] * inverse[i + j, i + k] for j in later)
                inverse[i, i + k] = inverse[i + k, i] = ((k == 0) - rest) / band[0]
        return np.array(fit, float), np.array([inverse[i, i] for i in range(p)], float)


@pytest.mark.parametrize("order", range(1, 7))
@pytest.mark.parametrize("name", LAYOUTS)
def test_against_long_decimals_at_every_size_of_nu(name, order):
    x, counts = LAYOUTS[name]
    y = np.sin(STEPS / 50) + np.random.default_rng(order).normal(size=P)
    solver, tolerance = BandedPLS(x, counts, order), 1e-6 if order <= 4 else 1e-5
    for nu in 1e-9, 1.0, 1e5, 1e8, 10.0 ** (5 * order), 1e60:
        fit, variances = exact(x, counts, y, order, nu)
        residuals, found = solver.solve(y, nu)
        assert_allclose(y - residuals, fit, atol=tolerance)
        assert_allclose(found, variances, rtol=tolerance)


@pytest.mark.parametrize("signal", [0, 1, 1000])
@pytest.mark.parametrize("order", [1, 2, 4, 6])
@pytest.mark.parametrize("name", ["gaps", "random"])
def test_adaptation_equals_that_in_the_dense_basis(name, order, signal):
    x, counts = LAYOUTS[name]
    t = x / x[-1]
    noise = np.random.default_rng(order).normal(size=P) / np.sqrt(counts)
    y = 1e6 + signal * (np.sin(7 * t) + 0.4 * np.sin(200 * t)) + noise
    banded, dense = (
        hs.fit(y, x, weights=counts, method="pls", sigma2=1, **choice)
        for choice in ({"order": order}, {"basis": hs.penalty_basis(x, order, counts)})
    )
    assert banded.risk == pytest.approx(dense.risk, abs=1e-6)
    assert_allclose(banded.interval(), dense.interval(), rtol=0, atol=1e-3)
    assert_allclose(banded.z, dense.z)
    assert_allclose(banded.shrinkage, dense.shrinkage, atol=1e-3)


def with_gaps(p):
    rng = np.random.default_rng(p)
    truth = np.sin(np.arange(p) / p * 20)
    return np.where(rng.uniform(size=p) < 0.1, np.nan, truth + rng.normal(0, 0.5, p)), truth


def test_no_basis_is_built_until_z_is_asked_for():
    basis_store.clear_cache()
    fit = hs.fit(with_gaps(700)[0], method="pls")
    assert np.isfinite(pickle.loads(pickle.dumps(fit)).interval()).all()
    assert "pls" in fit.summary()
    assert len(fit.candidates) == 6
    assert not basis_store._CACHE
    basis = hs.penalty_basis(fit.levels, fit.order)
    assert_allclose(basis.synthesize(fit.shrinkage * fit.z), fit.means, atol=1e-7)


def test_past_the_dense_limit():
    y, truth = with_gaps(20_000)
    fit = hs.fit(y, method="pls", order=3)
    assert fit.sigma2 == pytest.approx(0.25, rel=0.06)
    assert np.mean((fit.fitted - truth) ** 2) < 0.001
    assert fit.z is None and fit.shrinkage is None
    with pytest.raises(ValueError, match="Leave `q` out"):
        hs.fit(y, method="pls", q=15_000)


def test_compare_keeps_pls_past_the_dense_limit():
    y = with_gaps(6000)[0]
    table = hs.compare(y, order=2)
    assert list(table.index) == ["ls", "js", "pls", "auto"]
    assert table.risk["pls"] == hs.fit(y, method="pls", order=2).risk


def test_q_means_the_basis():
    y = with_gaps(700)[0]
    assert (
        hs.fit(y, method="pls", order=2, q=400).sigma2
        == hs.fit(y, method="ms", order=2, q=400).sigma2
    )


def test_a_season_is_not_noise_without_the_basis_either():
    y = np.resize([3, 0, 5, 1, 0, 4, 0], 1400) + np.random.default_rng(0).normal(size=1400)
    assert hs.fit(y, weights=np.r_[2, np.ones(1399)], method="pls").sigma2 < 1.3


@pytest.mark.parametrize("y", [np.zeros(P), np.full(P, 7.0), STEPS**2], ids=["0", "7", "square"])
def test_data_without_noise_come_back(y):
    assert_allclose(hs.fit(y, STEPS, weights=1 + STEPS % 2, method="pls").means, y, atol=1e-6)


def test_a_fit_that_rounding_spoils_is_refused():
    x, y = np.r_[STEPS[1:], 1e9], np.random.default_rng(0).normal(size=P)
    with pytest.raises(ValueError, match="lower `order`"):
        hs.fit(y, x, method="pls", order=6, nu=1e60)
    assert hs.fit(y, x, method="pls", nu=1e60).candidates.order.tolist()[:2] == [1, 2]


def test_smooth_equals_fit_whichever_solver_it_takes():
    y = with_gaps(600)[0]
    for series in 1, 3:
        smoothed = hs.smooth(np.tile(y, (series, 1)), method="pls", order=2)
        assert_allclose(smoothed[0], hs.fit(y, method="pls", order=2).fitted, atol=1e-5)
