"""One try at building a formula's decision diagram, in one variable order and a fixed room."""

from collections.abc import Sequence

from oxidd.bdd import BDDFunction, BDDManager

from faultcast.maths.logic.formula import Formula, Gate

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

    def _apply(self, gate: Gate, inputs: list[BDDFunction]) -> BDDFunction:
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
