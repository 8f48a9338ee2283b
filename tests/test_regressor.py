"""The regressor in scikit-learn's tools and under its estimator checks."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import hybridshrink as hs

RNG = np.random.default_rng(0)
FRAME = pd.DataFrame({"age": RNG.uniform(0, 6, 150), "other": RNG.normal(size=150)})
Y = np.sin(FRAME.age) + RNG.normal(0, 0.3, 150)


def test_pipeline_weights_clone_and_pickle():
    weights = RNG.integers(0, 4, 150)
    select = make_column_transformer((StandardScaler(), ["age"]))
    model = clone(make_pipeline(select, hs.HybridShrinkRegressor()))
    model.fit(FRAME, Y, hybridshrinkregressor__sample_weight=weights)
    expected = hs.fit(Y, FRAME.age, weights=weights).fitted
    assert_allclose(pickle.loads(pickle.dumps(model)).predict(FRAME), expected, atol=1e-7)


@pytest.mark.parametrize(
    "options",
    [
        {"bounds": (-0.95, None)},
        {"cyclic": 2 * np.pi},
        {"shape": "decreasing"},
        {"period": 1.0},
        {"noise": "uneven"},
    ],
)
def test_what_the_user_knows_is_passed_on(options):
    rows = FRAME.age.between(1.5, 4.8)
    X, y = FRAME[rows][["age"]], Y[rows]
    predicted = clone(hs.HybridShrinkRegressor(**options)).fit(X, y).predict(X)
    assert_allclose(predicted, hs.fit(y, X.age, **options).fitted)
    with pytest.raises((ValueError, TypeError), match=f"`{next(iter(options))}`"):
        hs.HybridShrinkRegressor("ms", **options).fit(X, y)


def test_grid_search():
    grid = {"method": ["ls", "auto"]}
    search = GridSearchCV(hs.HybridShrinkRegressor(), grid).fit(FRAME[["age"]], Y)
    assert search.best_params_ == {"method": "auto"}


class FirstFeature(hs.HybridShrinkRegressor):
    """Lets the checks that pass several features reach the rest of the code."""

    def _feature(self, X):
        return X[:, 0]


def failures(model):
    results = check_estimator(model, on_fail=None, on_skip=None)
    return {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}


def test_checks_fail_only_for_passing_several_features():
    for name, error in failures(hs.HybridShrinkRegressor()).items():
        assert "takes one feature" in f"{error} {error.__cause__} {error.__context__}", name


def test_checks_pass_on_one_of_their_features():
    assert set(failures(FirstFeature())) <= {
        "check_regressors_train",  # Wants a good score, but the signal is in another feature.
        "check_sample_weight_equivalence_on_dense_data",  # Replicates tell more of the noise.
    }
