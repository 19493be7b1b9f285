import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression

from faultcast_models import ForecastError
from faultcast_models.training import fit_logistic
from faultcast_models.training.regression import regress
from faultcast_models.training.splits import assign_folds
from tests.models.samples import functions, true_chances


def test_the_regression_agrees_with_scikit_learn():
    table, labels = functions(500)
    inputs = np.log1p(np.column_stack(list(table.values())))
    weights = np.linspace(0.5, 1.5, len(labels))
    standard = (inputs - inputs.mean(axis=0)) / inputs.std(axis=0)
    peer = LogisticRegression(tol=1e-10).fit(standard, labels, sample_weight=weights)
    coefficients, intercept = regress(inputs, labels, weights)
    assert inputs @ coefficients + intercept == pytest.approx(peer.decision_function(standard), abs=1e-4)


def test_the_fit_recovers_the_true_chances_and_flags_one_in_twenty():
    table, labels = functions(20_000)
    model = fit_logistic(table, labels, list(table), name="team")
    fresh, _ = functions(5000, seed=1)
    assert np.abs(model.predict(fresh) - true_chances(fresh)).mean() < 0.01
    assert (model.predict(fresh) > model.threshold).mean() == pytest.approx(0.05, abs=0.01)


def test_a_monotone_fit_gives_no_negative_coefficient():
    table, labels = functions(500)
    assert fit_logistic(table, ~labels, ["loc"], name="").coefficients[0] < -0.5
    assert fit_logistic(table, ~labels, ["loc"], name="", monotone=True).coefficients[0] == 0


@given(seed=st.integers(0, 1000), folds=st.integers(2, 5), group_count=st.integers(40, 400))
def test_folds_keep_groups_whole_and_share_out_both_classes(seed, folds, group_count):
    random = np.random.default_rng(seed)
    labels, groups = random.random(400) < 0.2, random.integers(group_count, size=400)
    assigned = assign_folds(labels, groups, folds, seed)
    assert len(set(zip(groups, assigned, strict=True))) == len(set(groups))
    for rows in (labels, ~labels):
        assert np.bincount(assigned[rows]) / rows.sum() == pytest.approx([1 / folds] * folds, abs=0.08)


def test_too_few_defects_are_refused():
    with pytest.raises(ForecastError, match="at least 3 distinct defective rows"):
        assign_folds(np.arange(50) < 2, np.arange(50), 3)
