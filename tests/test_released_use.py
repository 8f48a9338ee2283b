"""Programs written for the release 0.1.0, with its imports. They pass at commit 44a059d too."""

import numpy as np
import pandas as pd
import pytest
from hybridshrink.options import METHOD_OPTIONS, Options, check_options
from numpy.testing import assert_allclose
from scipy.stats import t as student

import hybridshrink as hs
from hybridshrink.layout import make_layout

P = 240
X, ONES = np.arange(P, dtype=float), np.ones(P)
TREND, CYCLE = np.sin(X / 40), np.cos(2 * np.pi * X / 12)
NOISE = np.random.default_rng(0).normal(0, 0.3, P)
Y = TREND + NOISE


def near_the_trend(means, share=0.35):
    return np.mean((means - TREND) ** 2) < share * np.mean(NOISE**2)


def test_checks_levels_and_layout():
    from hybridshrink.checks import check_choice, check_integer, check_number
    from hybridshrink.levels import read_levels

    from hybridshrink.layout import as_floats, pool

    assert (check_number("a", 1), check_integer("b", 2, 1, 3)) == (1.0, 2)
    with pytest.raises(ValueError, match="colour"):
        check_choice("colour", "red", ["blue"])
    assert_allclose(as_floats("y", [1, None]), [1, np.nan])
    levels = read_levels(pd.to_datetime(["2020-04-01", "2020-01-01", "2020-02-01", "2020-01-01"]))
    assert (list(levels.positions), list(levels.codes)) == ([0, 1, 3], [2, 0, 1, 0])
    assert_allclose(levels.locate(["2020-03-01"]), [2])
    means, within = pool(np.array([[5.0, 1, 7, 3]]), np.ones(4), levels.codes)
    assert (means.tolist(), within.tolist()) == ([[2, 7, 5]], [2])


def test_the_papers_steps_one_by_one():
    from hybridshrink.compiled import split_totals
    from hybridshrink.splits import split_risks
    from hybridshrink.uncertainty import choice_errors

    from hybridshrink.adaptation import adapt, apply_rule
    from hybridshrink.basis import basis_for
    from hybridshrink.fitting import fit_layout
    from hybridshrink.hybrid import hybrid

    assert "threshold" in METHOD_OPTIONS["hs"]
    layout, options = make_layout(Y), check_options("hs", order=2, sigma2=0.09)
    basis, choice = basis_for(layout.positions, layout.counts, 2), adapt(layout, options)
    z = basis.analyze(Y)
    risks = [hybrid(z, 0.09, alpha).risk for alpha in options.alphas]
    assert_allclose(split_risks(z, 0.09, options.alphas), risks)
    assert_allclose(split_totals(z[None] ** 2 / 0.09, np.array([P // 2])), risks[10] * P / 0.09)
    rule = apply_rule(z, 0.09, basis.eigenvalues, options, int(np.argmin(risks)))
    assert_allclose(choice.means, choice.basis().synthesize(rule.f * z), atol=1e-9)
    fit = fit_layout(layout, Options("hs", (2,), sigma2=0.09))
    width = student.ppf(0.975, np.inf) * choice_errors(layout, choice)
    assert_allclose(fit.interval()[1], choice.means + width)


@pytest.mark.parametrize("order", [1, 3])
def test_the_bases_diagonalise_the_penalty(order):
    from hybridshrink.dense_basis import dense_basis
    from hybridshrink.fast_basis import fast_basis
    from hybridshrink.uncertainty import level_variances

    from hybridshrink.annihilators import annihilator

    for basis in dense_basis(X, ONES, order), fast_basis(P, order):
        penalty = np.sum((annihilator(X, order) @ Y) ** 2)
        assert_allclose(basis.eigenvalues @ basis.analyze(Y) ** 2, penalty)
        assert_allclose(level_variances(basis, ONES), 1)


def test_the_default_and_its_pieces():
    from hybridshrink.diagnostics import find_flags
    from hybridshrink.ensemble import Average, average, workbench
    from hybridshrink.seasons import find_cycles
    from hybridshrink.uncertainty import average_errors

    layout = make_layout(Y + CYCLE)
    for fit in average(layout), average(layout, 0.09, False, True):
        assert isinstance(fit, Average) and near_the_trend(fit.means - CYCLE)
        assert_allclose(fit.means, fit.season + fit.weights @ list(fit.parts.values()), atol=1e-9)
        assert_allclose(sum(cycle(X) for cycle in fit.cycles), fit.season, atol=1e-9)
        errors = average_errors(layout, fit)
        assert np.mean(np.abs(fit.means - TREND - CYCLE) < 2 * errors) > 0.8 and errors.max() < 0.3
        assert find_flags(layout, fit, errors) == ()
    ((frequency, wave),) = find_cycles(X, ONES, Y + CYCLE).items()
    assert 2 * np.pi / frequency == pytest.approx(12, rel=0.01)
    assert_allclose(wave, CYCLE, atol=0.2)
    bench = workbench(X, ONES)
    for name, part in bench.parts(Y, 0.09).items():
        assert near_the_trend(part.means, 0.7) and 0 < part.df < P / 2
        assert 0 < bench.variances(name, Y, 0.09, False).mean() < 0.09


def test_splines_and_trees():
    from hybridshrink.local import sparse_rule, uniform_rule
    from hybridshrink.multiscale import Forest
    from hybridshrink.splines import SplineSmoother, spline_space

    curve = SplineSmoother(spline_space(X, 20, 3), X, ONES).fit(Y, 0.09)
    assert near_the_trend(curve(X)) and (curve.variances(X) > 0).all()
    forest = Forest(X, ONES, 3, [0.0, 0.3])
    coarse, details = forest.analyze(Y / 0.3)
    assert_allclose(0.3 * forest.synthesize(coarse, details), Y, atol=1e-9)
    for rule in sparse_rule, uniform_rule:
        shrunk = rule(details, forest.scales)
        assert near_the_trend(0.3 * forest.synthesize(coarse, shrunk.details))


def test_many_series():
    import xarray as xr
    from hybridshrink.many import smooth, smooth_array
    from hybridshrink.stacks import smooth_stack

    rows, options = np.array([Y, -Y]), check_options("ms")
    expected = np.outer([1, -1], hs.fit(Y, method="ms").means)
    assert_allclose(smooth(rows, method="ms"), expected, atol=1e-9)
    assert_allclose(smooth_array(rows, None, None, options), expected, atol=1e-9)
    stack = xr.DataArray(rows, dims=["series", "time"])
    assert_allclose(smooth_stack(stack, None, -1, "time", None, options), expected, atol=1e-9)


def test_cells_of_a_file():
    from hybridshrink.file_columns import Dialect, is_missing, is_value, join_date, read_column
    from hybridshrink.file_dates import decode_dates, is_date, read_dates
    from hybridshrink.file_numbers import doubtful, likely_codes, read_number, shown_mark

    assert is_missing("NA") and is_value("1.5") and is_date("2020-01-31") and not is_date("red")
    assert (read_number("1.234,5", ","), shown_mark(["1,5", "2,25"], ";")) == (1234.5, ",")
    assert doubtful(["1.234", "1.5"]) == ["1.234"]
    assert likely_codes(np.r_[Y, -999, -999]) == [-999]
    assert read_dates(["01/02/2020", "02/02/2020"], "dmy")[1] == pd.Timestamp("2020-02-02")
    assert pd.Timestamp(decode_dates(["20200131", "20200201"])[0]) == pd.Timestamp("2020-01-31")
    year = read_column("year", pd.Series(["2020", "2020", "2020"]), Dialect())
    month = read_column("month", pd.Series(["1", "2", "3"]), Dialect(";", decimal=","))
    assert (month.kind, list(month.values)) == ("numbers", [1, 2, 3])
    assert str(join_date([year, month]).values.iloc[2]).startswith("2020-03")


def test_the_commands_steps_one_by_one(tmp_path):
    from hybridshrink.cli_columns import choose_columns
    from hybridshrink.cli_output import as_csv, as_picture, check_targets, write_whole
    from hybridshrink.file_outline import find_table
    from hybridshrink.file_rows import read_rows, split_lines

    from hybridshrink.tables import scan_table

    source, target = tmp_path / "in.csv", tmp_path / "out.csv"
    pd.DataFrame({"day": X, "sales": Y}).to_csv(source, sep=";", index=False)
    assert [cells for _, cells in split_lines(['a;"b;c"'], ";")] == [["a", "b;c"]]
    (rows,) = read_rows(source)
    outline = find_table(rows)
    assert (rows.sep, list(outline.names), len(outline.body)) == (";", ["day", "sales"], P)
    x, y, weights = choose_columns(scan_table(source), None, "sales", None)
    assert (x.name, weights) == ("day", None)
    fit = hs.fit(y.values, x.values)
    with pytest.raises(ValueError, match="--output"):
        check_targets(source, {"--output": source})
    write_whole({target: as_csv(fit.to_frame())})
    assert near_the_trend(pd.read_csv(target)["mean"])
    assert as_picture(fit, "png").startswith(b"\x89PNG")


def test_the_explorers_pieces():
    from hybridshrink.panels import Panels
    from hybridshrink.static_sliders import method_for
    from hybridshrink.tuning import Tuner

    tuner = Tuner(make_layout(Y), "pls", TREND, {"order": 2})
    means = hs.fit(Y, method="pls", order=2).means
    assert_allclose(tuner.fit().means, means, atol=1e-3)
    assert tuner.loss(tuner.rule()) == pytest.approx(np.mean((means - TREND) ** 2), rel=0.01)
    assert min(tuner.profile("nu").risks) == pytest.approx(tuner.rule().risk, abs=1e-3)
    assert_allclose(hs.explore(Y).fit.means, hs.fit(Y, method="hs").means, atol=1e-3)
    assert method_for("nu", "hs") == "pls"
    assert Panels(tuner).draw("nu").startswith(b"\x89PNG")
