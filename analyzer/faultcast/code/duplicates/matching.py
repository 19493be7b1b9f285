"""The blocks that two files share, and whether each is a copy or only has the same shape."""

import functools
import re
from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import msgspec

from faultcast.code.duplicates.alignment import FEWEST_TOKENS, Shapes, Stretch, alignments
from faultcast.code.duplicates.tokens import CASE, DECISIONS, IMPORT, LITERAL, NAME, Tokens
from faultcast.code.source.units import Function

_FEWEST_LINES, _FEWEST_SHAPES = 5, 4
_SMALL_BODY = 40
"""Tokens. A function with fewer does little more than pass a call on."""
_NO_STATEMENT = frozenset(b"@#})]" + bytes([LITERAL, CASE]))
_BRACKET = re.compile(rb"[][(){}]")
_OUTSIDE, _BARRED = -1, -2


class CopiedLines(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """The first and last line of a block in one file, and in the other."""

    start: int
    end: int
    other_start: int
    other_end: int
    renamed: bool
    """Some names or values differ."""
    is_substantial: bool
    """Long, intricate and alike enough to be worth a reviewer's time."""


class Code(Shapes):
    """One file's tokens and functions."""

    def __init__(self, tokens: Tokens, functions: Sequence[Function]) -> None:
        super().__init__(tokens)
        self.owners = [_OUTSIDE] * len(tokens.starts)
        """For each line, the first line of the outermost function that holds it."""
        for function in functions:
            if function.parent < 0:
                first, last = function.start_line, function.end_line
                self.owners[first : last + 1] = [_BARRED if function.is_test else first] * (last + 1 - first)

    @functools.cached_property
    def continuations(self) -> set[int]:
        """The lines that go on with parameters, arguments or data."""
        starts, shapes, found = self.tokens.starts, self.tokens.shapes, set()
        brackets: list[bytes] = []
        for line in range(1, len(starts)):
            if self.owners[line] == line:
                brackets.clear()
            elif brackets and brackets[-1] != b"{":
                found.add(line)
            for bracket in _BRACKET.findall(shapes, starts[line - 1], starts[line]):
                if bracket in b"([{":
                    brackets.append(bracket)
                elif brackets:
                    brackets.pop()
        return found

    def line_at(self, token: int) -> int:
        return bisect_right(self.tokens.starts, token)


class _Piece(NamedTuple):
    """The whole lines of an alignment that lie in one function, or between two."""

    numbers: list[int]
    lines: list[bytes]
    """The shapes of each."""
    stretches: list[Stretch]
    is_whole_function: bool


class _Likeness(NamedTuple):
    kept: float
    """The share of names and values that are the same in both."""
    is_consistent: bool
    """Nearly every name stands for one name of the other throughout."""


def copies_between(code: Code, other: Code, lines: Container[int] | None = None) -> list[CopiedLines]:
    """With `lines`, only those of the first file count."""
    runs = (
        run
        for stretches in alignments(code, other, lines)
        for run in _alike_runs(code, other, list(_pieces(code, stretches, lines)))
    )
    return [copy for run in runs if (copy := _judged(code, other, run))]


def _pieces(code: Code, stretches: list[Stretch], lines: Container[int] | None) -> Iterator[_Piece | None]:
    """None for what may not be in a copy. Imports, declarations, data and ends of functions are skipped."""
    starts, owners, shapes = code.tokens.starts, code.owners, code.tokens.shapes
    spans = [range(bisect_left(starts, start) + 1, code.line_at(end)) for start, end, _ in stretches]
    if sum(map(len, spans)) < _FEWEST_LINES:
        return
    rows = {
        n: row
        for span in spans
        for n in span
        if (row := shapes[starts[n - 1] : starts[n]]) and IMPORT not in row
    }
    for owner, group in groupby(
        sorted(rows), lambda n: owners[n] if lines is None or n in lines else _BARRED
    ):
        numbers = list(group)
        first, last, own = numbers[0], numbers[-1], [rows[n] for n in numbers]
        is_cut = first > owner or owners[last + 1 : last + 2] == [owner]
        if owner == _BARRED:
            yield None
        elif _decisions(own) >= 2 if owner == _OUTSIDE else not is_cut or sum(map(len, own)) >= _SMALL_BODY:
            low, high = starts[first - 1], starts[last]
            inside = [Stretch(max(start, low), min(end, high), offset) for start, end, offset in stretches]
            yield _Piece(
                numbers, own, [each for each in inside if each.start < each.end], owner >= 0 and not is_cut
            )


def _alike_runs(code: Code, other: Code, pieces: list[_Piece | None]) -> Iterator[list[_Piece]]:
    """Neighbouring functions that were copied together are one copy."""

    def is_alike(piece: _Piece | None) -> bool:
        if piece is None or len(pieces) == 1:
            return piece is not None
        kept, is_consistent = _likeness(code, other, [piece])
        return kept >= 0.5 or is_consistent

    return (list(filter(None, run)) for alike, run in groupby(pieces, is_alike) if alike)


def _likeness(code: Code, other: Code, run: Sequence[_Piece]) -> _Likeness:
    ours, theirs = code.tokens.values, other.tokens.values
    stretches = (stretch for piece in run for stretch in piece.stretches)
    sides = [(ours[start:end], theirs[start + offset : end + offset]) for start, end, offset in stretches]
    if all(one == two for one, two in sides):
        return _Likeness(1, True)
    pairs: set[tuple[int, int]] = set().union(*(zip(one, two, strict=True) for one, two in sides))
    operands = [pair for pair in pairs if pair[0] & 0xFF <= LITERAL]
    names = [pair for pair in operands if pair[0] & 0xFF == NAME]
    one_to_one = min(len({one for one, _ in names}), len({two for _, two in names}))
    kept = sum(one == two for one, two in operands) / (len(operands) or 1)
    return _Likeness(kept, one_to_one >= 0.9 * len(names))


def _judged(code: Code, other: Code, run: list[_Piece]) -> CopiedLines | None:
    lines = [line for piece in run for line in piece.lines]
    # A table or a list of assignments has many lines, and few shapes.
    variety = len({line for line in lines if len(line) > 1})
    if sum(map(len, lines)) < FEWEST_TOKENS or len(lines) < _FEWEST_LINES or variety < _FEWEST_SHAPES:
        return None
    kept, is_consistent = _likeness(code, other, run)
    is_intricate = _decisions(lines) >= 2 * len(run)
    is_renamed_copy = is_consistent and variety >= 6 and (is_intricate or (kept >= 0.25 and len(run) == 1))
    start, end = run[0].numbers[0], run[-1].numbers[-1]
    opening, closing = run[0].stretches[0], run[-1].stretches[-1]
    first, last = (
        other.line_at(opening.start + opening.offset),
        other.line_at(closing.end + closing.offset - 1),
    )
    is_overlapping = code is other and first <= end and start <= last
    if (
        not (kept >= 0.7 or is_renamed_copy)
        or other.owners[first] == _BARRED
        or is_overlapping
        or first > last
    ):
        return None
    # Parts of one function that differ in their names are most often the cases of a switch.
    are_cases = code is other and kept < 1 and code.owners[start] == code.owners[first]
    is_substantial = not are_cases and _is_substantial(code, run, kept)
    return CopiedLines(start, end, first, last, kept < 1, is_substantial)


def _is_substantial(code: Code, run: list[_Piece], kept: float) -> bool:
    """Functions that differ in many names have to earn it one by one: a row of them is often an interface."""
    bodies = [piece for piece in run if sum(map(len, piece.lines[1:])) >= _SMALL_BODY]
    is_verbatim = kept >= 0.9
    for pieces in [bodies] if is_verbatim else ([piece] for piece in bodies):
        lines = [pair for piece in pieces for pair in zip(piece.numbers, piece.lines, strict=True)]
        statements = [
            line
            for number, line in lines
            if len(line) > 2 and line[0] not in _NO_STATEMENT and number not in code.continuations
        ]
        fewest = 7 if _decisions([line for _, line in lines]) >= 2 else 10
        # Part of a function under other names is often an idiom, such as parsing an option.
        fewest += 0 if is_verbatim or pieces[0].is_whole_function else 3
        if len(set(statements)) >= fewest or (is_verbatim and len(statements) >= 15):
            return True
    return False


def _decisions(lines: list[bytes]) -> int:
    """Only at the start of a line, since the same words serve as names."""
    shapes = b"".join([line[:3] for line in lines])
    return len(shapes) - len(shapes.translate(None, DECISIONS))
