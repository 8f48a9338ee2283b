"""Subjects, known errors, limits and a given trend, against the usual tools and the truth.

The peers' figures come from R, on the tables that the first four functions make. Each call stands
beside its figures.
"""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hybridshrink as hs


def growth(seed=0, subjects=30, visits=6):
    r = np.random.default_rng(seed)
    who, x = np.arange(subjects).repeat(visits), r.uniform(0, 10, subjects * visits).round(1)
    own = r.normal(0, 1, subjects)[who] + r.normal(0, 0.1, subjects)[who] * x
    y = 0.3 * x + own + r.normal(0, 0.3, len(x))
    return pd.DataFrame({"x": x, "y": y, "who": who, "arm": who % 2})


def studies(further=0.3):
    r = np.random.default_rng(1)
    x, se = np.arange(25.0), r.uniform(0.05, 0.7, 25)
    return pd.DataFrame({"x": x, "y": r.normal(-0.04 * x, np.hypot(se, further)), "se": se})


def assays(seed=0):
    "Seven values in ten are below their limit, which is lowered half way."
    x = np.linspace(0, 10, 200)
    values = 0.1 * x - 1 + np.random.default_rng(seed).normal(size=200)
    limits = np.where(x < 5, 0.2, 0.0)
    return pd.DataFrame({"x": x, "y": np.maximum(values, limits), "below": values < limits})


def deaths(seed):
    "Six years of weeks, with more than Poisson noise."
    r, week = np.random.default_rng(seed), np.arange(312)
    mean = 1000 * np.exp(0.0004 * week + 0.15 * np.cos(2 * np.pi * week / 52))
    return pd.DataFrame({"week": week, "deaths": r.poisson(mean * r.gamma(1000, 0.001, 312))})


def covers(band, truth):
    return np.mean((band[0] < truth) & (truth < band[1]))


class TestSubjects:
    def test_agree_with_nlme(self):
        # lme(y ~ x + arm, random = ~ x | who)
        fit = hs.fit("y", "x", data=growth(), subject="who", covariates="arm", trend="linear")
        assert_allclose(fit.effects.loc["arm"], [-0.6892, -1.3737, -0.0046], atol=0.02)
        slope = fit.predict(5, "slope"), *fit.interval(x=5, of="slope")
        assert_allclose(slope, [0.3070, 0.2646, 0.3493], atol=0.003)
        assert_allclose(fit.fitted.iloc[[0, 89, 179]], [2.0104, -0.5132, 0.8096], atol=0.02)
        assert fit.sigma2**0.5 == pytest.approx(0.3179, rel=0.03)

    def test_random_labels_are_seldom_significant(self):
        effects = differences = 0
        for seed in range(13):
            table = growth(seed, 20, 4).eval("y = y + sin(x / 2)").round({"x": 0})
            given = {"data": table, "subject": "who", "period": False}
            effect = hs.fit("y", "x", covariates="arm", **given).effects.loc["arm"]
            gap = hs.difference(*hs.fit_groups("y", "x", by="arm", **given).values())
            effects += effect.lower * effect.upper > 0
            differences += (gap.lower * gap.upper > 0).any()
        assert effects <= 1 and differences <= 1

    def test_skewed_counts_keep_the_population_mean(self):
        r, who, x = np.random.default_rng(0), np.arange(60).repeat(5), np.tile(np.arange(5), 60)
        means = 5 * np.exp(0.3 * x + r.normal(0, 0.8, 60)[who])
        fit = hs.fit(r.poisson(means), x, subject=who)
        assert_allclose(fit.means, fit.observed, rtol=0.1)
        assert fit.fitted.min() >= 0 and np.std(fit.fitted - means) < np.std(means) / 4

    def test_a_missing_value_is_filled_from_its_own_subject(self):
        table = growth()
        hidden = table.index % 6 == 2
        filled = hs.fit(table.y.mask(hidden), table.x, subject=table.who).filled
        assert np.std((filled - table.y)[hidden]) < 0.5

    def test_a_new_value_is_a_new_subjects(self):
        fit, new = hs.fit("y", "x", data=growth(subjects=100), subject="who"), growth(1, 300)
        assert 0.9 < covers(fit.interval(x=new.x, of="observation"), new.y) < 0.99

    def test_a_draw_of_new_values_follows_one_subject(self):
        fit = hs.fit("y", "x", data=growth(), subject="who")
        assert np.corrcoef(fit.draws(300, [2, 3], "observation").T)[0, 1] > 0.8

    def test_counts_can_be_drawn_from_a_wild_posterior(self):
        y, who = np.array([3, 40, 5, 52, 4, 61, 8, 47]), np.arange(8) % 2
        fit = hs.fit(y, np.arange(8) // 2, subject=who, exposure=2, trend="linear")
        assert np.isfinite(fit.draws(300, of="observation")).all()

    def test_many_subjects_need_few_states(self):
        fit = hs.fit("y", "x", data=growth(subjects=2000, visits=3), subject="who", period=False)
        assert all(sum(len(c.prior) for c in m.components) < 25 for m in fit._estimate.members)
        assert_allclose(fit.predict([2, 8]), [0.6, 2.4], atol=0.1)


class TestKnownErrors:
    def test_agree_with_metafor(self):
        # rma(y, sei = se, mods = ~ x, test = "t")
        table, x = studies(), [0, 24, 30]
        fit = hs.fit("y", "x", data=table, se="se", trend="linear", period=False)
        assert_allclose(fit.noise.sd**2 - table.se**2, 0.0694, rtol=0.05)
        assert_allclose(fit.predict(x), [-0.0277, -1.0385, -1.2912], atol=0.005)
        band = [-0.3830, -1.3944, -1.7889], [0.3275, -0.6826, -0.7935]
        assert_allclose(fit.interval(x=x), band, atol=0.01)

    @pytest.mark.parametrize("y", [np.ones(20), 1 + np.sin(np.arange(20.0) ** 2) / 10])
    def test_further_noise_may_be_zero(self, y):
        fit = hs.fit(y, se=0.5, trend="flat", period=False)
        assert_allclose(fit.noise.sd, 0.5, rtol=0.01)
        assert_allclose(fit.interval()[1] - fit.means, 2.09 * 0.5 / 20**0.5, rtol=0.02)
        assert "no further noise" in fit.summary()


class TestLimits:
    def test_agree_with_survreg(self):
        # survreg(Surv(y, !below, type = "left") ~ x, dist = "gaussian")
        table, x = assays(), [0, 5, 10]
        fit = hs.fit("y", "x", data=table, censored="below", trend="linear", noise="plain")
        assert_allclose(fit.predict(x), [-0.6736, -0.3554, -0.0372], atol=0.05)
        assert fit.sigma2**0.5 == pytest.approx(0.8488, rel=0.05)
        errors = np.diff(fit.interval(x=x), axis=0)[0] / 2 / 1.96
        assert_allclose(errors, [0.1994, 0.1075, 0.1482], rtol=0.1)

    def test_the_band_covers_where_most_rows_are_limits(self):
        fits = [hs.fit("y", "x", data=assays(seed), censored="below") for seed in range(12)]
        assert np.mean([covers(fit.interval(), 0.1 * fit.levels - 1) for fit in fits]) > 0.9

    def test_positive_values_agree_with_a_lognormal_survreg(self):
        table, x = assays(), [0, 5, 10]
        fit = hs.fit(np.exp(table.y), table.x, censored=table.below, trend="linear", noise="uneven")
        means = np.exp(np.array([-0.6736, -0.3554, -0.0372]) + 0.8488**2 / 2)
        assert_allclose(fit.predict(x), means, rtol=0.03)

    def test_a_doubtful_tail_is_flagged_and_covered(self):
        tables = [assays(seed).eval("y = y + 1") for seed in range(6)]
        fits = [hs.fit("y", "x", data=table, censored="below") for table in tables]
        assert any("can't tell" in flag for fit in fits for flag in fit.flags)
        assert np.mean([covers(fit.interval(), 0.1 * fit.levels) for fit in fits]) > 0.9

    def test_a_lower_limit_mirrors_an_upper_one(self):
        table = assays()
        left = hs.fit(table.y, censored=table.below, noise="plain")
        right = hs.fit(-table.y, censored=np.where(table.below, "right", "none"), noise="plain")
        assert_allclose(right.means, -left.means, atol=0.02)

    def test_no_limit_is_the_plain_fit(self):
        y = growth().y
        assert_array_equal(hs.fit(y, censored=np.zeros(len(y), bool)).means, hs.fit(y).means)


class TestGivenTrend:
    def test_agrees_with_a_seasonal_glm(self):
        # glm(deaths ~ week + cos(2 * pi * week / 52) + sin(2 * pi * week / 52), quasipoisson)
        fit = hs.fit(deaths(0).deaths[:260], period=52, trend="linear", noise="counts")
        totals = fit.draws(x=np.arange(260, 312)).sum(axis=1)
        assert totals.mean() == pytest.approx(59153, rel=0.002)
        assert 0.85 < totals.std() / 363.4 < 1.3

    def test_a_years_total_is_covered(self):
        covered, errors = 0, []
        for seed in range(12):
            y = deaths(seed).deaths
            fit = hs.fit(y[:260], trend="linear")
            totals = fit.draws(200, np.arange(260, 312), "observation").sum(axis=1)
            covered += covers(np.quantile(totals, [0.025, 0.975]), y[260:].sum())
            errors.append(totals.std())
        assert covered >= 10 and np.mean(errors) < 1.3 * 498.5  # The GLM's, with the new noise

    def test_a_wrong_form_is_flagged(self):
        table = studies(further=0)
        assert not hs.fit("y", "x", data=table, se="se", trend="linear").flags
        y = np.linspace(-1, 1, 200) ** 2 + np.random.default_rng(0).normal(0, 0.2, 200)
        assert "stray from a linear trend" in hs.fit(y, se=0.2, trend="linear").flags[0]

    def test_has_its_form(self):
        table = growth()
        assert np.ptp(hs.fit(table.y, table.x, trend="flat", period=False).means) < 1e-6
        line = hs.fit(table.y, table.x, trend="linear", period=False)
        assert_allclose(np.diff(line.predict([-10, 0, 10, 20])), 10 * line.slope[0], rtol=1e-6)


def everything():
    "Subjects at uneven times, with a season, gaps, known errors and a limit."
    r = np.random.default_rng(0)
    x, who, se = r.uniform(0, 60, 300), r.integers(0, 15, 300), r.uniform(0.1, 0.4, 300)
    truth = 0.02 * x + np.sin(2 * np.pi * x / 12)
    y = truth + np.linspace(-0.4, 0.4, 15)[who] + r.normal(0, se)
    y[::13] = np.nan
    columns = {"x": x, "y": y.clip(0), "low": y < 0, "se": se, "who": who, "truth": truth}
    return pd.DataFrame(columns).assign(site=np.arange(300) % 2, uncensored=y)


ALL = {"subject": "who", "se": "se", "censored": "low", "trend": "linear"}


@pytest.mark.parametrize("names", [[name] for name in ALL] + [list(ALL)], ids="+".join)
def test_each_works_with_gaps_and_seasons_and_survives_a_pickle(names):
    table, given = everything(), {name: ALL[name] for name in names}
    fit = hs.fit("y" if "censored" in names else "uncensored", "x", data=table, **given)
    assert np.abs(fit.predict(table.x) - table.truth).mean() < 0.1
    assert fit.periods[0] * fit.layout.factor.unit == pytest.approx(12, abs=0.3)
    again = pickle.loads(pickle.dumps(fit))
    assert again.summary() == fit.summary() and np.isfinite(fit.filled).all()
    assert_array_equal(again.fitted, fit.fitted)
    assert_array_equal(again.interval(x=70, of="observation"), fit.interval(x=70, of="observation"))
    pd.testing.assert_frame_equal(table, everything())


def test_groups_get_their_own_rows_of_each():
    table = everything()
    fits = hs.fit_groups("y", "x", data=table, by="site", period=False, **ALL)
    alone = hs.fit("y", "x", data=table[table.site == 1], period=False, **ALL)
    assert_allclose(fits[1].fitted, alone.fitted, atol=1e-6)


class TestTheCommand:
    @pytest.mark.parametrize("in_cells", [False, True])
    def test_gives_the_same_fit(self, run, in_cells):
        table = everything().dropna().round(3)
        fit = hs.fit("y", "x", data=table, period=False, **ALL)
        words = "--method auto --x x --y y --subject who --se se --trend linear --period none"
        if in_cells:
            table["y"] = np.where(table.low, "<", "") + table.y.astype(str)
        out, report = run(table.to_csv(), *words.split(), *["--censored", "low"] * (not in_cells))
        assert_allclose(out["mean"].astype(float), fit.means, atol=1e-6)
        assert "15 subjects" in report and "below a limit" in report

    @pytest.mark.parametrize(
        ("words", "message"),
        [
            ("--se truth", "--se can't be negative, but 'truth' is"),
            ("--se se --log", "Leave out --log"),
            ("--censored se", "--censored takes true"),
            ("--subject who --compare", "take no --subject"),
            ("--subject who --method pls", "--subject is not used"),
            ("--trend cubic", "--trend must be"),
        ],
    )
    def test_refuses(self, run, words, message):
        words = f"--x x --y y --method auto {words}".split()
        assert message in run(everything().to_csv(), *words, status=1)[1]

    def test_se_is_still_short_for_sep(self, run):
        assert len(run("x;y\n1;2\n2;4\n3;3\n4;7\n5;6\n6;9\n", "--se", ";")[0]) == 6


Y, PAIRS = np.sin(np.arange(12.0)) + 2, np.arange(12) // 2


@pytest.mark.parametrize(
    ("given", "message"),
    [
        *(({name: PAIRS[1:] % 2}, f"`{name}` has length 11") for name in list(ALL)[:3]),
        ({"se": -Y}, "can't be negative"),
        ({"se": np.r_[np.nan, Y[1:]]}, "`se` is missing in 1 row"),
        ({"se": np.r_[np.inf, Y[1:]]}, "`se`"),
        ({"se": Y, "sigma2": 1}, "Leave `sigma2` out"),
        ({"subject": [None, *PAIRS[1:]]}, "`subject` is missing in 1 row"),
        ({"subject": ["a"] * 12}, "single label"),
        ({"subject": range(12)}, "different label in every row"),
        ({"subject": PAIRS, "noise": "correlated"}, "`subject` can't be mixed with noise"),
        ({"censored": PAIRS}, "`censored` holds 2"),
        ({"censored": PAIRS > 0}, "leaves 2 measured"),
        ({"trend": "cubic"}, "`trend` must be"),
        ({"trend": "flat", "shape": "increasing"}, "`trend` and `shape`"),
        ({"se": Y, "method": "pls"}, "`se` is not used"),
        ({"subject": PAIRS, "method": "hs"}, "`subject` is not used"),
        ({"censored": PAIRS == 0, "method": "ls"}, "`censored` is not used"),
        ({"trend": "flat", "method": "pls"}, "`trend`"),
    ],
)
def test_bad_input_is_refused_by_name(given, message):
    with pytest.raises(ValueError, match=message):
        hs.fit(Y, **given)


@pytest.mark.parametrize("call", [hs.smooth, hs.compare])
def test_only_fit_takes_them(call):
    with pytest.raises(TypeError, match="no `subject`"):
        call(Y, subject=PAIRS)


def test_too_many_covariates_are_refused():
    y = np.random.default_rng(0).normal(size=(1000, 501))
    with pytest.raises(ValueError, match="more than 200 columns"):
        hs.fit(y[:, 0], covariates=y[:, 1:])
    with pytest.raises(ValueError, match=r"500 categories.*use `subject`"):
        hs.fit(y[:, 0], covariates=(np.arange(1000) % 500).astype(str))
