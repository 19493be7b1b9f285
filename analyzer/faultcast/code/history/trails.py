"""Replaying edit scripts so that each line carries the changes made at its place."""

import functools
from array import array
from itertools import accumulate, chain
from typing import Protocol

import msgspec

from faultcast.code.history.credit import Authors
from faultcast.code.history.edits import CARRY, EDIT, INSERT, FileEdit, Piece, Script

# An event packs a commit's number, the lines it changed here, and one of these kinds.
CHANGED, WRITTEN, CUT_ABOVE, CUT_BELOW = range(4)
KIND_MASK, WEIGHT_SHIFT, WEIGHT_MASK, COMMIT_SHIFT = 3, 2, 0xFFFF, 18

Trail = tuple[int, ...]
_LONG_TRAIL = 64


def event(commit: int, lines: int, kind: int) -> int:
    return commit << COMMIT_SHIFT | min(lines, WEIGHT_MASK) << WEIGHT_SHIFT | kind


class PackedFile(msgspec.Struct, gc=False, array_like=True):
    """A file's trails as arrays: 32-bit counts for each line, and 64-bit events."""

    counts: bytes
    events: bytes
    changes: bytes
    former_paths: list[bytes]


class FileTrails(msgspec.Struct, gc=False):
    lines: list[Trail]
    """May be shorter than the file: later lines have no history."""
    changes: list[int]
    """One event for each commit that changed the file."""
    former_paths: list[bytes]

    def pack(self) -> PackedFile:
        return PackedFile(
            array("I", map(len, self.lines)).tobytes(),
            array("q", list(chain.from_iterable(self.lines))).tobytes(),
            array("q", self.changes).tobytes(),
            self.former_paths,
        )

    @classmethod
    def unpack(cls, packed: PackedFile) -> "FileTrails":
        events = tuple(array("q", packed.events))
        ends = list(accumulate(array("I", packed.counts)))
        lines = [events[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        return cls(lines, list(array("q", packed.changes)), list(packed.former_paths))


class Files(Protocol):
    def take(self, path: str | None) -> FileTrails: ...

    def put(self, path: str, trails: FileTrails) -> None: ...


def replay(script: Script, files: Files) -> None:
    before = [files.take(edit.old_path) for edit in script]
    for edit, trails in zip(script, before, strict=True):
        if edit.splices:
            last = edit.splices[-1]
            trails.lines += [()] * (last.start + last.removed + 1 - len(trails.lines))
    # Built apart first: a piece may read lines of any file as they were.
    contents = [[_lines_of(splice.pieces, before) for splice in edit.splices] for edit in script]
    for edit, trails, replacements in zip(script, before, contents, strict=True):
        if edit.new_path is None:
            continue
        lines = trails.lines
        for splice, (new, cuts) in zip(reversed(edit.splices), reversed(replacements), strict=True):
            lines[splice.start : splice.start + splice.removed] = new
            for offset, trail in cuts:
                place = max(splice.start + offset, 0)
                lines[place] = _shortened(lines[place] + trail)
        trails.changes += [event(commit, count, CHANGED) for commit, count in churn_of(edit).items()]
        if edit.old_path not in (None, edit.new_path):
            trails.former_paths.append(str(edit.old_path).encode("utf-8", "surrogateescape"))
        files.put(edit.new_path, trails)


def churn_of(edit: FileEdit) -> dict[int, int]:
    """Lines added and deleted in a file, by commit."""
    churn: dict[int, int] = {}
    for splice in edit.splices:
        for piece in splice.pieces:
            for commit in piece.commits:
                churn[commit] = churn.get(commit, 0) + piece.old + piece.new
    return churn


def _lines_of(pieces: list[Piece], before: list[FileTrails]) -> tuple[list[Trail], list[tuple[int, Trail]]]:
    """The trails of a splice's new lines, and what its deletions leave on the lines next to them."""
    lines: list[Trail] = []
    cuts: list[tuple[int, Trail]] = []
    for piece in pieces:
        kind = piece.kind
        if kind == INSERT:
            lines += [_mark(piece.commits, 1, WRITTEN)] * piece.new
            continue
        old = before[piece.file].lines[piece.start : piece.start + piece.old]
        if kind == EDIT:
            mark = _mark(piece.commits, 2, CHANGED)
            lines += [trail + mark for trail in old]
        elif kind == CARRY:
            lines += old if piece.old == piece.new else _reflowed(old, piece.new)
        else:
            side = CUT_BELOW if piece.joins_above else CUT_ABOVE
            # A deleted function takes its past with it; deleted statements leave theirs behind.
            past = () if piece.is_definition else [e & ~KIND_MASK | side for trail in old for e in trail]
            mark = (*past, *[event(commit, piece.old, side) for commit in piece.commits])
            cuts.append((len(lines) - piece.joins_above, mark))
    return lines, cuts


@functools.lru_cache(maxsize=256)
def _mark(commits: Authors, lines: int, kind: int) -> Trail:
    """Cached, so that all of a commit's lines share one."""
    return tuple(event(commit, lines, kind) for commit in commits)


def _reflowed(old: list[Trail], count: int) -> list[Trail]:
    lines: list[Trail] = [()] * count
    if count:
        for index, trail in enumerate(old):
            lines[index * count // len(old)] += trail
    return lines


def _shortened(trail: Trail) -> Trail:
    """Sum the events of one commit and kind."""
    if len(trail) < _LONG_TRAIL:
        return trail
    weights: dict[tuple[int, int], int] = {}
    for item in trail:
        key = (item >> COMMIT_SHIFT, item & KIND_MASK)
        weights[key] = weights.get(key, 0) + (item >> WEIGHT_SHIFT & WEIGHT_MASK)
    return tuple(event(commit, weight, kind) for (commit, kind), weight in weights.items())
