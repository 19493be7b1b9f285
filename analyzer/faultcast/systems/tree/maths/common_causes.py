"""How each common-cause model shares a member's chance of failure among the events that fail it."""

import math
from collections.abc import Callable, Sequence

from faultcast.systems.tree.model import Expression, Term

Shares = dict[int, Term]
"""By the number of members that an event fails: its part of a member's total chance."""


def _product(*factors: Term) -> Term:
    return Expression("mul", list(factors))


def _rest(factor: Term) -> Term:
    return Expression("sub", [1.0, factor])


def _beta(members: int, factors: Sequence[Term]) -> Shares:
    return {1: _rest(factors[0]), members: factors[0]}


def _greek_letters(members: int, factors: Sequence[Term]) -> Shares:
    """Each factor is the chance that a cause which fails k members fails one more."""
    return {
        size: _product(
            1 / math.comb(members - 1, size - 1), *factors[: size - 1], *map(_rest, factors[size - 1 : size])
        )
        for size in range(1, len(factors) + 2)
    }


def _alpha(members: int, factors: Sequence[Term]) -> Shares:
    """For tests that are not staggered."""
    total = Expression("add", [_product(float(size), factor) for size, factor in enumerate(factors, 1)])
    return {
        size: Expression("div", [_product(size / math.comb(members - 1, size - 1), factor), total])
        for size, factor in enumerate(factors, 1)
    }


def _phi(members: int, factors: Sequence[Term]) -> Shares:
    return dict(enumerate(factors, 1))


MODELS: dict[str, tuple[int, Callable[[int, Sequence[Term]], Shares]]] = {
    "beta-factor": (2, _beta),
    "MGL": (2, _greek_letters),
    "alpha-factor": (1, _alpha),
    "phi-factor": (1, _phi),
}
"""Each with the level of its first factor."""
