import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics

from faultcast.code.training.from_table.figures import figures, lead


@given(st.integers(0, 1000))
def test_figures_agree_with_scikit_learn(seed):
    random = np.random.default_rng(seed)
    labels = np.arange(60) < random.integers(1, 59)
    scores = random.integers(6, size=60) + labels
    flagged = scores > random.integers(8)
    found = figures(labels, scores, flagged)
    precision, recall, f1, _ = metrics.precision_recall_fscore_support(
        labels, flagged, average="binary", zero_division=0
    )
    assert (found.precision, found.recall, found.f1) == pytest.approx((precision, recall, f1), abs=1e-4)
    assert found.accuracy == pytest.approx(metrics.accuracy_score(labels, flagged), abs=1e-4)
    assert found.balanced_accuracy == pytest.approx(
        metrics.balanced_accuracy_score(labels, flagged), abs=1e-4
    )
    assert found.auc == pytest.approx(metrics.roc_auc_score(labels, scores), abs=1e-4)


def test_copies_of_rows_do_not_narrow_the_interval():
    random = np.random.default_rng(0)
    labels = random.random(300) < 0.3
    sharp, blunt = labels + random.normal(0, 0.7, 300), labels + random.normal(0, 3, 300)
    columns = (labels, sharp, blunt, np.arange(300))
    once = lead(*columns)
    assert 0 < once.low < once.value < once.high
    assert lead(*(np.repeat(column, 5) for column in columns)) == once
