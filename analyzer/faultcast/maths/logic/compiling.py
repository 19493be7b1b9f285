"""From a formula to its decision diagram and that of its minimal cut sets."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from typing import TypeVar

import numpy as np
from oxidd.bdd import BDDFunction
from oxidd.zbdd import ZBDDFunction, ZBDDManager

from faultcast.errors import LimitError
from faultcast.maths.logic import minimising
from faultcast.maths.logic.building import Attempt, Bundle, bundled, unbundled
from faultcast.maths.logic.diagram import Diagram
from faultcast.maths.logic.formula import Formula
from faultcast.maths.logic.ordering import Ties, orders

MAX_NODES = 3_000_000
_FIRST_ROOM, _ROOM_GROWTH = 2**17, 8
_MOST_TRIAL_ROOM = 2**20
_ROOM_PER_NODE = 4
_MOST_BUNDLINGS = 6
_STACK_BYTES = 32 * 2**20
_STARTING = threading.Lock()

T = TypeVar("T")
Function = TypeVar("Function", BDDFunction, ZBDDFunction)


def compile_formula(
    formula: Formula, ties: Ties | None = None, max_nodes: int = MAX_NODES
) -> tuple[Diagram, Diagram]:
    """The function's diagram, and the zero-suppressed one of the minimal sets that make it true."""
    diagram = function_diagram(formula, ties, max_nodes)
    return diagram, minimal_sets(formula, diagram, max_nodes)


def function_diagram(formula: Formula, ties: Ties | None = None, max_nodes: int = MAX_NODES) -> Diagram:
    def work() -> Diagram:
        smaller, rounds = formula, list[list[Bundle]]()
        while ties is None and len(rounds) < _MOST_BUNDLINGS:
            fewer, bundles = bundled(smaller)
            if len(bundles) == smaller.variables:
                break
            smaller = fewer
            rounds.append(bundles)
        diagram = _race(smaller, ties, max_nodes)
        for bundles in reversed(rounds):
            diagram = unbundled(diagram, bundles, max_nodes)
        return diagram

    return _within_limit(work, formula, max_nodes)


def minimal_sets(
    formula: Formula, diagram: Diagram, max_nodes: int = MAX_NODES, max_size: int | None = None
) -> Diagram:
    """Of the formula's diagram. With `max_size`, only the sets of at most that many variables."""

    def work() -> Diagram:
        if max_size is not None:
            return minimising.small_minimal_sets(diagram, max_size, 2 * max_nodes)
        if formula.monotone:
            return _monotone_sets(diagram, max_nodes)
        return minimising.minimal_sets(diagram, 2 * max_nodes)

    return _within_limit(work, formula, max_nodes)


def _within_limit(work: Callable[[], Diagram], formula: Formula, max_nodes: int) -> Diagram:
    # OxiDD would reserve a gigabyte of stack for a worker that we never use.
    os.environ.setdefault("OXIDD_STACK_SIZE", str(_STACK_BYTES))
    try:
        return _on_deep_stack(work)
    except MemoryError:
        raise LimitError(
            f"The logic of these {formula.variables:,} parts and {len(formula.gates):,} gates needs a "
            f"decision diagram past the limit of {max_nodes:,} nodes. Solve its subsystems one by one."
        ) from None


def _race(formula: Formula, ties: Ties | None, max_nodes: int) -> Diagram:
    """Each order gets a small room, then a larger one, until one of them fits."""
    steps: dict[tuple[int, ...], int] = {}
    tried: Iterable[tuple[int, ...]] = (
        order for order in map(tuple, orders(formula, ties)) if order not in steps
    )
    for room in _rooms(_FIRST_ROOM, _ROOM_PER_NODE * max_nodes):
        if steps:
            # Filling a large room takes long, so only the orders that have come furthest get one.
            most = 2 if room > _MOST_TRIAL_ROOM else None
            tried = sorted(steps, key=lambda order: -steps[order])[:most]
        for order in tried:
            attempt = Attempt(order, room)
            try:
                return _flatten(attempt.build(formula), attempt.false, list(order), max_nodes)
            except MemoryError:
                steps[order] = attempt.steps
            finally:
                del attempt
    raise MemoryError


def _rooms(first: int, most: int) -> list[int]:
    """Growing capacities. A poor order is given up early, and a small model allocates little."""
    if 2 * first >= most:
        return [max(most, _FIRST_ROOM)]
    return [first, *_rooms(first * _ROOM_GROWTH, most)]


def _monotone_sets(monotone: Diagram, max_nodes: int) -> Diagram:
    """A set with a variable is minimal if it is so given the variable, and is not so without it."""
    first_room = max(_FIRST_ROOM, 4 * len(monotone.order), 16 * len(monotone.level))
    for room in _rooms(first_room, _ROOM_PER_NODE * max_nodes):
        manager = ZBDDManager(room, room // 4, 1)
        singles = [manager.singleton(level) for level in manager.add_vars(len(monotone.order))]
        sets = [manager.empty(), manager.base()]
        try:
            for level, low, high in monotone.inner_nodes():
                sets.append(singles[level].make_node(sets[high] - sets[low], sets[low]))
        except MemoryError:
            continue
        return _flatten(sets[monotone.root], sets[0], monotone.order, max_nodes)
    raise MemoryError


def _flatten(root: Function, false: Function, order: list[int], max_nodes: int) -> Diagram:
    if root.node_count() > max_nodes:
        raise MemoryError
    bottom = len(order)
    levels, children = [bottom, bottom], [0, 0, 1, 1]
    numbers, found = {false: 0}, []

    def enter(node: Function) -> int:
        level = node.node_level()
        if level is None:
            numbers[node] = 1
            return 1
        numbers[node] = number = len(levels)
        levels.append(level)
        found.append(node)
        return number

    top = 0 if root == false else enter(root)
    for node in found:
        for child in node.cofactors() or ():
            number = numbers.get(child)
            children.append(enter(child) if number is None else number)
    highs, lows = np.array(children, dtype=np.intp).reshape(-1, 2).T
    return Diagram.from_any_order(order, np.array(levels, dtype=np.intp), lows, highs, top)


def _on_deep_stack(work: Callable[[], T]) -> T:
    """OxiDD recurses once for each variable, which overflows the small stacks of some platforms."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    with _STARTING:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            threading.Thread(target=run, daemon=True).start()
        finally:
            threading.stack_size(usual)
    return outcome.result()
