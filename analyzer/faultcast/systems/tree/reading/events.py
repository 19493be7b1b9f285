"""The basic and house events of an Open-PSA file."""

from faultcast.documents.model_error import ModelError, quoted
from faultcast.documents.reading import MAX_NUMBER, as_number
from faultcast.documents.xml import Element
from faultcast.systems.tree.reading.definitions import Definition, Definitions, unsupported
from faultcast.systems.tree.result import Event

_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_OTHER_UNITS = ("years", "years-1", "fit")


def truth(constant: Element) -> bool:
    value = constant.required("value")
    if value.lower() not in _TRUTH:
        raise constant.fault(f"expected true or false, found {quoted(value)}.")
    return _TRUTH[value.lower()]


class Events:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._values: dict[Definition, Element] = {}

    def read(self, definition: Definition) -> Event | None:
        """None for a basic event that has no value."""
        name, label, body = definition.name, definition.label, definition.body
        if definition.kind == "house-event":
            if body is not None and body.tag != "constant":
                raise unsupported(body, 'A house event holds <constant value="true"/> or "false".')
            return Event(name, state=body is not None and truth(body), label=label)
        if body is None:
            return None
        if body.tag != "exponential":
            chance = self._value(body, definition.scope)
            return Event(name, _number(chance, f"the probability of {quoted(name)}", 1), label=label)
        if len(body.children) != 2:
            raise body.fault("<exponential> takes a rate, then a time such as <system-mission-time/>.")
        rate, time = (self._value(child, definition.scope) for child in body.children)
        return Event(
            name,
            rate=_number(rate, f"the rate of {quoted(name)}"),
            time=None if time.tag == "system-mission-time" else _number(time, f"the time of {quoted(name)}"),
            label=label,
        )

    def _value(self, expression: Element, scope: str) -> Element:
        """What is left once parameters have been followed."""
        followed: dict[Definition, None] = {}
        while _in_hours(expression).tag == "parameter":
            parameter = self._definitions.find(expression, scope)
            if parameter in followed:
                raise expression.fault(
                    f"parameter {quoted(parameter.name)} is defined by itself. Give a number."
                )
            followed[parameter] = None
            body = self._values.get(parameter) or parameter.body
            if body is None:
                raise parameter.element.fault(
                    f"parameter {quoted(parameter.name)} has no value. Add a <float>."
                )
            _in_hours(parameter.element)
            expression, scope = body, parameter.scope
        self._values |= dict.fromkeys(followed, expression)
        return expression


def _in_hours(element: Element) -> Element:
    """Some tools convert these units and some ignore them, so any answer could be the wrong one."""
    if (unit := element.attributes.get("unit")) in _OTHER_UNITS:
        raise element.fault(f"the unit {quoted(unit)} is not supported. Give the value in hours or hours-1.")
    return element


def _number(element: Element, meaning: str, most: float = MAX_NUMBER) -> float:
    if element.tag not in ("float", "int"):
        raise unsupported(element, f"Give {meaning} as a <float>; an event may also be <exponential>.")
    text = element.required("value")
    try:
        return as_number(text, "", most=most)
    except ModelError as error:
        raise element.fault(f"{meaning}: {error.problem}") from None
