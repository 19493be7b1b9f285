"""Respelling valid code that a grammar rejects as something that it takes. Every byte keeps its place."""

import re
from bisect import bisect_left
from collections.abc import Callable

from faultcast.code.source.syntax import Repair, Span

Respelling = Callable[[bytes], bytes]
"""Gives as many bytes as it gets."""
_REACH_BYTES = 400
"""How far from an error a match may begin or end."""


def near_errors(*rules: tuple[bytes, Respelling]) -> Repair:
    """Respell each group of each pattern, on the lines of errors and the lines next to them.

    Patterns are compiled when first used, since few files need them.
    """

    def repair(source: bytes, errors: list[Span]) -> bytes:
        text = bytearray(source)
        regions = _merged(sorted(_widened(source, *error) for error in errors))
        starts = [start for start, _ in regions]
        windows = _merged([(max(0, start - _REACH_BYTES), end + _REACH_BYTES) for start, end in regions])
        for pattern, respell in rules:
            search = re.compile(pattern).finditer
            for match in [match for window in windows for match in search(text, *window)]:
                before = bisect_left(starts, match.end())
                if before and regions[before - 1][1] > match.start():
                    for start, end in map(match.span, range(1, match.re.groups + 1)):
                        if start < end:
                            text[start:end] = respell(bytes(text[start:end]))
        return bytes(text)

    return repair


def _merged(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in spans:
        if merged and start <= merged[-1][1]:
            start, end = merged[-1][0], max(end, merged.pop()[1])
        merged.append((start, end))
    return merged


def _widened(source: bytes, start: int, end: int) -> Span:
    for _ in range(2):
        start = max(0, source.rfind(b"\n", 0, start))
        end = source.find(b"\n", end) + 1 or len(source)
    return start, end


def as_name(text: bytes) -> bytes:
    """One identifier, which is no keyword."""
    return b"_" + re.sub(rb"\W", b"_", text[1:])


def written(word: bytes) -> Respelling:
    return lambda text: word.ljust(len(text))[: len(text)]
