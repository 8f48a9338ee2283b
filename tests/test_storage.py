"""Pickles of every format open whole, and new ones don't depend on how the package is laid out."""

import copy
import io
import pickle
import pickletools
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_equal
from sklearn.base import clone
from sklearn.exceptions import InconsistentVersionWarning

import hybridshrink as hs
from hybridshrink import _storage
from hybridshrink._former import records
from tools.write_pickles import answers, samples, stored_values

STORED = Path(__file__).parent / "stored"
FILES = sorted(path.relative_to(STORED).as_posix() for path in STORED.glob("*/*.pickle"))
ANSWERS = {
    f"{path.parent.name}/{name}.pickle": found
    for path in STORED.glob("*/answers.pkl")
    for name, found in pickle.loads(path.read_bytes()).items()
}
Y = np.sin(np.arange(600) / 50) + np.random.default_rng(0).normal(0, 0.3, 600)


class PublicOnly(pickle.Unpickler):
    def find_class(self, module, name):
        if module.startswith("hybridshrink"):
            assert name in ("Fit", "HybridShrinkRegressor") and "._" not in module
        return super().find_class(module, name)


def reopened(model):
    return PublicOnly(io.BytesIO(pickle.dumps(model))).load()


def opened(file):
    record = pickle.loads((STORED / file).read_bytes())
    with warnings.catch_warnings(action="ignore", category=InconsistentVersionWarning):
        return pickle.loads(record["pickle"]), record


def recomputed(file, fit):
    """The values that a pickle does not hold as they are: their last digits vary by platform."""
    names = {"fitted", "residuals", "trend", "noise"}
    if not file.startswith("0/"):
        names |= {"z", "shrinkage"}
    if fit.method == "auto" and not file.startswith(("0/", "1/")):
        names |= {"means", "season", "parts", "components", "risk", "sigma2", "effects"}
    elif file in ("1/cyclic.pickle", "1/shape.pickle", "1/swing.pickle"):
        names |= {"means", "season", "parts"}
    return names


def without_skipped_parts(values, skipped):
    table = values["components"]
    kept = [k for k, name in enumerate(table["index"]) if name not in skipped]
    return values | {
        "components": {key: [column[k] for k in kept] for key, column in table.items()},
        "parts": {name: part for name, part in values["parts"].items() if name not in skipped},
    }


def assert_close(value, expected, name, tolerance=1e-8):
    if isinstance(expected, dict):
        assert list(value) == list(expected), name
        for key in expected:
            assert_close(value[key], expected[key], f"{name}.{key}", tolerance)
    elif np.asarray(expected).dtype.kind == "f":
        assert_allclose(value, expected, rtol=tolerance, atol=tolerance / 10, err_msg=name)
    else:
        assert_equal(value, expected, name)


@pytest.mark.parametrize("file", FILES)
def test_a_stored_pickle_opens_whole_and_can_be_saved_again(file):
    model, record = opened(file)
    for fit in (getattr(each, "fit_", each) for each in (model, reopened(model))):
        values, expected = stored_values(fit), record["stored"]
        if file.startswith("1/") and fit.method == "auto":  # It stored only the likely parts.
            assert list(values["parts"]) == list(expected["parts"])
            skipped = values["parts"].keys() - fit._estimate.parts.keys()
            assert not fit.components.weight[list(skipped)].any()
            values, expected = (without_skipped_parts(v, skipped) for v in (values, expected))
        for name in expected:
            check = assert_close if name in recomputed(file, fit) else assert_equal
            check(values[name], expected[name], name)
        assert_allclose(fit.predict(record["x"]), record["predicted"], atol=1e-9)
    (lower, upper), (old_lower, old_upper) = fit.interval(), np.array(record["band"])
    assert_allclose(upper - lower, old_upper - old_lower, rtol=0.25)
    assert_allclose(upper + lower, old_upper + old_lower, atol=1e-9)
    assert f"{fit.sigma2:.4g}" in fit.summary()
    assert_array_equal(fit.to_frame()["mean"], fit.means)
    ax = fit.plot()
    ax.figure.canvas.draw()
    assert ax.lines and ax.collections and fit.plot_diagnostics().axes
    plt.close("all")


@pytest.mark.parametrize("file", ANSWERS)
def test_a_stored_default_answers_as_its_release_did(file):
    model, record = opened(file)
    for fit in (getattr(each, "fit_", each) for each in (model, reopened(model))):
        assert_close(answers(fit, record["x"]), ANSWERS[file], file, tolerance=1e-6)


@pytest.mark.parametrize(
    "file", ["0/auto", "0/auto_season", "1/cyclic", "1/drift", "1/shape", "1/step", "1/trials"]
)
def test_an_earlier_default_answers_what_it_never_stored(file):
    fit = opened(f"{file}.pickle")[0]
    (lower, upper), draws = fit.interval(), fit.draws(400)
    assert np.all(np.abs(draws.mean(axis=0) - fit.means) < (upper - lower) / 5)
    assert 0.88 < np.mean((lower <= draws) & (draws <= upper)) < 0.995
    assert np.all(fit.interval(simultaneous=True)[1] >= upper)
    x = np.asarray(fit.levels[:-1]) + 0.4
    rises = (fit.predict(x + 1e-3) - fit.predict(x - 1e-3)) / 2e-3
    assert_allclose(fit.predict(x, "slope"), rises, atol=0.1 if "cyclic" in file else 1e-4)
    assert_allclose(fit.trend + fit.season, fit.means, atol=1e-9)
    table = fit.to_frame(["trend", "season", "slope", "trend_slope", "observation"])
    assert np.isfinite(table.to_numpy(float)).all() and np.isfinite(fit.filled).all()
    assert list(fit.breaks.query("chance > 0.9")["level"]) == [47] * ("step" in file)
    assert (fit.bends.chance < 0.9).all() and fit.effects.empty
    peaks, crossings = fit.peaks(), fit.crossings(middle := fit.means.mean())
    assert_allclose(fit.predict(peaks["level"]), peaks["height"], atol=1e-6)
    assert len(crossings) and np.median(np.abs(fit.predict(crossings["level"]) - middle)) < 0.5


@pytest.mark.parametrize("file", [file for file in FILES if "regressor" in file])
def test_a_stored_regressor_predicts_and_fits_again(file):
    model, record = opened(file)
    assert_allclose(model.predict(np.c_[record["x"]]), record["predicted"], atol=1e-9)
    again = clone(model).fit(np.c_[:600], Y)
    assert again.fit_.method == record["stored"]["method"] and again.score(np.c_[:600], Y) > 0.7


@pytest.mark.parametrize("number", range(_storage.FORMAT + 1))
def test_a_basis_stored_on_its_own_opens(number):
    for basis, y, z in pickle.loads((STORED / f"{number}/bases.pkl").read_bytes()):
        assert_allclose(basis.analyze(y), z, atol=1e-8)
        fit = hs.fit(
            y, weights=np.full(len(y), np.dot(z, z) / np.dot(y, y)), method="ms", basis=basis
        )
        assert_allclose(reopened(fit).interval(), fit.interval())


def test_every_format_has_stored_files():
    assert {file.split("/")[0] for file in FILES} == set(map(str, range(_storage.FORMAT + 1)))


@pytest.mark.parametrize("number, tags", [(1, records.TAGS), (_storage.FORMAT, _storage.TAGS)])
def test_every_tag_is_in_a_stored_file(number, tags):
    files = (STORED / str(number)).glob("*.pickle")
    pickles = (pickle.loads(path.read_bytes())["pickle"] for path in files)
    words = {word for saved in pickles for _, word, _ in pickletools.genops(saved)}
    assert set(tags.values()) - words == set()


def test_new_pickles_and_copies_are_the_same_fit():
    for name, model, x in samples():
        fit = getattr(model, "fit_", model)
        for twin in reopened(model), copy.copy(model), copy.deepcopy(model):
            twin = getattr(twin, "fit_", twin)
            assert_equal(stored_values(twin), stored_values(fit), err_msg=name)
            assert_array_equal(twin.predict(x), fit.predict(x))
            assert_allclose(twin.interval(), fit.interval(), atol=1e-12)
        assert not np.shares_memory(twin.means, fit.means)


@pytest.mark.parametrize("p, order", [(40, 2), (600, 1), (600, 3)])
def test_a_fit_keeps_a_basis_object_of_ours(p, order):
    fit = hs.fit(Y[:p], method="ms", basis=hs.penalty_basis(np.arange(p), order))
    assert_allclose(reopened(fit).interval(), fit.interval())


def test_shared_objects_stay_shared_and_nothing_worked_out_is_stored():
    fit = hs.fit(Y, method="hs")
    size = len(pickle.dumps(fit))
    assert fit.summary() and fit.interval()
    assert len(pickle.dumps(fit)) == size
    twin = reopened(fit)
    assert twin._estimate.basis.layout is twin.layout


@pytest.mark.parametrize(
    "change",
    [
        lambda state: state.update(format=_storage.FORMAT + 1, fields=None),
        lambda state: state["fields"].update(colour="red"),
        lambda state: state["fields"]["layout"].update(tag="torus"),
    ],
    ids=["format", "field", "tag"],
)
def test_a_pickle_from_a_newer_version_is_refused(change, monkeypatch):
    model = hs.HybridShrinkRegressor("ms").fit(np.c_[:600], Y)
    change(state := model.fit_.__getstate__())
    monkeypatch.setattr(hs.Fit, "__getstate__", lambda self: state)
    for saved in pickle.dumps(model), pickle.dumps(model.fit_):
        with pytest.raises(pickle.UnpicklingError, match=r"newer version.*Upgrade"):
            pickle.loads(saved)


def test_a_class_without_a_tag_is_not_stored_by_its_name(monkeypatch):
    fit = hs.fit(Y, method="js")
    monkeypatch.delitem(_storage.TAGS, hs.shrinkage.Shrinkage)
    with pytest.raises(TypeError, match="Shrinkage"):
        pickle.dumps(fit)
