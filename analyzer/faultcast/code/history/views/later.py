"""Following the functions of one moment through later commits, to see which commits change them."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from faultcast.code.history.mining.commits import MainLineStep
from faultcast.code.history.mining.edits import CARRY, DELETE, INSERT, Piece, Splice
from faultcast.code.history.replay.following import follow_by_path, stretched
from faultcast.code.history.views.activity import line_owners
from faultcast.code.source.units import SourceFile

_NOBODY = -1


class Follower:
    """Each line holds twice the number of its function, plus one if the line has no code."""

    def __init__(self, files: Mapping[str, SourceFile]) -> None:
        self.touched: dict[tuple[int, int], int] = {}
        """Lines of code changed, by (function, commit). Functions are numbered through the files."""
        self._owners: dict[str, list[int]] = {}
        self._parents: list[int] = []
        for path, source in files.items():
            first = len(self._parents)
            self._parents += [_NOBODY if f.parent < 0 else first + f.parent for f in source.functions]
            code = source.code_lines
            self._owners[path] = [
                _NOBODY if owner < 0 else 2 * (first + owner) + (line < len(code) and not code[line])
                for line, owner in enumerate(line_owners(source).tolist())
            ]

    def follow(self, step: MainLineStep) -> None:
        for script in step.scripts:
            if any(edit.old_path in self._owners for edit in script):
                follow_by_path(script, self._owners, _NOBODY, self._rewrite)

    def origins(self, files: Mapping[str, SourceFile]) -> dict[int, int]:
        """For the functions of the files as they are now, the earlier one that holds most of their lines."""
        found, first = {}, 0
        for path, source in files.items():
            now = line_owners(source)
            then = np.array(self._owners.get(path, [])[: len(now)], dtype=np.int64) >> 1
            sizes = np.bincount(now + 1)[1:].tolist()
            for (function, origin), lines in Counter(zip(now.tolist(), then.tolist(), strict=False)).items():
                if min(function, origin) >= 0 and 2 * lines > sizes[function]:
                    found[first + function] = origin
            first += len(source.functions)
        return found

    def _rewrite(self, splice: Splice, file: int, before: list[list[int]]) -> list[int]:
        new: list[int] = []
        above = before[file][splice.start - 1] if splice.start else _NOBODY
        for position, piece in enumerate(splice.pieces):
            following = (p for p in splice.pieces[position + 1 :] if p.old and p.new)
            below = next(
                (before[p.file][p.start] for p in following), before[file][splice.start + splice.removed]
            )
            new += self._apply(piece, before, new[-1] if new else above, below)
        return new

    def _apply(self, piece: Piece, before: list[list[int]], above: int, below: int) -> list[int]:
        """Note what the piece changes, and give the values of its new lines."""
        old = before[piece.file][piece.start : piece.start + piece.old]
        if piece.kind == CARRY and old:
            return stretched(old, piece.new)
        if old:
            for value in old:
                if not value & 1:
                    self._note(value >> 1, piece, 1)
            return [] if piece.kind == DELETE else old
        owner = above >> 1 if piece.joins_above else self._around(above >> 1, below >> 1)
        commentary = piece.kind == CARRY or piece.is_comment
        if owner != _NOBODY and not commentary:
            self._note(owner, piece, piece.new if piece.kind == INSERT else 1)
        return [_NOBODY if owner == _NOBODY else 2 * owner + commentary] * piece.new

    def _around(self, above: int, below: int) -> int:
        """The innermost function that holds both."""
        while above != below and min(above, below) != _NOBODY:
            # A parent's number is below its children's.
            above, below = min(above, below), self._parents[max(above, below)]
        return min(above, below)

    def _note(self, function: int, piece: Piece, lines: int) -> None:
        for commit in piece.commits:
            self.touched[function, commit] = self.touched.get((function, commit), 0) + lines
