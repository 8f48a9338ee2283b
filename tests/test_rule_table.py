"""A caller's own rule, basis and penalty."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import fft, sparse

import hybridshrink as hs
from hybridshrink.rules import RULES, add_rule
from hybridshrink.shrinkage import Shrinkage, linear_risk

Y = hs.datasets.very_wiggly().y.to_numpy()


def projection(z, sigma2, alpha):
    f = (np.arange(len(z)) < alpha * len(z)).astype(float)
    return Shrinkage(f, linear_risk(f, z, sigma2), alpha=alpha)


@pytest.fixture
def cut():
    add_rule("cut", "a projection", projection)
    yield
    del RULES["cut"]


def test_a_new_rule_is_known_everywhere(cut):
    basis = hs.penalty_basis(range(200), 2)
    fit = hs.fit(Y, method="cut", order=2, alpha=0.1)
    assert_allclose(fit.means, basis.synthesize(basis.analyze(Y) * (np.arange(200) < 20)))
    assert_allclose(hs.smooth(Y, method="cut", order=2, alpha=0.1), fit.means)
    best = hs.fit(Y, method="cut")
    assert len(best.candidates) == 126
    assert hs.compare(Y).risk["cut"] == best.risk == best.candidates.risk.min()
    with pytest.raises(ValueError, match="`threshold` is not used by method='cut'"):
        hs.fit(Y, method="cut", threshold=1)


def test_a_name_needs_a_function():
    with pytest.raises(TypeError, match="`function`"):
        add_rule("cut", "a projection", None)
    with pytest.raises(ValueError, match="`method` must be one of"):
        hs.fit(Y, method="cut")


class Cosines:
    eigenvalues = 4 * np.sin(np.pi * np.arange(200) / 400) ** 2

    def analyze(self, means):
        return fft.dct(means, norm="ortho")

    def synthesize(self, z):
        return fft.idct(z, norm="ortho")


@pytest.mark.parametrize("method", ["pls", "ms", "st", "hs"])
def test_a_basis_object_gives_the_fit_of_its_order(method):
    for basis, order in (hs.penalty_basis(range(200), 3), 3), (Cosines(), 1):
        own, named = hs.fit(Y, method=method, basis=basis), hs.fit(Y, method=method, order=order)
        assert_allclose(own.interval(), named.interval(), atol=1e-6)


def test_a_basis_object_is_not_held_to_the_dense_limit():
    y = np.random.default_rng(0).normal(size=6000)
    own = hs.fit(y, method="hs", basis=hs.penalty_basis(range(6000), 2))
    assert_allclose(own.means, hs.fit(y, method="hs", order=2).means)


def test_a_basis_that_does_not_suit_is_refused():
    with pytest.raises(ValueError, match="not orthonormal for these data"):
        hs.fit(Y, weights=np.arange(1, 201), method="ms", basis=Cosines())
    with pytest.raises(ValueError, match="needs a penalty"):
        hs.fit(Y, method="pls", basis=np.eye(200))


@pytest.mark.parametrize(
    ("name", "form"), [("penalty", np.array), ("penalty", sparse.csr_array), ("basis", np.array)]
)
def test_a_later_change_to_the_matrix_has_no_effect(name, form):
    rows = np.diff(np.eye(200), 2, axis=0) if name == "penalty" else Cosines().analyze(np.eye(200))
    expected = hs.fit(Y, method="ms", **{name: form(rows)}).interval()
    fit = hs.fit(Y, method="ms", **{name: (matrix := form(rows))})
    matrix *= 0
    assert_array_equal(fit.interval(), expected)
