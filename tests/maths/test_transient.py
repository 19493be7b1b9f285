import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from faultcast.errors import LimitError
from faultcast.maths.transient import elimination, explicit, mean_time_to_absorption, transient
from faultcast.maths.transient.implicit import march

YEAR = 31_557_600.0


def whole(probabilities):
    return probabilities


def random_rates(size, degree, low, high, seed=0):
    random = np.random.default_rng(seed)
    sources = np.repeat(np.arange(size), degree)
    targets = (sources + random.integers(1, size, len(sources))) % size
    rates = 10 ** random.uniform(low, high, len(sources))
    return scipy.sparse.csr_matrix((rates, (sources, targets)), shape=(size, size))


def first(size):
    return np.arange(size) == 0


def in_decimals(rates, time):
    """exp(Qt) by a plain Taylor series and squaring, in 120 digits."""
    with localcontext(prec=120):
        generator = np.array([[Decimal(rate) for rate in row] for row in rates.toarray()])
        generator -= np.diag(generator.sum(axis=1))
        step = generator * Decimal(time) / 2**80
        total = term = np.identity(len(step), dtype=object)
        for order in range(1, 12):
            term = term @ step / order
            total = total + term
        for _ in range(80):
            total = total @ total
        return total[0].astype(float)


@given(st.integers(2, 6), st.integers(0, 999), st.sampled_from([1e-3, 1.0, YEAR]))
def test_stiff_chains_agree_with_120_digits(size, seed, time):
    rates = random_rates(size, 2, -9, 6, seed)
    assert transient(rates, 0, [time])[0] == pytest.approx(in_decimals(rates, time), rel=1e-9, abs=1e-60)


def test_a_large_gentle_chain_agrees_with_the_matrix_exponential():
    rates = random_rates(300, 3, -1, 0)
    generator = rates.toarray() - np.diag(rates.toarray().sum(axis=1))
    times = [7.0, 0.0, 0.5, 7.0]
    expected = np.array([scipy.linalg.expm(generator * time)[0] for time in times])
    assert transient(generator, 0, times) == pytest.approx(expected, abs=1e-13)
    weights = scipy.sparse.random(300, 2, 0.5, random_state=1)
    assert transient(rates, 0, times, observe=weights) == pytest.approx(expected @ weights.toarray())


def ring(size):
    return scipy.sparse.csr_matrix(np.roll(np.eye(size), 1, axis=1))


@pytest.mark.parametrize(
    ("rates", "times"),
    [
        (random_rates(260, 3, -9, 6), [1.0, 1e4, YEAR]),
        (scipy.sparse.triu(random_rates(260, 8, -9, 6)).tocsr(), [1.0, YEAR]),
        (ring(80), [2500.0]),
    ],
    ids=["stiff", "no cycles", "oscillating"],
)
def test_implicit_steps_agree_with_squaring(rates, times):
    start = first(rates.shape[0]).astype(float)
    expected = explicit.square(rates, start, times)
    assert np.array(march(rates, start, times, whole)) == pytest.approx(expected, rel=1e-7, abs=1e-18)


def failing_at(rates, failure_rates):
    size = rates.shape[0]
    rates = scipy.sparse.hstack([rates, scipy.sparse.csr_matrix(failure_rates[:, None])], format="csr")
    rates.resize(size + 1, size + 1)
    return rates, np.arange(size + 1) == size


def test_microsecond_calls_and_a_years_mission_on_many_states():
    rates, failed = failing_at(random_rates(20_000, 4, 5.7, 6), np.full(20_000, 1e-9))
    times = [1e-7, 1.0, YEAR]
    expected = [-math.expm1(-1e-9 * time) for time in times]
    assert transient(rates, 0, times, observe=failed) == pytest.approx(expected, rel=1e-9, abs=0)
    assert mean_time_to_absorption(rates, 0, failed) == pytest.approx(1e9, rel=1e-9)


def test_a_slow_exchange_between_fast_groups_is_not_mistaken_for_rest():
    group = random_rates(400, 4, 5.7, 6)
    across = scipy.sparse.identity(400)
    rates = scipy.sparse.bmat([[group, 1e-8 * across], [3e-8 * across, group]])
    start = np.zeros(800)
    start[[0, 400]] = 0.5
    second = transient(rates, start, [YEAR], observe=np.arange(800) >= 400)
    assert second == pytest.approx([0.25 + 0.25 * math.exp(-4e-8 * YEAR)], rel=1e-8)


@pytest.mark.parametrize(("size", "up", "down"), [(4, 1e-9, 1e6), (650, 1.0, 1.01)])
def test_mean_time_of_birth_and_death_in_fractions(size, up, down):
    rates = scipy.sparse.diags([[up] * size, [down] * size], [1, -1])
    climb, total = Fraction(0), Fraction(0)
    for _ in range(size):
        climb = (1 + Fraction(down) * climb) / Fraction(up)
        total += climb
    absorbing = np.arange(size + 1) == size
    assert mean_time_to_absorption(rates, 0, absorbing) == pytest.approx(float(total), rel=1e-10)


def test_absorption_that_may_never_come_takes_for_ever():
    rates = np.array([[0, 1.0, 1.0], [0, 0, 0], [0, 0, 0]])
    assert mean_time_to_absorption(rates, 0, np.array([False, True, False])) == math.inf
    assert mean_time_to_absorption(rates, 0, np.array([False, True, True])) == 0.5


def test_absorbing_states_are_never_left():
    rates = np.array([[0, 2.0], [5.0, 0]])
    assert transient(rates, 0, [1.0], absorbing=~first(2))[0, 0] == pytest.approx(math.exp(-2))


def test_a_chain_too_hard_for_every_method_is_refused(monkeypatch):
    monkeypatch.setattr(elimination, "MAX_DENSE_STATES", 50)
    with pytest.raises(LimitError, match="earlier times"):
        transient(random_rates(700, 8, -9, 6), 0, [YEAR])
