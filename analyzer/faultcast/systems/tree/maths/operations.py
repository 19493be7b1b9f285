"""Every element of an Open-PSA expression: its arguments, its value and, for a distribution, its draws."""

import functools
import statistics
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from faultcast.maths.arrays import Floats
from faultcast.systems.tree.maths import laws


class Form(NamedTuple):
    arguments: str
    """Their names, parted by commas. A last mark is a range: `+` above 0, `0` from 0 up, `%` from 0 to 1."""
    value: Callable[..., Any]
    """For a distribution, its mean."""
    draw: Callable[..., Any] | None = None
    """Takes a generator and a number of draws, then the arguments."""

    @property
    def names(self) -> list[str]:
        return self.arguments.split(", ") if self.arguments else []


ANY_NUMBER = "..."


def _chained(step: Callable[[Any, Any], Any]) -> list[Form]:
    return [Form(ANY_NUMBER, lambda *values: functools.reduce(step, values))]


def _lognormal(random: Generator, count: int, mean: Floats, error_factor: Floats, level: Floats) -> Floats:
    """The error factor is the ratio of the quantile at `level` to the median."""
    sigma = np.log(error_factor) / np.abs(np.vectorize(statistics.NormalDist().inv_cdf)(level))
    return random.lognormal(np.log(mean) - sigma**2 / 2, sigma, count)


def _bins(values: tuple[Floats, ...]) -> tuple[Floats, Floats, Floats]:
    """Lower edges, upper edges and chances, from a first edge and each bin's upper edge and weight."""
    table = np.array(np.broadcast_arrays(*values))
    edges, weights = table[[0, *range(1, len(table), 2)]], table[2::2]
    is_sound = (np.diff(edges, axis=0) >= 0).all() and (weights >= 0).all()
    return edges[:-1], edges[1:], weights / (weights.sum(axis=0) if is_sound else np.nan)


def _histogram_mean(*values: Floats) -> Floats:
    lower, upper, chances = _bins(values)
    return np.asarray((chances * (lower + upper) / 2).sum(axis=0))


def _histogram(random: Generator, count: int, *values: Floats) -> Floats:
    lower, upper, chances = (part.reshape(len(part), -1) for part in _bins(values))
    chosen = (random.random(count) > np.cumsum(chances, axis=0)[:-1]).sum(axis=0)[None]
    return np.asarray(random.uniform(*(np.take_along_axis(edge, chosen, 0)[0] for edge in (lower, upper))))


def _switch(*values: Floats) -> Floats:
    """Each case's condition and value, then the default."""
    result = values[-1]
    for condition, value in zip(values[-3::-2], values[-2::-2], strict=True):
        result = np.where(condition != 0, value, result)
    return result


_OF_ONE = {
    "neg": np.negative,
    "abs": np.abs,
    "acos": np.arccos,
    "asin": np.arcsin,
    "atan": np.arctan,
    "not": np.logical_not,
    **{name: getattr(np, name) for name in ("cos", "sin", "tan", "cosh", "sinh", "tanh")},
    **{name: getattr(np, name) for name in ("exp", "log", "log10", "sqrt", "ceil", "floor")},
}
_OF_TWO: dict[str, Callable[[Any, Any], Any]] = {
    "pow": np.power,
    "mod": lambda whole, part: np.fmod(np.trunc(whole), np.trunc(part)),
    "eq": np.equal,
    "df": np.not_equal,
    "lt": np.less,
    "gt": np.greater,
    "leq": np.less_equal,
    "geq": np.greater_equal,
}
_OF_MANY: dict[str, Callable[[Any, Any], Any]] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "min": np.minimum,
    "max": np.maximum,
    "and": np.logical_and,
    "or": np.logical_or,
}
_TESTS = "time between tests+, time of the first test0"

OPERATIONS: dict[str, list[Form]] = {
    **{name: [Form("value", function)] for name, function in _OF_ONE.items()},
    **{name: [Form("first, second", function)] for name, function in _OF_TWO.items()},
    **{name: _chained(step) for name, step in _OF_MANY.items()},
    "pi": [Form("", lambda: np.pi)],
    "mean": [Form(ANY_NUMBER, lambda *values: sum(values) / len(values))],
    "ite": [Form("condition, value, other value", _switch)],
    "switch": [Form(ANY_NUMBER, _switch)],
    "exponential": [Form("rate0, time0", laws.exponential)],
    "GLM": [Form("probability on demand%, rate0, repair rate0, time0", laws.glm)],
    "Weibull": [Form("scale+, shape+, delay0, time0", laws.weibull)],
    "periodic-test": [
        Form(f"rate0, {_TESTS}, time0", laws.tested_and_replaced),
        Form(f"rate0, repair rate0, {_TESTS}, time0", laws.tested_and_repaired),
        Form(
            f"rate0, rate under test0, repair rate0, {_TESTS}, probability of failing at a test%, "
            "length of a test0, availability under test%, probability of detection%, "
            "probability of a bad repair%, time0",
            laws.tested,
        ),
    ],
    "uniform-deviate": [
        Form(
            "least, most",
            lambda least, most: np.where(least <= most, (least + most) / 2, np.nan),
            lambda random, count, least, most: least + (most - least) * random.random(count),
        )
    ],
    "normal-deviate": [
        Form(
            "mean, deviation0",
            lambda mean, _: mean,
            lambda random, count, *given: random.normal(*given, count),
        )
    ],
    "lognormal-deviate": [
        Form(
            "mean+, error factor+, confidence level%",
            lambda mean, factor, level: np.where((factor >= 1) & (level > 0.5) & (level < 1), mean, np.nan),
            _lognormal,
        ),
        Form(
            "mu, sigma0",
            lambda mu, sigma: np.exp(mu + sigma**2 / 2),
            lambda random, count, *given: random.lognormal(*given, count),
        ),
    ],
    "gamma-deviate": [
        Form("shape+, scale+", np.multiply, lambda random, count, *given: random.gamma(*given, count))
    ],
    "beta-deviate": [
        Form(
            "alpha+, beta+",
            lambda a, b: a / (a + b),
            lambda random, count, *given: random.beta(*given, count),
        )
    ],
    "histogram": [Form(ANY_NUMBER, _histogram_mean, _histogram)],
}


def form_of(kind: str, count: int) -> Form | None:
    """The form that takes this many arguments."""
    for form in OPERATIONS.get(kind, ()):
        if count > 0 if form.arguments == ANY_NUMBER else len(form.names) == count:
            return form
    return None
