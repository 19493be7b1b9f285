"""Blame: who wrote each line, and whose lines each fix rewrote.

Blank lines, lone brackets, comments, imports, moves and changes of spacing neither give nor take blame.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from faultcast.code.history.mining.commits import MainLineStep
from faultcast.code.history.mining.edits import CARRY, RESPACE, Script, Splice, rewritten_lines
from faultcast.code.history.replay.following import follow_by_path, stretched
from faultcast.code.history.replay.history import History, Integers
from faultcast.code.history.replay.trails import COMMIT_SHIFT, INHERITED, NO_WRITER


def writers(history: History, path: str) -> Integers:
    """For each line from 0, the commit that wrote it, or -1. It may end before or after the file does."""
    lines, marks, length = _marks_by_line(history, path)
    found, wrote = np.full(length, -1, dtype=np.int64), marks & NO_WRITER == 0
    np.maximum.at(found, lines[wrote], marks[wrote] >> COMMIT_SHIFT)
    return found


def fixes_by_line(history: History, path: str) -> dict[int, list[int]]:
    """For each fix, oldest first, the lines from 1 that now stand where it changed the file."""
    lines, marks, _ = _marks_by_line(history, path)
    fixes = history.column("fix")[marks >> COMMIT_SHIFT]
    kept = (fixes >= 0) & (marks & INHERITED == 0)
    found: dict[int, list[int]] = {}
    for fix, line in sorted(set(zip(fixes[kept].tolist(), lines[kept].tolist(), strict=True))):
        found.setdefault(fix, []).append(line + 1)
    return found


def _marks_by_line(history: History, path: str) -> tuple[Integers, Integers, int]:
    file = history.file(path)
    counts = np.frombuffer(file.counts if file else b"", dtype=np.uint32)
    marks = np.frombuffer(file.marks if file else b"", dtype=np.int64)
    return np.repeat(np.arange(len(counts)), counts), marks, len(counts)


def causes(history: History, *, product_only: bool = False) -> Integers:
    """Rows of a fix, a commit whose lines it rewrote or removed, and how many lines."""
    rows = np.array(history.causes, dtype=np.int64).reshape(-1, 4)
    return rows[rows[:, 3] >= product_only, :3]


class BlamedLine(NamedTuple):
    fix: int
    commit: int
    """The one that wrote the line."""
    step: int
    """The step that brought it, counting among those given."""
    path: str
    line: int
    """From 1. The path and the line are as that step left them."""


_Origin = tuple[int, int, str, int] | None


def blamed_lines(steps: Iterable[MainLineStep]) -> Iterator[BlamedLine]:
    """Each line that one of these steps wrote and a later fix among them rewrote. They must be in a row."""
    files: dict[str, list[_Origin]] = {}
    for place, step in enumerate(steps):
        fixes = {n: commit.fix for n, commit in enumerate(step.commits, step.first_number) if commit.fix >= 0}
        for script in step.scripts:
            for piece, line in rewritten_lines(script, fixes) if fixes else ():
                lines = files.get(script[piece.file].old_path or "", [])
                if line < len(lines) and (origin := lines[line]):
                    yield BlamedLine(fixes[piece.commits[0]], *origin)
            follow_by_path(script, files, None, _Origins(script, place).rewrite)


class _Origins:
    """Gives the lines that one script writes their origin."""

    def __init__(self, script: Script, step: int) -> None:
        self._script, self._step = script, step
        self._growth = [0] * len(script)

    def rewrite(self, splice: Splice, file: int, before: list[list[_Origin]]) -> list[_Origin]:
        path, new = self._script[file].new_path or "", list[_Origin]()
        for piece in splice.pieces:
            if piece.commits and piece.kind not in (CARRY, RESPACE):
                first, writer = splice.start + self._growth[file] + len(new) + 1, max(piece.commits)
                new += [(writer, self._step, path, line) for line in range(first, first + piece.new)]
            else:
                new += stretched(
                    before[piece.file][piece.start : piece.start + piece.old] or [None], piece.new
                )
        self._growth[file] += len(new) - splice.removed
        return new
