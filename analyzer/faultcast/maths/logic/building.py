"""Building a formula's decision diagram: in one variable order and a fixed room, with fewer variables."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager

from faultcast.maths.logic.diagram import Diagram
from faultcast.maths.logic.formula import Builder, Formula, FormulaGate, Kind

_SWEEP_AT, _MOST_KEPT = 0.45, 0.3
_MOST_SWEEPS = 2
_MOST_CACHED = 2**21


class Attempt:
    """Raises MemoryError when the room is too small.

    OxiDD sweeps a nearly full room on a thread of its own, at no fixed moment, and each sweep empties
    its cache. Sweeping earlier ourselves keeps the outcome repeatable and the work bounded.
    """

    def __init__(self, order: Sequence[int], room: int) -> None:
        self._order, self._room = order, room
        self._manager = BDDManager(room, min(room // 2, _MOST_CACHED), 1)
        self._manager.add_vars(len(order))
        self._sweeps = 0
        self.false = self._manager.false()
        self.steps = 0
        """How far it has come."""

    def build(self, formula: Formula) -> BDDFunction:
        terms = {variable: self._manager.var(level) for level, variable in enumerate(self._order)}
        last_use = {term: number for number, gate in formula.numbered() for term in gate.inputs}
        for number, gate in formula.numbered():
            # From the bottom up, each step adds to the top of the diagram instead of copying it.
            inputs = sorted((terms[term] for term in gate.inputs), key=lambda term: -(term.node_level() or 0))
            terms[number] = self._apply(gate, inputs)
            for term in gate.inputs:
                if last_use[term] == number:
                    terms.pop(term, None)
        return terms[formula.top]

    def _apply(self, gate: FormulaGate, inputs: list[BDDFunction]) -> BDDFunction:
        if gate.kind == "not":
            return self._checked(~inputs[0])
        if gate.kind == "atleast":
            enough = [self._manager.true(), *[self.false] * gate.least]
            for seen, term in enumerate(inputs, 1):
                still_useful = max(1, gate.least - (len(inputs) - seen))
                for count in range(min(seen, gate.least), still_useful - 1, -1):
                    enough[count] = self._checked(term.ite(enough[count - 1], enough[count]))
            return enough[-1]
        result = self._manager.true() if gate.kind == "and" else self.false
        join = {"and": BDDFunction.__and__, "or": BDDFunction.__or__, "xor": BDDFunction.__xor__}[gate.kind]
        for term in inputs:
            result = self._checked(join(term, result))
        return result

    def _checked(self, result: BDDFunction) -> BDDFunction:
        if self._manager.approx_num_inner_nodes() > _SWEEP_AT * self._room:
            self._sweeps += 1
            if self._sweeps > _MOST_SWEEPS:
                raise MemoryError
            self._manager.gc()
            if self._manager.num_inner_nodes() > _MOST_KEPT * self._room:
                raise MemoryError
        self.steps += 1
        return result


class Bundle(NamedTuple):
    """Variables that only ever stand together in one `or`, or in one `and`, and so can be built as one."""

    kind: Kind
    members: list[int]


def bundled(formula: Formula) -> tuple[Formula, list[Bundle]]:
    """The same function of fewer variables, and the bundle that each of them stands for."""
    alike: dict[object, Bundle] = {}
    for variable, users in enumerate(formula.users()[: formula.variables]):
        kinds = {formula.gates[user - formula.variables].kind for user in users}
        joins = kinds in ({"and"}, {"or"})
        alike.setdefault(
            users if joins else variable, Bundle(kinds.pop() if joins else "or", [])
        ).members.append(variable)
    bundles = list(alike.values())
    terms = {variable: number for number, bundle in enumerate(bundles) for variable in bundle.members}
    builder = Builder(len(bundles))
    for number, (kind, inputs, least) in formula.numbered():
        terms[number] = builder.add(kind, [terms[term] for term in inputs], least)
    return builder.finish(terms[formula.top]), bundles


def unbundled(diagram: Diagram, bundles: list[Bundle], max_nodes: int) -> Diagram:
    """Each node becomes a run of nodes, one for each member. Raises MemoryError past the limit."""
    in_order = [bundles[variable] for variable in diagram.order]
    sizes = np.array([*(len(bundle.members) for bundle in in_order), 1])
    lengths = sizes[diagram.level]
    if lengths.sum() > max_nodes:
        raise MemoryError
    firsts = np.cumsum(lengths) - lengths
    owner = np.repeat(np.arange(len(lengths)), lengths)
    nodes = np.arange(len(owner))
    step, level = nodes - firsts[owner], diagram.level[owner]
    goes_on = step < lengths[owner] - 1
    is_or = np.array([*(bundle.kind == "or" for bundle in in_order), False])[level]
    return Diagram.from_any_order(
        [variable for bundle in in_order for variable in bundle.members],
        (np.cumsum(sizes) - sizes)[level] + step,
        np.where(goes_on & is_or, nodes + 1, firsts[diagram.low[owner]]),
        np.where(goes_on & ~is_or, nodes + 1, firsts[diagram.high[owner]]),
        int(firsts[diagram.root]),
    )
