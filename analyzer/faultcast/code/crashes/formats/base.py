"""What every stack trace comes down to. No message, argument or value gets past a reader."""

import re
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from faultcast.code.stacks.frames import Frame

UNKNOWN = "unknown"
MESSAGE_LINES = 40
"""How many lines of a message may part a trace from its type, its time or its cause."""

AT = r"(?:^\s*|\s\s|\t)(?P<at>at) "
"""How V8, Java and .NET start a frame, after any prefix of a logger."""

_NAME = r"(?:[\w$]+(?:\.|\\|::|\+))*"
TYPE = rf"{_NAME}(?:[A-Z][\w$]*)?(?:Error|Exception|Throwable|Failure|Fault)(?:\$[A-Z]\w*)?"
"""A message may hold any word, so where a type has no fixed place it is known by its ending."""
_IDENTIFIER = re.compile(r"\*?[A-Za-z_][\w.$:\\+]{0,200}")
_HEADER = re.compile(
    rf'(?:Exception in thread ".*?" |Unhandled [eE]xception[.:] |---> |Caused by: )'
    rf"({_NAME}[A-Z][\w$]*)(?=:|$)"
    rf"""|(?:^|[\s"'\[(=])({TYPE})(?=:|$| \[\w+\]:| \(0x|`\d|\(code: )"""
    r"|^((?:[a-z]\w*\.){2,}[A-Z][\w$]*)(?=:|$)"
)


class Crash(NamedTuple):
    type: str
    """Of the exception that came first, in a chain of causes."""
    frames: tuple[Frame, ...]
    """The innermost first. Those of the exceptions that wrapped it follow."""

    def wrapped_by(self, frames: Sequence[Frame]) -> "Crash":
        return Crash(self.type, (*self.frames, *frames))


Found = tuple[list[Crash], int]
"""Several crashes for a group of exceptions, and the position of the line after them."""


class TraceFormat(Protocol):
    @property
    def MARKERS(self) -> tuple[str, ...]:
        """A line that starts a trace holds one of these texts, and so do nearly all its frames."""

    def read(self, lines: Sequence[str], at: int) -> Found | None:
        """None if no trace of this kind starts in that line."""


def above(lines: Sequence[str], at: int) -> list[str]:
    """The nearest first."""
    return list(reversed(lines[max(at - MESSAGE_LINES, 0) : at]))


def below(lines: Sequence[str], at: int) -> range:
    return range(at, min(at + MESSAGE_LINES, len(lines)))


def as_type(value: object) -> str:
    """From a field that is meant for a type. Some programs put a message there."""
    return value if isinstance(value, str) and _IDENTIFIER.fullmatch(value) else UNKNOWN


def types_in(line: str) -> list[str]:
    return [next(filter(None, groups)) for groups in _HEADER.findall(line)]


def type_above(lines: Sequence[str], at: int, frame: re.Pattern[str]) -> str:
    """From the header of the frames that start at `at`. It cannot lie above an earlier `frame`."""
    for line in above(lines, at):
        if frame.search(line):
            break
        if types := types_in(line):
            return types[0]
    return UNKNOWN
