"""The shipped weights against the data that they came from."""

import pytest

from faultcast.code.training.from_table.dataset import read_dataset
from faultcast.code.training.from_table.fitting import PROMISE_FEATURES, PROMISE_THRESHOLDS
from faultcast.code.training.measures import auc
from faultcast_models import load
from faultcast_models.training import fit_logistic
from tests.support import shared


@pytest.fixture(scope="module")
def data():
    return read_dataset(shared("data/promise"), only=PROMISE_FEATURES)


def test_the_published_formula_scores_as_it_is_known_to(data):
    table = data.table()
    chances = load("published").predict({**table, "git_branches": table["flow_branches"]})
    assert auc(data.labels, chances) == pytest.approx(0.582, abs=1e-3)
    assert ((chances > 0.5) == data.labels).mean() == pytest.approx(0.828, abs=1e-3)


def test_the_shipped_logistic_model_is_the_fit_to_this_data(data):
    refitted = fit_logistic(data.table(), data.labels, PROMISE_FEATURES, name="")
    assert refitted.predict(data.table()) == pytest.approx(
        load("promise_logistic").predict(data.table()), abs=1e-4
    )


@pytest.mark.parametrize("kind", PROMISE_THRESHOLDS)
def test_the_shipped_models_are_calibrated_and_have_not_memorised(data, kind):
    model = load(f"promise_{kind}")
    chances = model.predict(data.table())
    assert model.threshold == PROMISE_THRESHOLDS[kind]
    assert chances.mean() == pytest.approx(data.labels.mean(), abs=0.005)
    assert 0.735 < auc(data.labels, chances) < 0.76
