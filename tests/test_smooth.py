"""Many series at once, in memory and on a cluster, against a loop over `fit`."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose

import hybridshrink as hs


def stack(rows=6, p=50):
    rng = np.random.default_rng(0)
    return np.sin(np.arange(p) / 5) * rng.uniform(1, 5, (rows, 1)) + rng.normal(size=(rows, p))


@pytest.mark.parametrize("method", ["auto", "ls", "js", "pls", "ms", "st", "hs"])
@pytest.mark.parametrize("x", [None, np.random.default_rng(1).integers(0, 30, 50)])
def test_equals_a_loop(method, x):
    Y = stack()
    Y[1, :3] = Y[2, 20] = Y[3] = np.nan
    before = Y.copy()
    loop = [y if np.isnan(y).all() else hs.fit(y, x, method=method).fitted for y in Y]
    assert_allclose(hs.smooth(Y, x, method=method), loop, atol=1e-6)
    assert_allclose(Y, before)


def test_thousands_of_series_equal_a_loop():
    Y = stack(4500, 200)
    loop = [hs.fit(y, method="hs").fitted for y in Y[::50]]
    assert_allclose(hs.smooth(Y, method="hs")[::50], loop, atol=1e-9)


def test_shape_and_type_are_kept():
    Y = stack()
    expected = hs.smooth(Y, method="hs")
    cube = hs.smooth(Y.reshape(2, 3, 50).transpose(0, 2, 1), axis=1, method="hs")
    assert_allclose(cube.transpose(0, 2, 1).reshape(6, 50), expected, atol=1e-10)
    frame = pd.DataFrame(Y.T, pd.period_range("2000", periods=50, freq="M"), list("abcdef"))
    wanted = pd.DataFrame(expected.T, frame.index, frame.columns)
    pd.testing.assert_frame_equal(hs.smooth(frame, method="hs"), wanted)


def test_a_series_with_too_few_values_does_not_stop_the_rest():
    Y = stack()
    Y[0, 2:] = np.nan
    with pytest.warns(UserWarning, match="1 series had too few"):
        assert np.isnan(hs.smooth(Y, method="hs")).any(axis=1).tolist() == [True] + [False] * 5


@pytest.mark.parametrize("lazy", [False, True])
def test_a_data_array_keeps_its_labels(lazy):
    Y, time = stack(), np.cumsum(np.arange(50) % 3 + 1)
    array = xr.DataArray(Y.T, {"time": time, "site": list("abcdef")}, name="v", attrs={"u": "m"})
    result = hs.smooth(array.chunk(time=20, site=2) if lazy else array, dim="time", method="ms")
    assert isinstance(result.data, da.Array) == lazy
    xr.testing.assert_allclose(result, array.copy(data=hs.smooth(Y, time, method="ms").T))
    assert (result.name, result.attrs) == ("v", {"u": "m"})
    assert_allclose(hs.fit(array.sel(site="a"), method="ms").fitted, result.sel(site="a"))
    with pytest.raises(ValueError, match="`dim`"):
        hs.smooth(array, dim="depth")


def test_a_cluster_smooths_more_than_a_worker_can_hold():
    limit, rows, p, blocks = 600 * 2**20, 2048, 256, 160
    options = {"method": "pls", "order": 2, "nu": 50}

    def block(k):
        Y = np.random.default_rng(k).normal(size=(rows, p))
        Y[0] = Y[1, k : k + 5] = Y[2, :3] = np.nan
        return Y

    def digest(values):  # One number a series, which depends on every value
        return (values * np.cos(np.arange(p))).sum(axis=1)

    chunks = ((rows,) * blocks, (p,))
    data = da.map_blocks(lambda block_id=None: block(block_id[0]), chunks=chunks, meta=block(0)[:0])
    assert data.nbytes > limit
    lazy = hs.smooth(xr.DataArray(data, dims=["pixel", "time"]), dim="time", **options)
    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, memory_limit=limit, **loopback) as cluster,
        Client(cluster) as client,
    ):
        result = client.compute(digest(lazy.data)).result(timeout=600).reshape(blocks, rows)
    assert np.isnan(result).sum() == np.isnan(result[:, 0]).sum() == blocks
    for k in range(0, blocks, 8):
        assert_allclose(result[k], digest(hs.smooth(block(k), **options)), atol=1e-10)
