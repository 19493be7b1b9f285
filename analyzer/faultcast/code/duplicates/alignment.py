"""The stretches of two files whose tokens have the same shape, across a few lines that differ."""

import functools
from bisect import bisect_right
from collections.abc import Container, Iterator
from typing import NamedTuple

from faultcast.code.duplicates.tokens import WINDOW, Tokens

FEWEST_TOKENS = 45
MOST_COPIES, _MOST_PLACES = 50, 4
"""Of one window in one file, so many are each compared with so many in the other. More are a table's rows."""
_SKIPS = ((1, 1), (1, 0), (0, 1), (2, 1), (1, 2), (2, 0), (0, 2), (2, 2))
"""The lines that may differ on each side."""
_AFTER_A_GAP = 12
"""So many tokens have to agree again."""


class Stretch(NamedTuple):
    start: int
    end: int
    offset: int
    """How many tokens further on it is in the other file."""


class _Row:
    def __init__(self, shapes: bytes, line_starts: list[int]) -> None:
        self.shapes = shapes
        self.line_starts = line_starts
        """Of the lines that have tokens, and then the end."""
        self.openings = [*[shapes[at : at + _AFTER_A_GAP] for at in line_starts], b"", b""]
        """The tokens from each of those on. No skip leads past the last."""


class Shapes:
    """One file, ready to be compared in both directions."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.windows: dict[int, list[int]] = {}
        for shape, at in zip(tokens.shape_hashes, tokens.window_starts, strict=True):
            self.windows.setdefault(shape, []).append(at)

    @functools.cached_property
    def forward(self) -> _Row:
        return _Row(self.tokens.shapes, list(dict.fromkeys(self.tokens.starts)))

    @functools.cached_property
    def backward(self) -> _Row:
        shapes, starts = self.forward.shapes, self.forward.line_starts
        return _Row(shapes[::-1], [len(shapes) - at for at in reversed(starts)])


def alignments(one: Shapes, other: Shapes, lines: Container[int] | None) -> Iterator[list[Stretch]]:
    """Each has a window that starts on one of `lines`. Without them, a copy in one file follows its other."""
    seeds = []
    for shape in one.windows.keys() & other.windows.keys():
        ours, theirs = one.windows[shape], other.windows[shape]
        if lines is not None:
            ours = [at for at in ours if bisect_right(one.tokens.starts, at) in lines]
        is_table = min(len(ours), len(theirs)) > MOST_COPIES
        if not is_table and (one is not other or len(theirs) > 1):
            seeds += [(at, there - at) for at in ours[:MOST_COPIES] for there in theirs[:_MOST_PLACES]]
    ends: dict[int, int] = {}
    for at, offset in sorted(seeds):
        is_own = one is other and (abs(offset) < FEWEST_TOKENS or (offset > 0 and lines is None))
        if at < ends.get(offset, 0) or is_own:
            continue
        # In one file, a block must not run into its other.
        room = abs(offset) if one is other else len(one.forward.shapes)
        found = list(_follow(one.forward, other.forward, at, at + offset, room))
        ends |= {stretch.offset: stretch.end for stretch in found}
        size, other_size = len(one.forward.shapes), len(other.forward.shapes)
        room -= found[-1].end - at
        for start, end, back in _follow(
            one.backward, other.backward, size - at, other_size - at - offset, room
        ):
            found.insert(0, Stretch(size - end, size - start, other_size - size - back))
        if sum(end - start for start, end, _ in found) >= FEWEST_TOKENS:
            yield found


def _follow(one: _Row, other: _Row, at: int, there: int, room: int) -> Iterator[Stretch]:
    limit = at + room
    while True:
        length = min(_common_length(one.shapes, at, other.shapes, there), limit - at)
        yield Stretch(at, at + length, there - at)
        line = bisect_right(one.line_starts, at + length) - 1
        other_line = bisect_right(other.line_starts, there + length) - 1
        ours, theirs = one.openings, other.openings
        for skip, other_skip in _SKIPS:
            if (
                ours[line + skip] == theirs[other_line + other_skip]
                and len(ours[line + skip]) == _AFTER_A_GAP
            ):
                start, other_start = one.line_starts[line + skip], other.line_starts[other_line + other_skip]
                if at <= start < limit and start + _AFTER_A_GAP > at + length and other_start >= there:
                    at, there = start, other_start
                    break
        else:
            return


def _common_length(one: bytes, start: int, other: bytes, other_start: int) -> int:
    size = 4 * WINDOW
    while len(part := one[start : start + size]) == size and other.startswith(part, other_start):
        size *= 2
    size = min(size, len(one) - start, len(other) - other_start)
    ours, theirs = one[start : start + size], other[other_start : other_start + size]
    return size - ((int.from_bytes(ours) ^ int.from_bytes(theirs)).bit_length() + 7) // 8
