"""Input as people have it gives the clean input's fit, or an error that names the argument."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hybridshrink as hs

METHODS = ["auto", "ls", "js", "pls", "ms", "st", "hs"]
every_method = pytest.mark.parametrize("method", METHODS)
P = 60
RNG = np.random.default_rng(0)
Y = np.sin(np.arange(P) / 7) * 3 + RNG.normal(0, 0.5, P)
UNEVEN = np.cumsum(RNG.uniform(0.2, 2, P))


@every_method
def test_row_order_does_not_matter(method):
    x, shuffle = np.round(UNEVEN / 3), np.random.default_rng(1).permutation(P)
    plain, mixed = hs.fit(Y, x, method=method), hs.fit(Y[shuffle], x[shuffle], method=method)
    assert_allclose(mixed.fitted, plain.fitted[shuffle], atol=1e-8)
    assert_array_equal(mixed.levels, np.unique(x))
    assert mixed.counts.sum() == P


@every_method
def test_levels_a_rounding_error_apart_are_one_level(method):
    x = np.r_[0, np.arange(P - 1.0)]
    near = hs.fit(Y, x + 1e-13 * (np.arange(P) == 1), method=method)
    assert_allclose(near.fitted, hs.fit(Y, x, method=method).fitted, atol=1e-8)


@every_method
@pytest.mark.parametrize("unit", [1e-9, 1e10])
@pytest.mark.parametrize("x", [np.arange(P), UNEVEN], ids=["even", "uneven"])
def test_units_of_x(method, unit, x):
    expected = hs.fit(Y, x, method=method).means
    assert_allclose(hs.fit(Y, unit * x, method=method).means, expected, atol=1e-7)


@every_method
@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_units_of_y(method, unit):
    plain, scaled = hs.fit(Y, method=method), hs.fit(unit * Y, method=method)
    assert_allclose(scaled.means / unit, plain.means, atol=1e-6)
    assert scaled.risk / unit**2 == pytest.approx(plain.risk)
    assert_allclose(np.divide(scaled.interval(), unit), plain.interval(), atol=1e-6)


EQUAL_STEPS = {
    "days": pd.date_range("2021-03-01", periods=P),
    "days across a clock change": pd.date_range("2021-03-01", periods=P, tz="Europe/Paris"),
    "hours across one": pd.date_range("2021-03-27", periods=P, freq="h", tz="Europe/Paris"),
    "month starts": pd.date_range("2000", periods=P, freq="MS"),
    "month ends": pd.date_range("2000", periods=P, freq="ME"),
    "quarters": pd.date_range("2000", periods=P, freq="QE"),
    "years": pd.date_range("1950", periods=P, freq="YS"),
    "datetime64": np.arange("2000-01", "2005-01", dtype="datetime64[M]"),
    "date objects": list(pd.date_range("2000", periods=P, freq="MS").date),
    "periods": pd.period_range("2000", periods=P, freq="M"),
    "durations": pd.timedelta_range(0, periods=P, freq="90s"),
    "categories": pd.Categorical.from_codes(range(P), [f"c{P - k}" for k in range(P)], True),
    "nearly equal": np.arange(P) + RNG.uniform(-1e-6, 1e-6, P),
}


@pytest.mark.parametrize("method", ["auto", "hs"])
@pytest.mark.parametrize("name", EQUAL_STEPS)
def test_kinds_of_level(method, name):
    x = EQUAL_STEPS[name]
    fit = hs.fit(Y, x, method=method)
    assert_allclose(fit.means, hs.fit(Y, method=method).means, atol=1e-10)
    assert_allclose(fit.predict(x), fit.means, atol=1e-10)
    assert len(fit.to_frame()) == P
    assert_array_equal(pickle.loads(pickle.dumps(fit)).predict(x), fit.predict(x))


GAPS = np.isin(np.arange(P), [0, 1, 20, 21, P - 1])
MISSING = {
    "NaN": np.where(GAPS, np.nan, Y),
    "NA": pd.Series(Y, dtype="Float64").mask(GAPS),
    "None": [None if gap else y for y, gap in zip(Y, GAPS, strict=True)],
    "masked": np.ma.array(np.where(GAPS, 1e6, Y), mask=GAPS),
}


@every_method
@pytest.mark.parametrize("name", MISSING)
def test_missing_values_are_left_out_and_filled(method, name):
    fit, x = hs.fit(MISSING[name], method=method), np.arange(P)
    without = hs.fit(Y[~GAPS], x[~GAPS], method=method)
    assert_allclose(fit.fitted, without.predict(x), atol=1e-10)
    assert_array_equal(np.isnan(fit.residuals), GAPS)


def test_predict_is_linear_inside_and_constant_outside():
    fit = hs.fit(Y, method="hs")
    expected = [fit.means[0], 0.75 * fit.means[3] + 0.25 * fit.means[4], fit.means[-1]]
    assert_allclose(fit.predict([-50, 3.25, 500]), expected)


@every_method
@pytest.mark.parametrize("dtype", [np.int64, np.uint8, np.float32])
def test_number_types(method, dtype):
    y = np.round(128 + 25 * Y)
    assert_array_equal(hs.fit(y.astype(dtype), method=method).means, hs.fit(y, method=method).means)


@every_method
@pytest.mark.parametrize("value", [0.0, 7.3])
def test_constant_data(method, value):
    fit = hs.fit(np.full(P, value), method=method)
    assert_allclose(fit.to_frame()[["mean", "lower", "upper"]], value, atol=1e-10)
    assert fit.flags == ()


@pytest.mark.parametrize("nu", [1e30, np.inf])
def test_a_huge_penalty_leaves_a_polynomial(nu):
    line = np.polynomial.Polynomial.fit(UNEVEN, Y, 2)(UNEVEN)
    assert_allclose(hs.fit(Y, UNEVEN, method="pls", order=3, nu=nu).means, line, atol=1e-9)


def test_threshold_zero_on_a_zero_coefficient():
    y = np.array([1.0, 0, 2, 0])
    fit = hs.fit(y, method="st", threshold=0, sigma2=1, basis=np.eye(4))
    assert_array_equal(fit.means, y)
    assert np.isfinite(fit.shrinkage).all()


@every_method
def test_five_doses_with_replicates(method):
    dose = np.repeat([0, 1, 3, 10, 30], 4)
    y = np.log1p(dose) + np.random.default_rng(2).normal(0, 0.2, 20)
    fit = hs.fit(y, dose, method=method)
    assert_allclose(fit.means, np.log1p(fit.levels), atol=0.35)
    if fit.order:
        assert set(fit.candidates.order) == {1, 2, 3, 4}


@every_method
def test_too_little_data_asks_for_sigma2(method):
    with pytest.raises(ValueError, match="sigma2"):
        hs.fit([1.0, 2.5, 2.0], method=method)
    assert np.isfinite(hs.fit([1.0, 2.5, 2.0], method=method, sigma2=0.3).interval()).all()


@every_method
def test_a_weight_counts_like_replicates(method):
    counts = np.arange(P) % 4
    weighted = hs.fit(Y, weights=counts, method=method, sigma2=0.25)
    repeated = hs.fit(Y.repeat(counts), np.arange(P).repeat(counts), method=method, sigma2=0.25)
    assert_allclose(weighted.means, repeated.means, atol=1e-9)


@every_method
def test_the_callers_data_are_untouched(method):
    frame = pd.DataFrame({"y": MISSING["NaN"], "x": UNEVEN[::-1], "w": 2.0}, np.arange(P) + 9)
    before = frame.copy(deep=True)
    fit = hs.fit("y", "x", data=frame, weights="w", method=method)
    pd.testing.assert_frame_equal(frame, before)
    assert fit.fitted.index.equals(frame.index)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x": ["low", "high"] * 30}, "`x`.*pd.Categorical"),
        ({"x": np.where(GAPS, np.nan, UNEVEN)}, "`x` is missing"),
        ({"x": np.where(GAPS, np.inf, UNEVEN)}, "`x` holds infinite"),
        ({"x": UNEVEN[1:]}, "`x` has length"),
        ({"y": np.where(GAPS, np.inf, Y)}, "`y` holds infinite"),
        ({"y": np.full(P, np.nan)}, "`y` has no usable"),
        ({"y": Y + 1j}, "`y` must hold real"),
        ({"y": np.ones((3, P))}, "hybridshrink.smooth"),
        ({"weights": -np.ones(P)}, "`weights`"),
        ({"method": "loess"}, "`method`"),
        ({"nu": 3}, "`nu` is not used"),
        ({"method": "pls", "nu": np.nan}, "`nu`"),
        ({"method": "hs", "alpha": 1.5}, "`alpha`"),
        ({"method": "ms", "order": 2.5}, "`order`"),
        ({"method": "ms", "q": P}, "`q`"),
        ({"method": "ms", "basis": np.ones((P, P))}, "`basis`"),
        ({"sigma2": -1}, "`sigma2`"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        hs.fit(**{"y": Y, **arguments})


def test_labels_are_escaped_in_html():
    page = hs.fit(pd.Series(Y, name="<script>"), method="ls")._repr_html_()
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
