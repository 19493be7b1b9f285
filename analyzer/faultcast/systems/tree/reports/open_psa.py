"""A fault tree in the Open-PSA Model Exchange Format, in the strict form that SCRAM asks for."""

import itertools
import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from faultcast.output.terminal import printable
from faultcast.systems.tree.model import Event, Expression, FaultTree, Gate, Substitution, Term

# Letters that every edition of XML allows in a name: Latin, Greek, Cyrillic, kana, CJK and Hangul.
_LETTERS = "A-Za-z_À-ÖØ-öø-ÿĀ-ıĴ-ľŁ-ňŊ-žΑ-ΡΣ-ώЁ-ЌЎ-яё-ќўџҐґぁ-んァ-ヺ一-龥가-힣"
_VALID = re.compile(rf"[{_LETTERS}][{_LETTERS}0-9]*(-[{_LETTERS}0-9]+)*")


def to_open_psa(tree: FaultTree) -> str:
    """A name that the format does not allow is respelt, and kept as the label if there is none."""
    writer = _Writer(tree)
    indent(writer.root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(writer.root, encoding="unicode")}\n'


def _identifier(name: str) -> str:
    if _VALID.fullmatch(name):
        return name
    plain = re.sub(rf"[^{_LETTERS}0-9]", "_", name)
    return plain if _VALID.fullmatch(plain) else f"_{plain}"


class _Writer:
    def __init__(self, tree: FaultTree) -> None:
        self._tags = {gate.name: "gate" for gate in tree.gates}
        self._tags |= {e.name: "basic-event" if e.state is None else "house-event" for e in tree.events}
        self._taken = {name for name in self._tags if _VALID.fullmatch(name)}
        self._suffixes: dict[str, Iterator[int]] = {}
        self._names = {name: name if _VALID.fullmatch(name) else self._fresh(name) for name in self._tags}
        self.root = Element("opsa-mef")
        self._gates = SubElement(self.root, "define-fault-tree", name=_identifier(tree.name))
        self._data = SubElement(self.root, "model-data")
        self._parameters = {name: self._fresh(name) for name in tree.parameters}
        for name, term in tree.parameters.items():
            SubElement(self._data, "define-parameter", name=self._parameters[name]).append(self._term(term))
        for substitution in tree.substitutions:
            self._add_substitution(substitution)
        for gate in tree.gates:
            self._add_gate(gate)
        for event in tree.events:
            self._add_event(event)

    def _fresh(self, name: str) -> str:
        stem = fresh = _identifier(name)
        while fresh in self._taken:
            fresh = f"{stem}-{next(self._suffixes.setdefault(stem, itertools.count(2)))}"
        self._taken.add(fresh)
        return fresh

    def _define(self, parent: Element, name: str, label: str) -> Element:
        element = SubElement(parent, f"define-{self._tags[name]}", name=self._names[name])
        if label := label.strip() or (name if name != self._names[name] else ""):
            SubElement(element, "label").text = printable(label)
        return element

    def _add_gate(self, gate: Gate) -> None:
        """Readers refuse a gate of one input, a repeated input, an `xor` of three, and 1 or n out of n."""
        element = self._define(self._gates, gate.name, gate.label)
        kind: str = gate.kind
        inputs = [Element(self._tags[name], name=self._names[name]) for name in gate.inputs]
        if kind == "atleast" and gate.least in (1, len(inputs)):
            kind = "or" if gate.least == 1 else "and"
        distinct: dict[str, Element] = {}
        for reference in inputs:
            if reference.attrib["name"] in distinct and kind in ("atleast", "xor"):
                reference = self._helper(gate, reference)
            distinct[reference.attrib["name"]] = reference
        inputs = list(distinct.values())
        while kind == "xor" and len(inputs) > 2:
            inputs.append(self._helper(gate, _formula("xor", [inputs.pop(), inputs.pop()])))
        if not inputs:
            constant = self._fresh(f"{gate.name}-constant")
            house = SubElement(self._data, "define-house-event", name=constant)
            SubElement(house, "constant", value=str(kind == "and").lower())
            inputs = [Element("house-event", name=constant)]
        element.append(inputs[0] if len(inputs) == 1 and kind != "not" else _formula(kind, inputs))
        if kind == "atleast":
            element[-1].set("min", str(gate.least))

    def _helper(self, owner: Gate, formula: Element) -> Element:
        name = self._fresh(owner.name)
        SubElement(self._gates, "define-gate", name=name).append(formula)
        return Element("gate", name=name)

    def _add_event(self, event: Event) -> None:
        element = self._define(self._data, event.name, event.label)
        if event.state is not None:
            SubElement(element, "constant", value=str(event.state).lower())
        elif event.rate is None:
            element.append(self._term(event.expression or event.probability or 0))
        else:
            time = Element("system-mission-time") if event.time is None else _number(event.time)
            element.append(_formula("exponential", [_number(event.rate), time]))

    def _term(self, term: Term) -> Element:
        if not isinstance(term, Expression):
            return _number(term)
        if term.kind == "parameter":
            return Element("parameter", name=self._parameters[term.name])
        given = list(map(self._term, term.arguments))
        if term.kind == "switch":
            given = [*(_formula("case", given[at : at + 2]) for at in range(0, len(given) - 1, 2)), given[-1]]
        elif term.kind == "histogram":
            given = [given[0], *(_formula("bin", given[at : at + 2]) for at in range(1, len(given), 2))]
        return _formula(term.kind, given)

    def _add_substitution(self, substitution: Substitution) -> None:
        def events(names: Iterable[str]) -> list[Element]:
            return [Element("basic-event", name=self._names[name]) for name in names]

        element = SubElement(self.root, "define-substitution", name=self._fresh(substitution.name))
        supposed = events(name for names in substitution.hypotheses for name in names)
        if len(supposed) > 1:
            supposed = [_formula("or" if len(substitution.hypotheses) > 1 else "and", supposed)]
        target = events([substitution.target]) if substitution.target else [Element("constant", value="true")]
        for tag, children in (
            ("hypothesis", supposed),
            ("source", events(substitution.source)),
            ("target", target),
        ):
            element.append(_formula(tag, children))


def _formula(tag: str, children: list[Element]) -> Element:
    element = Element(tag)
    element.extend(children)
    return element


def _number(value: float) -> Element:
    return Element("float", value=repr(float(value)))
