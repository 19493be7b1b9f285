"""The reports of the `coverage` setting, carried over to a document's unsaved text."""

import contextlib
import glob
from collections.abc import Sequence

from faultcast.code.coverage.lines import FileCoverage
from faultcast.code.coverage.reading import Coverage, read_coverage
from faultcast.code.project.files import Project
from faultcast.lsp.text import saved_lines, unedited_lines


def report_names(project: Project) -> list[str]:
    """The files to watch. Patterns are expanded now, since a search of the tree is too slow to repeat."""
    setting = project.settings.coverage
    patterns = [setting] if isinstance(setting, str) else setting
    return [
        name
        for pattern in filter(None, patterns)
        for name in glob.glob(pattern, root_dir=project.root, recursive=True, include_hidden=True)
        or [pattern]
    ]


class TestedLines:
    """One reading of the reports. A file is held against them once, so saving it does not make them stale."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._coverage: Coverage | None = read_coverage(project)
        self._measured: dict[str, tuple[Sequence[str], FileCoverage] | None] = {}

    def of(self, path: str, lines: Sequence[str]) -> FileCoverage | None:
        """A line that was edited since the tests ran is not measured."""
        if path not in self._measured:
            self._measured[path] = self._as_saved(path)
        if (measured := self._measured[path]) is None:
            return None
        saved, covered = measured
        kept = unedited_lines(saved, lines)
        return FileCoverage({kept[line]: hits for line, hits in covered.hits.items() if line in kept})

    def notices(self) -> list[str]:
        return self._coverage.notices() if self._coverage else []

    def _as_saved(self, path: str) -> tuple[Sequence[str], FileCoverage] | None:
        with contextlib.closing(self._project):
            content = self._project.read(path)
            covered = self._coverage.of(path, content) if self._coverage and content else None
        return (saved_lines(content), covered) if covered and content else None
