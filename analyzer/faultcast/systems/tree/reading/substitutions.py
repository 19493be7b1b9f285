"""Substitutions. One without a source is a rule of logic; one with a source rewrites the cut sets."""

from faultcast.documents.model_error import quoted
from faultcast.documents.xml import Element
from faultcast.systems.tree.model import Substitution
from faultcast.systems.tree.reading.definitions import Definition, only_child, parts_of
from faultcast.systems.tree.reading.expressions import truth
from faultcast.systems.tree.reading.logic import Logic


def read_substitutions(logic: Logic) -> tuple[list[str], list[Substitution]]:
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
    logic: Logic, definition: Definition, hypothesis: Element, source: Element, target: Element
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
