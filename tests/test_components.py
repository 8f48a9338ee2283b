"""New components; and cycles, marked days, the trend's axis and long series on their own data."""

import json
import pickle
import sys
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import numpy as np
import pandas as pd
import pytest
from numpy.random import default_rng as R
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

import hybridshrink as hs
from hybridshrink._auto.component import Component, Proposal
from hybridshrink._auto.model import COMPONENTS
from hybridshrink._auto.series import LONG


def loss(fit, truth):
    return np.mean((fit.means - truth) ** 2)


def coverage(fit, truth):
    lower, upper = fit.interval()
    return np.mean((lower <= truth) & (truth <= upper))


@pytest.fixture
def enlist():
    before = COMPONENTS.copy()
    yield COMPONENTS.append
    COMPONENTS[:] = before


def test_the_lessons_component_works_as_a_module_of_its_own(enlist, monkeypatch):
    page = Path(__file__).parents[1] / "nbs/default/components.ipynb"
    cells = ["".join(cell["source"]) for cell in json.loads(page.read_text("utf-8"))["cells"]]
    (imports,) = [cell.split("```python")[1].strip("`\n") for cell in cells if "```python" in cell]
    (source,) = [cell for cell in cells if "class WarmUp" in cell]
    module = ModuleType("hybridshrink._auto.warm_up")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    exec(f"{imports}\n{source}", vars(module))
    enlist(module.WarmUp)

    x = np.arange(120)
    fit = pickle.loads(pickle.dumps(hs.fit(R(0).normal(3 * np.exp(-x / 4), 0.1))))
    assert "an error at the start" in fit.summary()
    assert fit.predict(2.5) == pytest.approx(3 * np.exp(-2.5 / 4), abs=0.1)


@dataclass(eq=False, kw_only=True)
class Dip(Component):
    """Five rows in a run that stand apart."""

    name, searched = "dip", True
    centre: float

    @classmethod
    def propose(cls, clues, found):
        if any(isinstance(each, cls) for each in found):
            return []
        gains = np.convolve(clues.residuals, np.ones(5), "same") ** 2 / 10
        centre, cost = clues.series.positions[gains.argmax()], np.log(clues.series.n)
        new = cls(prior=np.ones(1), rates=np.zeros(1), centre=centre, cost=cost)
        return [Proposal(gains.max() - cost, (*found, new))]

    def loads(self, rows):
        return np.abs(rows.positions[:, None] - self.centre) <= 2

    def update(self, feedback):
        return -self.cost

    def describe(self, layout, linked):
        return f"a dip at {self.centre:g}"


def test_a_new_component_is_found_by_the_search_only_where_it_is(enlist):
    enlist(Dip)
    x = np.arange(200)
    y = R(0).normal(np.sin(x / 30))
    assert "a dip at 100" in hs.fit(y - 3 * (abs(x - 100) <= 2)).summary()
    assert "dip" not in hs.fit(y).summary()


def swings(seed, n):
    """An autoregression that turns every 11 steps and fades by 7% in each, with an sd of 1."""
    values = lfilter([1], [1, -2 * 0.93 * np.cos(2 * np.pi / 11), 0.93**2], R(seed).normal(size=n))
    return values / values.std()


def test_a_wandering_cycle_has_one_period():
    found = [hs.fit(R(9).normal(swings(seed, 200), 0.3)).periods for seed in range(10)]
    assert sum(len(periods) == 1 and abs(periods[0] - 11) < 1 for periods in found) >= 9


def test_a_cycle_is_season_and_fades_past_the_end():
    x, cycle = np.arange(300), swings(0, 300)
    fit = hs.fit(R(9).normal(x / 100 + cycle, 0.3))
    assert "a cycle of about 1" in fit.summary()
    assert np.std(fit.season - cycle) < 0.3 and coverage(fit, x / 100 + cycle) > 0.9
    later = np.arange(500.0, 522)
    assert np.ptp(fit.predict(later)) < 0.1 and np.ptp(fit.interval(x=later), axis=0).min() > 3
    assert_array_equal(pickle.loads(pickle.dumps(fit)).predict(later), fit.predict(later))


@pytest.mark.parametrize("curve", [np.positive, np.exp])
def test_the_slope_of_a_cycle_is_its_derivative(curve):
    fit, x = hs.fit(curve(R(9).normal(swings(0, 300), 0.3) / 2)), np.arange(-5, 305) + 0.3
    assert "a cycle of about" in fit.summary()
    rises = (fit.predict(x + 1e-4) - fit.predict(x - 1e-4)) / 2e-4
    assert_allclose(fit.predict(x, "slope"), rises, atol=0.02 * rises.std())


@pytest.mark.parametrize("first", [30, 60])
def test_a_century_of_sunspots_has_its_cycle(shared_data, first):
    spots = pd.read_csv(shared_data.parent / "series/sunspots.csv")["y"][first : first + 100]
    assert hs.fit(spots.to_numpy()).periods == pytest.approx((11,), abs=0.9)


@pytest.mark.parametrize("period", [None, "1 month"])
def test_the_first_and_last_day_of_each_month_are_kept(period):
    days = pd.date_range("2021-01-01", "2023-12-31")
    truth = 100 + 60 * days.is_month_start + 35 * days.is_month_end
    fit = hs.fit(R(0).normal(truth, 5), days, period=period)
    assert loss(fit, truth) < 25 / 10 and not fit.noise.outliers.any()
    ahead = fit.predict(pd.to_datetime(["2024-02-28", "2024-02-29", "2024-03-01"]))
    assert_allclose(ahead[1:] - ahead[0], [35, 60], atol=4)
    assert fit.periods == (365.25 / 12,)


def test_outliers_on_no_fixed_day_are_not_marks():
    days, y = pd.date_range("2021-01-01", "2023-12-31"), R(0).normal(100, 5, 1095)
    y[wild := np.arange(37, 1000, 83)] += 60
    fit = hs.fit(y, days)
    assert fit.periods == () and fit.noise.outliers[wild].all() and loss(fit, 100) < 1


def test_an_impedance_spectrum_over_seven_decades():
    x = np.logspace(-1.8, 5.3, 72)
    truth = (200 + 4000 / (1 + (1.26e-5j * x) ** 0.85) + 25000 / (1 + (18.8j * x) ** 0.85)).real
    assert_allclose(hs.fit(R(0).normal(truth, 0.003 * truth), x).means, truth, rtol=0.01)


def test_a_dose_of_zero_and_a_fast_rise():
    x = np.array([0, 0.5, 1, 2, 4, 8, 12])
    truth = 10 * (np.exp(-0.2 * x) - np.exp(-2 * x))
    means = hs.fit(truth * R(0).normal(1, 0.05, 7), x).means
    assert abs(means[0]) < 0.5 and means.max() == pytest.approx(6.9, abs=0.7)


def test_answers_on_a_log_axis_are_in_the_units_of_x():
    x, at = np.logspace(-2, 3, 120), np.array([0.3, 1.0, 3.0])
    fit = hs.fit(R(0).normal(x / (1 + x), 0.01), x)
    assert any(member.trend.axis.offset < np.inf for member in fit._estimate.members)
    assert_allclose(fit.predict(at), at / (1 + at), atol=0.015)
    assert_allclose(fit.predict(at, of="slope"), 1 / (1 + at) ** 2, rtol=0.15)


@pytest.mark.parametrize("n", [20_000, 2 * LONG])
def test_a_long_series_keeps_its_narrow_peaks(n):
    r = R(0)
    truth = 20 * gaussian_filter1d((r.random(n) < 0.002) * r.uniform(3, 30, n), 8)
    fit = hs.fit(r.normal(truth))
    assert loss(fit, truth) < 0.05 and fit.means.max() > 0.9 * truth.max()


def test_a_long_series_keeps_its_short_states():
    r = R(0)
    truth = 3 * (np.cumsum(r.random(50_000) < 0.01) % 2)
    fit = hs.fit(r.normal(truth))
    assert loss(fit, truth) < 0.06 and coverage(fit, truth) > 0.85


def test_one_more_row_does_not_change_a_long_walk():
    r = R(0)
    truth = r.normal(0, 0.3, LONG + 1).cumsum()
    y = r.normal(truth)
    least = 0.3 / np.sqrt(0.3**2 + 4)  # The error of the smoother that knows both variances
    assert all(loss(hs.fit(y[:n]), truth[:n]) < 1.2 * least for n in (LONG, LONG + 1))


def test_a_long_walk_with_replicates_beats_its_averages():
    r = R(0)
    truth, x = r.normal(0, 0.5, 2000).cumsum(), np.arange(2000).repeat(20)
    assert loss(hs.fit(r.normal(truth[x]), x), truth) < 1 / 20
