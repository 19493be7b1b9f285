"""A document's unsaved text against HEAD, as the change that hints are given."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from faultcast.code.coverage.change import untested_hints
from faultcast.code.coverage.lines import FileCoverage
from faultcast.code.hints.change import Change, Side
from faultcast.code.history.git.copies import diff_copies
from faultcast.code.history.git.diffs import content_diff
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.repository import Repository
from faultcast.code.history.git.staging import work_tree_suspects
from faultcast.code.lint.warning import LintWarning
from faultcast.code.results.check import ChangeCoverage, Hint
from faultcast.code.results.crashes import CrashedFunction
from faultcast.code.source.units import SourceFile
from faultcast.lsp.checkout import CommittedFiles
from faultcast.lsp.reports import Reports
from faultcast.lsp.text import saved_lines


def diff_document(
    repository: Repository | None, base: CommittedFiles, path: str, content: bytes
) -> list[Patch]:
    """By git, as in a check. The document's own patch comes first, then those of files that are gone."""
    differs = repository and base.contents and base.contents.get(path) != content
    patches = diff_copies(repository, base.contents, {path: content}) if repository and differs else None
    return sorted(patches or content_diff(base.contents, {path: content}), key=lambda p: p.new_path != path)


@dataclass(kw_only=True)
class EditedChange(Change):
    path: str
    content: bytes
    file: SourceFile
    earlier: CommittedFiles
    covered: FileCoverage | None
    given: Reports

    @property
    def base_listing(self) -> Mapping[str, str]:
        return self.project.committed

    @cached_property
    def touched(self) -> Collection[str]:
        """Git is asked only if a hint looks beyond the document."""
        repository = self.project.repository
        return {self.path, *(work_tree_suspects(repository, self.base) if repository else ())}

    @property
    def coverage(self) -> tuple[ChangeCoverage | None, list[Hint]]:
        if self.covered is None:
            return None, []
        return None, untested_hints(self.path, self.file, self.covered, self.added[self.path])

    def reported_warnings(self) -> list[LintWarning]:
        lines = saved_lines(self.content)
        return [warning for report in self.given.lint for warning in report.warnings(self.path, lines)]

    def crashed_functions(self) -> list[CrashedFunction]:
        return self.given.crashes.functions

    def _read_touched(self, path: str) -> bytes | None:
        return self.content if path == self.path else self.project.read(path)

    def read(self, side: Side, path: str) -> bytes | None:
        known = {self.path: self.content} if side == "after" else self.earlier.contents
        return known[path] if path in known else super().read(side, path)

    def parse(self, side: Side, paths: Iterable[str], *, links: bool = False) -> dict[str, SourceFile]:
        """The document is parsed already, and no keystroke's version belongs in the cache."""
        wanted, known = set(paths), {self.path: self.file} if side == "after" else self.earlier.files
        others = super().parse(side, sorted(wanted - known.keys()), links=links)
        return others | {path: known[path] for path in wanted & known.keys()}
