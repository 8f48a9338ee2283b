"""What a fit answers beyond its means: trend, slope, breaks, bands anywhere, and what is known."""

import inspect
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.signal import lfilter
from statsmodels.datasets import nile

import hybridshrink as hs

QUANTITIES = ["mean", "trend", "season", "slope", "trend_slope"]
T = np.arange(120.0)


def noise(seed, size=120, sd=1.0):
    return np.random.default_rng(seed).normal(0, sd, size)


def covered(band, truth):
    return np.mean((band[0] <= truth) & (truth <= band[1]))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def seasonal():
    return hs.fit(T / 20 + 2 * np.sin(2 * np.pi * T / 12) + noise(0, sd=0.3))


@pytest.mark.parametrize(
    "options, message",
    [
        ({"noise": "pink"}, "`noise` must be one of"),
        ({"noise": ["plain", "outliers"]}, "both 'plain'"),
        ({"noise": "counts", "sigma2": 1}, "leave `sigma2` out"),
        ({"period": True}, "Leave it out to search"),
        ({"period": -3}, "`period` must be a length"),
        ({"period": "soon"}, "`period` must be"),
        ({"period": "7 days"}, "pass dates as `x`"),
        ({"period": 1}, "2 steps or more"),
        ({"period": 500}, "span only 120"),
        ({"period": 12, "shape": "increasing"}, "contradicts"),
        ({"bounds": 0}, "must be a pair"),
        ({"bounds": "01"}, "must be a pair"),
        ({"bounds": ((0, 1), 2)}, "`bounds` must be"),
        ({"bounds": (0, np.nan)}, "`bounds` must be a number"),
        ({"bounds": (1, 0)}, "low below high"),
        ({"bounds": (0, 1)}, "shut out most"),
        ({"bounds": (None, -1), "exposure": 1}, "shut out most"),
        ({"shape": "convex"}, "`shape` must be one of"),
        ({"shape": "decreasing"}, "clearly increasing"),
        ({"shape": "increasing", "cyclic": 24}, "contradicts"),
        ({"cyclic": True}, "`cyclic` must be a length"),
        ({"cyclic": 2}, "fewer than 3 points"),
        ({"exposure": 2, "trials": 500}, "not both"),
        ({"exposure": 2, "sigma2": 1}, "Leave out `sigma2`"),
        ({"trials": 500, "noise": "plain"}, "Leave out noise='plain'"),
    ],
)
def test_a_contradiction_is_refused_by_name(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        hs.fit(np.random.default_rng(0).poisson(20 + T), **options)


@pytest.mark.parametrize(
    "option",
    [
        {"noise": "outliers"},
        {"period": False},
        {"exposure": 2},
        {"trials": 200},
        {"bounds": (0, None)},
        {"shape": "increasing"},
        {"cyclic": 24},
    ],
)
def test_a_named_method_refuses_an_option_of_the_default(option):
    with pytest.raises(ValueError, match=f"`{next(iter(option))}` is not used.*'auto'"):
        hs.fit(T, method="hs", **option)


def test_a_named_method_answers_what_it_can_and_refuses_the_rest():
    y = np.where(T == 7, np.nan, noise(0))
    fit = hs.fit(y, method="pls")
    assert fit.noise.kinds == () and not fit.noise.outliers.any()
    assert_array_equal(fit.filled, np.where(T == 7, fit.fitted, y))
    assert covered(fit.interval(x=T, of="observation"), noise(1)) > 0.85
    for ask in "fit.trend", "fit.slope", "fit.breaks", "fit.interval(of='season')":
        with pytest.raises(ValueError, match="method='auto'"):
            eval(ask)
    assert "means" in dict(inspect.getmembers(fit))


def test_compare_gives_the_new_options_to_the_default_alone():
    y = np.sin(2 * np.pi * T / 12) + noise(0, sd=0.3)
    free, told = hs.compare(y, order=2), hs.compare(y, order=2, period=False, noise="plain")
    pd.testing.assert_frame_equal(free.drop("auto"), told.drop("auto"))
    assert told.risk["auto"] == hs.fit(y, period=False, noise="plain").risk != free.risk["auto"]


def test_a_period_is_in_steps_or_a_duration():
    y, months = np.sin(2 * np.pi * T / 12) + noise(0), pd.date_range("2000", periods=120, freq="MS")
    for x, period in (T / 4, 12), (months, 12), (months, "1 year"), (months, ["12 months", 12]):
        assert hs.fit(y, x, period=period).periods == (12,)
    assert hs.fit(y, period=False).periods == ()
    x = np.sort(np.random.default_rng(0).uniform(0, 240, 120))
    fit = hs.fit(np.sin(2 * np.pi * x / 24) + noise(0, sd=0.1), x, period=24)
    assert_allclose(fit.predict([102, 114], of="season"), [1, -1], atol=0.1)


def test_outliers_are_listed_by_input_row_and_drawn():
    order = np.random.default_rng(0).permutation(120)
    y = (np.sin(T / 20) + noise(0, sd=0.1) + 5 * np.isin(T, [40, 90]))[order]
    y[np.isin(order, [3, 4])] = np.nan
    fit = hs.fit(y, T[order])
    assert sorted(order[fit.noise.outliers]) == [40, 90] and "outliers" in fit.noise.kinds
    (crosses,) = (line for line in fit.plot().lines if line.get_label() == "outliers")
    assert sorted(crosses.get_xdata()) == [40, 90] and "2 outliers" in fit.summary()
    assert any("outlier" in flag for flag in hs.fit(y, T[order], noise="plain").flags)


def test_filled_keeps_the_data_and_uses_correlated_neighbours():
    y = pd.Series(lfilter([1], [1, -0.9], noise(0, 600)), name="flow")
    hidden = y.index % 6 == 3
    fit = hs.fit(y.mask(hidden))
    pd.testing.assert_series_equal(fit.filled[~hidden], y[~hidden])
    assert fit.noise.correlation > 0.7
    assert (fit.filled - y)[hidden].std() < 0.6 * (fit.fitted - y)[hidden].std()


def test_trend_and_season_add_up_and_are_recovered(seasonal):
    x = np.linspace(-10, 130, 333)
    assert_allclose(seasonal.trend + seasonal.season, seasonal.means)
    assert_allclose(
        seasonal.predict(x, "trend") + seasonal.predict(x, "season"), seasonal.predict(x)
    )
    assert_allclose(seasonal.trend, T / 20, atol=0.2)
    assert_allclose(seasonal.predict(T, "trend_slope"), 0.05, atol=0.02)
    assert_allclose(seasonal.slope, 0.05 + np.pi / 3 * np.cos(2 * np.pi * T / 12), atol=0.25)


@pytest.mark.parametrize(
    "x, step",
    [
        (5 + T / 1000, 1e-3),
        (pd.date_range("2020", periods=120, freq="6h"), 0.25),
        (pd.period_range("2000", periods=120, freq="M"), 365.25 / 12),
        (pd.to_timedelta(T, "min"), 1 / 1440),
    ],
)
def test_the_slope_is_per_unit_of_x_or_per_day(x, step):
    y = np.sin(T / 20) + noise(0, sd=0.05)
    plain, fit = hs.fit(y), hs.fit(y, x)
    assert_allclose(plain.slope, np.cos(T / 20) / 20, atol=0.016)
    assert_allclose(plain.slope[:-2], np.cos(T[:-2] / 20) / 20, atol=0.012)
    assert_allclose(fit.slope * step, plain.slope, atol=1e-9)
    assert_allclose(
        np.multiply(fit.interval(of="slope"), step), plain.interval(of="slope"), atol=1e-9
    )


@pytest.mark.parametrize("level", [0.5, 0.8, 0.99])
def test_the_level_sets_the_width_of_the_band(level):
    fit = hs.fit(np.sin(T / 20) + noise(0), sigma2=1)
    for of in [*QUANTITIES, "observation"]:
        widths = [np.subtract(*fit.interval(share, of=of)[::-1]) for share in (level, 0.95)]
        assert_allclose(
            widths[0] * stats.norm.ppf(0.975), widths[1] * stats.norm.ppf(0.5 + level / 2)
        )
    new = np.sin(T / 20) + noise(1, (50, 120))
    assert abs(covered(fit.interval(level, of="observation"), new) - level) < 0.04


@pytest.mark.parametrize("level", [0, 1, 95, "0.9"])
def test_a_level_that_is_no_share_is_refused(seasonal, level):
    with pytest.raises((ValueError, TypeError), match="`level`"):
        seasonal.interval(level)


def test_answers_at_x_agree_with_those_at_the_levels_and_keep_its_type(seasonal):
    for of in [*QUANTITIES, "observation"]:
        assert_allclose(
            seasonal.interval(x=T[::-7], of=of), np.array(seasonal.interval(of=of))[:, ::-7]
        )
    lower, upper = seasonal.interval(x=3.5)
    assert isinstance(lower, float) and lower < seasonal.predict(3.5) < upper
    assert seasonal.interval(x=pd.Series([1.5], ["a"]))[0].index.tolist() == ["a"]
    assert isinstance(seasonal.predict(pl.Series([1.5])), pl.Series)
    assert all(len(seasonal.interval(x=[], of=of)[0]) == 0 for of in QUANTITIES)
    with pytest.raises(ValueError, match="`of` must be one of"):
        seasonal.predict(T, of="observation")


@pytest.mark.parametrize("mean", [np.sin(T / 15), 0 * T, T / 50])
@pytest.mark.parametrize("method", ["auto", "pls"])
def test_the_band_widens_in_a_gap_and_past_the_ends(mean, method):
    fit = hs.fit(np.where(abs(T - 60) < 20, np.nan, mean + noise(0, sd=0.1)), method=method)
    lower, upper = fit.interval(x=[40, 60, 80, 119, 130, 200, 0, -30])
    edge, middle, other_edge, end, beyond, far, start, before = upper - lower
    assert middle > min(edge, other_edge) and end < beyond < far and start < before
    assert lower[1] < mean[60] < upper[1]


def test_six_doses_give_a_curve_and_a_jump_is_not_overshot():
    doses, fine = np.repeat([0.0, 1, 2, 3, 4, 5], 4), np.linspace(0, 5, 501)
    fit = hs.fit(np.sin(doses / 1.6) + noise(0, 24, 0.005), doses)
    truth, chords = np.sin(fine / 1.6), np.interp(fine, fit.levels, fit.means)
    assert np.abs(fit.predict(fine) - truth).mean() < np.abs(chords - truth).mean() / 2
    assert np.abs(np.diff(fit.predict(fine), 2)).max() < np.abs(np.diff(chords, 2)).max() / 10
    fit = hs.fit((doses > 2) + noise(0, 24, 0.005), doses)
    assert np.ptp(fit.predict(fine)) < np.ptp(fit.means) + 0.005


def test_new_counts_are_covered_by_whole_numbers():
    rng, mean = np.random.default_rng(0), np.exp(T / 40 - 1)
    lower, upper = band = hs.fit(rng.poisson(mean)).interval(of="observation")
    assert lower.min() == 0 and not (upper % 1).any() and upper[-1] > 3 * upper[0]
    assert covered(band, rng.poisson(mean, (50, 120))) > 0.94


def test_rates_and_proportions_are_estimated_within_their_range():
    rng, rate = np.random.default_rng(0), np.geomspace(3e-4, 0.3, 120)
    table = pd.DataFrame({"lives": np.geomspace(5e4, 200, 120).round()})
    table["deaths"] = rng.binomial(table.lives.astype(int), rate)
    for per in "exposure", "trials":
        fit = hs.fit("deaths", data=table, **{per: "lives"})
        assert np.abs(np.log(fit.means / rate)).max() < 0.2 and fit.interval()[0].min() >= 0
        assert covered(fit.interval(of="observation"), table.deaths / table.lives) > 0.9


def test_the_nile_has_one_break():
    breaks = hs.fit("volume", "year", data=nile.load_pandas().data).breaks
    assert list(breaks) == ["level", "size", "chance"] and breaks.level.tolist() == [1899]
    assert -300 < breaks["size"][0] < -200 and 0.5 < breaks.chance[0] <= 1


def test_a_break_is_found_among_a_season_outliers_and_missing_rows():
    y = 3 * np.sin(2 * np.pi * T / 7) + 5 * (T >= 70) + 15 * (T == 30) + noise(0)
    days = pd.date_range("2024", periods=120)
    breaks = hs.fit(pd.Series(y, days).mask(T % 11 == 0)).breaks
    assert breaks.level.tolist() == [days[70]] and abs(breaks["size"][0] - 5) < 1


def test_smooth_means_in_correlated_noise_seldom_break():
    runs = lfilter([1], [1, -0.6], noise(0, (20, 120)))
    chances = [hs.fit(3 * np.sin(T / 15) + run).breaks.chance for run in runs]
    assert sum(len(each) > 0 for each in chances) <= 2 and sum(map(sum, chances)) <= 2


@pytest.mark.parametrize("seed", range(4))
def test_bounds_and_shape_hold_everywhere_and_never_raise_the_loss(seed):
    x, sign = np.sort(np.random.default_rng(seed).uniform(size=60) ** 2), (-1) ** seed
    truth = np.clip(0.5 + sign * 3 * (x - 0.4), 0, 1)
    y, fine = truth + noise(seed, 60, 0.2), np.linspace(-0.3, 1.3, 2001)
    fit = hs.fit(y, x, bounds=(0, 1), shape="increasing" if sign > 0 else "decreasing")
    lower, upper = fit.interval(x=fine)
    for curve in fit.means, *fit.interval(), fit.predict(fine), lower, upper:
        assert curve.min() >= 0 and curve.max() <= 1 and (sign * np.diff(curve)).min() > -1e-12
    assert covered((lower, upper), fit.predict(fine)) == 1
    assert (sign * np.array([fit.slope, *fit.interval(of="slope")])).min() >= 0
    assert np.sum((fit.means - truth) ** 2) <= np.sum((hs.fit(y, x).means - truth) ** 2)


def test_bounds_hold_through_a_season():
    fit = hs.fit(np.maximum(np.sin(2 * np.pi * T / 12), 0) + noise(0, sd=0.2), bounds=(0, None))
    assert fit.periods and min(fit.predict(T + 0.3).min(), fit.interval(x=T + 0.3)[0].min()) == 0
    assert_allclose(fit.trend + fit.season, fit.means, atol=1e-12)


def test_a_cyclic_fit_joins_up_and_pools_the_turns():
    hours = pd.date_range("2024-05-01", periods=120, freq="h")
    truth = np.exp(np.cos(2 * np.pi * T / 24))
    y = truth + noise(0, sd=0.2)
    fit = hs.fit(y, cyclic=24)
    assert_allclose(fit.means[:96], fit.means[24:])
    assert_allclose(fit.means, truth, atol=0.25)
    assert_allclose(hs.fit(y, hours, cyclic="24h").means, fit.means)
    for of in QUANTITIES:
        assert_allclose(*(fit.interval(x=[x], of=of) for x in (-1e-9, 48 + 1e-9)), atol=1e-4)
    with pytest.raises(TypeError, match="must be a duration"):
        hs.fit(y, hours, cyclic=24)


def test_a_break_at_the_join_of_a_circle_is_found():
    breaks = hs.fit(8.0 * (T < 50) + noise(0), 3 * T, cyclic=360).breaks
    assert breaks.level.tolist() == [0, 150]


def test_the_frame_gains_columns_only_on_request(seasonal):
    usual = ["level", "count", "observed", "mean", "lower", "upper"]
    frame = seasonal.to_frame(["trend", "observation"], level=0.8)
    more = ["trend", "trend_lower", "trend_upper", "observation_lower", "observation_upper"]
    assert list(seasonal.to_frame()) == usual and list(frame) == usual + more
    assert_array_equal(frame.trend_upper, seasonal.interval(0.8, of="trend")[1])


def test_the_plot_follows_the_curve_through_a_gap():
    x = T[abs(T - 60) > 15]
    fit = hs.fit(np.sin(x / 38) + noise(0, len(x), 0.02), x)
    drawn = fit.plot().lines[1]
    assert (abs(drawn.get_xdata() - 60) < 10).sum() > 10
    assert_allclose(drawn.get_ydata(), fit.predict(drawn.get_xdata()))


def test_a_fit_and_its_summary_work_out_nothing_more(monkeypatch):
    monkeypatch.setattr("hybridshrink._answers.default.find_breaks", None)
    monkeypatch.setattr("hybridshrink._answers.query.errors", None)
    fit = hs.fit(np.sin(T / 20) + noise(0))
    assert "120 observations" in fit.summary() and len(fit.fitted) == 120
    assert list(fit._answers.mixture._at_levels) == ["mean"]


SIZES = pd.Categorical(list("SMLX") * 2, list("SMLX"), ordered=True)
ODD = {
    "one level": lambda: hs.fit([1.0, 2, 4], [5, 5, 5]),
    "two levels": lambda: hs.fit([1.0, 2, 4, 6], [0, 0, 3, 3]),
    "three levels": lambda: hs.fit([1.0, 2, 4], sigma2=0.1),
    "constant": lambda: hs.fit(np.full(30, 7.0)),
    "no events": lambda: hs.fit(np.zeros(30), exposure=10),
    "one event": lambda: hs.fit(1.0 * (T == 50)),
    "no noise": lambda: hs.fit(np.sin(T / 9), sigma2=0),
    "exact step": lambda: hs.fit(2.5 * (T > 50)),
    "tiny": lambda: hs.fit(1e-60 * (T / 20 + noise(0)), shape="increasing"),
    "huge": lambda: hs.fit(1e60 * (T / 20 + noise(0)), 1e9 * T, bounds=(0, None)),
    "far level": lambda: hs.fit(noise(0), np.r_[T[:-1], 1e9]),
    "categories": lambda: hs.fit([1.0, 2, 3, 2.5, 1.2, 2.2, 2.7, 2.9], SIZES, cyclic=4),
}


@pytest.mark.parametrize("case", ODD)
def test_every_answer_is_sound_on_odd_data_and_survives_a_pickle(case):
    fit = ODD[case]()
    x = fit.levels if case == "categories" else np.r_[fit.levels, fit.levels + 0.4, -3]
    twin = pickle.loads(pickle.dumps(fit))
    for of in QUANTITIES:
        values = fit.predict(x, of)
        assert np.isfinite(values).all()
        assert covered(fit.interval(x=x, of=of), values) == 1
        assert_array_equal(twin.predict(x, of), values)
    assert np.isfinite(fit.interval(x=x, of="observation")).all()
    assert len(fit.breaks) == (case == "exact step")
    assert fit.summary() and repr(fit.noise) and fit.plot_decomposition().axes
