"""The stacks of Node, Deno and Chrome, with the causes and members that Node prints inside an error."""

import re
from collections.abc import Sequence

from faultcast.code.crashes.formats.base import AT, Crash, Found, below, type_above
from faultcast.code.stacks.frames import Frame, file_of

MARKERS = ("  at ",)

_FRAME = re.compile(
    AT + r"(?:async )?(?:(?P<function>[^(]+) \()?"
    r"(?:(?P<file>.+):(?P<line>\d{1,9}):(?P<column>\d{1,9})|<anonymous>|native|index \d+)"
    r"(?(function)\))(?P<open> \{)?,?$"
)
_CAUSED = re.compile(r"(?:^|\s)[cC]aused by:")
_NAMELESS = ("<anonymous>", "<computed>", "<unknown>")
_DEEPEST = 20


def read(lines: Sequence[str], at: int) -> Found | None:
    first = _FRAME.search(lines[at])
    if not first or (first["file"] or "").endswith(".rs") or (at and _FRAME.search(lines[at - 1])):
        return None
    return _error(lines, at, 0)


def frame(function: str, file: str, line: int, column: int) -> Frame:
    name = function.partition(" [as ")[0].removeprefix("new ")
    return Frame("" if name.endswith(_NAMELESS) else name, file_of(file), line, column)


def _error(lines: Sequence[str], at: int, depth: int) -> Found:
    kind, frames, indent, is_open = type_above(lines, at, _FRAME), [], 0, False
    while at < len(lines) and ((found := _FRAME.search(lines[at])) or "lines matching cause" in lines[at]):
        at += 1
        if found:
            indent, is_open = found.start("at"), bool(found["open"])
            if found["file"] and not found["file"].startswith("eval at "):
                place = found["file"], int(found["line"]), int(found["column"])
                frames.append(frame(found["function"] or "", *place))
    inner: list[Crash] = []
    is_caused = at < len(lines) and bool(_CAUSED.search(lines[at]))
    while depth < _DEEPEST and (is_open or (is_caused and not inner)):
        if (start := _next_stack(lines, at, indent if is_open else -1)) is None:
            break
        crashes, at = _error(lines, start, depth + 1)
        inner += crashes
    return [crash.wrapped_by(frames) for crash in inner] or [Crash(kind, tuple(frames))], at


def _next_stack(lines: Sequence[str], at: int, indent: int) -> int | None:
    """If it is indented further than `indent`."""
    for position in below(lines, at):
        if found := _FRAME.search(lines[position]):
            return position if found.start("at") > indent else None
        if lines[position][max(indent - 4, 0) :] == "}":
            break
    return None
