"""The factor: ties, strays, calendars, and the way back to the caller's units."""

import datetime as dt
import pickle
from importlib.metadata import version

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import hybridshrink as hs
from hybridshrink._inputs.levels import read_levels

PANDAS_2 = pd.__version__.startswith("2.")
P = 300
Y = np.sin(np.arange(P) / 30) + np.random.default_rng(0).normal(0, 0.1, P)


def after_1970(step):
    return pd.date_range("2024", periods=P - 1, freq=step, unit="ns").insert(0, pd.Timestamp(0))


STRAYS = {
    "milliseconds among seconds": np.r_[1.7e9 + np.arange(P - 1), 1.7e12],
    "the same, with fractions": np.r_[1.7e9 + np.arange(P - 1) / 100, 1.7e12],
    "a placeholder": np.r_[0 : P - 1, 99999999999],
    "a float placeholder": np.r_[-1e30, np.arange(P - 1) / 10],
    "1970 at 100 Hz": after_1970("10ms"),
    "1970 at 1 GHz": after_1970("1ns"),
    "1970 among days": after_1970("D"),
}


@pytest.mark.parametrize("name", STRAYS)
def test_a_stray_level_pools_nothing_and_is_named(name):
    x = STRAYS[name]
    levels = read_levels(x)
    assert_array_equal(levels.values, x)
    assert (np.diff(levels.positions) > 0).all()
    far = x[0] if np.diff(levels.positions).argmax() == 0 else x[-1]
    assert levels.flags[0].startswith(f"The level {far} lies far")


@pytest.mark.parametrize("method", ["auto", "hs"])
@pytest.mark.parametrize("name", ["a placeholder", "1970 at 100 Hz"])
def test_a_stray_level_is_flagged_and_spoils_no_other(name, method):
    fit = hs.fit(Y, STRAYS[name], method=method)
    assert np.mean((fit.means - np.sin(np.arange(P) / 30)) ** 2) < 0.0015  # The data's is 0.01.
    assert "far from the rest" in " ".join(fit.summary().split())


@pytest.mark.parametrize("seed", range(40))
def test_well_separated_levels_are_never_pooled(seed):
    rng = np.random.default_rng(seed)
    unit, start = 10 ** rng.uniform(-20, 20), rng.choice([0, 1, -1]) * 10 ** rng.uniform(0, 9)
    far = rng.choice([-1, 1], 2) * 10 ** rng.uniform(10, 25, 2)
    floats = unit * np.r_[start + np.cumsum(rng.uniform(0.1, 3, 30)), far]
    whole = np.r_[rng.integers(2**62) + rng.permutation(60)[:30], rng.integers(-(2**62), 0, 2)]
    for x in floats, whole, whole.astype("datetime64[ns]"), whole.astype("timedelta64[ns]"):
        rows = rng.permutation(np.r_[x, x[:5]])
        levels = read_levels(rows)
        assert_array_equal(levels.values, np.sort(x))
        assert_array_equal(levels.values[levels.codes], rows)
        assert (np.diff(levels.positions) > 0).all()


def test_rounding_errors_are_pooled_at_every_level():
    x = np.r_[np.arange(-30, 31) / 10, np.arange(61) * 0.1 - 3, 0.1 + 0.2 - 0.3]
    assert len(np.unique(x)) > 80
    assert_array_equal(read_levels(x).positions, np.arange(61))


@pytest.mark.parametrize("seed", range(10))
def test_ordinary_designs_have_no_strays(seed):
    rng = np.random.default_rng(seed)
    for x in rng.uniform(size=20), rng.lognormal(0, 1, P), [0, *np.logspace(-3, 3, 7 + seed)]:
        assert read_levels(x).flags == ()


MID_MONTH = np.cumsum([0, *[31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31] * 25])
MODEL_DAYS = {
    "45 days": (45 * np.arange(P), "noleap", 45),
    "six hours": (np.arange(P) / 4, "360_day", 0.25),
    "month starts": (MID_MONTH[:-1], "noleap", 365 / 12),
    "mid-month": ((MID_MONTH[1:] + MID_MONTH[:-1]) / 2, "noleap", 365 / 12),
}


@pytest.mark.parametrize("name", MODEL_DAYS)
def test_model_calendars(name):
    days, calendar, step = MODEL_DAYS[name]
    time = cftime.num2date(days, "days since 0850-01-01", calendar)
    array, expected = xr.DataArray(Y, {"time": time}), hs.fit(Y, method="hs").means
    fit = pickle.loads(pickle.dumps(hs.fit(array, method="hs")))
    assert_array_equal(fit.layout.positions, np.arange(P))
    assert fit.layout.factor.unit == pytest.approx(step)
    assert_allclose(fit.predict([str(date) for date in time[:9]]), expected[:9])
    assert_allclose(hs.smooth(array, method="hs"), expected)
    assert_allclose(hs.smooth(Y, list(time), method="hs"), expected)
    with pytest.raises(TypeError, match=calendar):
        fit.predict(pd.Timestamp("2000"))


def test_nanosecond_dates_over_five_centuries():
    days = np.cumsum(np.random.default_rng(1).uniform(1, 1200, P)).round(1)
    x = (np.datetime64("1700-01-01", "s") + (days * 86400).round().astype(int)).astype("M8[ns]")
    fit = hs.fit(Y, x, method="ms")
    assert_allclose(fit.means, hs.fit(Y, days, method="ms").means, atol=1e-7)
    far = ["1500-01-01", "2500-01-01"]
    far = np.array(far, "M8[s]") if PANDAS_2 else far  # It reads text only as nanoseconds.
    assert_allclose(fit.predict(far), fit.means[[0, -1]])


def test_text_may_be_finer_than_the_levels():
    fit = hs.fit(Y, pd.date_range("2020", periods=P, freq="s", unit="s"), method="ms")
    assert fit.predict("2020-01-01 00:00:10.5") == pytest.approx(fit.means[10:12].mean())
    fit = hs.fit(Y, np.arange(P).astype("timedelta64[s]"), method="ms")
    assert fit.predict("10500ms") == pytest.approx(fit.means[10:12].mean())


@pytest.mark.parametrize(
    ("x", "unit", "seasons"),
    [
        (np.arange(P) / 4, 0.25, {}),
        (pd.date_range("2020", periods=P, freq="15min"), 1 / 96, {"hour": 4, "day": 96}),
        (pd.date_range("2020", periods=400, tz="Asia/Tokyo"), 1, {"week": 7, "year": 365.25}),
        (pd.bdate_range("2020", periods=100), 1, {"week": 7}),
        (pd.date_range("2020", periods=P, freq="W"), 7, {"year": 365.25 / 7}),
        (pd.date_range("2020", periods=40, freq="QE"), 365.25 / 4, {"year": 4}),
        (pd.period_range("2020", periods=40, freq="2M"), 365.25 / 6, {"year": 6}),
        (pd.period_range("2020", periods=P, freq="W"), 7, {"year": 365.25 / 7}),
        (pd.period_range("2020", periods=40, freq="Y"), 365.25, {}),
        (pd.period_range("2020", periods=48, freq="h"), 1 / 24, {"day": 24}),
        (pd.to_timedelta(np.arange(48), "h"), 1 / 24, {"day": 24}),
    ],
)
def test_units_and_seasons(x, unit, seasons):
    levels = read_levels(x)
    assert levels.unit == pytest.approx(unit)
    assert levels.seasons == pytest.approx(seasons)


def test_lengths():
    months = read_levels(pd.date_range("2020", periods=40, freq="MS"))
    for year in "1Y", "year", "12 months", pd.DateOffset(years=1), pd.offsets.YearEnd(), 365.25:
        assert months.length("period", year) == 12
    hours = read_levels(pd.date_range("2020", periods=40, freq="h"))
    for day in "24h", "1 day", "D", "24:00:00", dt.timedelta(1), pd.Timedelta("1D"):
        assert hours.length("period", day) == 24
    for bad in "24", "soon", "0h", -1, np.nan, True, [24]:
        with pytest.raises(ValueError, match="`period`"):
            hours.length("period", bad)


@pytest.mark.parametrize(
    "zone", ["America/New_York", "Australia/Lord_Howe", "dateutil/Europe/Oslo"]
)
def test_the_local_clock_is_known_beyond_the_data(zone):
    if PANDAS_2 and "dateutil" in zone and int(version("python-dateutil").split(".")[0]) >= 4:
        pytest.skip("pandas 2.2 can't use the zones of dateutil 4")
    start = pd.Timestamp("2021-01-01", tz=zone)
    levels = read_levels(pd.date_range(start, periods=P, freq="h"))
    times = pd.date_range(start - pd.Timedelta(days=400), periods=40_000, freq="30min")
    (changes, offsets), positions = levels.clock, levels.locate(times)
    local = positions + offsets[np.searchsorted(changes, positions, "right")]
    assert_allclose(local % 24, times.hour + times.minute / 60)


def test_no_clock_where_it_never_changes():
    for step, zone in ("h", None), ("h", "UTC"), ("D", "Europe/Oslo"):
        assert read_levels(pd.date_range("2021", periods=P, freq=step, tz=zone)).clock is None
