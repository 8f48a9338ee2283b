"""Covariates, from the door to the command, against least squares and Poisson regression."""

import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import hybridshrink as hs
from hybridshrink.cli import main


@pytest.fixture
def table():
    rng, t = np.random.default_rng(0), np.arange(200)
    table = pd.DataFrame({"t": t, "sale": rng.random(200) < 0.15, "heat": rng.normal(20, 5, 200)})
    table["y"] = np.sin(t / 30) + 2 * table.sale - 0.1 * table.heat + rng.normal(0, 0.3, 200)
    return table


NAMES = ["sale", "heat"]


def least_squares(table):
    """The effects and their limits, for one who knows the form of the curve."""
    design = sm.add_constant(table[NAMES].astype(float).assign(curve=np.sin(table.t / 30)))
    result = sm.WLS(table.y, design, table.get("w", 1.0), missing="drop").fit()
    return result.params[NAMES], result.conf_int().loc[NAMES]


@pytest.mark.parametrize(
    "kind", ["plain", "gaps", "uneven", "tied", "shuffled", "dates", "weights", "cyclic", "smooth"]
)
def test_effects_are_those_of_least_squares(table, kind):
    x, options = "t", {}
    if kind == "gaps":
        table.loc[(table.t % 7 == 0) | table.t.between(90, 105), "y"] = np.nan
    elif kind == "uneven":
        x = table.t + np.random.default_rng(1).uniform(0, 0.9, 200)
    elif kind == "tied":
        x = table.t // 3
    elif kind == "shuffled":
        table = table.sample(frac=1, random_state=0)
    elif kind == "dates":
        x = pd.date_range("2020", periods=200)
    elif kind == "weights":
        table["w"], options = 1 + table.t % 2 / 2, {"weights": "w"}
    elif kind != "plain":
        options = {"cyclic": 60 * np.pi} if kind == "cyclic" else {"resolution": 60}
    fit = hs.fit("y", x, data=table, covariates=NAMES, **options)
    effects, (expected, limits) = fit.effects, least_squares(table)
    width = limits[1] - limits[0]
    assert list(effects.index) == NAMES
    assert (abs(effects.effect - expected) < width / 4).all()
    assert_allclose(effects.upper - effects.lower, width, rtol=0.25)
    offsets = table[NAMES].to_numpy(float) @ effects.effect
    assert_allclose(fit.fitted, fit.predict(table.t if isinstance(x, str) else x) + offsets)
    assert_allclose(fit.residuals, table.y - fit.fitted)
    assert 0.24 < fit.residuals.std() < 0.36
    assert np.std(fit.filled - np.sin(table.t / 30) - offsets) < 0.36
    assert_frame_equal(pickle.loads(pickle.dumps(fit)).effects, effects)


def test_the_curve_and_its_band_are_at_zero(table):
    fit = hs.fit("y", "t", data=table, covariates=NAMES)
    centred = hs.fit("y", "t", data=table.assign(heat=table.heat - 20), covariates=NAMES)
    assert_allclose(centred.means, fit.means + 20 * fit.effects.effect["heat"], atol=1e-3)
    assert np.abs(fit.means - np.sin(table.t / 30)).max() < 0.4
    assert np.diff(fit.interval(), axis=0).mean() > 1.2 * np.diff(centred.interval(), axis=0).mean()
    assert abs(fit.peaks().nlargest(1, "height").level.item() - 15 * np.pi) < 10
    assert_allclose(fit.draws(2000).mean(axis=0), fit.means, atol=0.03)


@pytest.mark.parametrize("exposure", [None, 10])
def test_an_effect_on_counts_is_that_of_poisson_regression(table, exposure):
    design = np.c_[np.ones(200), table.t, table.sale]
    y = np.random.default_rng(0).poisson(design @ [20, 0.1, 15])
    family = sm.families.Poisson(sm.families.links.Identity())
    with pytest.warns(UserWarning, match="link"):
        expected = sm.GLM(y, design, family=family).fit()
    row = hs.fit(y, exposure=exposure, covariates=table.sale).effects.loc["sale"] * (exposure or 1)
    assert abs(row.effect - expected.params[2]) < expected.bse[2]
    assert row.upper - row.lower == pytest.approx(2 * 1.96 * expected.bse[2], rel=0.35)


def test_bounds_and_shape_hold_for_the_curve(table):
    y = table.y - np.sin(table.t / 30) + 0.1 * table.heat + np.tanh((table.t - 100) / 30)
    fit = hs.fit(y, covariates=table.sale, shape="increasing", bounds=(-1, 1))
    assert np.diff(fit.means).min() > -1e-9 and np.abs(fit.means).max() <= 1
    assert fit.effects.effect["sale"] == pytest.approx(2, abs=0.2) and fit.fitted.max() > 2.5


def test_every_form_gives_the_same_effects_and_is_left_alone(table):
    columns, before = table[NAMES], table.copy()
    expected = hs.fit("y", data=table, covariates=NAMES).effects.to_numpy()
    arrays = {name: columns[name].to_numpy() for name in NAMES}
    for given in columns, columns[::-1], columns.to_numpy(float), arrays, pl.DataFrame(arrays):
        assert_allclose(hs.fit(table.y, covariates=given).effects, expected)
    assert_frame_equal(table, before)


@pytest.mark.parametrize("wrap", [pd.Series, pd.Categorical])
def test_categories_are_compared_with_the_first(table, wrap):
    batch = pd.Categorical(np.random.default_rng(1).choice([3, 1, 2], 200), [3, 1, 2])
    y = table.y + 1.0 * (batch == 1) - 2.0 * (batch == 2)
    effects = hs.fit(y, covariates={"batch": wrap(batch), **table[NAMES]}).effects.effect
    assert_allclose(effects[["batch=1", "batch=2"]], [1, -2], atol=0.15)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (
            lambda t: t[NAMES].assign(both=t.sale + 2 * t.heat),
            "'both' is collinear.*'sale', 'heat'",
        ),
        (lambda t: {"trend": 3 * t.t + 1}, "'trend' is collinear with `x`"),
        (lambda t: {"one": np.ones(200)}, "'one' is the same"),
        (lambda t: t.heat.mask(t.t == 5), "'heat'.* missing in 1"),
        (lambda t: t.heat.mask(t.t == 5, np.inf), "'heat'"),
        (lambda t: t.heat.set_axis(t.index + 1), "covariates.* can't be aligned"),
        (lambda t: t.heat.to_numpy()[1:], "covariates.* length 199"),
        (lambda t: ["sale", "sale"], "'sale' twice"),
        (lambda t: ["price"], "price"),
    ],
)
def test_bad_covariates_are_named(table, make, words):
    table.index += 1000  # Rows numbered from 0 would be matched by position.
    with pytest.raises(ValueError, match=words):
        hs.fit("y", "t", data=table, covariates=make(table))
    with pytest.raises(ValueError, match=words):
        hs.fit_groups("y", "t", data=table, by=table.t % 2, covariates=make(table))


def test_those_that_take_none_say_so(table):
    with pytest.raises(ValueError, match=r"`covariates`.*'auto'"):
        hs.fit(table.y, covariates=table.sale, method="hs")
    for function in hs.smooth, hs.compare:
        with pytest.raises(TypeError, match="no `covariates`"):
            function(table.y, covariates=table.sale)
    with pytest.raises(ValueError, match="`covariates`"):
        hs.HybridShrinkRegressor().fit(table[["t", "heat"]], table.y)


def test_each_group_has_its_own_effects(table):
    table = table.assign(site=table.t % 2, batch=[f"b{t % 2}{t // 2 % 3}" for t in table.t])
    for given in [*NAMES, "batch"], table[[*NAMES, "batch"]][::-1]:
        for site, fit in hs.fit_groups("y", "t", data=table, by="site", covariates=given).items():
            alone = hs.fit("y", "t", data=table[table.site == site], covariates=[*NAMES, "batch"])
            assert_frame_equal(fit.effects, alone.effects)
    unnamed = hs.fit_groups(table.y, by=table.site, covariates=table[NAMES].to_numpy(float))
    assert_allclose(unnamed[0].effects.effect, [2, -0.1], atol=0.25)


def test_plots_take_the_effects_off(table):
    fit = hs.fit("y", "t", data=table, covariates=NAMES)
    top, bottom = fit.plot_decomposition().axes
    for ax in fit.plot(), top:
        assert_allclose(ax.lines[0].get_ydata(), fit.means + fit.residuals)
    assert_allclose(bottom.lines[0].get_ydata(), fit.residuals)
    assert 0.8 < hs.plots.plot_residuals(fit).lines[0].get_ydata().std() < 1.1
    plt.close("all")
    widget = hs.explore("y", "t", data=table, covariates=NAMES)
    assert_frame_equal(eval(widget.code, {"hs": hs, "table": table}).effects, fit.effects)


def test_the_command(table, tmp_path, capsys):
    table = table.assign(sale=np.where(table.sale, "yes", "no"), site=table.t % 2)
    table.loc[3, "heat"] = table.loc[8, "y"] = np.nan
    table.to_csv(path := tmp_path / "sales.csv", index=False)
    words = [str(path), "--x=t", "--y=y", "--covariate=sale", "--covariate=heat"]
    fit = hs.fit("y", "t", data=table.drop(3), covariates=NAMES, resolution=50)

    assert main([*words, "--resolution=50", "--add=filled", "--output=-"]) == 0
    out, err = capsys.readouterr()
    frame = pd.read_csv(io.StringIO(out))
    assert_allclose(frame["mean"], fit.predict(frame.level))
    assert_allclose(frame.filled, fit.filled)
    assert (
        f"sale=yes: {fit.effects.effect['sale=yes']:+.4g}" in err and "no 'heat' on line 5" in err
    )

    assert main([*words, "--by=site"]) == 0
    assert capsys.readouterr().out.count("sale=yes") == 2
    for more, message in ("--covariate=t", "--covariate: 't'"), ("--compare", "--compare"):
        assert main([*words, more]) == 1 and message in capsys.readouterr().err


def test_a_curve_below_zero_does_not_lift_the_fitted_counts():
    heat = np.random.default_rng(0).uniform(-1, 40, 200)
    y = np.random.default_rng(1).poisson(4 * np.maximum(heat - 10, 0) + 0.2)
    fitted = hs.fit(y, covariates=heat).fitted
    assert fitted.min() >= 0 and fitted.mean() == pytest.approx(y.mean(), rel=0.1)


@pytest.mark.parametrize("kind", ["counts", "amounts", "trials"])
def test_the_origin_of_a_covariate_leaves_the_fitted_values_alone(kind):
    rng = np.random.default_rng(1)
    heat = rng.normal(20, 1, 120)
    truth = 30 + 10 * np.sin(np.arange(120) / 15) + 4 * (heat - 20)
    y = {
        "counts": 1.0 * rng.poisson(truth),
        "amounts": rng.gamma(30, truth / 30),
        "trials": 1.0 * rng.binomial(60, truth / 60),
    }[kind]
    y[50], trials = np.nan, 60 if kind == "trials" else None
    far, near = (hs.fit(y, covariates=heat - origin, trials=trials) for origin in (0, 20))
    assert_allclose(far.fitted, near.fitted, rtol=0.01)
    assert_allclose(far.filled, near.filled, rtol=0.01)
    assert_allclose(far.fitted * (trials or 1), truth, rtol=0.3)
    assert near.interval()[0].min() > 0 and "at zero" in far.summary()
    if "ratio" in far.effects:  # Effects that multiply keep the curve in its range.
        assert 0 < far.means.min() < far.means.max() < near.means.min()
    else:
        assert kind != "trials" and far.means.max() < 0
