"""The history of a few files, from only the steps that made them what they are.

Lines that came from a file not read yet get a stand-in for their past. If a stand-in reaches one of
the wanted files, that other file is read too, up to the move. So the trails equal the whole ledger's.
"""

from array import array
from collections.abc import Collection, Iterable
from itertools import chain

import msgspec

from faultcast.cache import digest
from faultcast.code.history.changes import read_changes
from faultcast.code.history.edits import FileEdit, Script, Splice
from faultcast.code.history.index import StepIndex
from faultcast.code.history.ledger import COLUMNS, Ledger
from faultcast.code.history.reader import LedgerReader
from faultcast.code.history.trails import CHANGED, COMMIT_SHIFT, FileTrails, PackedFile, event, replay
from faultcast.progress import Progress, silent

MOST_FILES = 200
MOST_SHARE = 0.5
"""Past either, the whole history costs little more, and serves every later question."""
_CACHE_REACH = 50
_UNREAD = FileEdit(None, None, [])

Version = tuple[str, int]
"""A file as a step that changed it left it."""


def read_lineage(reader: LedgerReader, paths: Collection[str], progress: Progress = silent) -> Ledger:
    """A ledger that is right for `paths`, and may know no other file.

    It lists every commit with its time, author and line of work. The other columns are filled in
    only for the commits that changed those files.
    """
    if ledger := reader.read_cached(progress):
        return ledger
    traced = _Tracer(reader, progress).trace(paths) if len(paths) <= MOST_FILES else None
    return traced or reader.read(progress)


class _Traced(msgspec.Struct, gc=False):
    file: PackedFile
    rows: dict[int, tuple[int, ...]]


class _Tracer:
    def __init__(self, reader: LedgerReader, progress: Progress) -> None:
        self._reader, self._progress = reader, progress
        self._index = StepIndex(reader)
        self._ledger = self._index.ledger
        self._needed: set[Version] = set()
        self._unread: set[Version] = set()
        self._cached: dict[Version, PackedFile] = {}
        self._scripts: dict[int, Script] = {}

    def trace(self, paths: Iterable[str]) -> Ledger | None:
        """None if it would take too large a share of the history."""
        wanted = [version for path in paths if (version := self._version(path, len(self._index)))]
        missing, made = wanted, dict[Version, FileTrails]()
        while missing:
            for version in missing:
                self._need(version)
            if not self._read():
                return None
            made, unknown = self._replay()
            reached = {
                number
                for version in wanted
                if version in made
                for number in _commits(chain.from_iterable(made[version].lines))
            }
            missing = [
                version for number, version in enumerate(unknown, len(self._ledger)) if number in reached
            ]
        for version in wanted:
            packed = self._cached.get(version) or self._store(version, made[version].pack())
            self._ledger.put_packed(version[0], packed)
        return self._ledger

    def _version(self, path: str, before: int) -> Version | None:
        steps = self._index.steps_touching(path, before)
        return (path, steps[-1]) if steps else None

    def _need(self, version: Version) -> None:
        """Ask for a version, and for the file's earlier ones back to one that is at hand."""
        path, last = version
        for distance, step in enumerate(reversed(self._index.steps_touching(path, last + 1))):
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
            if len(self._scripts) + len(steps) > MOST_SHARE * len(self._index):
                return False
            if steps:
                self._read_steps(steps)
            for path, step in versions:
                for edit in self._scripts[step]:
                    renamed = edit.old_path if edit.new_path == path != edit.old_path else None
                    if renamed and (former := self._version(renamed, step)):
                        self._need(former)
        return True

    def _read_steps(self, numbers: list[int]) -> None:
        """Whole steps: a commit's other files tell whether it is a fix, and where its lines came from."""
        reader, index = self._reader, self._index
        changes = read_changes(
            reader.repository,
            index.steps(numbers),
            reader.rules,
            reader.ignored_commits(),
            [index.first_number(number) for number in numbers],
        )
        total = len(self._scripts) + len(numbers)
        for step, change in zip(numbers, changes, strict=True):
            self._scripts[step] = change.script
            for number, record in enumerate(change.records, change.first_number):
                self._ledger.set_row(number, record.row())
            self._progress("Reading history", len(self._scripts), total)

    def _replay(self) -> tuple[dict[Version, FileTrails], list[Version]]:
        """The last versions made, and those that got stand-ins: commits numbered on from the real ones."""
        made: dict[Version, FileTrails] = {}
        unknown: list[Version] = []
        paths_at: dict[int, set[str]] = {}
        for path, step in self._needed:
            paths_at.setdefault(step, set()).add(path)
        for step, paths in sorted(paths_at.items()):
            script, files = _narrowed(self._scripts[step], paths), Ledger()
            for edit in script:
                if not edit.old_path or not (version := self._version(edit.old_path, step)):
                    continue
                if version in self._cached:
                    files.put_packed(edit.old_path, self._cached[version])
                elif version in made:
                    files.put(edit.old_path, made.pop(version))
                else:
                    files.put(edit.old_path, _stand_in(edit, len(self._ledger) + len(unknown)))
                    unknown.append(version)
            replay(script, files)
            made.update(((path, step), files.take(path)) for path in paths)
        return made, unknown

    def _key(self, version: Version) -> str:
        return digest(self._reader.key, version[0], self._index.commit_id(version[1]))

    def _load(self, version: Version) -> bool:
        traced = self._reader.cache.get("lineage", self._key(version), _Traced)
        if traced:
            self._cached[version] = traced.file
            for number, row in traced.rows.items():
                self._ledger.set_row(number, row)
        return traced is not None

    def _store(self, version: Version, file: PackedFile) -> PackedFile:
        numbers = _commits(array("q", file.events + file.changes))
        numbers |= {self._ledger.row(number)[COLUMNS.index("fix")] for number in numbers} - {-1}
        rows = {number: self._ledger.row(number) for number in numbers}
        self._reader.cache.put("lineage", self._key(version), _Traced(file, rows))
        return file


def _commits(events: Iterable[int]) -> set[int]:
    return {item >> COMMIT_SHIFT for item in set(events)}


def _narrowed(script: Script, paths: set[str]) -> Script:
    """The script for `paths` alone. The files that they take lines from are only read."""
    edits = [edit for edit in script if edit.new_path in paths]
    sources = {piece.file for edit in edits for splice in edit.splices for piece in splice.pieces}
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
    return FileTrails([(event(number, 0, CHANGED),)] * length, [], [])
