"""A project's history, as far as its clone allows."""

import contextlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from faultcast.cache import Cache
from faultcast.code.history.attribution import Past, attribute
from faultcast.code.history.branches import OpenWork, read_open_work
from faultcast.code.history.changes import HistoryRules
from faultcast.code.history.git import GitError, Repository
from faultcast.code.history.ledger import Ledger
from faultcast.code.history.lineage import read_lineage
from faultcast.code.history.reader import LedgerReader
from faultcast.code.history.summary import count_open_branches, mark_own_branch
from faultcast.code.history.worktree import follow_edits
from faultcast.code.project.files import Project
from faultcast.code.results.scan import HistoryDepth
from faultcast.code.source.units import SourceFile
from faultcast.progress import Progress

_NO_GIT = "There is no git history here, so risk comes from the code alone."
_SHALLOW = (
    "This clone is shallow, so risk comes from the code alone. "
    "Run `git fetch --unshallow`, or set `fetch-depth: 0` in CI."
)
_PARTIAL = (
    "This partial clone lacks old file contents (none were fetched), so risk comes from the code alone. "
    "Clone without --filter to use history."
)


@dataclass
class Chronicle:
    depth: HistoryDepth
    ledger: Ledger | None = None
    notices: list[str] = field(default_factory=list)
    open_work: OpenWork = field(default_factory=OpenWork)

    def past_of(self, files: Mapping[str, SourceFile]) -> Past | None:
        if self.ledger is None:
            return None
        past = attribute(self.ledger, files)
        mark_own_branch(past, self.ledger, self.open_work)
        by_function, by_file = count_open_branches(self.open_work, files)
        return replace(
            past,
            functions=replace(past.functions, open_branches=by_function),
            files=replace(past.files, open_branches=by_file),
        )


def read_chronicle(
    repository: Repository | None,
    revision: str | None,
    rules: HistoryRules,
    cache: Cache,
    progress: Progress,
    *,
    shelf: str = "head",
    jobs: int = 1,
    only: Collection[str] | None = None,
) -> Chronicle:
    """With `only`, the ledger may know just those files: see `read_lineage`."""
    if repository is None or revision is None:
        return Chronicle("none", notices=[_NO_GIT])
    if repository.shallow:
        return Chronicle("shallow", notices=[_SHALLOW])
    try:
        reader = LedgerReader(repository, revision, rules, cache, shelf=shelf, jobs=jobs)
        ledger = reader.read(progress) if only is None else read_lineage(reader, only, progress)
        return Chronicle("full", ledger)
    except GitError:
        if repository.is_partial():
            return Chronicle("shallow", notices=[_PARTIAL])
        raise


def add_open_work(chronicle: Chronicle, project: Project, cache: Cache, refs: str) -> None:
    if chronicle.ledger is not None and project.repository and refs:
        # A partial clone may hold the main line's files and lack another branch's.
        with contextlib.suppress(GitError):
            chronicle.open_work = read_open_work(
                project.repository, chronicle.ledger, project.committed, cache, refs
            )


def add_uncommitted(chronicle: Chronicle, project: Project, keys: Mapping[str, str]) -> None:
    """`keys` holds the blob id of each product file as it stands."""
    if chronicle.ledger is None or not project.on_disk:
        return
    after = {
        path: project.read(path) or b"" for path, key in keys.items() if key != project.committed.get(path)
    }
    if not after:
        return
    gone = [path for path in project.committed if path not in keys and project.selection.is_product(path)]
    before = {}
    for path in (*after, *gone):
        if path in project.committed:
            with contextlib.suppress(OSError):
                before[path] = project.read_committed(path)
    follow_edits(chronicle.ledger, before, after)
