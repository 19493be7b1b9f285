"""Go's panics, fatal errors and data races. Of a dump of all goroutines, only the one that failed counts."""

import re
from collections.abc import Sequence

from faultcast.code.crashes.formats.base import Crash, Found, above
from faultcast.code.stacks.frames import CLOSURE, Frame

MARKERS = ("\t/", " +0x", "goroutine ")

_PLACE = re.compile(r"(?:^|\s)(\S+\.(?:go|s|c)):(\d{1,9})(?: \+0x\w+)?(?: fp=.*)?$")
_CALL = re.compile(r"(?:^|\s)([\w./%~-]+(?:\.\(\*?\w+(?:\[\S*\])?\))?[\w.\[\]-]*)(?:\([^()]*\))?$")
_CLOSURE = re.compile(r"(?:\.(?:func|gowrap|deferwrap)|-range)\d.*")
_STANDARD = re.compile(
    r"(?:runtime|reflect|testing|sync|syscall|net|os|io|bufio|bytes|strings|strconv|fmt|log|sort|slices|maps|time"
    r"|context|regexp|math|encoding|crypto|database|text|html|compress|container|internal)[./]"
)
_FAULTS = (
    "nil pointer dereference", "index out of range", "slice bounds out of range", "integer divide by zero",
    "assignment to entry in nil map", "interface conversion", "concurrent map", "closed channel",
    "stack overflow", "out of memory", "deadlock", "DATA RACE",
)  # fmt: skip
"""The runtime's own words, which stand in for a type."""
_OTHER_STACK = re.compile(r"Previous \w+ at 0x|\) created at:")


def read(lines: Sequence[str], at: int) -> Found | None:
    start = at + 1 if "goroutine " in lines[at] and lines[at].endswith(":") else at - 1
    if start < 0 or not _is_frame(lines, start) or (start and _PLACE.search(lines[start - 1])):
        return None
    frames: list[Frame] = []
    end = start
    while _is_frame(lines, end) or (end < len(lines) and "frames elided" in lines[end]):
        call, place = _CALL.search(lines[end]), end + 1 < len(lines) and _PLACE.search(lines[end + 1])
        if call and place and "created by " not in lines[end]:
            if call[1] in ("panic", "runtime.gopanic"):
                frames = []  # Those were the deferred calls that recovered or logged it.
            elif not _STANDARD.match(call[1]):
                frames.append(frame(call[1], place[1], int(place[2])))
        end += 2 if place else 1
    if not frames or _is_bystander(lines, start):
        return [], end
    return [Crash(_type(lines, start), tuple(frames))], end


def frame(function: str, file: str, line: int) -> Frame:
    return Frame(_CLOSURE.sub(CLOSURE, function.rpartition("/")[2]), file, line)


def _is_frame(lines: Sequence[str], at: int) -> bool:
    if (
        at + 1 >= len(lines)
        or not (place := _PLACE.search(lines[at + 1]))
        or not place[1].endswith(("go", "s"))
    ):
        return False
    call = _CALL.search(lines[at])
    return "created by " in lines[at] or bool(call and ("." in call[1] or call[1] == "panic"))


def _is_bystander(lines: Sequence[str], start: int) -> bool:
    header, *earlier = above(lines, start)[:3] or [""]
    follows_another = any(map(_PLACE.search, earlier))
    is_waiting = "goroutine " in header and "[running" not in header
    return (follows_another and is_waiting) or bool(_OTHER_STACK.search(header))


def _type(lines: Sequence[str], start: int) -> str:
    for line in above(lines, start):
        if fault := next((fault for fault in _FAULTS if fault in line), None):
            return fault.lower()
        if "panic" in line or _PLACE.search(line):
            break
    return "panic"
