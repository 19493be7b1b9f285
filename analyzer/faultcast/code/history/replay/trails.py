"""A line's trail: the marks of the commits that changed the code at its place."""

import functools
from array import array
from collections.abc import Container
from itertools import accumulate, chain

import msgspec

from faultcast.code.history.git.repository import encode_path
from faultcast.code.history.mining.credit import Authors
from faultcast.code.history.mining.edits import (
    CARRY,
    DELETE,
    EDIT,
    INSERT,
    FileEdit,
    Piece,
    Script,
    Splice,
    rewritten_lines,
)
from faultcast.code.history.replay.following import follow

# A mark packs a commit's number, the lines it changed here, two flags, and one of these kinds.
CHANGED, WRITTEN, CUT_ABOVE, CUT_BELOW = range(4)
SPACING = 4
"""The commit changed only the spacing, and takes no blame."""
INHERITED = 8
"""Copied from the line that this one was split from. Blame reads it; counts of changes skip it."""
KIND_MASK, WEIGHT_SHIFT, WEIGHT_MASK, COMMIT_SHIFT = 3, 4, 0xFFFF, 20
NO_WRITER = CUT_ABOVE | SPACING
"""A mark with either of these bits did not write its line."""

Trail = tuple[int, ...]
_LONG_TRAIL = 64


def mark(commit: int, lines: int, kind: int) -> int:
    return commit << COMMIT_SHIFT | min(lines, WEIGHT_MASK) << WEIGHT_SHIFT | kind


def writer_of(trail: Trail) -> int:
    """The commit that last wrote the line, or -1."""
    return max([item for item in trail if not item & NO_WRITER], default=-1) >> COMMIT_SHIFT


class PackedFile(msgspec.Struct, gc=False, array_like=True):
    """A file's trails as arrays: 32-bit counts for each line, and 64-bit marks."""

    counts: bytes
    marks: bytes
    changes: bytes
    former_paths: list[bytes]


class FileTrails(msgspec.Struct, gc=False):
    lines: list[Trail]
    """May be shorter than the file: later lines have no history."""
    changes: list[int]
    """One mark for each commit that changed the file."""
    former_paths: list[bytes]

    def pack(self) -> PackedFile:
        return PackedFile(
            array("I", map(len, self.lines)).tobytes(),
            array("q", list(chain.from_iterable(self.lines))).tobytes(),
            array("q", self.changes).tobytes(),
            list(self.former_paths),
        )

    @classmethod
    def unpack(cls, packed: PackedFile) -> "FileTrails":
        marks = tuple(array("q", packed.marks))
        ends = list(accumulate(array("I", packed.counts)))
        lines = [marks[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        return cls(lines, list(array("q", packed.changes)), list(packed.former_paths))


class Trails:
    """Of many files, each unpacked only while it is being changed."""

    def __init__(self, packed: dict[bytes, PackedFile] | None = None) -> None:
        self._packed = packed or {}
        self._open: dict[bytes, FileTrails] = {}

    def file(self, path: str) -> PackedFile | None:
        key = encode_path(path)
        if key in self._open:
            self._packed[key] = self._open.pop(key).pack()
        return self._packed.get(key)

    def take(self, path: str | None) -> FileTrails:
        key = encode_path(path or "")
        if key in self._packed:
            return FileTrails.unpack(self._packed.pop(key))
        return self._open.pop(key, None) or FileTrails([], [], [])

    def put(self, path: str, trails: FileTrails | PackedFile) -> None:
        key = encode_path(path)
        if isinstance(trails, FileTrails):
            self._packed.pop(key, None)
            self._open[key] = trails
        else:
            self._open.pop(key, None)
            self._packed[key] = trails

    def pack(self) -> dict[bytes, PackedFile]:
        """A snapshot. Files stay unpacked, so that the replay can go on."""
        return {**self._packed, **{key: trails.pack() for key, trails in self._open.items()}}

    def replay(self, script: Script, fixes: Container[int] = ()) -> list[tuple[int, int]]:
        """Gives (commit, writer) for each line of code that one of `fixes` rewrote or removed."""
        files = [self.take(edit.old_path) for edit in script]
        before = [trails.lines for trails in files]
        blamed = [
            (piece.commits[0], writer_of(before[piece.file][line]))
            for piece, line in (rewritten_lines(script, fixes) if fixes else ())
            if line < len(before[piece.file])
        ]
        follow(script, before, (), _rewrite)
        for edit, trails in zip(script, files, strict=True):
            if edit.new_path is not None:
                trails.changes += [mark(commit, count, CHANGED) for commit, count in _churn(edit).items()]
                if edit.old_path is not None and edit.old_path != edit.new_path:
                    trails.former_paths.append(encode_path(edit.old_path))
                self.put(edit.new_path, trails)
        return [pair for pair in blamed if pair[1] >= 0]


def _churn(edit: FileEdit) -> dict[int, int]:
    """Lines added and deleted in a file, by commit."""
    churn: dict[int, int] = {}
    for splice in edit.splices:
        for piece in splice.pieces:
            for commit in piece.commits:
                churn[commit] = churn.get(commit, 0) + piece.old + piece.new
    return churn


def _rewrite(splice: Splice, file: int, before: list[list[Trail]]) -> list[Trail]:
    lines: list[Trail] = []
    cuts: list[tuple[int, Trail]] = []
    for piece in splice.pieces:
        kind = piece.kind
        if kind == INSERT:
            lines += [_marks(piece.commits, 1, WRITTEN)] * piece.new
            continue
        old = before[piece.file][piece.start : piece.start + piece.old]
        if kind == CARRY:
            lines += old if piece.old == piece.new else _reflowed(old, piece.new)
        elif kind == DELETE:
            cuts.append((len(lines) - piece.joins_above, _cut(piece, old)))
        else:
            marks = _marks(piece.commits, 2, CHANGED if kind == EDIT else CHANGED | SPACING)
            lines += [trail + marks for trail in old]
    for offset, trail in cuts:
        # A deletion leaves its trail on the line next to it, which may lie outside the splice.
        holder, place = lines, offset if splice.start else max(offset, 0)
        if not 0 <= place < len(lines):
            holder, place = before[file], splice.start + (-1 if place < 0 else splice.removed)
        holder[place] = _shortened(holder[place] + trail)
    return lines


def _cut(piece: Piece, old: list[Trail]) -> Trail:
    """A deleted function takes its past with it; deleted statements leave theirs behind."""
    side = CUT_BELOW if piece.joins_above else CUT_ABOVE
    past = () if piece.is_definition else [item & ~KIND_MASK | side for trail in old for item in trail]
    return (*past, *[mark(commit, piece.old, side) for commit in piece.commits])


@functools.lru_cache(maxsize=256)
def _marks(commits: Authors, lines: int, kind: int) -> Trail:
    """Cached, so that all of a commit's lines share one."""
    return tuple(mark(commit, lines, kind) for commit in commits)


def _reflowed(old: list[Trail], count: int) -> list[Trail]:
    lines: list[Trail] = [()] * count
    if count and old:
        for index, trail in enumerate(old):
            lines[index * count // len(old)] += trail
        for index in range(count if count > len(old) else 0):
            if not lines[index] and (writer := writer_of(old[index * len(old) // count])) >= 0:
                lines[index] = _marks((writer,), 0, INHERITED)
    return lines


def _shortened(trail: Trail) -> Trail:
    """Sum the marks of one commit and kind."""
    if len(trail) < _LONG_TRAIL:
        return trail
    weights: dict[int, int] = {}
    for item in trail:
        key = item & ~(WEIGHT_MASK << WEIGHT_SHIFT)
        weights[key] = weights.get(key, 0) + (item >> WEIGHT_SHIFT & WEIGHT_MASK)
    return tuple(key | min(weight, WEIGHT_MASK) << WEIGHT_SHIFT for key, weight in weights.items())
