"""The stack traces of the JVM, with their causes. What was suppressed on the way is no crash of its own."""

import re
from collections.abc import Sequence

from faultcast.code.crashes.formats.base import AT, UNKNOWN, Crash, Found, below, type_above, types_in
from faultcast.code.stacks.frames import CLOSURE, Frame

MARKERS = ("\tat ", "  at ")

_FRAME = re.compile(
    AT + r"(?:[\w.@-]*/){0,2}(?P<function>[^\s(]+)\("
    r"(?:(?P<file>[\w$-]+\.\w+)|Native Method|Unknown Source|SourceFile|<generated>|)"
    r"(?::(?P<line>-?\d{1,9}))?\)(?: ~?\[.*\])?$"
)
_OMITTED = re.compile(r"\s(?P<at>\.\.\.) \d+ (?:more|common frames omitted)$")
_LAMBDA = re.compile(r"lambda\$(\w+?)\$\d+|(\w+?)\$lambda[$-].*")


def read(lines: Sequence[str], at: int) -> Found | None:
    first = _FRAME.search(lines[at])
    if not first or lines[at].endswith("()") or (at and _FRAME.search(lines[at - 1])):
        return None
    crash, kind = Crash(UNKNOWN, ()), type_above(lines, at, _FRAME)
    while found := _in_stack(lines[at]):
        is_suppressed = found.start("at") > first.start("at")
        frames, at = _frames(lines, at)
        if not is_suppressed:
            crash = Crash(kind, (*frames, *crash.frames))
        if at == len(lines) or not ("Caused by: " in lines[at] or "Suppressed: " in lines[at]):
            break
        kind = next(iter(types_in(lines[at])), UNKNOWN)
        at = next((position for position in below(lines, at) if _in_stack(lines[position])), at)
    return [crash], at


def frame(function: str, file: str, line: int) -> Frame:
    """`file` has no folder, and the package tells it."""
    owner, _, method = function.rpartition(".")
    package, _, classes = owner.rpartition(".")
    names = [name for name in classes.split("$") if name and not name.isdigit()] or [""]
    closure = _LAMBDA.fullmatch(method)
    method = closure[1] or closure[2] if closure else method
    if method in ("<clinit>", "static"):
        name = ""
    else:
        name = ".".join([*names, names[-1] if method in ("<init>", "new") else method])
        name += CLOSURE if closure else ""
    path = f"{package.replace('.', '/')}/{file or names[0] + '.java'}".removeprefix("/")
    return Frame(name, path, max(line, 0) if file else 0)


def _in_stack(line: str) -> re.Match[str] | None:
    return _FRAME.search(line) or _OMITTED.search(line)


def _frames(lines: Sequence[str], at: int) -> tuple[list[Frame], int]:
    frames = []
    while at < len(lines) and (found := _in_stack(lines[at])):
        at += 1
        if found.re is _FRAME:
            frames.append(frame(found["function"], found["file"] or "", int(found["line"] or 0)))
    return frames, at
