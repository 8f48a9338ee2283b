"""What holds for every default fit, on small and awkward data with any of the options."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hybridshrink as hs

pytestmark = pytest.mark.filterwarnings("error")

QUANTITIES = "mean", "trend", "season", "slope", "trend_slope"
SPACINGS = "even", "uneven", "clustered", "replicated", "gap"
VALUES = "smooth", "step", "seasonal", "zeros", "ties", "skewed", "counts", "exposure", "trials"
OPTIONS = (
    *("none", "weights", "noise", "sigma2", "period", "bounds"),
    *("shape", "cyclic", "resolution", "covariates"),
)
every_case = pytest.mark.parametrize("seed", range(len(VALUES) * len(OPTIONS)))
some_cases = pytest.mark.parametrize("seed", range(0, len(VALUES) * len(OPTIONS), 4))


def make_x(rng, spacing, p):
    x = np.arange(float(p))
    if spacing == "uneven":
        x = np.sort(rng.uniform(0, p, p))
    elif spacing == "clustered":
        x = np.sort(x % 3 * p / 2 + rng.uniform(0, 10 ** rng.uniform(-3, -1), p))
    elif spacing == "replicated":
        x = x.repeat(rng.integers(1, 4, p))
    elif spacing == "gap":
        x[p // 2 :] += rng.choice([5, 1000])
    return x


def make_y(rng, values, x):
    """Values that are not exact, and the arguments that they need."""
    n, u = len(x), (x - x[0]) / np.ptp(x)
    noise, sizes = rng.normal(size=n), rng.integers(1, 30, n)
    y = {
        "smooth": (np.sin(2.5 * u) + 0.2 * noise) * 10 ** rng.uniform(-6, 6),
        "step": 8.0 * (u > 0.5) + noise,
        "seasonal": 10 + u + 3 * np.sin(np.pi * x / 2) + 0.3 * noise,
        "zeros": np.exp(noise) * (rng.random(n) < 0.2),
        "ties": np.rint(u + 0.4 * noise),
        "skewed": np.exp(3 * u + 0.5 * noise),
        "counts": rng.poisson(0.3 + 6 * u),
        "exposure": rng.poisson(sizes * (0.02 + u)),
        "trials": rng.binomial(sizes, u**2),
    }[values].astype(float)
    if np.ptp(y) == 0:
        y[-1] += 1 if values != "trials" or y[-1] == 0 else -1
    return y, {values: sizes} if values in ("exposure", "trials") else {}


def make_case(seed):
    """The arguments of a fit. Consecutive seeds pair each kind of values with each option."""
    rng = np.random.default_rng(seed)
    values, option = VALUES[seed % len(VALUES)], OPTIONS[seed // len(VALUES) % len(OPTIONS)]
    p = rng.integers({"period": 12, "covariates": 6}.get(option, 3), rng.choice([13, 31]))
    x = make_x(rng, rng.choice(SPACINGS), p)
    y, given = make_y(rng, values, x)
    rates = y / given.get(values, 1)
    choices = {
        "weights": 10 ** rng.uniform(-1, 1, len(x)),
        "noise": str(rng.choice(["plain", "uneven", "correlated", "outliers"])),
        "sigma2": rates.var() * 10 ** rng.uniform(-2, 0),
        "period": 4,
        "bounds": (rates.min(), rates.max() - 0.05 * np.ptp(rates)),
        "shape": "increasing",
        "cyclic": 1.3 * np.ptp(x),
        "resolution": np.ptp(x) / 2,
        "covariates": rng.normal(size=(len(x), 1)),
    }
    if option != "none" and not (given and option in ("weights", "sigma2", "noise")):
        given[option] = choices[option]
    if len(x) < 6 and values not in given:  # Too few rows to estimate the noise from
        given["sigma2"] = choices["sigma2"]
    return {"y": y, "x": x, **given}


@cache
def fitted(seed):
    """A fit, its arguments, points between its levels, and an error that is negligible."""
    given = make_case(seed)
    fit = hs.fit(**given)
    between = fit.levels[:-1] + 0.37 * np.diff(fit.levels)
    return fit, given, between, 1e-6 * np.abs(fit.observed).max()


@every_case
def test_every_answer_is_finite_and_inside_its_band(seed):
    fit, _, between, _ = fitted(seed)
    x = np.r_[fit.levels, between, fit.levels[0] - 1, fit.levels[-1] + 3]
    for of in QUANTITIES:
        values, (lower, upper) = fit.predict(x, of), fit.interval(x=x, of=of)
        assert np.isfinite([values, lower, upper]).all(), of
        slack = 1e-9 * np.abs(values).max()
        assert (lower <= values + slack).all() and (values <= upper + slack).all(), of
    assert np.isfinite(fit.interval(x=x, of="observation")).all()
    assert np.isfinite([fit.risk, fit.sigma2, *fit.noise.sd, *fit.fitted]).all()
    for table in fit.breaks, fit.bends, fit.effects, fit.components:
        assert np.isfinite(table.to_numpy(float)).all()
    assert "nan" not in fit.summary().split()


@every_case
def test_a_band_has_width(seed):
    fit, given, _, tiny = fitted(seed)
    lower, upper = fit.interval()
    held = np.isin(fit.means, given.get("bounds", ()))
    assert (upper - lower > tiny)[~held].all()
    narrow = fit.interval(0.5)
    assert (lower <= narrow[0] + tiny).all() and (narrow[1] <= upper + tiny).all()


@every_case
def test_the_means_are_possible(seed):
    fit, given, between, tiny = fitted(seed)
    curve = fit.predict(np.sort(np.r_[fit.levels, between]))
    counted = "trials" in given or "exposure" in given
    low, high = given.get("bounds", (0 if counted else -np.inf, 1 if "trials" in given else np.inf))
    assert low <= curve.min() and curve.max() <= high
    assert "shape" not in given or np.diff(curve).min() > -tiny
    rows = given["y"] / given.get("trials", given.get("exposure", 1))
    assert np.abs(fit.fitted - rows.mean()).max() < 1.5 * np.ptp(rows)


@every_case
def test_the_pieces_add_up(seed):
    fit, given, _, tiny = fitted(seed)
    assert_allclose(fit.trend + fit.season, fit.means, atol=tiny)
    assert fit.periods or not fit.season.any()
    if "covariates" in given and fit._estimate.members[0].link:  # The effects multiply.
        rows = fit.predict(given["x"], covariates=given["covariates"])
    else:
        offsets = given["covariates"] @ fit.effects.effect if "covariates" in given else 0
        rows = np.clip(fit.predict(given["x"]) + offsets, *fit._estimate.noise.limits)
    assert_allclose(fit.fitted, rows, atol=tiny)
    weights = fit.components.weight
    assert weights.min() >= 0 and weights.sum() == pytest.approx(1)
    if not {"bounds", "shape", "cyclic"} & set(given):
        assert_allclose(sum(w * fit.parts[name] for name, w in weights.items()), fit.trend, 0, tiny)


@every_case
def test_a_level_gets_one_answer_however_it_is_asked_for(seed):
    fit, _, between, tiny = fitted(seed)
    p, (lower, upper) = len(fit.levels), fit.interval()
    x = np.r_[fit.levels, between]
    assert_allclose(fit.predict(x)[:p], fit.means, atol=10 * tiny)
    assert_allclose(np.array(fit.interval(x=x))[:, :p], [lower, upper], atol=100 * tiny)
    assert fit.predict(between[0]) == pytest.approx(fit.predict(x)[p], abs=10 * tiny)
    near = fit.levels[1:] - 1e-5 * np.diff(fit.levels).min()
    assert_allclose(fit.predict(near), fit.means[1:], atol=1e3 * tiny)


@every_case
def test_the_slope_is_the_derivative_of_the_curve(seed):
    fit, given, between, tiny = fitted(seed)
    gaps = np.minimum(np.diff(fit.levels), 1)
    for curve, slope in ("mean", "slope"), ("trend", "trend_slope"):
        rises = fit.predict(between + gaps / 1000, curve) - fit.predict(
            between - gaps / 1000, curve
        )
        lower, upper = fit.interval(x=between, of=slope)
        misses = np.abs(500 * rises - gaps * fit.predict(between, slope))
        # The slope leaves out jumps, and a circle's slope leaves out the change of its blend.
        posterior = fit._estimate
        if "cyclic" in given or any(member.trend.jumps.any() for member in posterior.members):
            assert np.median(misses / (gaps * (upper - lower) + tiny)) < 1
        else:
            assert (misses < 0.1 * gaps * (upper - lower) + 100 * tiny).all()


@every_case
def test_a_break_shows_in_the_curve(seed):
    fit, given, _, tiny = fitted(seed)
    for table in fit.breaks, fit.bends:
        assert table.level.is_monotonic_increasing and table.level.isin(fit.levels).all()
        assert table.chance.between(0.5, 1).all()
    for level, size, _ in fit.breaks.itertuples(index=False):
        i = np.searchsorted(fit.levels, level)
        assert i > 0 or "cyclic" in given
        steps = np.sign(size) * (fit.trend - np.roll(fit.trend, 1))[max(i - 2, 0) : i + 3]
        assert tiny < abs(size) < 3 * steps.clip(0).sum()


@every_case
def test_draws_agree_with_the_band(seed):
    fit, given, between, tiny = fitted(seed)
    # Bounds and shape hold each draw of the mean, at the points asked for, and not its slope.
    free = not {"bounds", "shape"} & set(given)
    x = np.r_[fit.levels, between] if free else fit.levels
    for of in ("mean", "slope") if free else ("mean",):
        draws, (lower, upper) = fit.draws(400, x, of), fit.interval(0.8, x, of)
        assert np.isfinite(draws).all()
        slack = 0.05 * (upper - lower) + tiny
        # On a circle the band blends the two lines' sds, and the draws their variances.
        least = 0.4 if "cyclic" in given else 0.7
        assert np.mean((lower - slack <= draws) & (draws <= upper + slack)) > least
        if free and of == "mean":
            assert np.mean((lower + slack < draws) & (draws < upper - slack)) < 0.95


@some_cases
def test_a_simultaneous_band_holds_the_pointwise_one(seed):
    fit, _, _, tiny = fitted(seed)
    whole, each = fit.interval(simultaneous=True), fit.interval()
    assert (whole[0] <= each[0] + tiny).all() and (each[1] <= whole[1] + tiny).all()


@some_cases
def test_landmarks_lie_within_their_limits(seed):
    fit, given, _, _ = fitted(seed)
    for table in fit.peaks(), fit.crossings(float(fit.means.mean())):
        assert np.isfinite(table.to_numpy(float)).all() and table.chance.between(0.5, 1).all()
        assert "cyclic" in given or table.level.between(table.lower, table.upper).all()


@some_cases
def test_the_order_of_the_rows_does_not_matter(seed):
    fit, given, _, tiny = fitted(seed)
    order = np.random.default_rng(0).permutation(len(given["y"]))
    shuffled = {k: v[order] if isinstance(v, np.ndarray) else v for k, v in given.items()}
    assert_allclose(hs.fit(**shuffled).means, fit.means, atol=1e3 * tiny)
