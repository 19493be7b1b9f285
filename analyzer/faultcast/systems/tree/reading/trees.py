"""The fault tree under any gate of a model, with its common causes and substitutions."""

from collections import ChainMap

from msgspec.structs import replace

from faultcast.documents.model_error import quoted
from faultcast.documents.xml import Element
from faultcast.errors import LimitError
from faultcast.systems.tree.maths.values import parameters_used
from faultcast.systems.tree.model import FaultTree, Gate, Substitution
from faultcast.systems.tree.reading.checks import rewritten_events, under
from faultcast.systems.tree.reading.common_causes import add_group
from faultcast.systems.tree.reading.definitions import Definitions, TreeDefinition, only_child, parts_of
from faultcast.systems.tree.reading.expressions import truth
from faultcast.systems.tree.reading.logic import Logic

MAX_PARTS = 5_000_000


class Trees:
    def __init__(self, definitions: Definitions) -> None:
        self.logic = Logic(definitions)
        for group in definitions.others["CCF-group"].values():
            add_group(self.logic, group)
        self._rules, self._rewritings = _read_substitutions(self.logic)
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


def _read_substitutions(logic: Logic) -> tuple[list[str], list[Substitution]]:
    """The gates that must hold beside every top event, and the rewritings."""
    rules, rewritings = [], []
    for definition in logic.definitions.others["substitution"].values():
        parts = parts_of(definition.element, ("hypothesis", "target"), ("source",))
        hypothesis, target = only_child(parts["hypothesis"]), only_child(parts["target"])
        if target.tag == "constant" and truth(target) != ("source" in parts):
            raise target.fault("this constant has no effect. Use false without a <source>, or true with one.")
        if "source" in parts:
            rewritings.append(_rewriting(logic, definition, hypothesis, parts["source"], target))
        else:
            unless = logic.add(definition, "not", [logic.formula(hypothesis, definition)])
            implied = [] if target.tag == "constant" else [logic.formula(target, definition)]
            rules.append(logic.add(definition, "or", [unless, *implied]) if implied else unless)
    return rules, rewritings


def _rewriting(
    logic: Logic, definition: TreeDefinition, hypothesis: Element, source: Element, target: Element
) -> Substitution:
    def event(reference: Element) -> str:
        if reference.tag not in ("basic-event", "event"):
            raise reference.fault(
                "with a <source>, only basic events, or an `and` or `or` of them, can stand here."
            )
        name = logic.definitions.find(reference, definition.scope, "basic-event").name
        if name in logic.gates:
            raise reference.fault(
                f"{quoted(name)} is in a common-cause group, so no cut set holds it by name."
            )
        return name

    events = list(map(event, hypothesis.children if hypothesis.tag in ("and", "or") else [hypothesis]))
    return Substitution(
        definition.name,
        [[name] for name in events] if hypothesis.tag == "or" else [events],
        list(map(event, source.children)),
        None if target.tag == "constant" else event(target),
    )
