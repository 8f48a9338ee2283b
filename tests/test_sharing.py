"""`like=` keeps another fit's model, and `share=True` learns one from many series."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

import hybridshrink as hs
from hybridshrink._auto.template import UNSUITED

pytestmark = pytest.mark.filterwarnings("ignore:The fit is in doubt")
I = np.arange(120)  # noqa: E741
SEASON = 2 * np.exp(-(((I % 12 - 6) / 2) ** 2)) + I / 100
WEEKLY = 2 * np.sin(2 * np.pi * I / 7)
MONTHS = pd.date_range("2010-01-01", periods=120, freq="MS")


def noisy(truth, seed=0, sd=0.4):
    return np.random.default_rng(seed).normal(truth, sd)


def loss(means, truth):
    return np.nanmean((np.asarray(means) - truth) ** 2)


@pytest.fixture(scope="module")
def before():
    return hs.fit(noisy(SEASON))


@pytest.fixture(scope="module")
def stack():
    "Gappy series of one kind, but for one with another period and one with no values."
    rng = np.random.default_rng(1)
    truth = rng.uniform(0.7, 1.3, (5, 8, 1)) * SEASON
    truth[3, 2] = WEEKLY
    Y = np.where(rng.random(truth.shape) < 0.1, np.nan, rng.normal(truth, 0.4))
    Y[0, 0] = np.nan
    with pytest.warns(UserWarning, match=r"1 of 39 series did not suit .* own fit: \(3, 2\)"):
        return Y, truth, hs.smooth(Y, share=True, workers=1)


def test_the_size_of_the_noise_and_the_outliers_are_learned_anew(before):
    y = noisy(SEASON, 1)
    y[40] += 8
    fit = hs.fit(1000 * y - 5000, like=before)
    assert fit.periods == (12,) and UNSUITED not in fit.flags and "kept" in fit.summary()
    assert np.flatnonzero(fit.noise.outliers).tolist() == [40]
    assert fit.sigma2 == pytest.approx(400**2, rel=0.3)
    assert loss(fit.means / 1000 + 5, SEASON) < 0.2 * 0.4**2


def test_a_monitored_series_is_steadier():
    y, days = noisy(np.sin(np.arange(160) / 15), 2, 0.7), range(130, 160, 3)
    first = hs.fit(y[:130])
    moves = [
        np.mean(np.diff([hs.fit(y[:n], like=like).means[:100] for n in days], axis=0) ** 2)
        for like in (first, None)
    ]
    assert moves[0] < moves[1] / 2


@pytest.mark.parametrize("name", ["chirp", "jump", "clean", "counts", "correlated"])
def test_a_fit_like_itself_is_much_the_same(name):
    rng, u = np.random.default_rng(0), np.arange(300) / 300
    y = {
        "chirp": rng.normal(6 * np.sin(2 / (u + 0.07))),
        "jump": rng.normal(5 * (u > 0.4)),
        "clean": rng.normal(np.sin(9 * u), 1e-4),
        "counts": rng.poisson(np.exp(1 + np.sin(9 * u))),
        "correlated": 3 * np.sin(6 * u) + np.convolve(rng.normal(size=302), [0.6] * 3, "valid"),
    }[name]
    first = hs.fit(y)
    again, (lower, upper) = hs.fit(y, like=first), first.interval()
    assert UNSUITED not in again.flags and again.sigma2 == pytest.approx(first.sigma2, rel=0.1)
    assert again.noise.correlation == pytest.approx(first.noise.correlation, abs=0.1)
    assert np.mean(((again.means - first.means) / (upper - lower) * 4) ** 2) < 0.3


@pytest.mark.parametrize("truth", [WEEKLY, 3 * np.sin(I / 4), SEASON + 3 * np.sin(I / 9)])
def test_data_that_do_not_suit_get_their_own_fit_and_a_flag(before, truth):
    fit = hs.fit(y := noisy(truth, 3), like=before)
    assert UNSUITED in fit.flags and UNSUITED in pickle.loads(pickle.dumps(fit)).flags
    np.testing.assert_array_equal(fit.means, hs.fit(y).means)


def test_lengths_are_kept_in_the_unit_of_x():
    hours = pd.date_range("2024-01-01", periods=480, freq="h")
    daily = np.sin(2 * np.pi * np.arange(480) / 24)
    hourly = hs.fit(noisy(daily), hours, period="1 day")
    fit = hs.fit(noisy(daily, 1)[5::3], hours[5::3], like=hourly)
    assert fit.periods == (8,) and UNSUITED not in fit.flags
    assert UNSUITED in hs.fit(noisy(daily, 1)[::24], hours[::24], like=hourly).flags


@pytest.mark.parametrize("dated", [True, False])
def test_marked_days_keep_their_place(dated):
    days = pd.date_range("2018-01-01", periods=1900)
    x = days if dated else np.arange(1900)
    truth = 8.0 * (days.day == 1 if dated else x % 365 == 30)
    first = hs.fit(noisy(truth, 0, 1), x)
    fit = hs.fit(noisy(truth, 1, 1)[1000:], x[1000:], like=first)
    assert UNSUITED not in fit.flags and np.abs(fit.means - truth[1000:]).max() < 2.5


def test_it_survives_a_pickle_and_a_chain(before):
    y = noisy(SEASON, 4)
    fit = hs.fit(y, like=pickle.loads(pickle.dumps(before)))
    np.testing.assert_array_equal(fit.means, hs.fit(y, like=before).means)
    opened = pickle.loads(pickle.dumps(fit))
    assert opened.summary() == fit.summary()
    np.testing.assert_allclose(hs.fit(y, like=opened).means, fit.means, atol=0.03)


def test_other_knowledge_goes_with_it(before):
    y, batch = noisy(SEASON, 5), I % 5 == 0
    effects = hs.fit(y + batch, covariates={"batch": batch}, like=before).effects
    assert effects.lower.item() < 1 < effects.upper.item()
    known = hs.fit(y, sigma2=0.16, bounds=(0.3, None), like=before)
    assert known.sigma2 == 0.16 and known.means.min() == 0.3 and loss(known.means, SEASON) < 0.04


@pytest.mark.parametrize("term", ["se", "censored", "subject", "trend", "cyclic", "trials"])
def test_groups_share_with_each_term(term):
    rng, site, x = np.random.default_rng(0), np.arange(3).repeat(120), np.tile(I, 3)
    truth = 3 + (x / 100 if term == "trend" else np.sin(2 * np.pi * x / 120))
    y = rng.normal(truth, 0.3)
    options = {
        "se": {"se": np.full(360, 0.3)},
        "censored": {"y": y.clip(2.3), "censored": y < 2.3},
        "subject": {"y": y + 0.2 * (x % 4 - 1.5), "subject": x % 4},
        "trend": {"trend": "linear", "period": False},
        "cyclic": {"cyclic": 120},
        "trials": {"y": rng.binomial(100, truth / 5), "trials": 100},
    }[term]
    fits = hs.fit_groups(**{"y": y, "x": x} | options, by=site, share=True)
    for fit in fits.values():
        means = fit.means * (5 if term == "trials" else 1)
        assert "kept" in fit.summary() and loss(means, truth[:120]) < 0.02


@pytest.mark.parametrize(
    "options, words",
    [
        ({"x": MONTHS}, "an `x` of numbers, and this `x` holds dates"),
        ({"exposure": 3}, "another family"),
        ({"method": "hs"}, "`like` is not used by method='hs'"),
        ({"period": 12}, "`like` settles `period`"),
    ],
)
def test_refusals(before, options, words):
    y = np.random.default_rng(0).poisson(3, 120)
    for function, more in (hs.fit, {}), (hs.smooth, {}), (hs.fit_groups, {"by": I % 2}):
        with pytest.raises(ValueError, match=words):
            function(y, like=before, **options, **more)


def test_more_refusals(before):
    y = noisy(SEASON)
    with pytest.raises(TypeError, match="must be a result of `fit`"):
        hs.fit(y, like=y)
    with pytest.raises(ValueError, match="no model to keep"):
        hs.fit(y, like=hs.fit(y, method="pls"))
    with pytest.raises(ValueError, match="time zone"):
        hs.fit(y, MONTHS.tz_localize("UTC"), like=hs.fit(y, MONTHS))
    with pytest.raises(ValueError, match="pass only one"):
        hs.smooth(y, like=before, share=True)
    with pytest.raises(ValueError, match="`share` is not used by method='ms'"):
        hs.smooth(y, share=True, method="ms")


def test_sharing_lowers_the_loss(stack):
    Y, truth, shared = stack
    alone = hs.smooth(Y, workers=1)
    assert loss(shared, truth) < 0.95 * loss(alone, truth) and np.isnan(shared[0, 0]).all()
    np.testing.assert_array_equal(shared[3, 2], alone[3, 2])


def test_smooth_is_a_loop_over_fit(before, stack):
    Y = stack[0][1, :3]
    expected = [hs.fit(y, like=before).fitted for y in Y]
    np.testing.assert_array_equal(hs.smooth(Y, like=before), expected)


@pytest.mark.parametrize("chunks", [(2, 3, -1), (5, 1, 50)])
def test_chunks_change_nothing_and_nothing_is_read_early(stack, chunks):
    da, (Y, _, shared), reads = pytest.importorskip("dask.array"), stack, []
    lazy = da.from_array(Y, chunks).map_blocks(lambda a: reads.append(1) or a, meta=Y[:0])
    result = hs.smooth(lazy, weights=np.ones(120), share=True)
    assert not reads
    with pytest.warns(UserWarning, match=r"did not suit .* \(3, 2\)"):
        np.testing.assert_array_equal(result.compute(), shared)


@pytest.mark.filterwarnings("ignore:.*did not suit")
def test_no_block_waits_in_memory_for_the_model(stack):
    da, reads = pytest.importorskip("dask.array"), []
    Y = stack[0][1]
    lazy = da.from_array(Y, (2, -1)).map_blocks(lambda a: reads.append(1) or a, meta=Y[:0])
    hs.smooth(lazy, share=True).compute()
    assert len(reads) == 2 * lazy.npartitions
    one = hs.smooth(da.from_array(Y[0], 50), share=True)
    np.testing.assert_array_equal(one.compute(), hs.smooth(Y[0], share=True))


def test_workers_change_nothing(stack, monkeypatch):
    "Batches are fitted in another order, from a job that has been through a pickle."

    def spread(task, arguments, count, workers):
        yield from (
            (k, task(*pickle.loads(pickle.dumps(arguments(k))))) for k in range(count)[::-1]
        )

    monkeypatch.setattr("hybridshrink._batch.many.spread", spread)
    with pytest.warns(UserWarning, match="did not suit"):
        np.testing.assert_array_equal(hs.smooth(stack[0], share=True, workers=2), stack[2])


def test_on_a_cluster(stack):
    da, distributed = pytest.importorskip("dask.array"), pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp", "processes": False}
    with distributed.LocalCluster(2, **local) as cluster, distributed.Client(cluster):
        held = da.from_array(stack[0], (2, 4, -1)).persist()
        with warnings.catch_warnings(action="ignore"):
            np.testing.assert_array_equal(hs.smooth(held, share=True).compute(), stack[2])


def test_groups_share_across_their_own_levels():
    rng = np.random.default_rng(2)
    site, day = np.arange(12).repeat(80), rng.uniform(0, 100, 960)
    truth = np.where(site == 7, 2 * np.sin(day / 2), np.sin(day / 15 + site))
    table = pd.DataFrame({"site": site, "day": day, "y": rng.normal(truth, 0.4)})[:-79]
    with (
        pytest.warns(UserWarning, match="1 of 12 groups could not be fitted"),
        pytest.warns(UserWarning, match="1 of 11 groups did not suit .* own fit: 7"),
    ):
        fits = hs.fit_groups("y", "day", data=table, by="site", share=True)
    fitted = pd.concat([fit.fitted for fit in fits.values()])
    assert loss(fitted[site[:880] != 7], truth[:880][site[:880] != 7]) < 0.15 * 0.4**2


def test_a_stack_with_nothing_to_teach():
    Y = np.array([[3.0] * 20, [np.nan] * 20])
    np.testing.assert_array_equal(hs.smooth(Y, share=True), Y)
    assert loss(hs.smooth(noisy(SEASON), share=True), SEASON) < 0.04
