"""The default's answers against values worked out another way: dense algebra, and SciPy."""

from dataclasses import replace
from functools import cache
from math import factorial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, interpolate, linalg, sparse, special, stats

import hybridshrink as hs
from hybridshrink._auto.component import assemble
from hybridshrink._auto.correlated import CorrelatedNoise
from hybridshrink._auto.effects import Effects
from hybridshrink._auto.families import FAMILIES, IDENTITY, LOG, LOGIT, unlink
from hybridshrink._auto.long import from_bins
from hybridshrink._auto.model import candidate_for
from hybridshrink._auto.search import search
from hybridshrink._auto.seasons import Season
from hybridshrink._auto.series import LONG, Given, Rows, Series
from hybridshrink._auto.starts import PILOT, obedient
from hybridshrink._kernels.kalman import Pass, System
from hybridshrink._kernels.simulation import MORE_NORMALS, errors
from hybridshrink.layout import make_layout

LINKS = {  # Each inverse link, and its derivative
    IDENTITY: (lambda eta: eta, np.ones_like),
    LOG: (np.exp, np.exp),
    LOGIT: (stats.logistic.cdf, stats.logistic.pdf),
}
NODES, MASSES = np.polynomial.legendre.leggauss(3)  # Exact for the polynomials below


class Dense:
    """A system as one regression on independent standard normal shocks, with no recursion.

    Each method gives a quantity's weights on those shocks, at any of `points`.
    """

    def __init__(self, system, correlations=(), points=()):
        """`correlations` has a matrix for each damped state: that of what it adds to the rows."""
        self.system, self.times = system, system.steps.cumsum()
        self.first = 3 + len(correlations)
        grid = np.union1d(self.times, np.clip(points, 0, self.times[-1]))
        self.lengths, self.ends = np.diff(grid), grid[1:]
        self.step = np.searchsorted(self.times, self.ends)
        loads = system.loads[:, len(correlations) :]
        rows = np.hstack([self.trend(self.times), self.columns(self.times, loads)])
        self.correlated = np.outer(system.spread, system.spread) * sum(
            size * each
            for size, each in zip(system.prior[3 : self.first], correlations, strict=True)
        )
        self.rows = rows
        self.total = rows @ rows.T + self.correlated + np.diag(system.noise)

    def trend(self, at, slope=0):
        system, at = self.system, at[:, None]

        def reach(since, order):  # What a unit shock to a derivative has become
            order -= slope
            return (since >= 0) * since**order / factorial(order) if order >= 0 else 0 * since

        out = [reach(at, k) * system.prior[k] ** 0.5 for k in range(3)]
        for node, mass in zip(NODES, MASSES, strict=True):
            time = mass / 2 * self.lengths * system.local[self.step]
            since = at - self.ends + self.lengths * (1 + node) / 2
            out += [reach(since, k) * (time * system.rates[k]) ** 0.5 for k in range(3)]
        jumps = system.jumps[self.step] * self.lengths / system.steps[self.step]
        out += [reach(at - self.ends, 0) * jumps**0.5]
        return np.hstack([*out, reach(at - self.times, 1) * system.bends**0.5])

    def columns(self, at, columns):
        system, first = self.system, self.first
        passed = (at[:, None] >= self.ends) * (self.lengths * system.local[self.step]) ** 0.5
        drift = columns[:, :, None] * system.rates[first:, None] ** 0.5 * passed[:, None]
        return np.hstack([columns * system.prior[first:] ** 0.5, drift.reshape(len(at), -1)])

    def given_data(self, weights):
        """The posterior mean and covariance."""
        cross = weights @ self.rows.T
        gains = linalg.solve(self.total, cross.T, assume_a="pos").T
        return gains @ self.system.y, weights @ weights.T - gains @ cross.T


def decaying(root, apart, gap=1):
    return abs(root) ** (np.abs(apart) / gap) * np.sign(root) ** np.rint(apart)


def random_correlations(system):
    """A damped cycle, of which only the first state is seen, and two states that decay."""
    apart = np.subtract.outer(times := system.steps.cumsum(), times)
    cycle = decaying(0.8, apart) * np.cos(apart)
    return cycle, 0 * cycle, decaying(0.5, apart), decaying(0.9, apart)


def random_system(seed, n=14):
    """Every kind of variance at once, with replicates and uneven steps."""
    rng = np.random.default_rng(seed)
    steps = np.r_[0, rng.permutation(np.r_[0, rng.uniform(0.3, 2, n - 3), 3])][:n]
    rare = rng.uniform(1, 3, (2, n)) * (rng.random((2, n)) < 0.2) * (steps > 0)
    keep = np.array([0.8, 0.8, 0.5, 0.9]) ** steps[:, None]
    keep[0] = 0
    turn = keep[:, :1] * np.sin(steps[:, None])
    keep[:, :2] *= np.cos(steps[:, None])
    system = System(
        y=rng.normal(size=n),
        noise=rng.uniform(0.2, 2, n),
        spread=rng.uniform(0.5, 2, n),
        steps=steps,
        local=rng.uniform(0.3, 3, n),
        jumps=rare[0],
        bends=rare[1],
        keep=keep,
        turn=turn,
        loads=np.c_[np.tile([1.0, 0, 1, 1], (n, 1)), rng.normal(size=(n, 2))],
        prior=rng.uniform(0.2, 2, 8)[[0, 1, 2, 3, 3, 4, 5, 6, 7]],
        rates=np.r_[0.2, 0.3, 0.4, 0, 0, 0, 0, 0.1, 0.05],
        is_noise=np.array([0, 0, 0, 1, 1, 1, 1, 0, 0], np.uint8),
    )
    return system, Dense(system, random_correlations(system))


@pytest.mark.parametrize("seed", range(3))
def test_the_pass_gives_the_likelihood_and_the_scores(seed):
    system, dense = random_system(seed)
    kalman, precision = Pass(system), np.linalg.inv(dense.total)
    likelihood = kalman.forward() - len(system.y) * np.log(2 * np.pi) / 2
    assert likelihood == pytest.approx(stats.multivariate_normal(cov=dense.total).logpdf(system.y))
    kalman.backward()
    since = dense.times[:, None] - dense.times
    after = np.tri(len(since))
    for kind, shocks in {"jump": after, "bend": after * since, "row": np.eye(len(since))}.items():
        score, information = (
            getattr(kalman.scores, f"{kind}_{s}") for s in ("score", "information")
        )
        assert_allclose(score, shocks.T @ precision @ system.y, atol=1e-8)
        assert_allclose(information, np.diag(shocks.T @ precision @ shocks), 0, 1e-8)
    assert_allclose(kalman.scores.correlated, dense.correlated @ precision @ system.y, atol=1e-8)


@pytest.mark.parametrize("rows", [1, 4, 7])
def test_a_pass_in_blocks_is_the_same_pass(rows):
    system, _ = random_system(0)
    asked = np.random.default_rng(0).normal(size=(len(system.y), 9))
    whole, blocks = Pass(system), Pass(system, room=9 * rows)
    assert blocks.forward() == pytest.approx(whole.forward())
    for kalman in whole, blocks:
        kalman.backward()
    for ours, theirs in zip(blocks.scores, whole.scores, strict=True):
        assert_allclose(ours, theirs, atol=1e-12)
    unscored = Pass(system, room=9 * rows, scored=False)
    assert_allclose(unscored.ask(lambda some: asked[some].copy()), whole.ask(asked), atol=1e-12)


@pytest.mark.parametrize("state", [0, 1, 2, 7])
def test_the_learning_rule_follows_the_gradient_of_the_likelihood(state):
    system, dense = random_system(0)
    kalman, rates = Pass(system), system.rates.copy()
    kalman.forward()
    kalman.backward()
    rates[state] *= 2
    part = Dense(replace(system, rates=rates), random_correlations(system)).total - dense.total
    u = np.linalg.solve(dense.total, system.y)
    expected = u @ part @ u, np.trace(np.linalg.solve(dense.total, part))
    assert_allclose([kalman.scores.seen[state], kalman.scores.expected[state]], expected, 1e-6)


@pytest.mark.parametrize("slope", [0, 1])
@pytest.mark.parametrize("block", [14, 5])
def test_simulated_errors_have_the_posterior_covariance(slope, block):
    system, dense = random_system(1)
    n, d = len(system.y), len(system.prior)
    asked = np.zeros((n, d))
    asked[:, slope], asked[:, 7:] = 1, system.loads[:, 4:]
    times = dense.times
    mean, covariance = dense.given_data(
        np.hstack([dense.trend(times, slope), dense.columns(times, asked[:, 7:])])
    )
    assert_allclose(Pass(system).ask(asked.copy()), [mean, np.diag(covariance)], atol=1e-7)
    # The errors are linear in the normals, so unit vectors give their covariance exactly.
    units, taken = np.eye(d + n * (d + MORE_NORMALS)), 0

    def normal(shape):
        nonlocal taken
        taken += (size := np.prod(shape[1:]))
        return units[:, taken - size : taken].reshape(shape).copy()

    draws = errors(system, Pass(system, d * block), block, asked.__getitem__, len(units), normal)
    assert_allclose(draws.T @ draws, covariance, atol=1e-7)


@cache
def example(name):
    rng, x = np.random.default_rng(1), np.arange(48.0)
    wave, noise = np.sin(np.pi * x / 3), rng.normal(size=48)
    if name == "uneven":
        x = np.sort(rng.uniform(0, 500, 40)).repeat(rng.integers(1, 3, 40))
        weights = rng.uniform(0.2, 5, len(x))
        y = 3 * np.sin(x / 70) + rng.normal(size=len(x)) / weights**0.5
        return hs.fit(y, x, weights=weights, noise="plain", period=False)
    if name == "log axis":
        x = np.geomspace(1, 1000, 48)
        return hs.fit(np.sin(np.log(x)) + 0.05 * noise, x, noise="plain", period=False)
    if name == "breaks":
        return hs.fit(9 * (x > 15) - np.abs(x - 33) + 0.5 * noise, x / 4, period=False)
    if name == "season":
        return hs.fit(np.sin(x / 9) + 2 * wave + 0.3 * noise, 2 * x, period=6)
    if name == "correlated":
        y = np.convolve(rng.normal(size=57), 0.7 ** np.arange(10), "valid") + x / 5
        return hs.fit(np.where(x == 20, np.nan, y), noise="correlated", period=False)
    if name == "covariates":
        columns = rng.normal([5, -2], [3, 0.1], (48, 2))
        y = np.sin(x / 9) + columns @ [0.5, -8] + 0.3 * noise
        return hs.fit(y, covariates=columns, period=False)
    if name == "log":
        return hs.fit(np.exp(x / 12 + wave / 2 + 0.05 * noise), period=6)
    trials = np.full(48, 400)
    return hs.fit(rng.binomial(trials, special.expit((x - 24) / 7)), trials=trials, period=False)


EXAMPLES = "uneven", "log axis", "breaks", "season", "correlated", "covariates", "log", "logit"


def system_of(fit, member):
    positions = fit.layout.positions[fit._estimate.codes]
    system = assemble(member.components, Rows.at(positions))[0]
    return replace(system, y=member.y, noise=member.noise, spread=member.spread)


def dense_of(fit, member, at=()):
    positions = fit.layout.positions[fit._estimate.codes]
    apart, gap = np.subtract.outer(positions, positions), np.median(np.diff(fit.layout.positions))
    roots = [root for each in member.having(CorrelatedNoise) for root in each.roots]
    correlations = [decaying(root, apart, gap) for root in roots]
    return Dense(system_of(fit, member), correlations, member.trend.axis.at(np.array(at)))


def on_shocks(fit, member, dense, at, of):
    """A quantity's weights on one member's shocks, on the link's scale."""
    slope, axis = int(of.endswith("slope")), member.trend.axis
    columns, times = [np.zeros((len(at), 0))], axis.at(at).clip(0, dense.times[-1])
    for each in member.components:
        if isinstance(each, Season):
            speeds = 2 * np.pi * each.harmonics / each.period
            angles = at[:, None, None] * speeds[:, None] + np.pi / 2 * (slope - np.arange(2))
            waves = (np.cos(angles) * speeds[:, None] ** slope).reshape(len(at), -1)
            columns.append(waves * (not of.startswith("trend")))
        elif isinstance(each, Effects):
            given = fit.layout.covariates
            zero = -given.mean(axis=0) / given.std(axis=0) * (of in ("mean", "trend"))
            columns.append(np.tile(zero, (len(at), 1)))
    # A level's own time is the sum of the steps, to the last digit.
    nearest = dense.times[np.abs(times[:, None] - dense.times).argmin(axis=1)]
    times = np.where(np.abs(nearest - times) < 1e-9, nearest, times)
    trend = dense.trend(times, slope) * (of != "season")
    if slope:
        before, after = np.clip(at + np.outer([-1e-7, 1e-7], 1 + at), 0, axis.end)
        trend *= ((axis.at(after) - axis.at(before)) / (after - before))[:, None]
    return np.hstack([trend, dense.columns(times, np.hstack(columns))])


def over_a_cycle(fit, member, dense, at):
    """The log of the season's mean factor, its slope, and its weights on the shocks."""
    period, p = int(fit.periods[0]), fit.layout.p
    box = np.convolve(np.ones(period) / period, [0.5, 0.5])
    window = np.convolve(box, box)
    weights = on_shocks(fit, member, dense, np.arange(-period, p + period, 1.0), "season")
    factors = np.exp(dense.given_data(weights)[0])
    running = linalg.convolution_matrix(window, len(factors), "valid") * factors
    logs = interpolate.CubicSpline(np.arange(p), np.log(running.sum(axis=1)))
    moves = running / running.sum(axis=1, keepdims=True) @ weights
    return logs(at), logs(at, 1), interpolate.make_interp_spline(np.arange(p), moves, 1)(at)


def member_answer(fit, member, at, of):
    """One member's mean and covariance in the units of the data, by the delta method."""
    inverse, derivative = LINKS[member.link]
    dense, size = dense_of(fit, member, at), member.size
    curve = "trend" if of.startswith("trend") else "mean"
    own, of_curve = (on_shocks(fit, member, dense, at, each) for each in (of, curve))
    mean, eta = dense.given_data(own)[0], member.origin + dense.given_data(of_curve)[0]
    if member.link == LOG and of not in ("mean", "slope"):
        offset, rise, moves = over_a_cycle(fit, member, dense, at)
        own = own + {"trend": 1, "season": -1, "trend_slope": 0}[of] * moves
        if curve == "trend":
            eta, mean, of_curve = eta + offset, mean + rise, of_curve + moves
    gradient = derivative(eta)[:, None] * own
    if of.endswith("slope"):
        second = (derivative(eta + 1e-5) - derivative(eta - 1e-5)) / 2e-5
        gradient += (second * mean)[:, None] * of_curve
        size /= fit.layout.factor.unit
    mean = inverse(eta) if of == curve else derivative(eta) * mean
    return size * mean, dense.given_data(size * gradient)[1]


def mixture(fit, at, of):
    """The mean and the covariance of the members' mixture."""
    posterior = fit._estimate
    answers = [member_answer(fit, member, at, of) for member in posterior.members]
    means, covariances = map(np.array, zip(*answers, strict=True))
    weights, df = posterior.weights[0], posterior.df
    spare = np.inf if fit._known_noise else fit.layout.n - df
    widening = 1 + (1 / df + df / spare) / 2
    within = widening * np.tensordot(weights, covariances, 1)
    return weights @ means, within + np.cov(means.T, aweights=weights, ddof=0)


def places(fit, between):
    """Values of x, and their positions."""
    x = fit.levels[:-1] + 0.3 * np.diff(fit.levels) if between else fit.levels
    return x, np.interp(x, fit.levels, fit.layout.positions)


def student(fit, q):
    return stats.t.ppf(q, fit.layout.n - fit._estimate.df)


def without_walk(fit):
    """The same fit with no shocks to the level, so that its curve has a derivative."""
    members = []
    for member in fit._estimate.members:
        trend = replace(member.trend, rates=member.trend.rates * [0, 1, 1])
        components = tuple(trend if each is member.trend else each for each in member.components)
        members.append(replace(member, components=components))
    return replace(fit, _estimate=replace(fit._estimate, members=tuple(members)))


def test_the_examples_reach_every_part_of_the_model():
    def best(name):
        posterior = example(name)._estimate
        return posterior.members[posterior.weights[0].argmax()]

    assert (best("log").link, best("logit").link) == (LOG, LOGIT)
    assert best("correlated").having(CorrelatedNoise)
    assert best("breaks").trend.jumps.any() and best("breaks").trend.bends.any()
    assert best("log axis").trend.axis.offset < np.inf
    assert np.count_nonzero(example("uneven")._estimate.weights[0]) > 1


@pytest.mark.parametrize("between", [False, True])
@pytest.mark.parametrize("of", ["mean", "trend", "season", "slope", "trend_slope"])
@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "correlated"])
def test_each_curve_and_its_band(name, of, between):
    fit = without_walk(example(name)) if of.endswith("slope") else example(name)
    x, at = places(fit, between)
    mean, covariance = mixture(fit, at, of)
    sd = np.sqrt(np.diag(covariance))
    if (name, of) == ("log", "season"):
        mean = mixture(fit, at, "mean")[0] - mixture(fit, at, "trend")[0]
    if name in ("log", "logit"):  # The total is kept, and a band near an edge is skewed.
        assert_allclose(fit.predict(x, of), mean, 2e-3, 1e-6)
        lower, upper = fit.interval(0.9, x, of)
        assert_allclose(upper - lower, 2 * student(fit, 0.95) * sd, 0.05, 1e-9)
    else:
        assert_allclose(fit.predict(x, of), mean, atol=1e-5)
        band = mean + np.outer([-1, 1], student(fit, 0.95) * sd)
        assert_allclose(fit.interval(0.9, x, of), band, atol=1e-4)


def test_the_slope_of_a_random_walk_is_that_of_its_curve():
    fit = hs.fit(np.random.default_rng(0).normal(size=200).cumsum(), noise="plain", period=False)
    x = np.arange(199) + 0.5
    assert any(member.trend.rates[0] > 0 for member in fit._estimate.members)
    differences = (fit.predict(x + 1e-3) - fit.predict(x - 1e-3)) / 2e-3
    assert np.quantile(np.abs(fit.predict(x, "slope") - differences), 0.9) < 0.01


def test_each_wave_learns_a_variance_near_its_squared_size():
    x = np.arange(240)
    y = 5 * np.cos(np.pi * x / 6) + np.random.default_rng(0).normal(size=240)
    posterior = hs.fit(y, period=12, noise="plain")._estimate
    member = posterior.members[posterior.weights[0].argmax()]
    variances = member.having(Season)[0].prior[::2] * member.size**2
    assert 25 / 8 < variances[0] < 25 and variances[1:].max() < variances[0] / 20


def test_a_missing_row_is_filled_with_its_share_of_the_correlated_noise():
    fit, at = example("correlated"), np.array([20.0])
    posterior, guesses = fit._estimate, []
    assert_allclose(fit.predict(20), mixture(fit, at, "mean")[0], atol=1e-5)
    for member in posterior.members:
        system, dense = system_of(fit, member), dense_of(fit, member)
        lags = np.abs(dense.times - 20).astype(int)
        cross = system.prior[3:] @ np.power.outer(member.having(CorrelatedNoise)[0].roots, lags)
        cross *= system.spread * np.interp(20, dense.times, system.spread)
        noise = member.size * cross @ np.linalg.solve(dense.total, system.y)
        guesses.append(member_answer(fit, member, at, "mean")[0][0] + noise)
    assert fit.filled[20] == pytest.approx(posterior.weights[1] @ guesses, abs=1e-5)
    assert abs(fit.filled[20] - fit.predict(20)) > 0.01


def test_the_band_for_a_new_row_narrows_with_its_weight():
    rng, x = np.random.default_rng(0), np.arange(60.0)
    weights = np.where(x % 3, 0.25, 16)
    y = np.sin(x / 10) + rng.normal(size=60) / weights**0.5
    fit = hs.fit(y, x, weights=weights, sigma2=1, period=False)
    mean, covariance = mixture(fit, x, "mean")
    band = stats.norm.interval(0.9, mean, np.sqrt(np.diag(covariance) + 1 / weights))
    assert_allclose(fit.interval(0.9, of="observation"), band, atol=1e-4)
    for member in fit._estimate.members:
        assert_allclose(member.noise * member.size**2, 1 / weights, 1e-6)
    named = hs.fit(y, x, weights=weights, sigma2=1, method="ls")
    band = stats.norm.interval(0.9, y, np.sqrt(2 / weights))
    assert_allclose(named.interval(0.9, of="observation"), band)


@pytest.mark.parametrize("per", ["exposure", "trials"])
def test_the_band_for_a_new_count_is_that_of_its_own_size(per):
    rng, sizes = np.random.default_rng(0), np.tile([20, 200], 200)
    truth = stats.poisson(0.3 * sizes) if per == "exposure" else stats.binom(sizes, 0.3)
    fit = hs.fit(truth.rvs(random_state=rng), period=False, **{per: sizes})
    band = np.array(fit.interval(0.9, of="observation")) * sizes
    assert np.mean(np.abs(band - truth.interval(0.9)) / truth.std()) < 0.25


def test_effects():
    fit = example("covariates")
    posterior, at, answers = fit._estimate, np.zeros(2), []
    for member in posterior.members:
        dense = dense_of(fit, member)
        columns = np.diag(member.size / fit.layout.covariates.std(axis=0))
        mean, covariance = dense.given_data(
            np.hstack([0 * dense.trend(at), dense.columns(at, columns)])
        )
        answers.append([mean, np.diag(covariance) + mean**2])
    mean, square = np.tensordot(posterior.weights[0], answers, 1)
    reach = student(fit, 0.975) * np.sqrt(square - mean**2)
    assert_allclose(fit.effects.T, [mean, mean - reach, mean + reach], 1e-5)
    assert (np.abs(mean - [0.5, -8]) < 1.5 * reach).all()


def test_effects_on_a_line_are_those_of_least_squares():
    rng, x = np.random.default_rng(0), np.arange(300.0)
    design = np.c_[rng.normal(3, 2, 300), np.ones(300), x]
    y = design @ [1.5, 2, 0.01] + rng.normal(size=300)
    best, squares = np.linalg.lstsq(design, y)[:2]
    error = np.sqrt(squares[0] / 297 * np.linalg.inv(design.T @ design)[0, 0])
    found = hs.fit(y, covariates=design[:, :1], noise="plain", period=False).effects.iloc[0]
    assert_allclose(found, best[0] + np.array([0, -1.968, 1.968]) * error, atol=0.2 * error)


@pytest.mark.parametrize("of", ["mean", "slope"])
@pytest.mark.parametrize("name", ["uneven", "season", "logit"])
def test_draws_have_the_posterior_covariance(name, of):
    fit = without_walk(example(name))
    x, at = (values[::4] for values in places(fit, between=True))
    mean, covariance = mixture(fit, at, of)
    draws, sd = fit.draws(10_000, x, of), np.sqrt(np.diag(covariance))
    assert np.abs((draws.mean(axis=0) - mean) / sd).max() < 0.1
    covariance *= stats.t.var(fit.layout.n - fit._estimate.df)
    assert np.abs((np.cov(draws.T) - covariance) / np.outer(sd, sd)).max() < 0.1


def test_draws_from_few_rows_have_the_tails_of_the_band():
    fit = hs.fit(np.arange(7) + np.random.default_rng(0).normal(size=7), noise="plain")
    draws, (lower, upper) = fit.draws(20_000), fit.interval(0.98)
    assert np.mean((draws < lower) | (draws > upper)) == pytest.approx(0.02, abs=0.007)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_draw_with_a_shape_does_not_depend_on_the_points_asked_for(sign):
    y = sign * np.random.default_rng(0).normal(np.maximum(np.arange(60) - 30, 0) / 5, 1)
    y[10:20] += 2 * sign
    fit = hs.fit(y, shape="increasing" if sign > 0 else "decreasing", period=False)
    whole, alone = fit.draws(2000)[:, 15], fit.draws(2000, [15], seed=1)[:, 0]
    assert stats.ks_2samp(whole, alone).pvalue > 0.001
    assert (sign * np.diff(fit.draws(50, np.linspace(-5, 65, 300))) >= 0).all()


def test_a_simultaneous_band_holds_its_share_of_whole_curves():
    fit = example("season")
    mean, covariance = mixture(fit, fit.layout.positions, "mean")
    spare = fit.layout.n - fit._estimate.df
    curves = stats.multivariate_t(mean, covariance, spare, True, seed=0).rvs(5000)
    lower, upper = fit.interval(0.8, simultaneous=True)
    assert ((lower < curves) & (curves < upper)).all(axis=1).mean() == pytest.approx(0.8, abs=0.04)


def test_breaks_and_bends_have_their_true_places_and_sizes():
    x = np.arange(120)
    y = 9 * (x >= 40) - np.abs(x - 80) + np.random.default_rng(0).normal(0, 0.2, 120)
    fit = hs.fit(y, x / 4, period=False)
    assert_allclose(fit.breaks[["level", "size"]], [[10, 9]], 0.04)
    assert_allclose(fit.bends[["level", "size"]], [[20, -8]], 0.04)


@pytest.mark.parametrize(("name", "per"), [("log", "exposure"), ("logit", "trials")])
def test_working_values_are_those_of_a_generalised_linear_model(name, per):
    families = pytest.importorskip("statsmodels.genmod.families")
    family = families.Poisson() if name == "log" else families.Binomial()
    rng = np.random.default_rng(0)
    sizes = rng.integers(20, 200, 40)
    y = rng.binomial(sizes, np.linspace(0.1, 0.9, 40))
    series = Series(hs.fit(y, **{per: sizes}).layout, Given())
    candidate = candidate_for(series, replace(obedient(PILOT, series), linked=True))
    noise, system = candidate.noise, candidate.system
    noise.white, noise.error = 0.0, 0.0  # Only a count's own variance
    noise.prepare()
    means = noise.means * series.size
    working = noise.work.eta + family.link.deriv(means) * (y / sizes - means)
    assert_allclose(system.y + noise.origin, working, atol=1e-9)
    assert_allclose(1 / system.noise, sizes * family.weights(means), 1e-6)


@pytest.mark.parametrize("link", LINKS)
def test_links(link):
    eta, (inverse, derivative) = np.linspace(-30, 30, 61), LINKS[link]
    means, slopes = unlink(link, eta)
    assert_allclose(means, inverse(eta))
    assert_allclose(slopes, derivative(eta))


@pytest.mark.parametrize(
    ("family", "truth", "n"),
    [
        ("normal", stats.norm(3, 2), 1),
        ("amounts", stats.gamma(2.5, scale=3), 1e9),
        ("counts", stats.nbinom(4, 0.3), 1),
        ("counts", stats.nbinom(4, 0.3), 5),
        ("counts", stats.poisson(6), 2),
        ("proportions", stats.binom(20, 0.3), 20),
    ],
)
def test_each_family_has_the_density_and_the_quantiles_of_scipy(family, truth, n):
    counted, chances = hasattr(truth, "pmf"), [0.02, 0.3, 0.5, 0.9, 0.99]
    values, unit = truth.ppf(chances), n if counted else 1
    m, v = np.full(5, truth.mean() / unit), np.full(5, truth.var() / unit**2)
    density = truth.logpmf(values) + np.log(n) if counted else truth.logpdf(values)
    found = FAMILIES[family].log_density(values / unit, m, v, n)
    assert_allclose(found, density, atol=0.01 if truth.dist.name == "poisson" else 1e-9)
    assert_allclose([FAMILIES[family].quantile(q, m, v, n)[0] for q in chances], values / unit)
    ranks = truth.cdf(values - 1 if counted else values), truth.cdf(values)
    assert_allclose(FAMILIES[family].ranks(values / unit, m, v, n), ranks, atol=1e-3)


def test_amounts_with_zeros_are_a_poisson_sum_of_exponentials():
    y, events, size, k = np.linspace(0, 80, 4001), 1.5, 2.0, np.arange(1, 60)[:, None]
    m, v = np.full_like(y, events * size), np.full_like(y, 2 * events * size**2)
    density = np.exp(FAMILIES["amounts"].log_density(y, m, v, 1))
    truth = (stats.poisson.pmf(k, events) * stats.gamma.pdf(y, k, scale=size)).sum(axis=0)
    assert_allclose(density, np.r_[stats.poisson.pmf(0, events), truth[1:]], 1e-8)
    assert integrate.trapezoid(y * density, y) == pytest.approx(m[0], rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("order", "penalty"), [(1, 1e4), (2, 1e6)])
def test_a_million_levels_against_a_banded_solve(order, penalty):
    rng, n = np.random.default_rng(0), 10**6
    weights = rng.uniform(0.5, 2, n)
    y = np.sin(np.arange(n) / 500) + rng.normal(size=n) / weights**0.5
    differences = sparse.eye(n, format="csr")
    for _ in range(order):
        differences = differences[1:] - differences[:-1]
    matrix = sparse.diags(weights) + penalty * differences.T @ differences
    bands = np.array([np.pad(matrix.diagonal(k), (0, k)) for k in range(order + 1)])
    probes = np.zeros((n, 3))
    probes[at := [0, n // 2, n - 1], range(3)] = 1
    solved = linalg.solveh_banded(bands, np.c_[weights * y, probes], lower=True)
    # A jump in every step is the penalty of order 1, and a bend at every level that of order 2.
    system = replace(System.blank(n), y=y, noise=1 / weights)
    system.steps[1:], system.prior[:2] = 1, [1e6, 1e3 * (order - 1)]
    (system.jumps if order == 1 else system.bends)[1:] = 1 / penalty
    means, variances = Pass(system).ask(np.tile([1.0, 0, 0], (n, 1)))
    assert_allclose(means, solved[:, 0], atol=1e-6)
    assert_allclose(variances[at], solved[at, [1, 2, 3]], 1e-4)


def test_gaps_are_filled_by_the_member_that_best_predicts_a_left_out_row():
    contests = 0
    for seed in range(6):
        rng = np.random.default_rng(seed)
        fit = hs.fit(rng.normal(size=60).cumsum() - 50 + rng.normal(size=60))
        posterior, errors = fit._estimate, []
        for system in (system_of(fit, member) for member in posterior.members):
            asked = np.ones((60, len(system.prior))) * (np.arange(len(system.prior)) == 0)
            asked[:, 3:] = system.loads * np.where(system.is_noise[3:], system.spread[:, None], 1)
            without = (np.where(np.arange(60) == t, np.inf, system.noise) for t in range(60))
            guesses = [Pass(replace(system, noise=noise)).ask(asked)[0] for noise in without]
            errors.append(np.sum((np.diagonal(guesses) - system.y) ** 2))
        assert errors[posterior.weights[1].argmax()] < 1.02 * min(errors)
        contests += max(errors) > 1.04 * min(errors)
    assert contests


def test_variances_learned_on_bins_give_the_rows_the_same_smoothness():
    rng = np.random.default_rng(0)
    y = rng.normal(3 * np.sin(np.arange(LONG + 1) / 800))
    last, pilots = search(series := Series(make_layout(y), Given(periods=())))
    candidate, _ = from_bins(series, pilots[-1], *last.trend_values(), lambda: None)
    coarse = hs.fit(y[:-1].reshape(-1, 16).mean(axis=1), period=False)
    assert candidate.run(1).df == pytest.approx(coarse.df, rel=0.1)
