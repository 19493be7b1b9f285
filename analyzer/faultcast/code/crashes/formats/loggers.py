"""Loggers that write an exception as JSON of their own, not as text."""

import re
from typing import Any

from faultcast.code.crashes.formats import python
from faultcast.code.crashes.formats.base import Crash, as_type
from faultcast.code.stacks.frames import Frame

MARKERS = ('"exc_type"', ".php:")

_PLACE = re.compile(r"(.{1,1000}\.php):(\d{1,9})")
_DEEPEST = 20


def read(value: Any) -> Crash | None:
    try:
        return _structlog(value) if isinstance(value, list) else _monolog(value)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        return None  # Most values are no exception.


def _structlog(chain: list[Any]) -> Crash:
    """It lists the first cause last, and each stack from the outside."""
    frames = (frame for exception in reversed(chain) for frame in reversed(exception["frames"]))
    return Crash(
        as_type(chain[-1]["exc_type"]),
        tuple(python.frame(str(own["name"]), str(own["filename"]), int(own["lineno"])) for own in frames),
    )


def _monolog(exception: Any) -> Crash | None:
    """It gives lines, and no names."""
    chain = [exception]
    while "previous" in chain[0] and len(chain) < _DEEPEST:
        chain.insert(0, chain[0]["previous"])
    places = (_PLACE.fullmatch(place) for own in chain for place in (own["file"], *own.get("trace", ())))
    frames = tuple(Frame("", place[1], int(place[2])) for place in places if place)
    return Crash(as_type(chain[0]["class"]), frames) if frames else None
