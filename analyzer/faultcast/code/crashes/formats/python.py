"""Python's tracebacks, with their causes and groups, and the stacks of `faulthandler`."""

import re
from collections.abc import Sequence

from faultcast.code.crashes.formats.base import UNKNOWN, Crash, Found, above, below
from faultcast.code.stacks.frames import TOP_LEVEL, Frame, checksum_of

MARKERS = ("(most recent call ", '", line ')

_HEADER, _GROUP = "Traceback (most recent call last):", "Exception Group Traceback"
_CAUSE, _CONTEXT = "was the direct cause of the following", "During handling of the above exception"
_FRAME = re.compile(r'File "(.+)", line (\d{1,9})(?:,? in (\S+))?$')
_TYPE = re.compile(r"((?:[\w<>]+\.)+\w+|_?[A-Z]\w*[a-z]\w*)(?::|$)")
_MEMBER = re.compile(r"\+-{16} (?:\d+|\.\.\.) -{16}$")
_FATAL = re.compile(r"Fatal Python error: (Segmentation fault|Aborted|Bus error|Illegal instruction)?")
_DEEPEST_GROUP = 20


def read(lines: Sequence[str], at: int) -> Found | None:
    if lines[at].endswith(_HEADER):
        crashes, end = _chain(lines, at, 0)
        return ([crash for crash in crashes if crash.frames], end) if end > at + 1 else None
    if lines[at].endswith("(most recent call first):") and "Thread 0x" not in lines[at]:
        return _fatal(lines, at)
    return None


def frame(function: str, file: str, line: int) -> Frame:
    """Lambdas and comprehensions have no name of their own."""
    return Frame("" if function.startswith("<") and function != TOP_LEVEL else function, file, line)


def is_raise(source_line: str) -> bool:
    """A handler that raises passes a failure on. One that fails otherwise has a bug of its own."""
    return not source_line.strip() or source_line.split()[0] == "raise"


def _chain(lines: Sequence[str], at: int, depth: int) -> Found:
    crashes: list[Crash] = []
    link = ""
    while True:
        is_group = _GROUP in lines[at]
        crash, source_line, at = _traceback(lines, at)
        members, at = _members(lines, at, depth) if is_group and depth < _DEEPEST_GROUP else ([], at)
        if crashes and not members and (_CAUSE in link or is_raise(source_line)):
            crashes = [earlier.wrapped_by(crash.frames) for earlier in crashes]
        else:
            crashes = [member.wrapped_by(crash.frames) for member in members] or [crash]
        following = _next(lines, at, (_CAUSE, _CONTEXT))
        header = None if following is None else _next(lines, following + 1, (_HEADER,))
        if following is None or header is None or header > following + 2:
            return crashes, at
        link, at = lines[following], header


def _traceback(lines: Sequence[str], at: int) -> tuple[Crash, str, int]:
    """Also the source of its innermost line, and where it ends."""
    frames: list[Frame] = []
    kind, source_line, margin, end = UNKNOWN, "", 0, at + 1
    while (at := at + 1) in below(lines, end) and not lines[at].endswith(_HEADER):
        if found := _FRAME.search(lines[at]):
            frames.append(frame(found[3] or TOP_LEVEL, found[1], int(found[2])))
            source_line, margin, end = "", max(found.start() - 2, 0), at + 1
        elif not frames:
            break
        elif named := _TYPE.match(lines[at], margin):
            kind, end = named[1], at + 1
            break
        elif not source_line:
            source_line = lines[at][margin:]
            frames[-1] = frames[-1]._replace(checksum=checksum_of(source_line))
    return Crash(kind, tuple(reversed(frames))), source_line, end


def _members(lines: Sequence[str], at: int, depth: int) -> Found:
    crashes: list[Crash] = []
    column = None
    while (start := _next(lines, at, ("+---------------- ",))) is not None and start + 1 < len(lines):
        rule = _MEMBER.search(lines[start])
        if not rule or column not in (None, rule.start()):
            break
        column, at = rule.start(), start + 1
        if lines[at].endswith(_HEADER):
            members, at = _chain(lines, at, depth + 1)
            crashes += members
        elif named := _TYPE.match(lines[at], column + 2):
            crashes.append(Crash(named[1], ()))
    return crashes, at


def _next(lines: Sequence[str], at: int, texts: tuple[str, ...]) -> int | None:
    """The next line that holds one of them, unless another exception starts first."""
    for position in below(lines, at):
        if any(text in lines[position] for text in texts):
            return position
        if lines[position].endswith(_HEADER) or _MEMBER.search(lines[position]):
            break
    return None


def _fatal(lines: Sequence[str], at: int) -> Found | None:
    frames: list[Frame] = []
    while (end := at + 1 + len(frames)) < len(lines) and (found := _FRAME.search(lines[end])):
        frames.append(frame(found[3] or TOP_LEVEL, found[1], int(found[2])))
    kind = next((found[1] for line in above(lines, at) if (found := _FATAL.search(line))), None)
    return ([Crash(kind or "fatal error", tuple(frames))], end) if frames else None
