"""Folded stacks, `main;parse;read 12` on each line, as flame graphs are made from."""

import functools
import re
from collections import defaultdict

from faultcast.code.stacks.frames import Frame
from faultcast.code.traces.profiles.stacks import Stack
from faultcast.documents.model_error import ModelError, quoted

_LINE = re.compile(r"(?:(.*\S)\s+)?(\d{1,19}(?:\.\d+)?)")
_FILE = r"(?P<file>[^\s()][^()]*?\.\w{1,5}|<[^<>]*>)"
_LINES = r"(?::(?P<line>\d{1,9})(?::\d+)?)?"
_SPELLINGS = [
    re.compile(spelling)
    for spelling in (
        # py-spy and 0x
        rf"(?P<function>.*?) \({_FILE}{_LINES}\)",
        # rbspy
        rf"(?P<function>.*?) - {_FILE}{_LINES}",
        # Node under perf, where a mark tells how the function was compiled
        rf"(?:(?:JS|LazyCompile|Function|InterpretedFunction|Script):)?[*~^+]?(?P<function>\S*) {_FILE}"
        r":(?P<line>\d{1,9})(?::\d+)?",
        # Austin
        rf"{_FILE}:(?P<function>[^:]+):(?P<line>\d{{1,9}})",
    )
]
_DECORATION = re.compile(r"^\S*`|_\[[a-z0-9]\]$|\+0x[0-9a-f]+$|::h[0-9a-f]{16}$")
_LONGEST_FRAME = 600


def looks_folded(text: str) -> bool:
    """By the first lines, since a title may stand above the stacks."""
    return any(_LINE.fullmatch(line.strip()) for line in text.lstrip().split("\n", 20)[:20])


def read_folded(text: str) -> dict[Stack, float]:
    samples: dict[Stack, float] = defaultdict(float)
    frame_of = functools.cache(_frame)
    for number, line in enumerate(text.split("\n"), 1):
        if not (line := line.strip()) or line.startswith("#"):
            continue
        if not (match := _LINE.fullmatch(line)):
            raise ModelError(
                f"{quoted(line[-60:])} does not end in a space and a count. "
                "A line of folded stacks reads like `main;parse;read 12`.",
                f"line {number}",
            )
        samples[tuple(map(frame_of, (match[1] or "").split(";")))] += float(match[2])
    return samples


def _frame(text: str) -> Frame:
    text = _DECORATION.sub("", text.strip())
    for spelling in _SPELLINGS if len(text) <= _LONGEST_FRAME else ():
        if match := spelling.fullmatch(text):
            return Frame(match["function"], match["file"], int(match["line"] or 0))
    return Frame(text)
