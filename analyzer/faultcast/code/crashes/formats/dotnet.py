"""The stack traces of .NET, which prints the frames of the innermost exception first."""

import re
from collections.abc import Sequence

from faultcast.code.crashes.formats.base import AT, UNKNOWN, Crash, Found, above, types_in
from faultcast.code.stacks.frames import CLOSURE, TOP_LEVEL, Frame

MARKERS = ("  at ",)

_FRAME = re.compile(
    AT + r"(?P<function>[^\s(]*[._][^\s(]*)\([^()]*\)(?:\+MoveNext\(\))?"
    r"(?: in (?P<file>.+):line (?P<line>\d{1,9}))?(?:<---)*$"
)
_SEAM = "--- End of "
_GENERATED = re.compile(r"(?:<>c\w*[.+])?<+(?P<method>[\w.]+)>\$?(?:g__(?P<local>\w+)|(?P<lambda>b__))?.*")


def read(lines: Sequence[str], at: int) -> Found | None:
    if not _FRAME.search(lines[at]) or (at and _in_stack(lines[at - 1])):
        return None
    header, frames = _header(lines, at), []
    while at < len(lines) and _in_stack(lines[at]):
        if found := _FRAME.search(lines[at]):
            frames.append(frame(found["function"], found["file"] or "", int(found["line"] or 0)))
        at += 1
    if "(Inner Exception #0)" in header:  # .NET Framework prints a group's first member twice.
        return [], at
    return [Crash(next(iter(types_in(header.rpartition("--->")[2])), UNKNOWN), tuple(frames))], at


def frame(function: str, file: str, line: int) -> Frame:
    """The compiler wraps the name of an async method, or of one that holds a lambda, in its own."""
    if "<Main>$" in function and "g__" not in function:
        return Frame(TOP_LEVEL, file, line)
    if made := _GENERATED.search(function):
        function = (
            function[: made.start()] + (made["local"] or made["method"]) + CLOSURE * bool(made["lambda"])
        )
    function = re.sub(r"`\d+", "", function).replace("+", ".")
    function = re.sub(r"(\w+)\.\.c?ctor", r"\1.\1", function)
    return Frame(re.sub(r"\.[gs]et_(\w+)$", r".\1", function), file, line)


def _in_stack(line: str) -> bool:
    return _SEAM in line or bool(_FRAME.search(line))


def _header(lines: Sequence[str], at: int) -> str:
    for line in above(lines, at):
        if _in_stack(line):
            break
        if types_in(line):
            return line
    return ""
