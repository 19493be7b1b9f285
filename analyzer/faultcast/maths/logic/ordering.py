"""Variable orders, on which the size of a decision diagram depends."""

import functools
import operator
from collections.abc import Callable, Hashable, Iterator, Sequence

import numpy as np

from faultcast.maths.logic.formula import Formula

Ties = Sequence[tuple[Hashable, Hashable]]
"""For each variable, a group and a class within it. The members of both are kept next to each other."""

_MOST_SUPPORT_BITS = 200_000_000
_MOST_RESORTED = 64
_PULLS = 30


def orders(formula: Formula, ties: Ties | None = None) -> Iterator[list[int]]:
    """Orders that differ in kind. None is best for every formula, and a poor one is worse a thousandfold."""
    lengths = formula.lengths()
    yield _tied(_depth_first(formula, lambda term: (term >= formula.variables, -lengths[term])), ties)
    if formula.variables * len(formula.gates) <= _MOST_SUPPORT_BITS:
        yield _tied(_fewest_new_first(formula), ties)
    as_written = _depth_first(formula, lambda term: ())
    yield _tied(_pulled_together(formula, as_written), ties)
    yield _tied(as_written, ties)
    yield _tied(_pulled_together(formula, _depth_first(formula, lambda term: (-lengths[term],))), ties)
    yield _tied(list(range(formula.variables)), ties)


def _depth_first(formula: Formula, preference: Callable[[int], tuple[int, ...]]) -> list[int]:
    seen: dict[int, None] = {}
    waiting = [*reversed(range(formula.variables)), formula.top]
    while waiting:
        term = waiting.pop()
        if term not in seen:
            seen[term] = None
            waiting += sorted(formula.inputs(term), key=preference)[::-1]
    return [term for term in seen if term < formula.variables]


def _fewest_new_first(formula: Formula) -> list[int]:
    """Depth first, and next always the gate that is nearest to being decided by the variables so far."""
    count, users = formula.variables, formula.users()
    supports = [1 << variable for variable in range(count)]
    for gate in formula.gates:
        supports.append(functools.reduce(operator.or_, (supports[term] for term in gate.inputs), 0))
    order, unplaced = [], (1 << count) - 1

    def last_first(term: int) -> tuple[bool, int, int]:
        return term >= count, -(supports[term] & unplaced).bit_count(), len(users[term])

    path = [list(reversed(range(count))), [formula.top]]
    while path:
        if not (waiting := path[-1]):
            path.pop()
            continue
        if len(waiting) <= _MOST_RESORTED:
            waiting.sort(key=last_first)
        if supports[term := waiting.pop()] & unplaced:
            if term < count:
                order.append(term)
                unplaced ^= 1 << term
            else:
                path.append(sorted(formula.inputs(term), key=last_first, reverse=True)[::-1])
    return order


def _pulled_together(formula: Formula, order: list[int]) -> list[int]:
    """Each term moves to the middle of the gates that it is in (FORCE; Aloul, Markov and Sakallah, 2003)."""
    if not formula.gates:
        return order
    start: list[float] = np.argsort(order).tolist()
    for gate in formula.gates:
        start.append(sum(start[term] for term in gate.inputs) / max(1, len(gate.inputs)))
    pairs = [(number, term) for number, gate in formula.numbered() for term in (number, *gate.inputs)]
    gates, terms = (np.array(pairs) - (formula.variables, 0)).T
    sizes, uses = np.bincount(gates), np.maximum(np.bincount(terms, minlength=len(start)), 1)
    places = np.array(start)
    for _ in range(_PULLS):
        middles = np.bincount(gates, places[terms]) / sizes
        pulled = np.bincount(terms, middles[gates], len(start)) / uses
        places = np.argsort(np.argsort(pulled, kind="stable"))
    return list(np.argsort(places[: formula.variables]).tolist())


def _tied(order: list[int], ties: Ties | None) -> list[int]:
    if ties is None:
        return order
    groups: dict[Hashable, dict[Hashable, list[int]]] = {}
    for variable in order:
        group, kind = ties[variable]
        groups.setdefault(group, {}).setdefault(kind, []).append(variable)
    return [variable for classes in groups.values() for members in classes.values() for variable in members]
