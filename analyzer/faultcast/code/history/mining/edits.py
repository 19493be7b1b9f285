"""Turning patches into edit scripts: where each new line came from, and who changed it.

A script says nothing of functions, so no old version of a file is ever parsed.
"""

from collections.abc import Container, Iterator
from operator import eq

import msgspec

from faultcast.code.history.git.patches import Patch
from faultcast.code.history.mining.credit import Authors, Credit
from faultcast.code.history.mining.lines import (
    continues_block,
    count_code,
    inert_lines,
    keys_of,
    only_comments,
    only_reformats,
    opens_definition,
)
from faultcast.code.history.mining.moves import OpenHunk, find_moves

CARRY, EDIT, INSERT, DELETE, RESPACE = range(5)


class Piece(msgspec.Struct, gc=False, array_like=True, omit_defaults=True):
    """`old` lines of a file from `start` on became `new` lines.

    CARRY moves or reformats them. EDIT changes them one for one. RESPACE changes only their spacing,
    which counts in a bug fix alone: there, indentation or a space in a string can be the fix.
    """

    kind: int
    file: int
    """Position, in the script, of the file that the old lines were in."""
    start: int
    old: int
    new: int
    commits: Authors = ()
    code: int = 0
    """How many of the new lines can take blame."""
    inert: bytes = b""
    """1 for each old line that cannot. Empty if all can."""
    joins_above: bool = False
    """The lines end a Python block, so they belong to the line above whatever follows."""
    is_definition: bool = False
    is_comment: bool = False


class Splice(msgspec.Struct, gc=False, array_like=True):
    start: int
    removed: int
    pieces: list[Piece]


class FileEdit(msgspec.Struct, gc=False, array_like=True):
    old_path: str | None
    new_path: str | None
    splices: list[Splice]


Script = list[FileEdit]


def build_script(patches: list[Patch], credit: Credit) -> Script:
    script = [FileEdit(patch.old_path, patch.new_path, []) for patch in patches]
    blocks: list[tuple[OpenHunk, Splice]] = []
    for file, patch in enumerate(patches):
        for hunk in patch.hunks:
            old, new = len(hunk.removed), len(hunk.added)
            splice = Splice(hunk.start, old, [])
            script[file].splices.append(splice)
            removed, added = keys_of(hunk.removed), keys_of(hunk.added)
            if not only_reformats(removed, added):
                block = OpenHunk(
                    file, hunk.start, hunk.removed, hunk.added, removed, added, bytearray(old), []
                )
                blocks.append((block, splice))
            elif credit.for_spacing and old == new and _spacing_differs(hunk.removed, hunk.added):
                splice.pieces.append(Piece(RESPACE, file, hunk.start, old, new, credit.for_spacing))
            else:
                splice.pieces.append(Piece(CARRY, file, hunk.start, old, new))
    blocks = _without_rewrapped_neighbours(blocks)
    if len(blocks) > 1 or (blocks and len(blocks[0][0].removed) > 0 < len(blocks[0][0].added) - 1):
        find_moves([block for block, _ in blocks])
    writer = _Writer(patches, credit)
    for block, splice in blocks:
        if block.runs or block.added:
            writer.additions(block, splice.pieces)
    for block, splice in blocks:
        if block.removed:
            writer.deletions(block, splice.pieces)
    for block, _ in blocks:
        block.runs = []  # Runs point back at hunks; free them without the cycle collector.
    return script


def pieces_of(script: Script) -> list[Piece]:
    return [piece for edit in script for splice in edit.splices for piece in splice.pieces]


def rewritten_lines(script: Script, commits: Container[int]) -> Iterator[tuple[Piece, int]]:
    """Each old line of code that one of `commits` was the first to change or remove, with its piece."""
    for piece in pieces_of(script):
        if piece.kind in (EDIT, DELETE) and piece.commits and piece.commits[0] in commits:
            for offset in range(piece.old):
                if not (piece.inert and piece.inert[offset]):
                    yield piece, piece.start + offset


def _spacing_differs(removed: list[bytes], added: list[bytes]) -> bool:
    return any(old.rstrip() != new.rstrip() for old, new in zip(removed, added, strict=True))


def _without_rewrapped_neighbours(blocks: list[tuple[OpenHunk, Splice]]) -> list[tuple[OpenHunk, Splice]]:
    """Git cuts a re-wrapped statement in two where a lone bracket happens to match."""
    kept: list[tuple[OpenHunk, Splice]] = []
    for block, splice in blocks:
        if kept and splice.removed:
            last, last_splice = kept[-1]
            if last.file == block.file and last.removed and block.start - last.start - len(last.removed) <= 1:
                removed, added = last.removed_keys + block.removed_keys, last.added_keys + block.added_keys
                if len(removed) != len(added) and only_reformats(removed, added):
                    for part, target in ((last, last_splice), (block, splice)):
                        target.pieces.append(
                            Piece(CARRY, part.file, part.start, target.removed, len(part.added))
                        )
                    kept.pop()
                    continue
        kept.append((block, splice))
    return kept


def _likeness(old: bytes, new: bytes) -> int:
    """How many letters stand in the same place, counting from either end."""
    return sum(map(eq, old, new)) + sum(map(eq, reversed(old), reversed(new)))


class _Writer:
    def __init__(self, patches: list[Patch], credit: Credit) -> None:
        self.paths = [patch.path for patch in patches]
        self.credit = credit

    def additions(self, block: OpenHunk, pieces: list[Piece]) -> None:
        """Pieces for all the added lines of a block, in order."""
        done, source, source_offset, in_definition = 0, block, 0, False
        for run in block.runs:
            if run.offset > done:
                self._replace(block, done, run.offset, source, source_offset, pieces)
            resumes = run.source is source and 0 <= run.source_offset - source_offset <= 10
            in_definition = run.is_definition or (in_definition and resumes)
            start = run.source.start + run.source_offset
            pieces.append(Piece(CARRY, run.source.file, start, run.length, run.length))
            if (
                run.source is not block
                and not in_definition
                and not _follows_head(run.source, run.source_offset)
            ):
                # Moving statements changes the function they leave and the one they join.
                run.source.lost_statements = True
                for _, commits in self._split(block, run.offset, run.offset + 1, removed=False):
                    pieces.append(Piece(DELETE, block.file, block.start, 0, 0, commits, joins_above=True))
            done, source, source_offset = run.offset + run.length, run.source, run.source_offset + run.length
        if done < len(block.added):
            self._replace(block, done, len(block.added), source, source_offset, pieces)

    def deletions(self, block: OpenHunk, pieces: list[Piece]) -> None:
        """Pieces for the removed lines that found no place."""
        python = self._is_python(block)
        end = 0
        while (start := block.taken.find(0, end)) >= 0:
            end = block.taken.find(1, start)
            end = len(block.taken) if end < 0 else end
            if not any(block.removed_keys[start:end]):
                continue
            lines = block.removed[start:end]
            joins, whole = python and continues_block(lines), end - start > 1 and opens_definition(lines)
            offset = start
            for count, commits in self._split(block, start, end, removed=True):
                inert = inert_lines(block.removed[offset : offset + count])
                pieces.append(
                    Piece(DELETE, block.file, block.start + offset, count, 0, commits, 0, inert, joins, whole)
                )
                offset += count
        if block.lost_statements:
            joins = python and continues_block(block.removed)
            _, commits = self._split(block, 0, len(block.removed), removed=True)[0]
            pieces.append(Piece(DELETE, block.file, block.start, 0, 0, commits, joins_above=joins))

    def _replace(
        self, block: OpenHunk, start: int, end: int, source: OpenHunk, old_start: int, out: list[Piece]
    ) -> None:
        """Added lines take the place of the free removed lines that come next in `source`."""
        old_end = source.taken.find(1, old_start)
        old_end = len(source.taken) if old_end < 0 else old_end
        paired = min(end - start, old_end - old_start)
        if not paired or (source is not block and opens_definition(block.added[start:end])):
            self._insert(block, start, end, out)
            return
        first = start
        if end - start != old_end - old_start:
            old, new = source.removed_keys, block.added_keys
            if _likeness(old[old_end - 1], new[end - 1]) > _likeness(old[old_start], new[start]):
                first, old_start = end - paired, old_end - paired
        if first > start:
            self._insert(block, start, first, out)
        source.taken[old_start : old_start + paired] = b"\1" * paired
        for count, commits in self._split(block, first, first + paired, removed=False):
            code = count_code(block.added[first : first + count])
            inert = inert_lines(source.removed[old_start : old_start + count])
            out.append(Piece(EDIT, source.file, source.start + old_start, count, count, commits, code, inert))
            first, old_start = first + count, old_start + count
        if first < end:
            self._insert(block, first, end, out)

    def _insert(self, block: OpenHunk, start: int, end: int, out: list[Piece]) -> None:
        lines = block.added[start:end]
        joins, whole = self._is_python(block) and continues_block(lines), opens_definition(lines)
        comment = only_comments(lines)
        for count, commits in self._split(block, start, end, removed=False):
            code = count_code(block.added[start : start + count])
            out.append(
                Piece(INSERT, block.file, block.start, 0, count, commits, code, b"", joins, whole, comment)
            )
            start += count

    def _split(self, block: OpenHunk, start: int, end: int, *, removed: bool) -> list[tuple[int, Authors]]:
        keys = block.removed_keys if removed else block.added_keys
        return list(self.credit.split(self.paths[block.file], keys[start:end], removed))

    def _is_python(self, block: OpenHunk) -> bool:
        return self.paths[block.file].endswith((".py", ".pyw"))


def _follows_head(source: OpenHunk, offset: int) -> bool:
    """Whether the removed lines above `offset` show that a whole definition left, under any name."""
    return source.start == 0 or any(
        opens_definition([line]) for line in source.removed[max(0, offset - 60) : offset + 3]
    )
