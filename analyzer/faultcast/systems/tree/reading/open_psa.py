"""Fault trees from the Open-PSA Model Exchange Format."""

import itertools
import os
from collections.abc import Sequence
from typing import get_args

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.documents.reading import MAX_BYTES
from faultcast.documents.xml import Element, parse_xml
from faultcast.maths.logic.formula import Kind
from faultcast.systems.tree.reading.checks import GateError, bottom_up, under
from faultcast.systems.tree.reading.definitions import Definition, Definitions, unsupported
from faultcast.systems.tree.reading.events import Events, truth
from faultcast.systems.tree.result import Event, FaultTree, Gate
from faultcast.tables import read_text

_KINDS: dict[str, Kind] = {kind: kind for kind in get_args(Kind)}
_REFERENCES = ("event", "gate", "basic-event", "house-event")


def read_tree(*paths: str | os.PathLike[str], top: str | None = None) -> FaultTree:
    """The tree under gate `top`, or under the only gate that no other uses. It may span several files."""
    return _tree([parse_xml(read_text(path, max_bytes=MAX_BYTES), os.fspath(path)) for path in paths], top)


def parse_tree(text: str, top: str | None = None) -> FaultTree:
    """As `read_tree`, for text in hand. No file is read."""
    return _tree([parse_xml(text, "")], top)


def _tree(roots: Sequence[Element], top: str | None) -> FaultTree:
    model = _Model(Definitions(roots))
    try:
        bottom_up(model.gates)
    except GateError as error:
        raise model.origins[error.gate].element.fault(f"{error.place}: {error.problem}") from None
    top = _top(model.gates, top, roots[0].file if roots else "")
    used = under(top, model.gates)
    events = []
    for name in used:
        if event := model.events.get(name):
            events.append(event)
        elif name not in model.gates:
            raise model.origins[name].element.fault(
                f'basic event {quoted(name)} has no probability. Add one, such as <float value="1e-3"/>.'
            )
    gates = [model.gates[name] for name in used if name in model.gates]
    return FaultTree(model.origins[top].scope.partition(".")[0] or top, top, gates, events)


def _top(gates: dict[str, Gate], wanted: str | None, file: str) -> str:
    if not gates:
        raise ModelError("there is no <define-gate>. Name the file with the fault tree too.", source=file)
    if wanted is not None:
        if wanted not in gates:
            raise ModelError(f"there is no gate {quoted(wanted)}.{did_you_mean(wanted, gates)}", source=file)
        return wanted
    inputs = {name for gate in gates.values() for name in gate.inputs}
    tops = [name for name in gates if name not in inputs]
    if len(tops) > 1:
        listed = ", ".join(map(quoted, tops[:10])) + ", ..." * (len(tops) > 10)
        raise ModelError(f"there are {len(tops):,} top gates: {listed}. Choose one with --top.", source=file)
    return tops[0]


class _Model:
    """A formula inside another becomes a gate of its own, named after the gate that holds it."""

    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._numbers = itertools.count(1)
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event | None] = {}
        self.origins: dict[str, Definition] = {}
        events = Events(definitions)
        for definition in definitions.all:
            if definition.kind == "parameter":
                continue
            self.origins[definition.name] = definition
            if definition.kind != "gate":
                self.events[definition.name] = events.read(definition)
            elif (formula := definition.body) is None:
                raise definition.element.fault(f"gate {quoted(definition.name)} is empty. Give it a formula.")
            else:
                self._numbers = itertools.count(1)
                self._add_gate(definition.name, formula, definition).label = definition.label

    def _add_gate(self, name: str, formula: Element, owner: Definition) -> Gate:
        if formula.tag not in _KINDS:
            gate = Gate(name, "or", [self._input(formula, owner)])
        elif not formula.children:
            raise formula.fault(f"<{formula.tag}> in gate {quoted(owner.name)} has no inputs. Add them.")
        else:
            gate = Gate(name, _KINDS[formula.tag], [self._input(child, owner) for child in formula.children])
        if gate.kind == "atleast":
            least = formula.required("min")
            if not (least.isdecimal() and len(least) < 10):
                raise formula.fault(f"`min` is a whole number, not {quoted(least)}.")
            gate.least = int(least)
        self.gates[name] = gate
        return gate

    def _input(self, element: Element, owner: Definition) -> str:
        if element.tag in _REFERENCES:
            if element.children:
                raise element.fault(f"<{element.tag}> only names an input. Close it with `/>`.")
            return self._definitions.find(element, owner.scope).name
        if element.tag != "constant" and element.tag not in _KINDS:
            raise unsupported(element, f"Write gate {quoted(owner.name)} with and, or, atleast, not and xor.")
        names = (f"{owner.name}-{number}" for number in self._numbers)
        name = next(
            name for name in names if not self._definitions.has_event(name) and name not in self.origins
        )
        self.origins[name] = owner
        if element.tag == "constant":
            self.events[name] = Event(name, state=truth(element))
        else:
            self._add_gate(name, element, owner)
        return name
