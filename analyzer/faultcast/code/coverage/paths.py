"""Finding a report's files in the project, though it was written on another machine or in a sub-project.

A report's path and the project's share an ending. What differs before it is a `_Remap`, and the files of
one report tend to share their remap: that settles most doubts. What stays in doubt is not guessed.
"""

import os
import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from faultcast.code.source.roles import VENDOR_FOLDERS, role_of

Parts = tuple[str, ...]

_MANIFESTS = frozenset(
    {"go.mod", "package.json", "pyproject.toml", "setup.py", "Cargo.toml", "composer.json", "Gemfile"}
    | {"pom.xml", "build.gradle", "build.gradle.kts", "build.sbt"}
)
_INSTALLED = frozenset({"site-packages", "dist-packages"})
_FOREIGN = _INSTALLED | {*VENDOR_FOLDERS, ".cargo", "gems"}
_BLOCK_COMMENT = re.compile(r"(?ms)^\s*/\*.*?\*/")
_PACKAGE = re.compile(r"(?m)^[ \t\ufeff]*package\s+(?!object\b)([\w.`]+)")


class _Remap(NamedTuple):
    theirs: Parts
    ours: Parts


class _Candidate(NamedTuple):
    path: Parts
    remap: _Remap

    @property
    def shared(self) -> int:
        return len(self.path) - len(self.remap.ours)


class Matches(NamedTuple):
    paths: list[str | None]
    """For each of the report's files, its path in the project."""
    ambiguous: list[str]

    def add(self, name: str, best: set[str], *, is_sure: bool = True) -> None:
        is_sure = is_sure and len(best) == 1
        self.paths.append(min(best) if is_sure else None)
        self.ambiguous.extend([name] if best and not is_sure else [])


class PathIndex:
    def __init__(self, root: Path, paths: Iterable[str]) -> None:
        self._disk, self._root = root, _parts(root.as_posix())
        self._paths = {tuple(path.split("/")) for path in paths}
        self._projects = {path[:-1] for path in self._paths if _is_manifest(path[-1])}
        self._by_ending: defaultdict[Parts, list[Parts]] = defaultdict(list)
        for path in self._paths:
            for start in range(len(path)):
                self._by_ending[path[start:]].append(path)

    def project_of(self, path: str) -> Parts:
        """The folder of the nearest manifest above a file."""
        return self._project_of(tuple(path.split("/"))[:-1])

    def _project_of(self, folder: Parts) -> Parts:
        return next((each for each in _upwards(folder) if each in self._projects), ())

    def _home(self, report: Path) -> Parts:
        folder = _parts(Path(os.path.realpath(report.parent)).as_posix())
        return folder[len(self._root) :] if _starts(folder, self._root) else ()

    def match_packages(
        self, files: Sequence[Sequence[str]], report: Path, read: Callable[[str], bytes | None]
    ) -> Matches:
        """Each of `files` is a path such as com/shop/Cart.kt and its module. A source names its package."""
        home, found = self._home(report), Matches([], [])
        by_package: defaultdict[Parts, list[Parts]] = defaultdict(list)
        for ending in {_parts(name)[-1:] for name, _ in files}:
            for path in self._by_ending.get(ending, ()):
                by_package[_package(read("/".join(path)) or b"") + ending].append(path)
        options = [by_package.get(_parts(name), []) for name, _ in files]
        votes = Counter(self._project_of(paths[0]) for paths in options if len(paths) == 1)
        for (name, module), paths in zip(files, options, strict=True):
            # Clojure's sources, for one, declare no package.
            paths = paths or (self._by_ending.get(_parts(name), []) if "/" in name else [])
            merits = {
                "/".join(path): (
                    module in path[: -len(_parts(name))] or module in self._project_of(path),
                    len(project) if _starts(home, project := self._project_of(path)) else 0,
                    votes[project] > 0,
                    role_of("/".join(path)) == "product",
                )
                for path in paths
            }
            found.add(name, {path for path, merit in merits.items() if merit == max(merits.values())})
        return found

    def match(self, files: Sequence[Sequence[str]], report: Path) -> Matches:
        """Each of `files` lists the ways in which the report spells one path."""
        home = self._home(report)
        spellings = [[_parts(name) for name in names] for names in files]
        options = [{c for name in names for c in self._candidates(name, home)} for names in spellings]
        votes = Counter(remap for candidates in options for remap in {c.remap for c in candidates})
        sizes = Counter(name[:-1] for names in spellings for name in names)
        found = Matches([], [])

        def merit(candidate: _Candidate) -> tuple[int, int, int]:
            remap = candidate.remap
            return votes[remap], candidate.shared, len(remap.ours) if _starts(home, remap.ours) else -1

        sole = Counter(c.remap for candidates in options if len(candidates) == 1 for c in candidates)
        usual = {remap.theirs: remap for remap in sorted(votes, key=lambda remap: (votes[remap], remap))}
        best_votes = {theirs: votes[remap] for theirs, remap in usual.items()}
        for names, candidates in zip(files, options, strict=True):
            likely = [
                candidate
                for candidate in candidates
                if not _is_outvoted(candidate, votes[candidate.remap], best_votes)
                and self._is_plausible(candidate, home, votes[candidate.remap], sizes[candidate.remap.theirs])
                and not self._is_namesake(candidate, home, usual[candidate.remap.theirs])
            ]
            top = max(map(merit, likely), default=None)
            best = [candidate for candidate in likely if merit(candidate) == top]
            # The rest of the report lies in another sub-project, which may have such a file too.
            is_stray = any(
                votes[remap] < best_votes[remap.theirs]
                and sole[remap] < 2
                and self._project_of(remap.ours) != self._project_of(usual[remap.theirs].ours)
                for _, remap in best
            )
            found.add(names[0], {"/".join(candidate.path) for candidate in best}, is_sure=not is_stray)
        return found

    def _is_namesake(self, candidate: _Candidate, home: Parts, usual: _Remap) -> bool:
        """The report means a file that the project lacks, such as an ignored one, with the same ending."""
        theirs, ours = candidate.remap
        if len(ours) > 1 and theirs[-len(ours) :] in self._projects:
            return True
        if not theirs and (own := self._project_of(home)) and not (_starts(home, ours) or _starts(ours, own)):
            return True
        ending = candidate.path[len(ours) :]
        nearer = [] if theirs else [folder for folder in _upwards(home) if not _starts(ours, folder)]
        meant = (folder + ending for folder in (usual.ours, *nearer))
        return any(path not in self._paths and os.path.isfile(self._disk.joinpath(*path)) for path in meant)

    def _candidates(self, name: Parts, home: Parts) -> Iterator[_Candidate]:
        inside = name[len(self._root) :]
        if _starts(name, self._root) and not _INSTALLED.intersection(inside):
            # Written here: a file that is not where it says has gone, or was never the project's.
            if inside in self._paths:
                yield _Candidate(inside, _Remap(self._root, ()))
            return
        endings = [name[start:] for start in range(len(name)) if name[start:] in self._by_ending]
        near = (home[:depth] + ending for ending in endings for depth in range(len(home) + 1))
        for path in {*(self._by_ending[endings[0]] if endings else ()), *self._paths.intersection(near)}:
            shared = max(len(ending) for ending in endings if path[-len(ending) :] == ending)
            yield _Candidate(path, _Remap(name[:-shared], path[:-shared]))

    def _is_plausible(self, candidate: _Candidate, home: Parts, votes: int, neighbours: int) -> bool:
        """A file's name alone, such as utils.py, proves little."""
        theirs, ours = candidate.remap
        if _FOREIGN.intersection(theirs):
            return theirs[-1] in _INSTALLED
        if candidate.shared > 1 or not theirs or votes > max(1, neighbours / 2):
            return True
        is_absolute = not theirs[0] or "." in theirs[0] or theirs[0].endswith(":")  # Or a Go module's.
        is_mount = is_absolute and len(theirs) == 2  # A container's /app.
        return is_mount or (is_absolute and (ours in self._projects or _starts(home, ours)))


def _is_outvoted(candidate: _Candidate, votes: int, best_votes: dict[Parts, int]) -> bool:
    """Where /ci is the project, /ci/build/util.c is not its util.c."""
    theirs = candidate.remap.theirs
    if _INSTALLED.intersection(theirs):
        return False
    start = 1 if theirs and not theirs[0] else 0
    return any(best_votes.get(theirs[:depth], 0) > votes for depth in range(start, len(theirs)))


def _parts(name: str) -> Parts:
    """An absolute path starts with an empty part, or with a drive."""
    name = unquote(name.removeprefix("file://")) if name.startswith("file://") else name
    parts = posixpath.normpath(name.replace("\\", "/").replace("//", "/")).split("/")
    return tuple(part.upper() if part.endswith(":") else part for part in parts if part != "..")


def _is_manifest(name: str) -> bool:
    return name in _MANIFESTS or name.endswith((".csproj", ".fsproj"))


def _package(source: bytes) -> Parts:
    """Scala may declare it in several steps."""
    text = _BLOCK_COMMENT.sub("", source[:20_000].decode(errors="replace"))
    return tuple(part.strip("`") for name in _PACKAGE.findall(text) for part in name.split("."))


def _upwards(folder: Parts) -> list[Parts]:
    """It and those above it, short of the root."""
    return [folder[:depth] for depth in range(len(folder), 0, -1)]


def _starts(parts: Parts, start: Parts) -> bool:
    return parts[: len(start)] == start
