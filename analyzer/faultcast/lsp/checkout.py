"""One project as the editor sees it: settings, files at HEAD, and history that loads in the background."""

import contextlib
import os
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from faultcast.cache import Cache
from faultcast.code.check.baseline import Baseline, parse_baseline
from faultcast.code.hints.reviews import latest_review
from faultcast.code.history.git.objects import is_ignored
from faultcast.code.history.git.repository import Repository
from faultcast.code.project.files import Project
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.scanning.scorer import Scorer
from faultcast.code.source.decoding import to_utf8
from faultcast.code.source.languages import suffix_of
from faultcast.code.source.units import SourceFile
from faultcast.lsp.coverage import TestedLines, report_names
from faultcast.lsp.parser import Parser
from faultcast.lsp.reports import ReportNames, Reports
from faultcast.lsp.stamps import stamp_of
from faultcast.settings import SETTINGS_FILES, CheckSettings

HISTORY_WAIT_SECONDS = 1.0
"""Cached history arrives sooner, so that the numbers do not flicker."""
_MOST_FORMER_NAMES = 20


@dataclass(frozen=True)
class CommittedFiles:
    """The files at HEAD that an open file may have come from."""

    files: dict[str, SourceFile]
    contents: dict[str, bytes]


Bases = Mapping[str, CommittedFiles]


@dataclass(frozen=True)
class Snapshot:
    """All that scoring needs, fixed at one commit."""

    bases: Bases
    scorer: Scorer
    before: Mapping[str, list[FunctionRisk]]
    provisional: bool
    """History has not arrived."""


class Checkout:
    """Call it from one thread. `on_history` comes from another, with the failure if there was one."""

    def __init__(
        self,
        root: Path,
        repository: Repository | None,
        parser: Parser,
        model: str | None,
        on_history: Callable[[Exception | None], None],
        names: ReportNames,
    ) -> None:
        self.root, self._repository = root, repository
        self._parser, self._model, self._on_history = parser, model, on_history
        self.baseline, self.given = Baseline(), Reports(root, names)
        self._baseline_name = CheckSettings().baseline
        self._folders: set[Path] = set()
        """Those of the files seen so far, any of which may hold a sub-project's settings."""
        self._stamp: object = None
        self._project: Project | None = None
        self._bases: dict[str, CommittedFiles] = {}
        self._test_bases: dict[str, CommittedFiles] = {}
        self._ignored: dict[str, bool] = {}
        self._snapshot: Snapshot | None = None
        self._reports: list[str] = []
        self._reports_stamp: object = []
        self._tested: TestedLines | None = None
        self._lock = threading.Lock()
        self._wanted: tuple[Project, Bases] | None = None
        self._reader: threading.Thread | None = None

    def is_stale(self) -> bool:
        has_moved = self._stamp != self._current_stamp()
        return has_moved or self._reports_stamp != self._current_reports() or self.given.is_stale()

    def project(self) -> Project:
        """Opened anew once HEAD has moved or the settings have changed."""
        if self._project is None or self._stamp != self._current_stamp():
            self._stamp, self._project = self._current_stamp(), None
            self._bases, self._test_bases, self._ignored = {}, {}, {}
            self._reports, self._reports_stamp, self._tested = [], [], None
            with Project(self.root) as project:
                name = self._baseline_name = project.settings.check.baseline
                self.baseline = parse_baseline(project.read_or_refuse(name), name)
                self._project = project
        return self._project

    def tested_lines(self) -> TestedLines:
        """Read anew once the tests have written their reports."""
        project = self.project()
        if self._tested is None or self._reports_stamp != self._current_reports():
            self._reports = report_names(project)
            self._reports_stamp, self._tested = self._current_reports(), None
            with contextlib.closing(project):
                self._tested = TestedLines(project)
        return self._tested

    def _current_reports(self) -> object:
        return stamp_of([latest_review(self.root), *(self.root / name for name in self._reports)])

    def covers(self, path: str) -> bool:
        self._folders.update(Path(path).parents[:-1])
        self.given.refresh()
        project = self.project()
        self.tested_lines()  # Or new reports would count as news until a product file is scored.
        if (why := project.selection.left_out(path)) and why.kind != "test":
            return False
        if self._repository and path not in project.committed and path not in self._ignored:
            self._ignored[path] = is_ignored(self._repository, self.root / path)
        return not self._ignored.get(path)

    def snapshot_for(self, path: str) -> Snapshot:
        """The best there is now. One made for an earlier HEAD serves until its successor is ready."""
        project = self.project()
        if path not in self._bases:
            self._bases[path] = self._read_base(project, path)
            self._ask_for_history(project).join(HISTORY_WAIT_SECONDS)
        snapshot = self._snapshot
        if snapshot and path in snapshot.bases:
            return snapshot
        return self._build(project, {path: self._bases[path]}, None)

    def base_of(self, path: str) -> CommittedFiles:
        """For a test, which is not scored and so needs no history."""
        project = self.project()
        if path not in self._test_bases:
            self._test_bases[path] = self._read_base(project, path)
        return self._test_bases[path]

    def forget(self, path: str) -> None:
        self._test_bases.pop(path, None)
        self._bases.pop(path, None)

    def _read_base(self, project: Project, path: str) -> CommittedFiles:
        names = [path]
        if path not in project.committed:
            alike = (name for name in project.committed if suffix_of(name) == suffix_of(path))
            gone = [name for name in alike if not os.path.lexists(self.root / name)]
            names = sorted(gone, key=lambda name: Path(name).name != Path(path).name)[:_MOST_FORMER_NAMES]
        base = CommittedFiles({}, {})
        with contextlib.closing(project):
            for name in names:
                with contextlib.suppress(OSError):
                    content = project.read_committed(name)
                    file = self._parser.parse(name, content, project.settings.max_file_size)
                    if isinstance(file, SourceFile):
                        base.files[name], base.contents[name] = file, to_utf8(content)
        return base

    def _ask_for_history(self, project: Project) -> threading.Thread:
        with self._lock:
            self._wanted = project, dict(self._bases)
            if self._reader is None:
                self._reader = threading.Thread(target=self._read_history, daemon=True)
                self._reader.start()
            return self._reader

    def _read_history(self) -> None:
        while True:
            with self._lock:
                wanted, self._wanted = self._wanted, None
                if wanted is None:
                    self._reader = None
                    return
            try:
                self._snapshot = self._build(*wanted, self._repository)
            except Exception as error:
                self._snapshot = None
                self._on_history(error)
            else:
                self._on_history(None)

    def _build(self, project: Project, bases: Bases, repository: Repository | None) -> Snapshot:
        files = {name: file for base in bases.values() for name, file in base.files.items()}
        scorer = Scorer(
            repository,
            project.revision,
            files,
            root=self.root,
            subprojects=project.subprojects,
            rules=project.selection.history_rules(),
            cache=Cache.open(),
            model=self._model,
        )
        return Snapshot(bases, scorer, scorer.before(), provisional=repository is not self._repository)

    def _current_stamp(self) -> object:
        names = (*SETTINGS_FILES, self._baseline_name, ".gitattributes", ".gitignore")
        nested = (self.root / folder / name for folder in sorted(self._folders) for name in SETTINGS_FILES)
        watched = [*(self.root / name for name in names), *filter(Path.exists, nested)]
        return stamp_of([*watched, *(head_files(self._repository) if self._repository else ())])


def head_files(repository: Repository) -> list[Path]:
    """Those that change when HEAD moves or the clone is deepened."""
    own, common = repository.git_dir, repository.common_dir
    files = [own / "HEAD", own / "reftable/tables.list"]
    files += [common / name for name in ("packed-refs", "reftable/tables.list", "shallow")]
    with contextlib.suppress(OSError):
        files.append(common / os.fsdecode((own / "HEAD").read_bytes()).removeprefix("ref: ").strip())
    return files
