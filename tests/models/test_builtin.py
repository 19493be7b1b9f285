import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast_models import ForecastError, builtin_names, load

NAMES = ("published", "promise_logistic", "promise_ensemble")
COLUMNS = (
    "loc cyclomatic halstead_length halstead_intelligence "
    "flow_branches git_branches halstead_volume halstead_effort"
)
SMALL, TANGLED = (3, 1, 14, 12, 1, 1, 45, 160), (240, 55, 1500, 130, 109, 1, 10_500, 850_000)


def table(*rows):
    return dict(zip(COLUMNS.split(), np.array(rows, dtype=float).reshape(-1, 8).T, strict=True))


def test_published_is_the_printed_formula_on_git_branches():
    z = -0.99489 + 8.8409e-3 * 28 - 0.17126 * 7 - 0.015715 * 140 - 7.1093e-3 * 38
    z += 0.088159 * 4 + 2.4233e-3 * 760.2 + 7.9552e-7 * 15204
    chance = load("published").predict(table((28, 7, 140, 38, 13, 4, 760.2, 15204)))
    assert chance == pytest.approx([1 / (1 + math.exp(-z))], rel=1e-12)


@pytest.mark.parametrize("name", NAMES[1:])
def test_promise_models_flag_a_tangled_function_and_pass_a_small_one(name):
    model = load(name)
    assert "flow_branches" in model.features and "git_branches" not in model.features
    small, tangled, vast = model.predict(table(SMALL, TANGLED, np.multiply(TANGLED, 100)))
    assert small < model.threshold < min(tangled, vast)


@pytest.mark.parametrize("name", NAMES)
@given(rows=st.lists(st.lists(st.floats(min_value=0), min_size=8, max_size=8), max_size=5))
def test_any_input_gives_probabilities_that_ignore_the_other_rows(name, rows):
    model = load(name)
    with np.errstate(over="raise", invalid="raise"):
        together = model.predict(table(*rows))
    assert ((together >= 0) & (together <= 1)).all()
    assert together == pytest.approx([model.predict(table(row))[0] for row in rows], abs=1e-12)


def test_equal_rows_tie_exactly_across_chunks():
    rows = np.random.default_rng(0).lognormal(3, 1, (701, 8))
    chances = load("promise_ensemble").predict(table(*rows, *rows[::-1]))
    assert (chances == chances[::-1]).all()


@pytest.mark.parametrize("name", NAMES)
def test_a_pull_is_the_change_in_log_odds_from_making_that_feature_typical(name):
    model = load(name)
    function = table((60, 9, 300, 45, 17, 3, 1700, 64_000))
    pulls = model.contributions(function)
    for feature, typical in zip(model.features, model.typical, strict=True):
        ours, plain = (
            model.predict(rows)[0] for rows in (function, {**function, feature: np.array([typical])})
        )
        assert pulls[feature][0] == pytest.approx(math.log(ours / (1 - ours) * (1 - plain) / plain), abs=1e-6)


def test_errors_name_the_choices_and_the_missing_column():
    assert set(NAMES) <= set(builtin_names())
    with pytest.raises(ForecastError, match=r"no model 'promise'.*promise_logistic"):
        load("promise")
    with pytest.raises(ForecastError, match="needs cyclomatic"):
        load("published").predict({"loc": np.ones(1)})


def test_inference_needs_numpy_alone():
    script = (
        "import sys, numpy, faultcast_models as models\n"
        f"for m in map(models.load, {NAMES}): m.contributions(dict.fromkeys(m.features, numpy.ones(2)))\n"
        "print(*{'scipy', 'sklearn', 'keras', 'tensorflow', 'pandas', 'faultcast'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
