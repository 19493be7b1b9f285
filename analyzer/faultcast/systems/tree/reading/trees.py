"""The fault tree under any gate of a model, with its common causes and substitutions."""

from collections import ChainMap

from msgspec.structs import replace

from faultcast.documents.model_error import quoted
from faultcast.errors import LimitError
from faultcast.systems.tree.maths.values import parameters_used
from faultcast.systems.tree.model import FaultTree, Gate
from faultcast.systems.tree.reading.checks import rewritten_events, under
from faultcast.systems.tree.reading.common_causes import add_group
from faultcast.systems.tree.reading.definitions import Definitions
from faultcast.systems.tree.reading.logic import Logic
from faultcast.systems.tree.reading.substitutions import read_substitutions

MAX_PARTS = 5_000_000


class Trees:
    def __init__(self, definitions: Definitions) -> None:
        self.logic = Logic(definitions)
        for group in definitions.others["CCF-group"].values():
            add_group(self.logic, group)
        self._rules, self._rewritings = read_substitutions(self.logic)
        self._parts = 0

    def under(self, top: str) -> FaultTree:
        logic = self.logic
        gates = ChainMap({}, logic.gates)
        if self._rules:
            own = replace(gates[top], name=logic.fresh(logic.origins[top]), label="")
            gates.update(
                {own.name: own, top: Gate(top, "and", [own.name, *self._rules], label=gates[top].label)}
            )
        used = under(top, gates) | dict.fromkeys(rewritten_events(self._rewritings))
        self._parts += len(used)
        if self._parts > MAX_PARTS:
            raise LimitError(
                f"The sequences' trees are past the limit of {MAX_PARTS:,} gates and events in all."
            )
        for name in used:
            if name not in gates and name not in logic.events:
                raise logic.origins[name].element.fault(
                    f'basic event {quoted(name)} has no probability. Add one, such as <float value="1e-3"/>.'
                )
        events = [logic.events[name] for name in used if name not in gates]
        return FaultTree(
            logic.origins[top].scope.partition(".")[0] or top,
            top,
            [gates[name] for name in used if name in gates],
            events,
            parameters_used((event.expression for event in events), logic.expressions.parameters),
            self._rewritings,
        )
