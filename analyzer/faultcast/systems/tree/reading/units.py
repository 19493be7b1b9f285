"""Open-PSA's units of time. Every value is brought to hours."""

from faultcast.documents.model_error import quoted
from faultcast.documents.xml import Element
from faultcast.tables.units import HOURS

CONVERTED = {"years": ("years", HOURS["year"]), "years-1": ("years", 1 / HOURS["year"]), "fit": ("fit", 1e-9)}
"""The clock that each unit runs on, and the factor that brings it to hours."""
HAND_FACTORS = frozenset({1e-9, 1e9, 8760.0, 8766.0})
NOTICE = "Values in years, years-1 and fit are converted to hours, at 8,760 hours a year."

_OTHERS = ("hours", "hours-1", "bool", "int", "float", "demands")


def unit_of(element: Element) -> str | None:
    unit = element.attributes.get("unit", "").strip() or None
    if unit is not None and unit not in CONVERTED and unit not in _OTHERS:
        raise element.fault(
            f"the unit {quoted(unit)} is not supported. Use {', '.join((*_OTHERS[:2], *CONVERTED))}."
        )
    return unit
