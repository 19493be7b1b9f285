"""The history of a few files, from only the steps that made them what they are.

Lines that came from a file not read yet get a stand-in for their past. If a stand-in reaches one of
the wanted files, that other file is read too, up to the move. So the trails equal the whole history's.
"""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from itertools import chain

import msgspec

from faultcast.cache import Cache, digest
from faultcast.code.history.mining.commits import MainLineStep
from faultcast.code.history.mining.edits import FileEdit, Script, Splice, pieces_of
from faultcast.code.history.replay.history import COLUMNS, History, rows_of
from faultcast.code.history.replay.trails import CHANGED, COMMIT_SHIFT, FileTrails, PackedFile, Trails, mark
from faultcast.progress import Progress

MOST_FILES = 200
MOST_SHARE = 0.5
"""Past either, the whole history costs little more, and serves every later question."""
_CACHE_REACH = 50
_UNREAD = FileEdit(None, None, [])

Version = tuple[str, int]
"""A file as a step that changed it left it."""


class _Traced(msgspec.Struct, gc=False):
    file: PackedFile
    rows: dict[int, tuple[int, ...]]


class Tracer:
    def __init__(
        self,
        history: History,
        read_steps: Callable[[History, Sequence[int]], Iterable[MainLineStep]],
        cache: Cache,
        key: str,
        progress: Progress,
    ) -> None:
        """`history` lists every commit and path. `key` names all that its labels depend on."""
        self._history, self._steps_of, self._progress = history, read_steps, progress
        self._cache, self._history_key = cache, key
        self._changing: dict[str, list[int]] = {}
        self._needed: set[Version] = set()
        self._unread: set[Version] = set()
        self._cached: dict[Version, PackedFile] = {}
        self._scripts: dict[int, list[Script]] = {}

    def trace(self, paths: Iterable[str]) -> bool:
        """Give the history the trails of `paths` alone. False if that would take too large a share of it."""
        wanted = [version for path in paths if (version := self._version(path, self._history.steps))]
        missing, made = wanted, dict[Version, FileTrails]()
        while missing:
            for version in missing:
                self._need(version)
            if not self._read():
                return False
            made, unknown = self._replay()
            reached = {
                number
                for version in wanted
                if version in made
                for number in _commits(chain.from_iterable(made[version].lines))
            }
            missing = [
                version for number, version in enumerate(unknown, len(self._history)) if number in reached
            ]
        self._history.trails = Trails()
        for version in wanted:
            packed = self._cached.get(version) or self._store(version, made[version].pack())
            self._history.trails.put(version[0], packed)
        return True

    def _steps_changing(self, path: str, before: int) -> list[int]:
        if path not in self._changing:
            self._changing[path] = self._history.steps_changing(path).tolist()
        return self._changing[path][: bisect_left(self._changing[path], before)]

    def _version(self, path: str, before: int) -> Version | None:
        steps = self._steps_changing(path, before)
        return (path, steps[-1]) if steps else None

    def _need(self, version: Version) -> None:
        """Ask for a version, and for the file's earlier ones back to one that is at hand."""
        path, last = version
        for distance, step in enumerate(reversed(self._steps_changing(path, last + 1))):
            version = path, step
            if version in self._needed or version in self._cached:
                return
            if distance < _CACHE_REACH and self._load(version):
                return
            self._needed.add(version)
            self._unread.add(version)

    def _read(self) -> bool:
        """Read the steps of the needed versions, and on through renames."""
        while self._unread:
            versions, self._unread = sorted(self._unread), set()
            steps = sorted({step for _, step in versions} - self._scripts.keys())
            if len(self._scripts) + len(steps) > MOST_SHARE * self._history.steps:
                return False
            if steps:
                self._read_steps(steps)
            for path, step in versions:
                for edit in chain.from_iterable(self._scripts[step]):
                    renamed = edit.old_path if edit.new_path == path != edit.old_path else None
                    if renamed and (former := self._version(renamed, step)):
                        self._need(former)
        return True

    def _read_steps(self, numbers: list[int]) -> None:
        """Whole steps: a commit's other files tell whether it is a fix, and where its lines came from."""
        total = len(self._scripts) + len(numbers)
        for place, step in zip(numbers, self._steps_of(self._history, numbers), strict=True):
            self._scripts[place] = step.scripts
            for number, row in enumerate(rows_of(step), step.first_number):
                self._history.set_row(number, row)
            self._progress("Reading history", len(self._scripts), total)

    def _replay(self) -> tuple[dict[Version, FileTrails], list[Version]]:
        """The last versions made, and those that got stand-ins: commits numbered on from the real ones."""
        made: dict[Version, FileTrails] = {}
        unknown: list[Version] = []
        paths_at: dict[int, set[str]] = {}
        for path, step in self._needed:
            paths_at.setdefault(step, set()).add(path)
        for step, paths in sorted(paths_at.items()):
            files, scripts = Trails(), self._scripts[step]
            # A merged project's scripts build on one another, so they cannot be narrowed.
            scripts = scripts if _build_on_each_other(scripts) else [_narrowed(s, paths) for s in scripts]
            for edit in chain.from_iterable(scripts):
                if not edit.old_path or not (version := self._version(edit.old_path, step)):
                    continue
                if version in self._cached:
                    files.put(edit.old_path, self._cached[version])
                elif version in made:
                    files.put(edit.old_path, made.pop(version))
                elif edit.splices:
                    files.put(edit.old_path, _stand_in(edit, len(self._history) + len(unknown)))
                    unknown.append(version)
            for script in scripts:
                files.replay(script)
            made.update(((path, step), files.take(path)) for path in paths)
        return made, unknown

    def _key(self, version: Version) -> str:
        return digest(self._history_key, version[0], self._history.step_id(version[1]))

    def _load(self, version: Version) -> bool:
        traced = self._cache.get("lineage", self._key(version), _Traced)
        if traced:
            self._cached[version] = traced.file
            for number, row in traced.rows.items():
                self._history.set_row(number, row)
        return traced is not None

    def _store(self, version: Version, file: PackedFile) -> PackedFile:
        numbers = _commits(array("q", file.marks + file.changes))
        numbers |= {self._history.row(number)[COLUMNS.index("fix")] for number in numbers} - {-1}
        rows = {number: self._history.row(number) for number in numbers}
        self._cache.put("lineage", self._key(version), _Traced(file, rows))
        return file


def _commits(marks: Iterable[int]) -> set[int]:
    return {item >> COMMIT_SHIFT for item in set(marks)}


def _build_on_each_other(scripts: list[Script]) -> bool:
    made: set[str | None] = set()
    for script in scripts:
        if any(edit.old_path and edit.old_path in made for edit in script):
            return True
        made.update(edit.new_path for edit in script)
    return False


def _narrowed(script: Script, paths: set[str]) -> Script:
    """The script for `paths` alone. The files that they take lines from are only read."""
    edits = [edit for edit in script if edit.new_path in paths]
    sources = {piece.file for piece in pieces_of(edits)}
    narrowed = [edit if edit.new_path in paths else _UNREAD for edit in script]
    for position in sources:
        if narrowed[position] is _UNREAD:
            last = script[position].splices[-1]
            narrowed[position] = FileEdit(
                script[position].old_path, None, [Splice(last.start, last.removed, [])]
            )
    return narrowed


def _stand_in(edit: FileEdit, number: int) -> FileTrails:
    length = edit.splices[-1].start + edit.splices[-1].removed
    return FileTrails([(mark(number, 0, CHANGED),)] * length, [], [])
