"""PHP's and Monolog's traces. A line gives the place of a call, and the next the function around it."""

import re
from collections.abc import Sequence

from faultcast.code.crashes.formats.base import UNKNOWN, Crash, Found, above, below, types_in
from faultcast.code.stacks.frames import TOP_LEVEL, Frame

MARKERS = (".php(", "{main}", "[internal function]")

_CALL = re.compile(
    r"#(?P<number>\d+) (?:\{main\}|"
    r"(?:(?P<file>.+?)\((?P<line>\d{1,9})\)|\[internal function\]): (?P<function>[^(]*))"
)
_THROWN = re.compile(r".* (?:in|at) (.+\.\w+):(\d{1,9})\)?$")
_HEADER = re.compile(r"(?:Uncaught |^Next | Next |\[object\] \()((?:\w+\\{1,2})*[A-Z]\w*)(?=:| in |\(code)")
_INCLUDES = ("include", "include_once", "require", "require_once")


def read(lines: Sequence[str], at: int) -> Found | None:
    if not _is_first(lines[at]):
        return None
    crash, end = _chain(lines, at)
    # On a terminal an error is both logged and displayed.
    if "PHP Fatal error:" in _header(lines, at) and (start := _next_trace(lines, end)) is not None:
        again, after = _chain(lines, start)
        if again == crash and "Fatal error:" in _header(lines, start).replace("PHP Fatal", ""):
            end = after
    return [crash], end


def frame(function: str, file: str, line: int) -> Frame:
    name = TOP_LEVEL if function in _INCLUDES else "" if "{closure" in function else function
    return Frame(name, file, line)


def _chain(lines: Sequence[str], at: int) -> tuple[Crash, int]:
    crash, end = _exception(lines, at)
    while (start := _next_trace(lines, end)) is not None:
        header = _header(lines, start)
        is_wrapper = header.startswith("Next ") or " Next " in header[:80]
        if not (is_wrapper or "[previous exception]" in header):
            break
        other, end = _exception(lines, start)
        crash = crash.wrapped_by(other.frames) if is_wrapper else other.wrapped_by(crash.frames)
    return crash, end


def _exception(lines: Sequence[str], at: int) -> tuple[Crash, int]:
    header = _header(lines, at)
    named = _HEADER.search(header)
    thrown = next(filter(None, map(_THROWN.match, above(lines, at)[:2])), None)
    file, line = (thrown[1], int(thrown[2])) if thrown else ("", 0)
    frames: list[Frame] = []
    while at < len(lines) and (call := _CALL.search(lines[at])) and int(call["number"]) == len(frames):
        frames.append(frame(call["function"] or TOP_LEVEL, file, line))
        file, line, at = call["file"] or "", int(call["line"] or 0), at + 1
    # A built-in function throws at its caller's line.
    is_built_in = len(frames) > 1 and frames[0][1:] == frames[1][1:]
    kind = named[1].replace("\\\\", "\\") if named else next(iter(types_in(header)), UNKNOWN)
    return Crash(kind, tuple(frames[is_built_in:])), at


def _is_first(line: str) -> bool:
    call = _CALL.search(line)
    return bool(call and call["number"] == "0")


def _next_trace(lines: Sequence[str], at: int) -> int | None:
    return next((position for position in below(lines, at) if _is_first(lines[position])), None)


def _header(lines: Sequence[str], at: int) -> str:
    for line in above(lines, at):
        if _CALL.search(line):
            break
        if _HEADER.search(line) or types_in(line):
            return line
    return ""
