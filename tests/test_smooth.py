"""Many series at once, in memory and on a cluster, against a loop over `fit`."""

import os
import re
import signal
import subprocess
import sys
import time
import warnings
from contextlib import suppress

import dask
import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import psutil
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose

import hybridshrink as hs
from hybridshrink._batch import many, spreading
from hybridshrink._batch.spreading import spread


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


MONTHS = pd.date_range("2000", periods=72, freq="MS")


def seasonal(rows, seed=0):
    """Monthly series with a trend, a season and gaps of their own."""
    rng, t = np.random.default_rng(seed), np.arange(72)
    Y = 5 + t / 30 + np.sin(t * np.pi / 6) + rng.normal(0, 0.2, (rows, 72))
    return np.where(rng.random(Y.shape) < 0.15, np.nan, Y)


@pytest.mark.parametrize("of", ["mean", "trend", "season", "slope", "trend_slope", "filled"])
def test_every_output_equals_that_of_fit(of):
    Y = seasonal(3)
    Y[2] = 2 * Y[1]  # Two series with the same gaps share a layout.
    fits = [hs.fit(y, MONTHS) for y in Y]
    expected = [fit.filled if of == "filled" else fit.predict(MONTHS, of) for fit in fits]
    cube = xr.DataArray(Y, {"time": MONTHS}, ["pixel", "time"])
    assert_allclose(hs.smooth(cube.chunk(pixel=2), dim="time", of=of), expected, atol=1e-9)
    assert_allclose(hs.smooth(Y, MONTHS, of=of), expected, atol=1e-9)


@pytest.mark.parametrize(
    "options",
    [
        {"bounds": (None, 8.2)},
        {"shape": "increasing"},
        {"cyclic": "1 year"},
        {"period": "6 months"},
        {"period": False, "noise": "correlated"},
    ],
)
def test_the_defaults_options_are_passed_on(options):
    Y = seasonal(2) - np.sin(np.arange(72) * np.pi / 6) * ("shape" in options)
    expected = [hs.fit(y, MONTHS, **options).fitted for y in Y]
    assert_allclose(hs.smooth(Y, MONTHS, **options), expected, atol=1e-9)


@pytest.mark.parametrize("per", ["exposure", "trials"])
def test_rates_equal_those_of_fit(per):
    rng = np.random.default_rng(0)
    sizes = rng.integers(0, 30, (3, 50))
    events = rng.binomial(sizes, np.linspace(0.1, 0.8, 50))
    expected = [hs.fit(y, **{per: n}).fitted for y, n in zip(events, sizes, strict=True)]
    assert_allclose(hs.smooth(events, **{per: sizes}), expected, atol=1e-9)
    assert_allclose(hs.smooth(da.from_array(events, (2, 20)), **{per: sizes}), expected, atol=1e-9)
    table = pd.DataFrame({"k": events[0], "n": sizes[0]})
    assert_allclose(hs.smooth(table, **{per: "n"}), np.c_[expected[0], sizes[0]], atol=1e-9)


@pytest.mark.parametrize(
    "arguments", [{"of": "level"}, {"of": "trend", "method": "hs"}, {"trials": 9, "method": "hs"}]
)
def test_a_lazy_call_fails_at_once(arguments):
    with pytest.raises(ValueError, match=f"`{next(iter(arguments))}`"):
        hs.smooth(da.ones((2, 50)), **arguments)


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
    with pytest.warns(UserWarning, match="1 series had too few"):
        assert_allclose(hs.smooth(Y, of="filled"), Y)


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


@pytest.mark.parametrize(
    "options, kept",
    [
        ({}, "units valid_range standard_name source"),
        ({"of": "trend"}, "units valid_range standard_name source"),
        ({"of": "season"}, "units source"),
        ({"of": "slope"}, "source"),
        ({"of": "trend_slope"}, "source"),
        ({"exposure": np.full(50, 2.0)}, "source"),
    ],
)
def test_a_data_array_keeps_only_the_attributes_that_still_hold(options, kept):
    attrs = {"units": "1", "valid_range": (0, 99), "standard_name": "count", "source": "a trap"}
    counts = np.random.default_rng(0).poisson(20, 50)
    array = xr.DataArray(counts, dims="time", attrs=attrs | {"actual_range": (9, 31)})
    assert hs.smooth(array, **options).attrs == {name: attrs[name] for name in kept.split()}
    assert len(array.attrs) == 5


WORKER_MEMORY = 600 * 2**20


@pytest.fixture(scope="module")
def client():
    settings = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "memory_limit": WORKER_MEMORY,
    }
    settings["scheduler_kwargs"] = {"dashboard": False}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_cluster_runs_the_default_with_gaps_and_a_mask(client):
    cube = xr.DataArray(seasonal(12).reshape(4, 3, 72), {"time": MONTHS}, ["row", "column", "time"])
    cube[0, 0] = np.nan
    quality = cube.copy(data=np.random.default_rng(1).choice([0, 0.5, 1, 1], cube.shape))
    lazy = hs.smooth(cube.chunk(row=1), dim="time", weights=quality.chunk(time=30), of="trend")
    result = client.compute(lazy.data).result(timeout=600).reshape(12, 72)
    assert np.isnan(result[0]).all()
    pairs = zip(cube.values.reshape(12, 72)[1:], quality.values.reshape(12, 72)[1:], strict=True)
    expected = [hs.fit(y, MONTHS, weights=w).predict(MONTHS, "trend") for y, w in pairs]
    assert_allclose(result[1:], expected, atol=1e-8)


@pytest.mark.slow
def test_a_cluster_smooths_more_than_a_worker_can_hold(client):
    rows, p, blocks = 2048, 256, 160
    options = {"method": "pls", "order": 2, "nu": 50}

    def block(k):
        Y = np.random.default_rng(k).normal(size=(rows, p))
        Y[0] = Y[1, k : k + 5] = Y[2, :3] = np.nan
        return Y

    def digest(values):  # One number a series, which depends on every value
        return (values * np.cos(np.arange(p))).sum(axis=1)

    chunks = ((rows,) * blocks, (p,))
    data = da.map_blocks(lambda block_id=None: block(block_id[0]), chunks=chunks, meta=block(0)[:0])
    assert data.nbytes > WORKER_MEMORY
    lazy = hs.smooth(xr.DataArray(data, dims=["pixel", "time"]), dim="time", **options)
    result = client.compute(digest(lazy.data)).result(timeout=600).reshape(blocks, rows)
    assert np.isnan(result).sum() == np.isnan(result[:, 0]).sum() == blocks
    for k in range(0, blocks, 8):
        assert_allclose(result[k], digest(hs.smooth(block(k), **options)), atol=1e-10)


@pytest.fixture
def ready_helpers(monkeypatch):
    """Makes the caller wait for its helpers to start, so that even a short job reaches them."""
    start = spreading._Helpers.start

    def start_and_wait(self, size):
        start(self, size)
        self._greeting.result(timeout=120)

    monkeypatch.setattr(spreading._Helpers, "start", start_and_wait)


def test_other_processes_give_the_same_result(monkeypatch, ready_helpers):
    Y = stack(24)
    Y[np.random.default_rng(2).uniform(size=Y.shape) < 0.1] = Y[5, 1:] = np.nan
    with pytest.warns(UserWarning, match="1 series had too few"):
        alone = hs.smooth(Y, pd.period_range("2020-01", periods=50, freq="M"), workers=1)
    processes = set()

    def signed_spread(task, arguments, count, workers):
        def signed(*given):
            return os.getpid(), task(*given)

        for k, (process, answer) in spread(signed, arguments, count, workers, patience=1e-9):
            processes.add(process)
            yield k, answer

    monkeypatch.setattr(many, "spread", signed_spread)
    with pytest.warns(UserWarning, match="1 series had too few"):
        shared = hs.smooth(Y, pd.period_range("2020-01", periods=50, freq="M"), workers=2)
    assert_allclose(shared, alone, rtol=1e-9)
    assert len(processes) == 2
    with pytest.raises(ValueError, match="`workers`"):
        hs.smooth(Y, workers=0)


def until(condition):
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.01)
    pytest.fail("It never happened.")


def helpers_of(process):
    return [c for c in process.children() if running(c) and "LokyProcess" in " ".join(c.cmdline())]


def test_an_error_in_a_helper_is_raised_in_the_caller(ready_helpers):
    with pytest.raises(ZeroDivisionError):  # Call 2 is the helper's first.
        list(spread(divmod, lambda k: (1, k - 2), 9, workers=2, patience=1e-9))
    assert not helpers_of(psutil.Process())


def test_the_caller_finishes_the_work_of_a_helper_that_dies(ready_helpers):
    def double(caller, k):
        if os.getpid() != caller:
            os._exit(1)
        time.sleep(0.01)
        return 2 * k

    answers = spread(double, lambda k: (os.getpid(), k), 30, workers=2, patience=1e-9)
    assert sorted(answers) == [(k, 2 * k) for k in range(30)]


def test_closing_early_ends_helpers_that_have_large_calls_in_hand(ready_helpers):
    answers = spread(np.sort, lambda k: (np.zeros(10**6),), 50, workers=3, patience=1e-9)
    next(answers), next(answers)
    assert len(helpers_of(psutil.Process())) == 2
    answers.close()
    assert not helpers_of(psutil.Process())


def processes_used(workers=None):
    return {pid for _, pid in spread(os.getpid, lambda k: (), 20, workers, patience=1e-9)}


def test_where_helpers_may_start(monkeypatch, ready_helpers):
    monkeypatch.setattr(spreading.loky, "cpu_count", lambda: 2)
    assert len(processes_used()) == 2
    assert dask.delayed(processes_used)().compute(scheduler="threads") == {os.getpid()}
    monkeypatch.setattr(spreading._Helpers, "start", lambda *_: pytest.fail("It started helpers."))
    for program in "/usr/bin/qgis", "", None:
        monkeypatch.setattr(sys, "executable", program)
        assert processes_used(workers=2) == {os.getpid()}


def test_the_caller_does_it_all_where_no_pool_can_start(monkeypatch):
    def refuse(*args, **kwargs):
        raise OSError("Function not implemented")

    monkeypatch.setattr(spreading.loky, "ProcessPoolExecutor", refuse)
    assert processes_used(workers=2) == {os.getpid()}


def test_polars_can_map_it_over_a_column():
    y = stack()[0]
    smoothed = pl.col("y").map_batches(hs.smooth, return_dtype=pl.Float64)
    assert_allclose(pl.DataFrame({"y": y}).select(smoothed)["y"], hs.fit(y).fitted)


STRAY = np.r_[:49, 10**6]  # Every fit on these levels has a doubt.


def doubts_in(caught):
    return [str(each.message) for each in caught if "in doubt" in str(each.message)]


def test_one_warning_counts_the_doubtful_series():
    Y = stack()
    Y[:3, -1] = Y[5] = np.nan
    doubtful = [k for k in range(5) if hs.fit(Y[k], STRAY).flags]
    assert {3, 4} <= set(doubtful) and len(doubtful) < 5
    first = doubtful[0]
    for given, name in [
        (Y, first),
        (Y.reshape(2, 3, 50), divmod(first, 3)),
        (pd.DataFrame(Y.T, columns=list("abcdef")), "abcdef"[first]),
    ]:
        with pytest.warns(UserWarning) as caught:
            hs.smooth(given, STRAY)
        (message,) = doubts_in(caught)
        assert f"for {len(doubtful)} of 5 series: {name!r}, " in message
        assert message.endswith(hs.fit(Y[first], STRAY).flags[0])
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        hs.smooth(np.delete(Y, doubtful, axis=0), STRAY)


def test_dask_warns_once_and_names_a_place_in_the_whole_array():
    Y = stack(8)
    Y[:4] = np.nan
    lazy = hs.smooth(da.from_array(Y, (2, 50)), STRAY)
    with pytest.warns(UserWarning) as caught:
        lazy.compute(scheduler="threads")
    (message,) = doubts_in(caught)
    assert re.search(r"2 of 2 series: (4, 5|6, 7)\..*one block", message)


def test_a_clusters_warning_reaches_the_client(client):
    with warnings.catch_warnings(record=True, action="always") as caught:
        client.compute(hs.smooth(da.from_array(stack(8), (1, 50)), STRAY)).result(timeout=600)
        until(lambda: doubts_in(caught))
    assert len(doubts_in(caught)) <= 2  # One from each worker


LONG_JOB = """
import signal, sys, numpy as np, hybridshrink as hs
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    hs.smooth(np.random.default_rng(0).normal(size=(50_000, 200)), workers=2, progress=False)
except KeyboardInterrupt:
    sys.exit(130)
"""


def running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="sends signals to a process group")
@pytest.mark.parametrize(
    ("name", "group", "helper_seconds"),  # A terminal signals the group, and a notebook may not.
    [("SIGINT", True, 0), ("SIGINT", False, 3), ("SIGTERM", False, 0), ("SIGTERM", False, 3)],
)
def test_a_signal_ends_a_long_job_quietly_and_leaves_nothing(name, group, helper_seconds):
    command, number = [sys.executable, "-c", LONG_JOB], getattr(signal, name)
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as job:
        try:
            (helper,) = until(lambda: helpers_of(psutil.Process(job.pid)))
            children = psutil.Process(job.pid).children()
            until(lambda: helper.cpu_times().user > helper_seconds)  # Importing, or at work
            (os.killpg if group else os.kill)(job.pid, number)
            errors = job.communicate(timeout=20)[1].splitlines()
            if name == "SIGTERM":  # The caller can't free the pool's locks. loky does, and says so.
                errors = [line for line in errors if not re.search(rb"leaked|warnings.warn", line)]
            assert errors == []
            assert job.returncode == (130 if name == "SIGINT" else -number)
            until(lambda: not any(map(running, children)))
        finally:
            job.kill()
