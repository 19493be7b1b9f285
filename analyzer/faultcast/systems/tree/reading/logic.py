"""The gates and events of a whole model. Every formula becomes gates of five kinds."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping

from faultcast.documents.model_error import quoted
from faultcast.documents.xml import Element
from faultcast.errors import LimitError
from faultcast.maths.logic.formula import MAX_GATES, Kind
from faultcast.systems.tree.model import MISSION_TIME, Event, Expression, Gate, Term
from faultcast.systems.tree.reading.checks import GateError, bottom_up, under
from faultcast.systems.tree.reading.definitions import Definitions, TreeDefinition, unsupported
from faultcast.systems.tree.reading.expressions import Context, Expressions, truth

_REFERENCES = ("event", "gate", "basic-event", "house-event")
_PLAIN: dict[str, Kind] = {"and": "and", "or": "or", "not": "not", "xor": "xor", "atleast": "atleast"}
_NEGATED: dict[str, Kind] = {"nand": "and", "nor": "or", "iff": "xor"}
_FORMULAS = (*_PLAIN, *_NEGATED, "imply", "cardinality")


class Logic:
    """A formula inside another becomes a gate of its own, named after the gate that holds it."""

    def __init__(self, definitions: Definitions) -> None:
        self.definitions, self.expressions = definitions, Expressions(definitions)
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}
        self.origins = {each.name: each for each in definitions.all if each.kind != "parameter"}
        self._numbers: dict[str, Iterator[int]] = defaultdict(lambda: itertools.count(1))
        self._variants: dict[tuple[str, str], str] = {}
        for definition in list(self.origins.values()):
            self._define(definition)
        try:
            bottom_up(self.gates)
        except GateError as error:
            raise self.origins[error.gate].element.fault(f"{error.place}: {error.problem}") from None
        inputs = {name for gate in self.gates.values() for name in gate.inputs}
        self.tops = [name for name in self.gates if name not in inputs]

    def _define(self, definition: TreeDefinition) -> None:
        name, label, body = definition.name, definition.label, definition.body
        if definition.kind == "house-event":
            if body is not None and body.tag != "constant":
                raise unsupported(body, 'A house event holds <constant value="true"/> or "false".')
            self.events[name] = Event(name, state=body is not None and truth(body), label=label)
        elif definition.kind == "gate":
            if body is None:
                raise definition.element.fault(f"gate {quoted(name)} is empty. Give it a formula.")
            self._add_gate(name, body, definition).label = label
        elif body is not None:
            value = self.expressions.probability(body, Context(definition.scope, name))
            self.events[name] = basic_event(name, value.term, label)

    def fresh(self, owner: TreeDefinition) -> str:
        if len(self.gates) > MAX_GATES:
            raise LimitError(f"The model's logic is past the limit of {MAX_GATES:,} gates. Simplify it.")
        names = (f"{owner.name}-{number}" for number in self._numbers[owner.name])
        name = next(name for name in names if name not in self.origins)
        self.origins[name] = owner
        return name

    def add(self, owner: TreeDefinition, kind: Kind, inputs: list[str], least: int | None = None) -> str:
        name = self.fresh(owner)
        self.gates[name] = Gate(name, kind, inputs, least)
        return name

    def _constant(self, owner: TreeDefinition, state: bool) -> str:
        name = self.fresh(owner)
        self.events[name] = Event(name, state=state)
        return name

    def formula(self, element: Element, owner: TreeDefinition) -> str:
        """The name of the gate or event that stands for it."""
        if element.tag in _REFERENCES:
            if element.children:
                raise element.fault(f"<{element.tag}> only names an input. Close it with `/>`.")
            return self.definitions.find(element, owner.scope).name
        if element.tag == "constant":
            return self._constant(owner, truth(element))
        if element.tag not in _FORMULAS:
            raise unsupported(element, f"Write {quoted(owner.name)} with {', '.join(_FORMULAS)}.")
        return self._add_gate(self.fresh(owner), element, owner).name

    def _add_gate(self, name: str, formula: Element, owner: TreeDefinition) -> Gate:
        tag = formula.tag
        inputs = [
            self.formula(child, owner) for child in (formula.children if tag in _FORMULAS else [formula])
        ]
        if not inputs:
            raise formula.fault(f"<{tag}> in gate {quoted(owner.name)} has no inputs. Add them.")
        if (wanted := {"not": 1, "iff": 2, "imply": 2}.get(tag, len(inputs))) != len(inputs):
            raise formula.fault(
                f"<{tag}> in gate {quoted(owner.name)} has {len(inputs)} inputs, and takes {wanted}."
            )
        if tag in _NEGATED:
            gate = Gate(name, "not", [self.add(owner, _NEGATED[tag], inputs)])
        elif tag == "imply":
            gate = Gate(name, "or", [self.add(owner, "not", inputs[:1]), inputs[1]])
        elif tag == "cardinality":
            gate = Gate(name, "and", self._bounds(formula, inputs, owner))
        elif tag == "atleast":
            gate = Gate(name, "atleast", inputs, _count(formula, "min", 1, len(inputs)))
        else:
            gate = Gate(name, _PLAIN.get(tag, "or"), inputs)
        self.gates[name] = gate
        return gate

    def _bounds(self, formula: Element, inputs: list[str], owner: TreeDefinition) -> list[str]:
        least = _count(formula, "min", 0, len(inputs))
        most = _count(formula, "max", least, len(inputs))
        bounds = [self.add(owner, "atleast", inputs, least)] if least else []
        if most < len(inputs):
            bounds.append(self.add(owner, "not", [self.add(owner, "atleast", inputs, most + 1)]))
        return bounds or [self._constant(owner, True)]

    def setting(self, instruction: Element, scope: str) -> tuple[str, bool]:
        """The house event that a <set-house-event> names, and its new state."""
        house = self.definitions.find(instruction, scope, "house-event")
        if [child.tag for child in instruction.children] != ["constant"]:
            raise instruction.fault('<set-house-event> holds <constant value="true"/> or "false".')
        if instruction.attributes.get("direction", "forward") != "forward":
            raise instruction.fault("only the direction `forward` is supported.")
        return house.name, truth(instruction.children[0])

    def with_houses(self, top: str, houses: Mapping[str, bool]) -> str:
        """A copy of `top` in which these house events have these states. What they do not touch is shared."""
        changed = {name: state for name, state in houses.items() if self.events[name].state != state}
        key = (top, repr(sorted(changed.items())))
        if changed and key not in self._variants:
            below = under(top, self.gates)
            copies = {
                name: self._constant(self.origins[name], changed[name]) for name in below if name in changed
            }
            for gate in bottom_up({name: self.gates[name] for name in below if name in self.gates}):
                if copies.keys() & gate.inputs:
                    inputs = [copies.get(name, name) for name in gate.inputs]
                    copies[gate.name] = self.add(self.origins[gate.name], gate.kind, inputs, gate.least)
            self._variants[key] = copies.get(top, top)
        return self._variants.get(key, top)


def basic_event(name: str, term: Term, label: str = "") -> Event:
    if not isinstance(term, Expression):
        return Event(name, term, label=label)
    if term.kind == "exponential":
        rate, time = term.arguments
        if isinstance(rate, float) and (isinstance(time, float) or time == MISSION_TIME):
            return Event(name, rate=rate, time=time if isinstance(time, float) else None, label=label)
    return Event(name, expression=term, label=label)


def _count(formula: Element, attribute: str, least: int, most: int) -> int:
    text = formula.required(attribute)
    if not (text.isdecimal() and len(text) < 10 and least <= int(text) <= most):
        raise formula.fault(
            f"`{attribute}` is a whole number from {least} to {most} here, not {quoted(text)}."
        )
    return int(text)
