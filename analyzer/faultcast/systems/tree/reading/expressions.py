"""Open-PSA expressions and parameters. What is the same at all times and in all trials becomes a number."""

import graphlib
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from faultcast.documents.model_error import ModelError, quoted
from faultcast.documents.reading import MAX_NUMBER, as_number
from faultcast.documents.xml import Element
from faultcast.systems.tree.maths.operations import ANY_NUMBER, OPERATIONS, Form, form_of
from faultcast.systems.tree.model import MISSION_TIME, YEAR, Expression, Term
from faultcast.systems.tree.reading import units
from faultcast.systems.tree.reading.definitions import Definitions, TreeDefinition, unsupported

_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_RANGES = {"+": (5e-324, math.inf, "above 0"), "0": (0, math.inf, "0 or more"), "%": (0, 1, "from 0 to 1")}
_PAIRS = {"switch": "case", "histogram": "bin"}


class Value(NamedTuple):
    term: Term
    mean: float
    """After a year, with each distribution at its mean: what is checked in reading."""
    converted: bool = False
    """Whether it holds something that was converted to hours."""


class Context(NamedTuple):
    scope: str
    owner: str
    """For messages."""
    clock: str | None = None
    """Inside a parameter that is not in hours: the clock of its unit."""
    test: Callable[[Element], bool] | None = None
    """On a path through an event tree: answers the questions about it."""


def truth(constant: Element) -> bool:
    value = constant.required("value")
    if value.lower() not in _TRUTH:
        raise constant.fault(f"expected true or false, found {quoted(value)}.")
    return _TRUTH[value.lower()]


class Expressions:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._values: dict[TreeDefinition, Value] = {}
        """In each parameter's own unit."""
        self.parameters: dict[str, Term] = {}
        self.notices: list[str] = []
        for parameter in self._in_order():
            if (body := parameter.body) is not None:
                clock, _ = units.CONVERTED.get(units.unit_of(parameter.element) or "", (None, 1))
                value = self.read(body, Context(parameter.scope, parameter.name, clock))
                self._values[parameter] = self.shared(parameter.name, value)

    def _in_order(self) -> list[TreeDefinition]:
        """Each parameter after those that it uses."""
        uses = {
            parameter: {self._definitions.find(use, parameter.scope): use for use in _uses(parameter.element)}
            for parameter in self._definitions.all
            if parameter.kind == "parameter"
        }
        try:
            return list(graphlib.TopologicalSorter(uses).static_order())
        except graphlib.CycleError as error:
            used, user = error.args[1][:2]
            raise uses[user][used].fault(
                f"parameter {quoted(used.name)} is defined by itself. Give a number."
            ) from None

    def shared(self, name: str, value: Value) -> Value:
        """As a parameter, it is drawn once in a trial however many events use it."""
        if not isinstance(value.term, Expression) or not value.term.arguments:
            return value
        self.parameters[name] = value.term
        return value._replace(term=Expression("parameter", name=name))

    def probability(self, element: Element, context: Context, what: str = "probability") -> Value:
        value = self.read(element, context)
        if not 0 <= value.mean <= 1:
            fault = "negative" if value.mean < 0 else "too large"
            raise element.fault(
                f"the {what} of {quoted(context.owner)}: {value.mean:g} is {fault}. Give 0 to 1."
            )
        return value

    def read(self, element: Element, context: Context) -> Value:
        unit = units.unit_of(element)
        if element.tag == "parameter":
            return self._parameter(element, unit, context)
        if element.tag == "system-mission-time":
            self._note_unit(unit)
            return self._in_context(Value(MISSION_TIME, YEAR), "hours", element, context)
        if element.tag in ("float", "int"):
            try:
                number = as_number(element.required("value"), "", least=-MAX_NUMBER)
            except ModelError as error:
                raise element.fault(f"in {quoted(context.owner)}: {error.problem}") from None
            return self._in_context(Value(number, number), unit, element, context)
        if element.tag == "bool":
            return _as_number(truth(element))
        if element.tag.startswith("test-") and context.test:
            return _as_number(context.test(element))
        if element.tag not in OPERATIONS:
            raise unsupported(element, f"Give {quoted(context.owner)} a number or another expression.")
        return self._operation(element, context)

    def _parameter(self, reference: Element, unit: str | None, context: Context) -> Value:
        parameter = self._definitions.find(reference, context.scope)
        if parameter not in self._values:
            raise parameter.element.fault(f"parameter {quoted(parameter.name)} has no value. Add a <float>.")
        own = units.unit_of(parameter.element)
        if unit and own and unit != own:
            raise reference.fault(
                f"parameter {quoted(parameter.name)} is in {own}, not {unit}. Use one unit."
            )
        return self._in_context(self._values[parameter], own or unit, reference, context)

    def _note_unit(self, unit: str | None) -> None:
        if unit in units.CONVERTED:
            self.notices = [units.NOTICE]

    def _in_context(self, value: Value, unit: str | None, element: Element, context: Context) -> Value:
        """In hours; inside a parameter with another unit of time, in that unit."""
        clock, factor = units.CONVERTED.get(
            unit or "", ("hours" if unit in ("hours", "hours-1") else None, 1)
        )
        is_converted_twice = value.converted and (context.clock or factor != 1)
        if is_converted_twice or (context.clock and clock not in (None, context.clock)):
            raise element.fault(
                f"{quoted(context.owner)} mixes units of time. Give its value in hours or hours-1."
            )
        if context.clock or factor == 1:
            return value
        self._note_unit(unit)
        term = (
            Expression("mul", [value.term, factor])
            if isinstance(value.term, Expression)
            else value.term * factor
        )
        return Value(term, value.mean * factor, converted=True)

    def _operation(self, element: Element, context: Context) -> Value:
        children = _arguments(element)
        if not (form := form_of(element.tag, len(children))):
            forms = (", ".join(name.rstrip("+0%") for name in each.names) for each in OPERATIONS[element.tag])
            wanted = "; or ".join(forms).replace(ANY_NUMBER, "one value or more") or "nothing"
            raise element.fault(f"<{element.tag}> has {len(children)} arguments, and takes: {wanted}.")
        values = [self.read(child, context) for child in children]
        _check_ranges(form, children, values, context.owner)
        converted = any(value.converted for value in values)
        by_hand = any(
            not value.converted and value.mean in units.HAND_FACTORS
            for value in values
            if value.term != MISSION_TIME
        )
        if converted and by_hand and element.tag in ("mul", "div"):
            raise element.fault(
                f"{quoted(context.owner)} converts to hours what a `unit` already does. Remove one."
            )
        with np.errstate(all="ignore"):
            mean = float(form.value(*(np.float64(value.mean) for value in values)))
        is_constant = not form.draw and not any(isinstance(value.term, Expression) for value in values)
        if not math.isfinite(mean) and (is_constant or form.draw):
            raise element.fault(
                f"<{element.tag}> in {quoted(context.owner)} has no value. Check its arguments."
            )
        # An exponential law stays as it is: a tree's JSON gives its rate.
        if is_constant and element.tag != "exponential":
            return Value(mean, mean, converted)
        return Value(Expression(element.tag, [value.term for value in values]), mean, converted)


def _as_number(holds: bool) -> Value:
    return Value(float(holds), float(holds))


def _uses(element: Element) -> Iterator[Element]:
    for child in element.children:
        if child.tag == "parameter":
            yield child
        yield from _uses(child)


def _arguments(element: Element) -> list[Element]:
    """A switch's cases and a histogram's bins are laid out flat."""
    if not (pair := _PAIRS.get(element.tag)):
        return element.children
    pairs = element.children[:-1] if pair == "case" else element.children[1:]
    if not element.children or any(child.tag != pair or len(child.children) != 2 for child in pairs):
        where = "then a default" if pair == "case" else "after a first edge"
        raise element.fault(f"<{element.tag}> takes <{pair}> elements of two values each, {where}.")
    flat = [value for child in pairs for value in child.children]
    return [*flat, element.children[-1]] if pair == "case" else [element.children[0], *flat]


def _check_ranges(form: Form, children: list[Element], values: list[Value], owner: str) -> None:
    for name, child, value in zip(form.names, children, values, strict=False):
        least, most, words = _RANGES.get(name[-1], (-math.inf, math.inf, ""))
        if value.mean < least or value.mean > most:
            raise child.fault(f"the {name[:-1]} of {quoted(owner)} is {value.mean:g}. It must be {words}.")
