"""The reports of ASan, LSan, MSan, TSan and UBSan. The first stack is the fault's; the others explain it."""

import re
from collections.abc import Sequence

from faultcast.code.crashes.formats.base import Crash, Found, below
from faultcast.code.stacks.frames import Frame

MARKERS = ("Sanitizer: ", ": runtime error: ", "Direct leak of ", "   #")

_REPORT = re.compile(r"(?:ERROR|WARNING): (?!Leak)\w+Sanitizer: (?:attempting )?(data race|[\w-]+)")
_UNDEFINED = re.compile(r"(?:^|\s)(\S+):(\d{1,9}):\d+: runtime error: ")
_FRAME = re.compile(
    r"#(?P<number>\d+) +(?:0x[0-9a-f]+ +(?:in )?)?(?P<function>.*?)"
    r"(?: (?P<file>\S+\.\w+)(?::(?P<line>\d{1,9})(?::\d+)?)?| <null>)?"
    r"(?: *\(\S+\+0x[0-9a-f]+\))?(?: \(BuildId: \w+\))?$"
)
_CLONE = re.compile(r"\.(?:part|isra|constprop|cold|lto_priv)\b.*")


def read(lines: Sequence[str], at: int) -> Found | None:
    if undefined := _UNDEFINED.search(lines[at]):
        frames, end = _stack(lines, at + 1, 4)
        return [Crash("undefined-behavior", frames or (Frame("", undefined[1], int(undefined[2])),))], end
    report = _REPORT.search(lines[at])
    if not report and "Direct leak of " not in lines[at]:
        return None
    frames, end = _stack(lines, at + 1, 8)
    return ([Crash(report[1] if report else "memory-leak", frames)], end) if frames else None


def frame(function: str, file: str, line: int) -> Frame:
    is_lambda = "{lambda" in function or "'lambda" in function or function.startswith("operator()")
    return Frame("" if is_lambda else _CLONE.sub("", function), file, line)


def _stack(lines: Sequence[str], at: int, within: int) -> tuple[tuple[Frame, ...], int]:
    """The one that starts within so many lines."""
    frames: list[Frame] = []
    for start in below(lines, at)[:within]:
        if _UNDEFINED.search(lines[start]) or _REPORT.search(lines[start]):
            break
        while (end := start + len(frames)) < len(lines) and (found := _FRAME.search(lines[end])):
            if int(found["number"]) != len(frames):
                break
            frames.append(frame(found["function"], found["file"] or "", int(found["line"] or 0)))
        if frames:
            return tuple(frames), end
    return (), at
