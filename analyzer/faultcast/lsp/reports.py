"""The linters' reports and the crash logs that the server was given, each read once until it changes."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from faultcast.cache import Cache
from faultcast.code.lint.warning import LintWarning
from faultcast.code.project.files import Project
from faultcast.code.results.crashes import CrashedFunction
from faultcast.code.source.decoding import Unreadable
from faultcast.errors import FaultcastError
from faultcast.lsp.stamps import stamp_of
from faultcast.lsp.text import saved_lines, unedited_lines


class ReportNames(NamedTuple):
    """Relative to a project's root, since editors start a server in any folder."""

    lint: Sequence[str] = ()
    crashes: Sequence[str] = ()


class LintReport:
    def __init__(self, root: Path, file: Path) -> None:
        self.file, self._root = file, root
        self.notices: list[str] = []
        self._linted: dict[str, Sequence[str]] = {}

    def warnings(self, path: str, lines: Sequence[str]) -> list[LintWarning]:
        """At their places in the unsaved text. One whose line was edited may be mended, and is left out."""
        if path not in self._by_path:
            return []
        if path not in self._linted:
            self._linted[path] = self._as_linted(path)
        kept = unedited_lines(self._linted[path], lines)
        return [found._replace(line=kept[found.line]) for found in self._by_path[path] if found.line in kept]

    @cached_property
    def _by_path(self) -> dict[str, list[LintWarning]]:
        from faultcast.code.lint.reading import LintReader

        by_path: dict[str, list[LintWarning]] = {}
        try:
            with Project(self._root) as project:
                for found in LintReader(self._root, project.paths(), self.notices).read_files(
                    [str(self.file)]
                ):
                    by_path.setdefault(found.path, []).append(found)
        except FaultcastError as error:
            self.notices.append(str(error))
        return by_path

    def _as_linted(self, path: str) -> Sequence[str]:
        source = self._root / path
        try:
            if source.stat().st_mtime_ns <= self.file.stat().st_mtime_ns:
                return saved_lines(source.read_bytes())
        except (OSError, Unreadable):
            return []
        self.notices.append(f"{self.file} is older than {path}, so its warnings there are left out.")
        return []


class CrashLogs:
    """Read together, so that a function has one count."""

    def __init__(self, root: Path, files: Sequence[Path]) -> None:
        self.files, self._root = [str(file) for file in files], root
        self.notices: list[str] = []

    @cached_property
    def functions(self) -> list[CrashedFunction]:
        from faultcast.code.crashes.counting import find_crashes

        try:
            with Project(self._root) as project:
                crashes = find_crashes(project, self.files, Cache.open())
        except FaultcastError as error:
            self.notices.append(str(error))
            return []
        self.notices += crashes.notices
        return crashes.functions


class Reports:
    """A tool may be writing its report just now, so trouble with one is only a notice."""

    def __init__(self, root: Path, names: ReportNames) -> None:
        self._root = root
        self._lint_files, self._logs = ([root / name for name in dict.fromkeys(given)] for given in names)
        self._lint_stamp: object = None
        self._logs_stamp: object = None
        self.lint: list[LintReport] = []
        self.crashes = CrashLogs(root, [])

    def is_stale(self) -> bool:
        return (self._lint_stamp, self._logs_stamp) != (stamp_of(self._lint_files), stamp_of(self._logs))

    def refresh(self) -> None:
        """Forgets what has changed. Nothing is read until a hint asks."""
        if self._lint_stamp != (stamp := stamp_of(self._lint_files)):
            self._lint_stamp = stamp
            self.lint = [LintReport(self._root, file) for file in self._lint_files if os.path.exists(file)]
        if self._logs_stamp != (stamp := stamp_of(self._logs)):
            self._logs_stamp = stamp
            self.crashes = CrashLogs(self._root, [file for file in self._logs if os.path.exists(file)])

    def notices(self) -> list[str]:
        absent = [file for file in (*self._lint_files, *self._logs) if not os.path.exists(file)]
        return [
            *(f"{file} is not there yet." for file in absent),
            *(notice for report in self.lint for notice in report.notices),
            *self.crashes.notices,
        ]
