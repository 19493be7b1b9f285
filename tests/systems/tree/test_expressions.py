"""Expressions, laws, units and distributions, beside SCRAM and by formula."""

import math

import pytest
import scipy.stats

from faultcast.documents.model_error import ModelError
from faultcast.systems.tree import parse_tree, solve_tree
from faultcast.systems.tree.reports.open_psa import to_open_psa
from tests.systems.tree.models import TIME, model, needs_scram, scram_report, scram_top, tag

OF_ONE = ("abs", "acos", "asin", "atan", "cos", "sin", "tan", "cosh", "sinh", "tanh", "exp", "sqrt", "ceil")
RATE = tag("parameter", name="rate")
DISTRIBUTIONS = [
    tag("uniform-deviate", 0.1, 0.3),
    tag("normal-deviate", 0.4, 0.05),
    tag("lognormal-deviate", 0.01, 3, 0.95),
    tag("lognormal-deviate", -5, 0.5),
    tag("div", tag("beta-deviate", 2, 8), 4),  # SCRAM takes a beta distribution to reach above 1.
    tag("histogram", 0.1, tag("bin", 0.2, 3), tag("bin", 0.6, 1)),
]
EXPRESSIONS = [
    *(tag("div", tag("add", tag(name, 0.3), 2), 8) for name in OF_ONE),
    *(tag("div", tag(name, 7, 2), 50) for name in ("add", "sub", "mul", "pow", "mod", "min", "max", "mean")),
    *(tag("div", tag(name, 2.5), 4) for name in ("log", "log10", "floor")),
    *(tag("ite", tag(name, 1, 2), 0.1, 0.2) for name in ("eq", "df", "lt", "gt", "leq", "geq", "and", "or")),
    tag("div", tag("neg", -1), tag("pi")),
    tag("switch", tag("case", tag("lt", TIME, 100), 0.1), tag("case", tag("not", 0), 0.2), 0.3),
    *DISTRIBUTIONS,
]
LAWS = [
    tag("exponential", tag("mul", 2, 1e-5), TIME),
    tag("GLM", 0.05, 1e-3, 0.02, TIME),
    tag("Weibull", 5000, 2.5, 100, TIME),
    tag("periodic-test", 1e-4, 720, 200, TIME),
    tag("periodic-test", 1e-4, 0.01, 720, 200, TIME),
    tag("periodic-test", 1e-3, 1e-3, 720, 200, TIME),
    *(
        tag(
            "periodic-test",
            1e-4,
            1e-3,
            0.05,
            720,
            200,
            0.01,
            20,
            f'<bool value="{usable}"/>',
            0.9,
            0.02,
            TIME,
        )
        for usable in ("true", "false")
    ),
]


def single(expression, *data):
    return model(tag("or", "a", "never"), data=data, a=expression, never=0)


def solved(text, times=None, **options):
    return solve_tree(parse_tree(text), times, **options)


@needs_scram
@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_an_expression_beside_scram(expression, tmp_path):
    assert solved(single(expression), trials=0).probability == scram_top(single(expression), tmp_path)[0]


@needs_scram
@pytest.mark.parametrize("law", LAWS)
def test_a_law_beside_scram(law, tmp_path):
    times = [50, 210, 920, 1650, 8760]
    theirs = [scram_top(single(law), tmp_path, "--mission-time", time)[0] for time in times]
    assert solved(single(law), times).probabilities == theirs


@pytest.mark.parametrize("expression", [*EXPRESSIONS[-7:], *LAWS])
def test_an_expression_is_written_as_it_was_read(expression):
    text = single(tag("mul", RATE, 1), tag("define-parameter", expression, name="rate"))
    first, again = (
        solved(text, [50, 900], trials=0),
        solved(to_open_psa(parse_tree(text)), [50, 900], trials=0),
    )
    assert first.probabilities == again.probabilities


@needs_scram
@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_an_interval_beside_scram(distribution, tmp_path):
    measure = scram_report(single(distribution), tmp_path, "--uncertainty", "true", "--num-trials", 20_000)
    found = solved(single(distribution)).uncertainty
    assert found.mean == pytest.approx(float(measure.find(".//measure/mean").get("value")), rel=0.04)


@pytest.mark.parametrize(
    ("distribution", "law"),
    [
        (tag("gamma-deviate", 3, 0.01), scipy.stats.gamma(3, scale=0.01)),
        (tag("beta-deviate", 2, 8), scipy.stats.beta(2, 8)),
        (tag("lognormal-deviate", -5, 0.5), scipy.stats.lognorm(0.5, scale=math.exp(-5))),
        (DISTRIBUTIONS[-1], scipy.stats.rv_histogram(([3, 1], [0.1, 0.2, 0.6]), density=False)),
    ],
)
def test_an_interval_has_the_distributions_quantiles(distribution, law):
    result = solved(single(distribution), trials=50_000)
    found = result.uncertainty
    assert result.probability == pytest.approx(law.mean())
    assert [found.low, found.median, found.high] == pytest.approx(law.ppf([0.05, 0.5, 0.95]), rel=0.03)


def test_an_error_factor_is_the_95th_percentile_over_the_median():
    found = solved(single(tag("lognormal-deviate", 1e-3, 3, 0.95))).uncertainty
    assert (found.high / found.median, found.mean) == pytest.approx((3, 1e-3), rel=0.05)


def test_a_parameter_is_drawn_once_in_a_trial_and_the_seed_decides():
    shared = tag("define-parameter", tag("uniform-deviate", 0, 1), name="rate")
    text = model(tag("and", "a", "b"), data=[shared], a=RATE, b=RATE)
    result = solved(text)
    assert (result.probability, result.uncertainty.mean) == pytest.approx((1 / 4, 1 / 3), rel=0.03)
    assert solved(text).uncertainty == result.uncertainty != solved(text, seed=1).uncertainty


def test_draws_that_are_no_probability_are_named():
    assert "'a'" in solved(single(tag("normal-deviate", 0.01, 0.1))).notices[0]


def parameter(name, value, unit):
    return tag("define-parameter", value, name=name, unit=unit)


@pytest.mark.parametrize(
    "data",
    [
        [parameter("rate", 0.876, "years-1")],
        [parameter("rate", 100_000, "fit")],
        [
            parameter("rate", tag("add", tag("parameter", name="part"), 40_000), "fit"),
            parameter("part", 60_000, "fit"),
        ],
        [
            parameter("rate", tag("div", 1, tag("parameter", name="life")), "years-1"),
            parameter("life", 1 / 0.876, "years"),
        ],
        [
            parameter("rate", tag("div", 1, tag("parameter", name="life")), "hours-1"),
            parameter("life", 1 / 0.876, "years"),
        ],
    ],
)
def test_units_are_brought_to_hours_once(data):
    result = solved(single(tag("exponential", RATE, TIME), *data), [1000])
    assert result.probability == pytest.approx(1 - math.exp(-0.1))
    assert "converted to hours" in result.notices[0]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (
            single(tag("exponential", tag("mul", RATE, 1e-9), TIME), parameter("rate", 5, "fit")),
            "already does",
        ),
        (
            single(RATE, parameter("rate", tag("parameter", name="b"), "fit"), parameter("b", 1, "years-1")),
            "mixes units",
        ),
        (single(tag("log", -1)), "has no value"),
        (single(tag("Weibull", 0, 1, 0, TIME)), "scale of 'a' is 0"),
        (single(tag("lognormal-deviate", 0.1, 0.5, 0.95)), "has no value"),
        (single(tag("switch", 0.1, 0.2)), "takes <case>"),
        (single(tag("div", TIME, 10_000)), "at time 20000 is 2"),
    ],
)
def test_an_expression_that_gives_no_probability_is_refused(text, problem):
    with pytest.raises(ModelError, match=problem):
        solved(text, [20_000])


def test_a_long_chain_of_parameters_that_doubles_stays_small():
    chain = [
        tag("define-parameter", tag("mean", *[tag("parameter", name=f"p{at + 1}")] * 2), name=f"p{at}")
        for at in range(1500)
    ]
    last = tag("define-parameter", tag("uniform-deviate", 0, 0.5), name="p1500")
    assert solved(single(tag("parameter", name="p0"), *chain, last), trials=10).probability == 0.25
