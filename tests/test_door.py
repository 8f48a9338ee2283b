"""Every entry point reads labels, containers and weights in the same way."""

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import hybridshrink as hs
from hybridshrink.layout import make_layout

P = 40
RNG = np.random.default_rng(0)
Y = np.sin(np.arange(P) / 5)[:, None] * [1, 2, 3] + RNG.normal(0, 0.3, (P, 3))
Y[7, 1] = np.nan
W = RNG.choice([0, 1, 3.0], (P, 3), p=[0.1, 0.5, 0.4])
DAYS = pd.date_range("2021-03-01", periods=P, tz="Europe/Paris", name="day")
FRAME, WEIGHTS = pd.DataFrame(Y, DAYS, list("abc")), pd.DataFrame(W, DAYS, list("abc"))
CUBE = xr.DataArray(Y, {"day": DAYS.tz_localize(None), "site": list("abc")})
MS = {"method": "ms", "order": 2}


def loop(weights):
    pairs = zip(Y.T, np.broadcast_to(weights, Y.shape).T, strict=True)
    return np.transpose([hs.fit(y, weights=w, **MS).fitted for y, w in pairs])


def random_table(seed):
    """Shuffled rows with repeats, gaps and weights, on a kind of level that turns with the seed."""
    rng = np.random.default_rng(seed)
    steps = rng.integers(0, 45, 70)
    x = [
        steps,
        np.sqrt(steps) * 1e-7,
        pd.date_range("2021-10-30", periods=45, freq="h", tz="Europe/Oslo")[steps],
        pd.date_range("1999", periods=45, freq="ME")[steps],
        pd.period_range("2000", periods=45, freq="Q")[steps],
        pd.to_timedelta(steps, "min"),
        pd.Categorical.from_codes(steps, [f"c{45 - k}" for k in range(45)], ordered=True),
    ][seed % 7]
    y = np.where(rng.random(70) < 0.1, np.nan, np.sin(steps / 6) + rng.normal(0, 0.2, 70))
    return pd.DataFrame({"y": y, "x": x, "w": rng.integers(0, 4, 70)}, rng.permutation(70) + 9)


@pytest.mark.parametrize("method", ["auto", "hs"])
@pytest.mark.parametrize("seed", range(14))
def test_the_entry_points_agree_in_any_row_order(seed, method):
    table = random_table(seed)
    expected = hs.fit(table.y.to_numpy(), table.x.array, weights=table.w.to_numpy(), method=method)
    y, x, w = (table[name].sample(frac=1, random_state=k) for k, name in enumerate("yxw"))
    fitted, seen = pd.Series(expected.fitted, table.index)[y.index], y.dropna()
    feature = table.loc[y.index, ["x"]]
    model = hs.HybridShrinkRegressor(method).fit(feature.loc[seen.index], seen, w)
    for result in [
        hs.fit(y, x, weights=w, method=method).fitted,
        hs.smooth(y, x, weights=w, method=method),
        hs.smooth(table.loc[y.index], "x", weights="w", method=method).y,
        model.predict(feature),
    ]:
        assert_allclose(result, fitted, atol=1e-6)
    if method == "hs" and seed < 3:
        assert hs.compare(y, x, weights=w).risk["hs"] == pytest.approx(expected.risk)
        assert_allclose(hs.explore(y, x, weights=w).fit.means, expected.means, atol=1e-6)


def test_labelled_weights_are_aligned():
    assert_allclose(hs.smooth(FRAME, weights=WEIGHTS.a[::-1], **MS), loop(W[:, :1]))
    assert_allclose(hs.smooth(FRAME, weights=WEIGHTS.iloc[::-1, ::-1], **MS), loop(W))
    reversed_ = CUBE.copy(data=W)[::-1, 0]
    assert_allclose(hs.fit(CUBE[:, 0], weights=reversed_, **MS).fitted, loop(W)[:, 0])
    assert_allclose(hs.smooth(CUBE, dim="day", weights=reversed_, **MS), loop(W[:, :1]))


@pytest.mark.parametrize("entry", [hs.fit, hs.smooth, hs.compare, hs.explore])
def test_labels_that_do_not_match_are_refused(entry):
    with pytest.raises(ValueError, match=r"`weights`.*lacks the label"):
        entry(FRAME.a, weights=WEIGHTS.a.shift(1, freq="D"))
    repeats = FRAME.a.set_axis(np.arange(P) // 2)
    with pytest.raises(ValueError, match=r"`weights`.*labels repeat"):
        entry(repeats, weights=repeats.abs()[::-1])


@pytest.mark.parametrize("entry", [hs.fit, hs.smooth])
def test_unlabelled_data_cannot_settle_a_conflict(entry):
    with pytest.raises(ValueError, match="`x` and `weights` differ in their labels"):
        entry(Y[:, 0], DAYS.to_series(), weights=WEIGHTS.a[::-1])


def test_default_labels_that_do_not_fit_mean_position():
    y = FRAME.a.set_axis(pd.MultiIndex.from_product([range(8), range(5)]))
    for series in y, FRAME.a:
        assert_allclose(hs.smooth(series, DAYS, weights=pd.Series(W[:, 0]), **MS), loop(W)[:, 0])


def test_the_regressor_refuses_shuffled_labels():
    with pytest.raises(ValueError, match="different orders"):
        hs.HybridShrinkRegressor().fit(FRAME[["c"]], FRAME.a[::-1])


@pytest.mark.parametrize("lazy_weights", [False, True])
@pytest.mark.parametrize("lazy", [False, True])
def test_weights_for_each_value_of_a_cube(lazy, lazy_weights):
    cube, weights = CUBE.chunk(day=15, site=2) if lazy else CUBE, CUBE.copy(data=W)[::-1, ::-1].T
    weights = weights.chunk(site=1, day=7) if lazy_weights else weights
    result = hs.smooth(cube, dim="day", weights=weights, **MS)
    assert isinstance(result.data, da.Array) == lazy
    assert_allclose(result, loop(W))
    assert_allclose(hs.smooth(cube, dim="day", weights=weights > 0, **MS), loop(W > 0))
    by_site = xr.DataArray([0, 1, 1], {"site": list("cab")})
    result = hs.smooth(cube, dim="day", weights=by_site.chunk() if lazy_weights else by_site, **MS)
    assert_allclose(result, loop(1) * [1, 1, np.nan])
    plain = da.from_array(W, 11) if lazy_weights else W
    assert_allclose(hs.smooth(cube.data, axis=0, weights=plain, **MS), loop(W))


@pytest.mark.parametrize("shape", [(P,), (P, 3)])
def test_later_changes_do_not_reach_a_lazy_result(shape):
    x, weights = np.arange(P), np.ones(shape)
    lazy = hs.smooth(da.from_array(Y, (P, 2)), x, axis=0, weights=weights, **MS)
    x[5:] *= 3
    weights[::2] = 0
    assert_allclose(lazy, loop(1))


def test_later_changes_do_not_reach_a_fit():
    y, x, w = Y[:, 0].copy(), np.arange(P, dtype=float), W[:, 0].copy()
    fit, expected = hs.fit(y, x, weights=w, **MS), hs.fit(y, x, weights=w, **MS).to_frame()
    y[:] = x[:] = w[:] = 1
    pd.testing.assert_frame_equal(fit.to_frame(), expected)


@pytest.mark.parametrize("convert", [pl.from_pandas, pa.table, pa.record_batch])
def test_other_tables_come_back_as_they_came(convert):
    table, weights = convert(FRAME.reset_index()), convert(WEIGHTS.reset_index().iloc[:, ::-1])
    result = hs.smooth(table, "day", weights=weights, **MS)
    assert type(result) is type(table)
    assert result["day"].equals(table["day"])
    assert_allclose(result.to_pandas()[list("abc")], loop(W))
    assert_allclose(hs.smooth(convert(FRAME.reset_index(drop=True)), **MS).to_pandas(), loop(1))
    assert type(hs.smooth(table["b"], **MS)) is type(table["b"])
    fit = hs.fit("b", "day", data=table, **MS)
    assert (fit.layout.y_name, fit.layout.x_name) == ("b", "day")
    assert list(fit.levels) == list(DAYS.delete(7))
    assert type(fit.fitted) is type(fit.residuals) is type(table["b"])
    with pytest.raises(TypeError, match="pass x='day'"):
        hs.smooth(table)


def test_levels_backed_by_arrow():
    x = pd.Series(DAYS).astype(pd.ArrowDtype(pa.timestamp("us", "Europe/Paris")))
    assert_array_equal(make_layout(Y[:, 0], x).positions, np.arange(P))


class Grid:
    def __array__(self, dtype=None, copy=None):
        return Y


@pytest.mark.parametrize(
    "unknown", [Grid(), sparse.csr_array(W), pl.LazyFrame(Y), [FRAME.a, FRAME.b[::-1]]]
)
def test_unknown_containers_are_refused(unknown):
    with pytest.raises((TypeError, ValueError), match="`Y`"):
        hs.smooth(unknown)


def test_events_become_rates():
    table = pd.DataFrame({"age": [1, 1, 2, 3, 4], "n": [10, 30, 0, 5, 8], "k": [1, 7, 0, 5, None]})
    layout = make_layout("k", "age", data=table, trials=table.n[::-1], weights=[1, 1, 1, 2, 1])
    assert (layout.per, list(layout.levels), list(layout.counts)) == ("trials", [1, 3], [40, 10])
    assert_allclose(layout.means, [8 / 40, 1])
    assert_allclose(make_layout([0, 30], exposure=2.5).y, [0, 12])


@pytest.mark.parametrize(
    ("y", "arguments", "message"),
    [
        ([1, 2], {"exposure": [1, 1], "trials": [3, 3]}, "not both"),
        ([1, 2.5], {"exposure": [1, 1]}, "must count events"),
        ([1, -2], {"exposure": [1, 1]}, "must count events"),
        ([1, 2], {"exposure": [1, 0]}, "`exposure` is 0"),
        ([1, 2], {"exposure": [1, np.nan]}, "`exposure` holds negative or missing"),
        ([1, 2], {"exposure": [1, 2, 3]}, "`exposure` has length"),
        ([1, 4], {"trials": [3, 3]}, "`trials` is 3"),
    ],
)
@pytest.mark.parametrize("entry", [make_layout, hs.smooth])
def test_impossible_events_are_refused(entry, y, arguments, message):
    with pytest.raises(ValueError, match=message):
        entry(y, **arguments)
