"""Covariates under a link, against mgcv; and answers at given values of the covariates."""

import pickle
from functools import cache

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import expit

import hybridshrink as hs

RATIOS = ["ratio", "ratio_lower", "ratio_upper"]


def people(kind):
    rng, t = np.random.default_rng(0), np.arange(300)
    table = pd.DataFrame({"t": t, "group": rng.choice(list("abc"), 300)})
    table["age"], table["size"] = rng.normal(50, 6, 300), rng.integers(20, 200, 300)
    eta = np.sin(t / 40) + table.group.map({"a": 0, "b": 0.5, "c": -0.3}) + 0.06 * (table.age - 50)
    if kind == "exposure":
        return table.assign(y=rng.poisson(table["size"] * np.exp(eta - 3)))
    if kind == "trials":
        return table.assign(y=rng.binomial(table["size"], expit(eta)))
    return table.assign(y=rng.gamma(12, np.exp(eta) / 12), truth=np.exp(eta))


@cache
def fitted(kind):
    sizes = {} if kind == "amounts" else {kind: "size"}
    return hs.fit("y", "t", data=people(kind), covariates=["group", "age"], **sizes)


# mgcv 1.8-41: gam(y ~ s(t) + group + age, method="REML"), with the families poisson (and the log of
# the size as offset), binomial and Gamma("log"). Each coefficient, and its standard error.
MGCV = {
    "exposure": [(0.5032, 0.04898), (-0.3182, 0.05766), (0.06297, 0.002861)],
    "trials": [(0.5081, 0.03131), (-0.3037, 0.02979), (0.05823, 0.001992)],
    "amounts": [(0.4384, 0.04204), (-0.3154, 0.04022), (0.06232, 0.002673)],
}


@pytest.mark.parametrize("kind", MGCV)
def test_ratios_are_those_of_mgcv(kind):
    (expected, errors), logs = np.transpose(MGCV[kind]), np.log(fitted(kind).effects[RATIOS])
    assert list(logs.index) == ["group=b", "group=c", "age"]
    assert (abs(logs.ratio - expected) < errors / 3).all()
    assert_allclose((logs.ratio_upper - logs.ratio_lower) / 2 / 1.96, errors, rtol=0.15)
    assert ("odds by" if kind == "trials" else "mean by") in fitted(kind).summary()


def test_the_claims_of_men_are_those_of_mgcv(shared_data):
    table = pd.read_csv(shared_data / "ohlsson.csv").query("years > 0").astype({"zone": "category"})
    fit = hs.fit("claims", "age", data=table, exposure="years", covariates=["sex", "zone"])
    assert_allclose(fit.effects.loc["sex=M", RATIOS], [1.572, 1.207, 2.048], rtol=0.04)


@pytest.mark.parametrize("kind", ["exposure", "trials"])
def test_totals_match_by_group_and_values_stay_in_range(kind):
    table, fit = people(kind), fitted(kind)
    totals = table.assign(fitted=fit.fitted * table["size"]).groupby("group")[["y", "fitted"]].sum()
    assert_allclose(totals.fitted, totals.y, rtol=0.005)
    far = {"group": "b", "age": [-100, 50, 120]}
    for values in fit.means, fit.interval(), fit.interval(x=[5] * 3, covariates=far):
        assert np.min(values) >= 0 and (kind == "exposure" or np.max(values) <= 1)


@pytest.mark.parametrize("kind", MGCV)
def test_an_effect_is_the_average_difference_over_the_rows(kind):
    table, fit = people(kind), fitted(kind)
    weights = None if kind == "amounts" else table["size"]

    def mean(**changed):
        return np.average(fit.predict(table.t, covariates=table.assign(**changed)), weights=weights)

    assert_allclose(fit.predict(table.t, covariates=table), fit.fitted)
    expected = mean(group="b") - mean(group="a"), (mean(age=table.age + 0.01) - mean()) / 0.01
    assert_allclose(fit.effects.effect[["group=b", "age"]], expected, rtol=0.005)


def test_effects_on_amounts_add_if_the_evidence_says_so():
    rng, t = np.random.default_rng(0), np.arange(300)
    sale = rng.random(300) < 0.4
    fit = hs.fit(12 + 10 * np.sin(t / 30) + 6 * sale + rng.normal(0, 0.5, 300), covariates=sale)
    assert list(fit.effects) == ["effect", "lower", "upper"]
    assert_allclose(fit.predict(t, covariates=1) - fit.means, fit.effects.effect[0])


@pytest.mark.parametrize("kind", MGCV)
def test_bands_and_draws_agree_at_given_covariates(kind):
    fit, x, given = fitted(kind), [250, 10.5, 10.5], {"group": ["a", "b", "c"], "age": 55}
    for of in "mean", "slope", "observation":
        (lower, upper), draws = (
            fit.interval(0.8, x, of, covariates=given),
            fit.draws(3000, x, of, covariates=given),
        )
        inside = np.mean((lower <= draws) & (draws <= upper), axis=0)
        assert (inside > 0.75).all() and (
            np.mean((lower < draws) & (draws < upper), axis=0) < 0.85
        ).all()
    whole, each = (fit.interval(x=x, simultaneous=s, covariates=given) for s in (True, False))
    assert (whole[1] > each[1]).all()
    twin = pickle.loads(pickle.dumps(fit))
    assert_allclose(twin.predict(x, covariates=given), fit.predict(x, covariates=given))


def test_new_rows_are_covered_at_their_own_covariates():
    table = people("amounts")
    lower, upper = fitted("amounts").interval(0.9, table.t, "observation", covariates=table)
    truth = stats.gamma(12, scale=table.truth / 12)
    shares = pd.Series(truth.cdf(upper) - truth.cdf(lower))
    assert_allclose(shares.groupby(table.group).mean(), 0.9, atol=0.03)


def test_every_form_of_covariates_gives_the_same_values():
    table, fit = people("exposure"), fitted("exposure")
    rows = table[3:6]
    for given in rows[::-1], rows.to_dict("list"), pl.DataFrame(rows.to_dict("list")):
        assert_allclose(fit.predict(rows.t, covariates=given), fit.fitted[3:6])
    assert fit.predict(3, covariates=table.iloc[3]) == pytest.approx(fit.fitted[3])
    assert len(fit.predict([], covariates={"group": "a", "age": 1})) == 0


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"age": 50}, r"lacks \['group'\]"),
        ({"age": 50, "group": "z"}, "'z', which the fit has not seen"),
        ({"age": [1, 2, 3], "group": "a"}, "length 3"),
        ({"age": np.nan, "group": "a"}, "missing"),
        ({"age": "old", "group": "a"}, "'age'"),
        ([1, 2], "has 1 column"),
    ],
)
def test_bad_values_of_covariates_are_named(given, words):
    with pytest.raises((ValueError, TypeError), match=words):
        fitted("exposure").predict([1, 2], covariates=given)


@pytest.mark.parametrize("method", ["auto", "pls"])
def test_a_fit_without_covariates_refuses_them(method):
    with pytest.raises(ValueError, match="no `covariates`"):
        hs.fit(np.arange(20.0) % 3, method=method).predict(1, covariates={"age": 1})


@pytest.mark.parametrize(
    "options",
    [
        {"cyclic": 80 * np.pi},
        {"bounds": (None, 1)},
        {"resolution": 100},
        {"period": 7},
        {"trend": "linear"},
    ],
)
def test_ratios_work_with_the_other_options_and_with_gaps(options):
    table = people("exposure")
    gappy = table.assign(y=table.y.mask(table.t % 9 == 0))
    fit = hs.fit("y", "t", data=gappy, exposure="size", covariates=["group", "age"], **options)
    assert fit.effects.ratio["group=b"] == pytest.approx(np.exp(0.5), rel=0.15)
    assert_allclose(fit.predict(table.t, covariates=table), fit.fitted)
    assert np.corrcoef(fit.filled[::9], (table.y / table["size"])[::9])[0, 1] > 0.4
    assert np.isfinite(fit.draws(5, [1, 2], "observation", covariates=table[:2])).all()
    assert np.isfinite(list(fit.parts.values())).all() and fit.summary()


def test_a_group_with_no_events_has_a_small_ratio():
    rng, none = np.random.default_rng(0), np.arange(200) % 4 == 0
    fit = hs.fit(rng.poisson(5, 200) * ~none, exposure=1, covariates={"none": none}, period=False)
    assert fit.effects.ratio["none"] < 0.02 and fit.fitted[none].max() < 0.1
    assert fit.effects.effect["none"] == pytest.approx(-5, abs=0.5)


@pytest.mark.parametrize("options", [{}, {"exposure": 2}, {"cyclic": 30}])
def test_values_that_all_agree_have_no_effects(options):
    fit = hs.fit(np.zeros(60), covariates=np.array(list("abc") * 20), **options)
    assert not fit.predict([3, 4.5]).any() and fit.predict(3, covariates="b") == 0
    assert fit.peaks().empty and not fit.effects.effect.any() and not fit.fitted.any()


def test_covariates_at_a_single_level_are_refused():
    with pytest.raises(ValueError, match="two levels or more"):
        hs.fit(np.arange(60.0) % 3, np.zeros(60), covariates=np.array(list("abc") * 20))


@pytest.mark.parametrize("gradual", [True, False])
def test_an_effect_that_the_curve_absorbs_is_flagged(gradual):
    rng, hour = np.random.default_rng(0), np.arange(24 * 60)
    holiday = np.repeat(rng.random(60) < 0.15, 24)
    dip = holiday * (2 * np.sin(np.pi * hour / 24) ** 2 if gradual else 1)
    fit = hs.fit(rng.normal(0, 0.1, len(hour)).cumsum() - 5 * dip, covariates={"holiday": holiday})
    assert any("absorbed the effect of 'holiday'" in flag for flag in fit.flags) == gradual
    assert gradual or fit.effects.effect["holiday"] == pytest.approx(-5, abs=0.2)
