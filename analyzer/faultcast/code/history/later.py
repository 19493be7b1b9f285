"""Following the functions of one moment through later commits, to see which commits change them."""

from collections.abc import Mapping

from faultcast.code.history.attribution import line_owners
from faultcast.code.history.edits import CARRY, DELETE, EDIT, INSERT, Piece, Script
from faultcast.code.source.units import SourceFile

_NOBODY = -1


class Follower:
    """Each line is marked with the function it belongs to. The marks travel with renames and moves.

    A mark is twice the function's number, plus one on a line that holds no code.
    """

    def __init__(self, files: Mapping[str, SourceFile]) -> None:
        self.touched: dict[tuple[int, int], int] = {}
        """Lines of code changed, by (function, commit). Functions are numbered through the files."""
        self._marks: dict[str, list[int]] = {}
        self._parents: list[int] = []
        for path, source in files.items():
            first = len(self._parents)
            self._parents += [_NOBODY if f.parent < 0 else first + f.parent for f in source.functions]
            code = source.code_lines
            self._marks[path] = [
                _NOBODY if owner < 0 else 2 * (first + owner) + (line < len(code) and not code[line])
                for line, owner in enumerate(line_owners(source).tolist())
            ]

    def follow(self, script: Script) -> None:
        before = [self._marks.pop(edit.old_path or "", []) for edit in script]
        if not any(before):
            return
        for edit, marks in zip(script, before, strict=True):
            if edit.splices:
                marks += [_NOBODY] * (edit.splices[-1].start + edit.splices[-1].removed + 1 - len(marks))
        for edit, marks in zip(script, before, strict=True):
            new: list[int] = []
            done = 0
            for splice in edit.splices:
                new += marks[done : splice.start]
                done = splice.start + splice.removed
                for position, piece in enumerate(splice.pieces):
                    following = (p for p in splice.pieces[position + 1 :] if p.old and p.new)
                    below = next((before[p.file][p.start] for p in following), marks[done])
                    new += self._apply(piece, before, new[-1] if new else _NOBODY, below)
            if edit.new_path is not None:
                self._marks[edit.new_path] = new + marks[done:]

    def _apply(self, piece: Piece, before: list[list[int]], above: int, below: int) -> list[int]:
        """Note what the piece changes, and give the marks of its new lines."""
        old = before[piece.file][piece.start : piece.start + piece.old]
        if piece.kind == CARRY and old:
            return [old[index * len(old) // piece.new] for index in range(piece.new)]
        if piece.kind in (EDIT, DELETE) and old:
            for mark in old:
                if not mark & 1:
                    self._note(mark >> 1, piece, 1)
            return old if piece.kind == EDIT else []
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
