"""Ruby's backtraces, as the interpreter prints them with their causes, and as loggers list them."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from faultcast.code.crashes.formats.base import TYPE, UNKNOWN, Crash, Found, above, below
from faultcast.code.stacks.frames import CLOSURE, TOP_LEVEL, Frame

MARKERS = (":in ",)

_FRAME = re.compile(
    r"(?:^|\s)(?P<from>from )?(?P<file>\S+):(?P<line>\d{1,9}):in [`'](?P<label>[^']*)'(?P<more>:)?"
)
_OWN_TYPE = re.compile(r" \(([A-Z]\w*(?:::\w+)*)\)$")
_LOGGED_TYPE = re.compile(
    rf"\(({TYPE}|[A-Z]\w*(?:::\w+)+)\)$|(?:^|\s)({TYPE}|[A-Z]\w*(?:::\w+)+)(?: \(|:(?!:))"
)
_LABEL = re.compile(r"(?:(?:rescue|ensure) in |(?P<block>block (?:\(\d+ levels\) )?in ))*")


def read(lines: Sequence[str], at: int) -> Found | None:
    first = _FRAME.search(lines[at])
    if not first or first["from"] or "warning: " in lines[at][first.end() :][:12]:
        return None
    kind, found, at = _exception(lines, at, first)
    crash = Crash(kind, _frames(found))
    while first["more"] and at < len(lines) and (header := _FRAME.search(lines[at])) and header["more"]:
        kind, earlier, end = _exception(lines, at, header)
        if not _is_cause(earlier, found):
            break
        crash, found, at = Crash(kind, _frames(earlier)).wrapped_by(crash.frames), earlier, end
    return [crash], at


def frame(label: str, file: str, line: int) -> Frame:
    prefix = _LABEL.match(label)
    assert prefix
    name = label[prefix.end() :]
    if name.startswith("<"):
        return Frame("" if prefix["block"] else TOP_LEVEL, file, line)
    return Frame(name + CLOSURE * bool(prefix["block"]), file, line)


def _exception(lines: Sequence[str], at: int, first: re.Match[str]) -> tuple[str, list[re.Match[str]], int]:
    found, end = [first], at + 1
    if first["more"]:
        named = _OWN_TYPE.search(lines[at])
        after_message = next((n for n in below(lines, end) if _FRAME.search(lines[n])), None)
        if after_message is not None and "from " in lines[after_message]:
            end = after_message
    else:
        named = next(filter(None, map(_LOGGED_TYPE.search, above(lines, at))), None)
    while end < len(lines):
        following = _FRAME.search(lines[end])
        if following and not following["more"]:
            found.append(following)
        elif not lines[end].endswith(" levels..."):
            break
        end += 1
    return next(filter(None, named.groups())) if named else UNKNOWN, found, end


def _frames(found: Sequence[re.Match[str]]) -> tuple[Frame, ...]:
    """A method that is written in C is listed at its caller's line."""
    frames = [frame(each["label"], each["file"], int(each["line"])) for each in found]
    return tuple(
        own
        for own, caller in zip_longest(frames, frames[1:])
        if caller is None or own[1:] != caller[1:] or own.function.endswith(CLOSURE)
    )


def _is_cause(earlier: Sequence[re.Match[str]], wrapper: Sequence[re.Match[str]]) -> bool:
    """Nothing marks a cause, so it looks like the next crash. But it passed the method that rescued it."""
    if [each[0] for each in earlier] == [each[0] for each in wrapper]:
        return False
    return any(each["label"].startswith("rescue in ") for each in wrapper) or any(
        each["label"] == wrapper[0]["label"] and each["file"] == wrapper[0]["file"] for each in earlier[1:]
    )
