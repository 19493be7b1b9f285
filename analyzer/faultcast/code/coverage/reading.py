"""The coverage of a project, from all its reports together."""

import glob
import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from faultcast.code.coverage.formats import read_report
from faultcast.code.coverage.formats.entries import Entry
from faultcast.code.coverage.lines import FileCoverage
from faultcast.code.coverage.paths import PathIndex
from faultcast.code.coverage.staleness import Clock, fits
from faultcast.code.project.files import Project
from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.errors import FaultcastError

_NAMED = 3


class _Origin(NamedTuple):
    name: str
    saved: float
    written: float | None
    """Earlier than `saved` if the report was copied or downloaded."""


class Coverage:
    """A file is held against the reports when it is first asked for, so the project must still be open."""

    def __init__(self, project: Project) -> None:
        self.reports: list[str] = []
        self.stale: set[str] = set()
        """Of the files asked for so far, those that a report describes in another version."""
        self._project, self._clock = project, Clock(project)
        self._entries: defaultdict[str, list[tuple[_Origin, Entry]]] = defaultdict(list)
        self._known: dict[tuple[str, bytes | None], FileCoverage | None] = {}
        self._notices: list[str] = []
        self._stale_in: defaultdict[str, set[str]] = defaultdict(set)
        self._doubtful_in: defaultdict[str, set[str]] = defaultdict(set)

    def __contains__(self, path: str) -> bool:
        """Whether a report names the file, stale or not."""
        return path in self._entries

    def of(self, path: str, content: bytes | None = None) -> FileCoverage | None:
        """None if the file is not measured. `content` is the version meant, if not the project's."""
        if path in self._entries and (path, content) not in self._known:
            text = self._project.read(path) if content is None else content
            self._known[path, content] = None if text is None else self._measure(path, text)
        return self._known.get((path, content))

    def notices(self) -> list[str]:
        """Ask last: only the files that were asked for can have been found stale."""
        stale = [
            f"The coverage report {name} is stale for {_some(paths)}, which it therefore does not measure. "
            "Run the tests again."
            for name, paths in self._stale_in.items()
        ]
        doubtful = [
            f"The coverage report {name} may be stale: its lines fit, but it dates from before the last "
            f"change to {_some(paths)}."
            for name, paths in self._doubtful_in.items()
        ]
        return [*self._notices, *stale, *doubtful]

    def _measure(self, path: str, content: bytes) -> FileCoverage | None:
        try:
            source = to_utf8(content).removesuffix(b"\n").split(b"\n")
        except Unreadable:
            return None
        found = []
        for origin, entry in self._entries[path]:
            lines = entry.measure(source)
            if lines is None:
                self._notices.append(f"{origin.name} cannot be read for {path}. Use `coverage json` instead.")
            elif not fits(path, entry, lines.hits, source) or self._changed(origin.saved, path, content):
                self._stale_in[origin.name].add(path)
                self.stale.add(path)
            else:
                found.append(lines)
                if origin.written and self._changed(origin.written, path, content):
                    self._doubtful_in[origin.name].add(path)
        # What the stale report measured may be just what the others miss.
        if not found or len(found) < len(self._entries[path]):
            return None
        merged = FileCoverage()
        for lines in found:
            merged.add(lines)
        return merged

    def _changed(self, moment: float, path: str, content: bytes) -> bool:
        return self._clock.changed_since(moment, path, content)

    def _read(self, name: str, file: Path, index: PathIndex) -> None:
        report = read_report(file, name)
        if not any(entry.lines.hits or entry.lines.tests for entry in report.entries):
            raise FaultcastError(f"The coverage report {name} measures no line. Check that the tests ran.")
        matches = index.match([entry.names for entry in report.entries], file)
        doubt = (
            f"In the coverage report {name}, {_some(matches.ambiguous)} could be one of several files, "
            "and is left out. Keep the report in the folder of its sub-project."
        )
        if not any(matches.paths):
            raise FaultcastError(
                doubt
                if matches.ambiguous
                else f"The coverage report {name} matches no file of this project: it speaks of "
                f"{_some(entry.names[0] for entry in report.entries)}. Check that it is the right report."
            )
        self._notices += [doubt] if matches.ambiguous else []
        self.reports.append(name)
        origin = _Origin(name, file.stat().st_mtime, report.written)
        for path, entry in zip(matches.paths, report.entries, strict=True):
            if path:
                self._entries[path].append((origin, entry))


def read_coverage(project: Project, files: Sequence[str | os.PathLike[str]] = ()) -> Coverage | None:
    """From `files`, or else from the `coverage` setting; None if neither names a report.

    A bad report among `files` is an error. One from the setting is a notice: the tests may not have run yet.
    """
    setting = project.settings.coverage
    patterns = [os.fspath(file) for file in files] or ([setting] if isinstance(setting, str) else [*setting])
    if not any(patterns):
        return None
    if not files and (
        outside := [name for name in patterns if Path(name).anchor or ".." in Path(name).parts]
    ):
        raise FaultcastError(f"The setting coverage names {outside[0]}, outside the project. Use --coverage.")
    coverage, index = Coverage(project), PathIndex(project.root, project.paths())
    for name, file in _found(patterns, Path() if files else project.root):
        try:
            if not files and not file.is_file():
                raise FaultcastError(f"The coverage report {name} is not there. Run the tests to write it.")
            coverage._read(name, file, index)
        except FaultcastError as error:
            if files:
                raise
            coverage._notices.append(str(error))
    return coverage


def _found(patterns: Iterable[str], folder: Path) -> list[tuple[str, Path]]:
    """Each file once, or its counts would double. A pattern that matches nothing stands for itself."""
    files: dict[str, tuple[str, Path]] = {}
    for pattern in patterns:
        is_file = (folder / pattern).exists()
        names = [] if is_file else glob.glob(pattern, root_dir=folder, recursive=True, include_hidden=True)
        for name in sorted(names) or [pattern]:
            files.setdefault(os.path.realpath(folder / name), (name, folder / name))
    return list(files.values())


def _some(names: Iterable[str]) -> str:
    every = sorted(set(names))
    return ", ".join(every[:_NAMED]) + (f" and {len(every) - _NAMED:,} more" if len(every) > _NAMED else "")
