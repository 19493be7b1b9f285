"""Finding a report's files in the project, though it was written on another machine or in a sub-project.

A report's path and the project's share an ending. What differs before it is a `_Move`, and the files of
one report tend to share their move: that settles most doubts. What stays in doubt is not guessed.
"""

import os
import posixpath
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from faultcast.code.source.roles import VENDOR_FOLDERS

Parts = tuple[str, ...]

_MANIFESTS = frozenset(
    {"go.mod", "package.json", "pyproject.toml", "setup.py", "Cargo.toml", "composer.json", "Gemfile"}
)
_INSTALLED = frozenset({"site-packages", "dist-packages"})
_FOREIGN = _INSTALLED | {*VENDOR_FOLDERS, ".cargo", "gems"}


class _Move(NamedTuple):
    theirs: Parts
    ours: Parts


class _Candidate(NamedTuple):
    path: Parts
    move: _Move

    @property
    def shared(self) -> int:
        return len(self.path) - len(self.move.ours)


class Matches(NamedTuple):
    paths: list[str | None]
    """For each of the report's files, its path in the project."""
    ambiguous: list[str]


class PathIndex:
    def __init__(self, root: Path, paths: Iterable[str]) -> None:
        self._root = _parts(root.as_posix())
        self._paths = {tuple(path.split("/")) for path in paths}
        self._projects = {path[:-1] for path in self._paths if path[-1] in _MANIFESTS}
        self._by_ending: defaultdict[Parts, list[Parts]] = defaultdict(list)
        for path in self._paths:
            for start in range(len(path)):
                self._by_ending[path[start:]].append(path)

    def match(self, files: Sequence[Sequence[str]], report: Path) -> Matches:
        """Each of `files` lists the ways in which the report spells one path."""
        folder = _parts(Path(os.path.realpath(report.parent)).as_posix())
        home = folder[len(self._root) :] if _starts(folder, self._root) else ()
        spellings = [[_parts(name) for name in names] for names in files]
        options = [{c for name in names for c in self._candidates(name, home)} for names in spellings]
        votes = Counter(move for candidates in options for move in {c.move for c in candidates})
        sizes = Counter(name[:-1] for names in spellings for name in names)
        found = Matches([], [])

        def merit(candidate: _Candidate) -> tuple[int, int, int]:
            move = candidate.move
            return votes[move], candidate.shared, len(move.ours) if _starts(home, move.ours) else -1

        best_move: dict[Parts, int] = {}
        for move, count in votes.items():
            best_move[move.theirs] = max(count, best_move.get(move.theirs, 0))
        for names, candidates in zip(files, options, strict=True):
            likely = [
                candidate
                for candidate in candidates
                if not _is_outvoted(candidate, votes[candidate.move], best_move)
                and self._is_plausible(candidate, home, votes[candidate.move], sizes[candidate.move.theirs])
            ]
            top = max(map(merit, likely), default=None)
            best = {"/".join(candidate.path) for candidate in likely if merit(candidate) == top}
            if len(best) > 1:
                found.ambiguous.append(names[0])
            found.paths.append(best.pop() if len(best) == 1 else None)
        return found

    def _candidates(self, name: Parts, home: Parts) -> Iterator[_Candidate]:
        inside = name[len(self._root) :]
        if _starts(name, self._root) and not _INSTALLED.intersection(inside):
            # Written here: a file that is not where it says has gone, or was never the project's.
            if inside in self._paths:
                yield _Candidate(inside, _Move(self._root, ()))
            return
        endings = [name[start:] for start in range(len(name)) if name[start:] in self._by_ending]
        near = (home[:depth] + ending for ending in endings for depth in range(len(home) + 1))
        for path in {*(self._by_ending[endings[0]] if endings else ()), *self._paths.intersection(near)}:
            shared = max(len(ending) for ending in endings if path[-len(ending) :] == ending)
            yield _Candidate(path, _Move(name[:-shared], path[:-shared]))

    def _is_plausible(self, candidate: _Candidate, home: Parts, votes: int, neighbours: int) -> bool:
        """A file's name alone, such as utils.py, proves little."""
        theirs, ours = candidate.move
        if _FOREIGN.intersection(theirs):
            return theirs[-1] in _INSTALLED
        if candidate.shared > 1 or not theirs or votes > max(1, neighbours / 2):
            return True
        is_absolute = not theirs[0] or "." in theirs[0] or theirs[0].endswith(":")  # Or a Go module's.
        is_mount = is_absolute and len(theirs) == 2  # A container's /app.
        return is_mount or (is_absolute and (ours in self._projects or _starts(home, ours)))


def _is_outvoted(candidate: _Candidate, votes: int, best_move: dict[Parts, int]) -> bool:
    """Where /ci is the project, /ci/build/util.c is not its util.c."""
    theirs = candidate.move.theirs
    if _INSTALLED.intersection(theirs):
        return False
    start = 1 if theirs and not theirs[0] else 0
    return any(best_move.get(theirs[:depth], 0) > votes for depth in range(start, len(theirs)))


def _parts(name: str) -> Parts:
    """An absolute path starts with an empty part, or with a drive."""
    name = unquote(name.removeprefix("file://")) if name.startswith("file://") else name
    parts = posixpath.normpath(name.replace("\\", "/").replace("//", "/")).split("/")
    return tuple(part.upper() if part.endswith(":") else part for part in parts if part != "..")


def _starts(parts: Parts, start: Parts) -> bool:
    return parts[: len(start)] == start
