"""The coverage of a project, from all its reports together."""

import functools
import glob
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from faultcast.code.coverage.formats import read_report
from faultcast.code.coverage.formats.report import CoverageReport, Malformed, Names, Unmeasurable
from faultcast.code.coverage.lines import FileCoverage
from faultcast.code.coverage.paths import PathIndex
from faultcast.code.coverage.staleness import Age, Clock, fits
from faultcast.code.project.files import Project
from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.code.source.languages import language_of
from faultcast.errors import FaultcastError
from faultcast.output.terminal import first_few

_NAMED = 3
_FILES_KEPT = 8
"""A file's lines take many times the memory of their records."""
_FAMILIES = {
    **dict.fromkeys(("typescript", "vue", "svelte"), "javascript"),
    **dict.fromkeys(("cpp", "objectivec"), "c"),
    "kotlin": "java",
}
"""Languages that one tool measures together."""
_STALE = (
    "The coverage report {name} is stale for {paths}, which it therefore does not measure. "
    "Run the tests again."
)
_DOUBTFUL = (
    "The coverage report {name} may be stale: its lines fit, but it dates from before the last "
    "change to {paths}."
)
_UNLISTED = "The coverage report {name} does not list {paths}, which therefore counts as never run."
_IGNORED_FILE = re.compile(
    rb"(?:istanbul|[cv]8) ignore (?:file|start)|node:coverage disable|LCOV_EXCL_START|:nocov:"
    rb"|pragma: exclude file|@codeCoverageIgnore\b|ExcludeFromCodeCoverage"
)
_DAMAGED = "In the coverage report {name}, some entries for {paths} cannot be read, and are left out."


class _MatchedReport(NamedTuple):
    name: str
    file: Path
    saved: float
    """Later than the time that it states, if it was copied or downloaded."""
    report: CoverageReport
    paths: dict[str, list[Names]]
    scopes: set[tuple[object, ...]]
    """The sub-projects and languages that it measures."""


class Coverage:
    """A file is held against the reports when it is first asked for, so the project must still be open."""

    def __init__(self, project: Project) -> None:
        self.stale: set[str] = set()
        """Of the files asked for so far, those that a report describes in another version."""
        self._project, self._clock = project, Clock(project)
        self._index = PathIndex(project.root, project.paths())
        self._matched: list[_MatchedReport] = []
        self._measured = functools.lru_cache(_FILES_KEPT)(self._measure)
        self._notices: list[str] = []
        self._remarks: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
        """The files to which a wording applies in a report."""

    @property
    def reports(self) -> list[str]:
        return [matched.name for matched in self._matched]

    def __contains__(self, path: str) -> bool:
        """Whether a report names the file, stale or not."""
        return any(path in matched.paths for matched in self._matched)

    def of(self, path: str, content: bytes | None = None) -> FileCoverage | None:
        """None if the file is not measured. `content` is the version meant, if not the project's."""
        return self._measured(path, content) if path in self else None

    def never_loaded(self, path: str, content: bytes) -> bool:
        """Most tools list only what the tests load. Whether one would have listed this file, and does not."""
        reports = [matched for matched in self._matched if self._scope(path) in matched.scopes]
        if not reports or path in self or self._is_exempt(path, content, reports):
            return False
        if not all(self._is_fresh(matched, path, content) for matched in reports):
            return False
        self._remarks[_UNLISTED, reports[0].name].add(path)
        return True

    def should_measure(self, path: str, content: bytes) -> bool:
        """Whether the reports cover its language, in whichever sub-project, and nothing exempts it."""
        scope = self._scope(path)
        if path in self.stale or not any(scope[1] == own[1] for each in self._matched for own in each.scopes):
            return False
        return not self._is_exempt(path, content, [each for each in self._matched if scope in each.scopes])

    def _is_exempt(self, path: str, content: bytes, reports: Sequence[_MatchedReport]) -> bool:
        """`reports` are those of its own sub-project."""
        if path.endswith(".ipynb") or _IGNORED_FILE.search(content):
            return True
        folders = [matched.file.parent for matched in reports] or [self._project.root]
        return all(self._omits(folder, path) for folder in folders)

    def _scope(self, path: str) -> tuple[object, ...]:
        language = language_of(path) or ""
        return self._index.project_of(path), _FAMILIES.get(language, language)

    def _omits(self, report_folder: Path, path: str) -> bool:
        if language_of(path) != "python":
            return False
        from faultcast.code.coverage.formats.python_settings import PythonSettings

        root = self._project.root
        try:
            # A downloaded report does not lie beside its settings.
            places = (report_folder, root.joinpath(*self._index.project_of(path)))
            found = [PythonSettings(folder, root) for folder in places]
        except Malformed:
            return False
        return not all(settings.measures(path) and settings.reports(path) for settings in found)

    def notices(self) -> list[str]:
        """Ask last: only the files that were asked for can have been found stale."""
        remarks = self._remarks.items()
        return self._notices + [text.format(name=name, paths=_some(paths)) for (text, name), paths in remarks]

    def _measure(self, path: str, content: bytes | None) -> FileCoverage | None:
        if (content := self._project.read(path) if content is None else content) is None:
            return None
        try:
            source = to_utf8(content).removesuffix(b"\n").split(b"\n")
        except Unreadable:
            return None
        found = [self._lines_in(each, path, content, source) for each in self._matched if path in each.paths]
        merged = FileCoverage()
        for lines in found:
            if lines is None:  # What this report measured may be just what the others miss.
                return None
            merged.add(lines)
        return merged

    def _lines_in(
        self, matched: _MatchedReport, path: str, content: bytes, source: list[bytes]
    ) -> FileCoverage | None:
        try:
            entry = matched.report.entry(matched.paths[path], path, source)
        except Unmeasurable as error:
            reason = str(error).replace("{", "{{").replace("}", "}}")
            self._remarks[
                f"The coverage report {{name}} does not measure {{paths}}: {reason}.", matched.name
            ].add(path)
            return None
        if entry.unreadable:
            self._remarks[_DAMAGED, matched.name].add(path)
        is_fresh = self._is_fresh(matched, path, content, fitting=fits(path, entry, entry.lines.hits, source))
        return entry.lines if is_fresh else None

    def _is_fresh(self, matched: _MatchedReport, path: str, content: bytes, *, fitting: bool = True) -> bool:
        age, written = self._clock.age(matched.saved, path, content), matched.report.written
        if age is Age.STALE or not fitting:
            self._remarks[_STALE, matched.name].add(path)
            self.stale.add(path)
            return False
        if age is Age.DOUBTFUL or (written and self._clock.age(written, path, content) is Age.STALE):
            self._remarks[_DOUBTFUL, matched.name].add(path)
        return True

    def _read(self, name: str, file: Path) -> None:
        report = read_report(file, name, self._project.root)
        if not report.has_lines:
            raise FaultcastError(f"The coverage report {name} measures no line. Check that the tests ran.")
        listed = list(report.records)
        matches = (
            self._index.match_packages(listed, file, self._project.read)
            if report.by_package
            else self._index.match(listed, file)
        )
        doubt = (
            f"In the coverage report {name}, {_some(matches.ambiguous)} could be one of several files, "
            "and is left out. Keep the report in the folder of its sub-project."
        )
        if not any(matches.paths):
            raise FaultcastError(
                doubt
                if matches.ambiguous
                else f"The coverage report {name} matches no file of this project: it speaks of "
                f"{_some(names[0] for names in listed)}. Check that it is the right report."
            )
        self._notices += [doubt] if matches.ambiguous else []
        self._notices += [f"The coverage report {name} {report.caveat}"] if report.caveat else []
        self._notices += [_DAMAGED.format(name=name, paths="an unnamed file")] if report.unreadable else []
        paths: dict[str, list[Names]] = {}
        for path, names in zip(matches.paths, listed, strict=True):
            if path and not report.omits(path):
                paths.setdefault(path, []).append(names)
        self._matched.append(
            _MatchedReport(name, file, file.stat().st_mtime, report, paths, set(map(self._scope, paths)))
        )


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
    coverage = Coverage(project)
    for name, file in _found(patterns, Path() if files else project.root):
        try:
            if not files and not file.is_file():
                raise FaultcastError(f"The coverage report {name} is not there. Run the tests to write it.")
            coverage._read(name, file)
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
    return first_few(sorted(set(names)), _NAMED)
