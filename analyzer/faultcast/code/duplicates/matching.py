"""The blocks that two files share, and whether each is a copy or only has the same shape."""

import functools
import re
from bisect import bisect_right
from collections.abc import Container, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import msgspec

from faultcast.code.duplicates.tokens import DECISIONS, LITERAL, NAME, WINDOW, Tokens
from faultcast.code.source.units import Function

_FEWEST_TOKENS, _FEWEST_LINES, _FEWEST_SHAPES = 50, 5, 4
_MOST_COPIES, _MOST_PLACES = 50, 4
"""Of one window in one file, so many are each compared with so many in the other. More are a table's rows."""
_NO_STATEMENT = frozenset(b"@#})]" + bytes([LITERAL]))
_BRACKET = re.compile(rb"[][(){}]")
_OUTSIDE, _BARRED = -1, -2


class Copy(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """The first and last line of a block in one file, and in the other."""

    start: int
    end: int
    other_start: int
    other_end: int
    renamed: bool
    """Some names or values differ."""
    is_substantial: bool
    """Long, intricate and alike enough to be worth a reviewer's time."""


class Code:
    """One file's tokens and functions."""

    def __init__(self, tokens: Tokens, functions: Sequence[Function]) -> None:
        self.tokens, self._functions = tokens, functions

    @functools.cached_property
    def windows(self) -> dict[int, list[int]]:
        places: dict[int, list[int]] = {}
        for shape, at in zip(self.tokens.shape_hashes, self.tokens.window_starts, strict=True):
            places.setdefault(shape, []).append(at)
        return places

    @functools.cached_property
    def owners(self) -> list[int]:
        """For each line, the first line of the outermost function that holds it."""
        owners = [_OUTSIDE] * len(self.tokens.starts)
        for function in self._functions:
            if function.parent < 0:
                first, last = function.start_line, function.end_line
                owners[first : last + 1] = [_BARRED if function.is_test else first] * (last + 1 - first)
        return owners

    def line_at(self, token: int) -> int:
        return bisect_right(self.tokens.starts, token)


class _Likeness(NamedTuple):
    kept: float
    """The share of names and values that are the same in both."""
    is_consistent: bool
    """Nearly every name stands for one name of the other throughout."""


class _Piece(NamedTuple):
    """The part of a match that lies in one function, or between two."""

    first: int
    last: int
    start: int
    end: int
    """Lines, then tokens."""
    is_logic: bool
    """Imports, declarations and data are not."""
    is_fragment: bool


def copies_between(code: Code, other: Code, lines: Container[int] | None = None) -> list[Copy]:
    """With `lines`, only those of the first file count. Without, a copy in one file follows its other."""
    found = []
    for start, end, offset in _same_shapes(code, other, lines):
        for run in _alike_runs(code, other, _pieces(code, start, end, lines), offset):
            if copy := _judged(code, other, run, offset):
                found.append(copy)
    return found


def _same_shapes(code: Code, other: Code, lines: Container[int] | None) -> Iterator[tuple[int, int, int]]:
    """Each longest run of tokens with the same shape, and how much further on it is in the other."""
    seeds = []
    for shape in code.windows.keys() & other.windows.keys():
        ours, theirs = code.windows[shape], other.windows[shape][:_MOST_PLACES]
        if lines is not None:
            ours = [at for at in ours if code.line_at(at) in lines]
        seeds += [(at, there - at) for at in ours[:_MOST_COPIES] for there in theirs]
    ends: dict[int, int] = {}
    for at, offset in sorted(seeds):
        is_own = code is other and (abs(offset) < _FEWEST_TOKENS or (offset > 0 and lines is None))
        if at >= ends.get(offset, 0) and not is_own:
            length = _common_length(code.tokens.shapes, at, other.tokens.shapes, at + offset)
            length = min(length, abs(offset)) if code is other else length
            ends[offset] = at + length
            if length >= _FEWEST_TOKENS:
                yield at, at + length, offset


def _common_length(one: bytes, start: int, other: bytes, other_start: int) -> int:
    size = 4 * WINDOW
    while len(part := one[start : start + size]) == size and part == other[other_start : other_start + size]:
        size *= 2
    size = min(size, len(one) - start, len(other) - other_start)
    ours, theirs = one[start : start + size], other[other_start : other_start + size]
    return size - ((int.from_bytes(ours) ^ int.from_bytes(theirs)).bit_length() + 7) // 8


def _pieces(code: Code, start: int, end: int, lines: Container[int] | None) -> Iterator[_Piece | None]:
    """Of whole lines. None for what may not be part of a copy."""
    starts, owners, shapes = code.tokens.starts, code.owners, code.tokens.shapes
    whole = [n for n in range(code.line_at(start), code.line_at(end)) if starts[n] > starts[n - 1]]
    for owner, group in groupby(whole, lambda n: owners[n] if lines is None or n in lines else _BARRED):
        first, *rest = group
        last = rest[-1] if rest else first
        span = starts[first - 1], starts[last]
        is_logic = owner >= 0 or _decisions(shapes[span[0] : span[1]]) >= 2
        is_cut = owner >= 0 and (first > owner or owners[last + 1 : last + 2] == [owner])
        is_fragment = is_cut and span[1] - span[0] < WINDOW
        yield None if owner == _BARRED else _Piece(first, last, *span, is_logic, is_fragment)


def _alike_runs(
    code: Code, other: Code, pieces: Iterator[_Piece | None], offset: int
) -> Iterator[list[_Piece]]:
    """Neighbouring functions that were copied together are one copy."""
    run: list[_Piece] = []
    for piece in pieces:
        if piece and (not piece.is_logic or piece.is_fragment):
            continue
        likeness = piece and _likeness(code, other, [piece], offset)
        if piece and likeness and (likeness.kept >= 0.5 or likeness.is_consistent):
            run.append(piece)
        elif run:
            yield run
            run = []
    if run:
        yield run


def _likeness(code: Code, other: Code, run: Sequence[_Piece], offset: int) -> _Likeness:
    ours, theirs = code.tokens.values, other.tokens.values
    pairs: set[tuple[int, int]] = set()
    for piece in run:
        there = theirs[piece.start + offset : piece.end + offset]
        pairs.update(zip(ours[piece.start : piece.end], there, strict=True))
    operands = [pair for pair in pairs if pair[0] & 0xFF in (NAME, LITERAL)]
    names = [pair for pair in operands if pair[0] & 0xFF == NAME]
    one_to_one = min(len({one for one, _ in names}), len({two for _, two in names}))
    kept = sum(one == two for one, two in operands) / (len(operands) or 1)
    return _Likeness(kept, one_to_one >= 0.9 * len(names))


def _judged(code: Code, other: Code, run: list[_Piece], offset: int) -> Copy | None:
    starts, shapes = code.tokens.starts, code.tokens.shapes
    spans = ((starts[n - 1], starts[n]) for piece in run for n in range(piece.first, piece.last + 1))
    lines = [shapes[start:end] for start, end in spans if end > start]
    tokens, decisions = sum(map(len, lines)), _decisions(b"".join(lines))
    # A table or a list of assignments has many lines, and few shapes.
    variety = len({line for line in lines if len(line) > 1})
    if tokens < _FEWEST_TOKENS or len(lines) < _FEWEST_LINES or variety < _FEWEST_SHAPES:
        return None
    kept, is_consistent = _likeness(code, other, run, offset)
    is_intricate = decisions >= 2 * len(run) and variety >= 6
    if kept < 0.7 and not (is_consistent and is_intricate):
        return None
    first, last = other.line_at(run[0].start + offset), other.line_at(run[-1].end + offset - 1)
    if other.owners[first] == _BARRED:
        return None
    statements = list(_statements(lines))
    is_varied = len(set(statements)) >= (7 if is_intricate else 10)
    # A row of tiny functions most often fulfils an interface.
    has_body = any(starts[piece.last] - starts[piece.first] >= WINDOW for piece in run)
    is_substantial = has_body and (is_varied or (len(statements) >= 15 and kept >= 0.85))
    return Copy(run[0].first, run[-1].last, first, last, kept < 1, is_substantial)


def _statements(lines: list[bytes]) -> Iterator[bytes]:
    """The lines that start one, rather than go on with parameters, arguments or data."""
    brackets: list[bytes] = []
    for line in lines:
        if len(line) > 1 and line[0] not in _NO_STATEMENT and brackets[-1:] in ([], [b"{"]):
            yield line
        for bracket in _BRACKET.findall(line):
            if bracket in b"([{":
                brackets.append(bracket)
            elif brackets:
                brackets.pop()


def _decisions(shapes: bytes) -> int:
    return len(shapes) - len(shapes.translate(None, DECISIONS))
