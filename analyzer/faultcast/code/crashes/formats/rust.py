"""Rust's panics, with a backtrace or without."""

import re
from collections.abc import Sequence

from faultcast.code.crashes.formats.base import Crash, Found, below
from faultcast.code.stacks.frames import CLOSURE, Frame

MARKERS = ("panicked at ", "tack backtrace:", "  at ", " core::", " std::")

_BACKTRACE = ("stack backtrace:", "Stack backtrace:")
_PLACE = re.compile(r"(?:^|\s)(?:at )?(\S+\.\w+):(\d{1,9})(?::\d+)?:?$")
_CALL = re.compile(r"(?:^|\s)\d+: +(?:0x[0-9a-f]+ - )?(\S.*)$")
_HASH = re.compile(r"::h[0-9a-f]{16}$|\[[0-9a-f]+\]")
_TRAIT = re.compile(r"^<(?:&(?:mut )?)?([\w:]+).*?>(?=::)")
_CLOSURE = re.compile(r"::\{\{?(?:closure|async).*")


def read(lines: Sequence[str], at: int) -> Found | None:
    if lines[at].endswith(_BACKTRACE):  # As anyhow prints an error.
        frames, end = _backtrace(lines, at + 1)
        return ([Crash("error", tuple(frames))], end) if frames else None
    if "panicked at " not in lines[at]:
        return None
    place, frames, end = None, [], at + 1
    for position in below(lines, at):
        if position > at and "panicked at " in lines[position]:
            break
        # Before Rust 1.73 the place follows the message.
        place = place or _PLACE.search(lines[position])
        if lines[position].endswith(_BACKTRACE):
            frames, end = _backtrace(lines, position + 1)
            break
    if place and not any(own.file.endswith(place[1]) and own.line == int(place[2]) for own in frames):
        frames.insert(0, Frame("", place[1], int(place[2])))
    else:
        # The frames above the place are those of the panic's hook.
        frames = frames[
            next((n for n, own in enumerate(frames) if place and own.file.endswith(place[1])), 0) :
        ]
    return ([Crash("panic", tuple(frames))], end) if frames else None


def frame(function: str, file: str, line: int) -> Frame:
    return Frame(_CLOSURE.sub(CLOSURE, _TRAIT.sub(r"\1", _HASH.sub("", function))), file, line)


def _backtrace(lines: Sequence[str], at: int) -> tuple[list[Frame], int]:
    frames: list[Frame] = []
    while at < len(lines):
        if (
            frames
            and "at " in lines[at]
            and (place := _PLACE.search(lines[at]))
            and "panicked" not in lines[at]
        ):
            frames[-1] = frames[-1]._replace(file=place[1], line=int(place[2]))
        elif call := _CALL.search(lines[at]):
            frames.append(frame(call[1], "", 0))
        else:
            break
        at += 1
    return frames, at
