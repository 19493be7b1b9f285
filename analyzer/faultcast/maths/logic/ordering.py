"""Variable orders, on which the size of a decision diagram depends."""

from collections.abc import Callable, Hashable, Iterator, Sequence

from faultcast.maths.logic.formula import Formula

Ties = Sequence[tuple[Hashable, Hashable]]
"""For each variable, a group and a class within it. The members of both are kept next to each other."""


def orders(formula: Formula, ties: Ties | None = None) -> Iterator[list[int]]:
    """Depth-first orders, the most promising first. None is best for every formula."""
    lengths = formula.lengths()
    preferences: list[Callable[[int], tuple[int, ...]]] = [
        lambda term: (term >= formula.variables, -lengths[term]),
        lambda term: (-lengths[term],),
        lambda term: (lengths[term],),
    ]
    for preference in preferences:
        yield _tied(_depth_first(formula, preference), ties)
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


def _tied(order: list[int], ties: Ties | None) -> list[int]:
    if ties is None:
        return order
    groups: dict[Hashable, dict[Hashable, list[int]]] = {}
    for variable in order:
        group, kind = ties[variable]
        groups.setdefault(group, {}).setdefault(kind, []).append(variable)
    return [variable for classes in groups.values() for members in classes.values() for variable in members]
