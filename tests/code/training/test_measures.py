from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import root
from scipy.special import expit
from sklearn.metrics import roc_auc_score

from faultcast.code.training.measures import Ranking, resampled
from faultcast_models.training.within import regress_within

rows = st.lists(
    st.tuples(st.integers(0, 5), st.booleans(), st.integers(1, 3)), min_size=2, max_size=40
).filter(lambda rows: len({fixed for _, fixed, _ in rows}) == 2)


@given(rows)
def test_auc_agrees_with_scikit_learn_with_ties_and_copies(rows):
    scores, fixed, copies = np.array(rows, dtype=float).T
    auc = Ranking(scores, np.ones(len(rows))).measure(fixed, copies)[0]
    assert auc == pytest.approx(roc_auc_score(fixed, scores, sample_weight=copies))


def test_a_tie_counts_as_the_mean_over_its_orders():
    scores = np.array([9, 5, 5, 5, *[1] * 16])
    fixed = np.array([0, 1, 1, 0, 1, *[0] * 15])
    by_order = [(fixed[0] + fixed[order[0]]) / 3 for order in permutations([1, 2, 3])]
    assert Ranking(scores, np.ones(20)).measure(fixed)[1] == pytest.approx(np.mean(by_order))


def test_a_baseline_gets_the_better_of_its_two_line_orders():
    lines, fixed = np.array([80, 10, 10]), np.array([0, 1, 1])
    scores = np.array([3, 2, 2])
    assert Ranking(scores, lines).measure(fixed)[2] == 1
    assert Ranking(scores, lines, scores).measure(fixed)[2] == 0


def test_intervals_cover_the_true_auc_about_as_often_as_they_claim():
    random, covered = np.random.default_rng(0), 0
    for _ in range(30):
        fixed = (random.random(400) < 0.2).astype(float)
        # Two unit normals this far apart have an AUC of 0.76.
        ranking = Ranking(random.normal(size=400) + fixed, np.ones(400))
        low, high = np.quantile(
            resampled({"x": ranking}, fixed, np.arange(400) // 4)["x"][:, 0], [0.025, 0.975]
        )
        covered += low < 0.7602 < high
        assert high - low < 0.16
    assert covered >= 25


def test_regression_within_samples_agrees_with_one_intercept_each():
    random = np.random.default_rng(1)
    sample = np.repeat([4, 2, 7], 1000)
    inputs = random.normal(size=(3000, 2)) + sample[:, None] / 3
    fixed = random.random(3000) < 1 / (1 + np.exp(sample - 3 - inputs @ [1.0, -0.5]))
    free = np.full(2, -np.inf), np.full(2, np.inf)
    ours = regress_within(inputs, fixed, sample, np.ones(3000), ridge=1e-6, bounds=free)
    dummies = np.column_stack([inputs, sample == 4, sample == 2, sample == 7])
    theirs = root(lambda weights: (expit(dummies @ weights) - fixed) @ dummies, np.zeros(5)).x[:2]
    assert ours == pytest.approx(theirs, abs=2e-3)
    rising = regress_within(inputs, fixed, sample, np.ones(3000), ridge=1e-6, bounds=(np.zeros(2), free[1]))
    assert rising[1] == 0 < rising[0]
