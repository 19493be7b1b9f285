import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize, minimize_scalar

from faultcast.systems.growth import solve_growth
from tests.systems.growth.campaigns import END, MEAN, RATE, TRUTH, as_document, log_likelihood, simulate

each_model = pytest.mark.parametrize("model", TRUTH)
each_form = pytest.mark.parametrize("grouped", [False, True], ids=["times", "counts"])


def values(result):
    return [figure.value for figure in result.parameters.values()]


def test_the_published_fits_to_the_naval_tactical_data_system():
    """Its 26 failures in 250 days have times that sum to 2,492, and these two fits depend on nothing else."""
    times = [*(np.linspace(-80, 80, 25) + (2492 - 250) / 25), 250]
    a, b = values(solve_growth({"failure_times": times}, model="goel-okumoto"))
    assert (round(a, 2), round(b, 5)) == (33.99, 0.00579)
    n, phi = values(solve_growth({"failure_times": times}, model="jelinski-moranda"))
    assert (round(n, 1), round(phi, 5)) == (31.2, 0.00685)
    # No defect need be left, and the interval says 0 and not a speck of rounding.
    assert solve_growth({"failure_times": times}, model="jelinski-moranda").defects_left.low == 0


@each_model
@each_form
def test_known_parameters_are_recovered(model, grouped):
    result = solve_growth(as_document(simulate(model, 1, scale=10), grouped), model=model)
    size, speed = TRUTH[model].values()
    assert values(result) == pytest.approx(
        [10 * size, speed / 10 if model == "musa-okumoto" else speed], rel=0.05
    )
    # Jelinski–Moranda is Goel–Okumoto with the total fixed, and data cannot tell them apart.
    assert result.fits[0].model == {"goel-okumoto": "jelinski-moranda"}.get(model, model)


@each_model
@each_form
@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning:tests.systems.growth.campaigns")
def test_a_general_optimiser_finds_the_same_fit_and_interval(model, grouped):
    document = as_document(simulate(model, 2, scale=0.2), grouped)
    result = solve_growth(document, model=model)
    fit = next(fit for fit in result.fits if fit.model == model)
    found = minimize(
        lambda logs: -log_likelihood(model, document, *np.exp(logs)),
        np.log(values(result)) + 0.1,
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-10},
    )
    assert values(result) == pytest.approx(np.exp(found.x), rel=1e-5)
    assert fit.aic == pytest.approx(4 + 2 * found.fun)
    size, speed = result.parameters.values()
    for end in (size.low, size.high):
        profile = minimize_scalar(
            lambda factor, end=end: -log_likelihood(model, document, end, speed.value * factor),
            bounds=(0.3, 3),
        )
        assert 2 * (profile.fun - found.fun) == pytest.approx(3.841, abs=0.02)


@pytest.mark.parametrize("model", RATE)
def test_the_figures_follow_from_the_parameters(model):
    document = as_document(simulate(model, 3, scale=0.05)) | {"target_failure_rate": 0.01}
    result = solve_growth(document, [1e-14, 10], model=model)
    fitted, (instant, later) = values(result), result.forecast
    more = MEAN[model](END + 10, *fitted) - MEAN[model](END, *fitted)
    assert result.failure_rate.value == pytest.approx(RATE[model](END, *fitted))
    assert RATE[model](END + result.time_to_target.value, *fitted) == pytest.approx(0.01)
    assert (later.failures, later.reliability) == pytest.approx((more, math.exp(-more)))
    assert instant.unreliability == pytest.approx(1e-14 * result.failure_rate.value, rel=1e-6, abs=0)
    if model == "musa-okumoto":
        assert result.defects_left is None
    else:
        assert result.defects_left.value == pytest.approx(fitted[0] - result.failures)


def test_jelinski_moranda_s_rate_is_that_of_the_defects_left():
    document = as_document(simulate("jelinski-moranda", 3, scale=0.05))
    result = solve_growth(document, [2], model="jelinski-moranda")
    n, phi = values(result)
    assert result.failure_rate.value == pytest.approx(phi * (n - result.failures))
    assert result.forecast[0].reliability == pytest.approx(math.exp(-2 * result.failure_rate.value))


@settings(max_examples=8)
@given(st.sampled_from(list(TRUTH)), st.integers(-12, 12))
def test_the_unit_of_time_changes_nothing(model, power):
    times = simulate(model, 4, scale=0.05)
    plain, scaled = (solve_growth({"failure_times": list(times * f)}, model=model) for f in (1, 10.0**power))
    assert scaled.failure_rate.value * 10.0**power == pytest.approx(plain.failure_rate.value, rel=1e-5)


def test_the_laplace_factor_by_hand():
    expected = (np.mean([1, 2, 4, 8, 16]) - 16) / (32 / math.sqrt(12 * 5))
    for document in ({"failure_times": [1, 2, 4, 8, 16], "end": 32}, {"intervals": [1, 1, 2, 4, 8, 16]}):
        assert solve_growth(document).trend.laplace == pytest.approx(expected)


@pytest.mark.parametrize(
    ("document", "why"),
    [
        ({"counts": [1, 3, 2, 8, 13, 21]}, "more frequent"),
        ({"intervals": [5] * 30}, "no rarer than chance"),
        ({"intervals": [1, 10, 100]}, "at least 5 failures"),
        ({"counts": [0, 0, 0]}, "at least 5 failures"),
        ({"counts": [30, 2]}, "at least 3 periods"),
    ],
)
def test_without_growth_there_is_no_number(document, why):
    result = solve_growth(document)
    assert result.verdict.startswith("No reliability growth yet")
    assert why in result.verdict
    assert (result.growth, result.defects_left, result.fits) == (False, None, [])


def test_a_constant_rate_is_seldom_taken_for_growth():
    random = np.random.default_rng(0)
    verdicts = [solve_growth({"intervals": list(random.exponential(1, 40))}).growth for _ in range(200)]
    assert sum(verdicts) <= 12


def test_a_forced_fit_comes_with_a_warning():
    result = solve_growth({"counts": [6, 5, 6, 4, 5, 4]}, force=True)
    assert result.fits and not result.growth
    assert "Do not plan" in result.notices[0]
    assert next(fit for fit in result.fits if fit.model == "goel-okumoto").defects_left.high is None


def test_corcoran():
    types = [{"probability": a, "count": n} for a, n in ((0.09, 5), (0.26, 12), (0.16, 3), (0.18, 0))]
    result = solve_growth({"error_types": types, "runs": 200})
    assert result.reliability == pytest.approx(180 / 200 + (0.09 * 4 + 0.26 * 11 + 0.16 * 2) / 200)


def test_shooman_recovers_its_own_parameters():
    # E = 50 and C = 20 in 1,000 statements give a rate of 0.8 after 10 corrections, and 0.3 after 35.
    stages = [{"time": 10, "errors": 8, "corrected": 10}, {"time": 20, "errors": 6, "corrected": 35}]
    result = solve_growth({"stages": stages, "statements": 1000}, [2])
    assert values(result) == pytest.approx([50, 20])
    assert (result.defects_left.value, result.forecast[0].reliability) == pytest.approx((15, math.exp(-0.6)))


def test_shooman_gives_no_number_for_a_rising_rate():
    result = solve_growth(
        {"stages": [{"time": 13, "errors": 3}, {"time": 12, "errors": 7}], "statements": 4381}
    )
    assert result.verdict.startswith("No reliability growth yet")
    assert (result.defects_left, result.parameters) == (None, {})


def test_early_growth_does_not_hide_a_recent_rise():
    counts = [60, 45, 30, 20, 10, 4, 0, 0, 1, 3, 6, 10]
    result = solve_growth({"counts": counts})
    assert result.trend.laplace < -1.96
    assert not result.growth and "second half" in result.verdict
    assert solve_growth({"counts": counts}, force=True).fits
