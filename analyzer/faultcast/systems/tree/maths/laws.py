"""The chance that a part is down at a time, by the laws that Open-PSA names. All take arrays."""

import numpy as np

from faultcast.maths.arrays import Floats


def exponential(rate: Floats, time: Floats) -> Floats:
    return 0.0 - np.expm1(-rate * time)


def glm(on_demand: Floats, rate: Floats, repair_rate: Floats, time: Floats) -> Floats:
    """It may fail to start, then fails and is repaired at constant rates."""
    pace = rate + repair_rate
    return on_demand * np.exp(-pace * time) + rate * time * _mean_decay(pace * time)


def weibull(scale: Floats, shape: Floats, delay: Floats, time: Floats) -> Floats:
    return 0.0 - np.expm1(-((np.maximum(time - delay, 0) / scale) ** shape))


def _mean_decay(exponent: Floats) -> Floats:
    """(1 − e^−x) / x, which is 1 at 0."""
    return np.where(exponent > 0, -np.expm1(-exponent) / np.where(exponent > 0, exponent, 1), 1.0)


def tested_and_replaced(rate: Floats, interval: Floats, first: Floats, time: Floats) -> Floats:
    """Each test makes it as good as new. At the moment of a test, the value is that just before it."""
    since = np.fmod(time - first, interval)
    return exponential(rate, np.where(time <= first, time, np.where(since == 0, interval, since)))


def tested_and_repaired(
    rate: Floats, repair_rate: Floats, interval: Floats, first: Floats, time: Floats
) -> Floats:
    zero, one = np.zeros(()), np.ones(())
    return tested(rate, zero, repair_rate, interval, first, zero, zero, one, one, zero, time)


def tested(*arguments: Floats) -> Floats:
    """Tests take time, may cause or miss a failure, and a repair may be bad.

    The part is up, failed unseen or under repair. Each stretch of time is a matrix over these three.
    """
    rate, test_rate, repair_rate, interval, first, caused, length, is_usable, found, bad, time = (
        np.broadcast_arrays(*arguments)
    )
    none = np.zeros(rate.shape)

    def matrix(up: list[Floats], unseen: list[Floats], span: Floats) -> Floats:
        repaired = exponential(repair_rate, span)
        slower, gap = np.minimum(rate, repair_rate), np.abs(rate - repair_rate)
        back = (1 - bad) * repair_rate * span * np.exp(-slower * span) * _mean_decay(gap * span)
        rows = [up, unseen, [back, np.maximum(repaired - back, 0), 1 - repaired]]
        return np.moveaxis(np.array(rows), (0, 1), (-2, -1))

    def running(span: Floats) -> Floats:
        fails = exponential(rate, span)
        return matrix([1 - fails, fails, none], [none, none + 1, none], span)

    def testing(span: Floats, usable: Floats) -> Floats:
        fails = caused + (1 - caused) * exponential(test_rate, span)
        lost = (1 - found) * fails + (1 - usable) * (1 - fails)
        return matrix([usable * (1 - fails), lost, found * fails], [none, 1 - found, found], span)

    rounds, since = np.divmod(np.maximum(time - first, 0), interval)
    state = running(np.minimum(time, first))[..., :1, :]
    cycle = testing(length, none + 1) @ running(interval - length)
    while (rounds >= 1).any():
        rounds, is_odd = np.divmod(rounds, 2)
        state = np.where(is_odd[..., None, None] > 0, state @ cycle, state)
        cycle = cycle @ cycle
    usable = np.where(since <= length, is_usable != 0, 1.0)
    later = state @ testing(np.minimum(since, length), usable) @ running(np.maximum(since - length, 0))
    down = np.where((time <= first)[..., None, None], state, later)[..., 0, 1:].sum(axis=-1)
    return np.asarray(np.minimum(down, 1))
