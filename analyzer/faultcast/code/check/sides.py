"""The two sides of a change: which product files differ, and what each version holds."""

import contextlib
from collections.abc import Iterable, Mapping
from functools import cached_property, partial

from faultcast.cache import Cache
from faultcast.code.check.comparison import Comparison
from faultcast.code.history import staging
from faultcast.code.history.objects import files_at
from faultcast.code.project.files import Project
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.units import Skipped, SourceFile
from faultcast.progress import Progress

_CONFLICTED = "it has a merge conflict; resolve it and stage the result"


class Sides:
    """Files are analysed only once `load` asks for them."""

    def __init__(
        self, project: Project, comparison: Comparison, base: str | None, cache: Cache, progress: Progress
    ) -> None:
        assert project.repository and project.blobs
        self.project, self.base, self.repository = project, base, project.repository
        self._blobs, self.cache, self.progress = project.blobs, cache, progress
        self.everything = comparison.compared == "all"
        self.old: dict[str, Source] = {}
        self.new: dict[str, Source | Skipped] = {}
        self.touched: set[str] = set()
        """Every changed path, product code or not."""
        self.before: dict[str, SourceFile] = {}
        self.after: dict[str, SourceFile] = {}
        self.unreadable_before: dict[str, Skipped] = {}
        self.unreadable_after: dict[str, Skipped] = {}
        self._loaded: set[str] = set()
        self._on_disk = comparison.compared in ("work-tree", "all")
        self._changes: Mapping[str, staging.FileChange] = {}
        if self._on_disk:
            self._list_work_tree()
        elif comparison.head:
            self._list_blobs(staging.committed_changes(self.repository, base, comparison.head))
        else:
            self._list_blobs(staging.staged_changes(self.repository, base))
        self.paths = sorted({*self.old, *self.new})

    def _blob(self, path: str, blob: str) -> Source:
        return Source(path, blob, partial(self._blobs.read, blob))

    def _list_blobs(self, changes: Mapping[str, staging.FileChange]) -> None:
        self._changes = changes
        self.touched.update(changes)
        for path, (old, new, conflicted) in changes.items():
            if (old != new or conflicted) and self.project.selection.is_product(path):
                if old:
                    self.old[path] = self._blob(path, old)
                if new or conflicted:
                    self.new[path] = self._blob(path, new) if new else Skipped(path, _CONFLICTED)

    def _list_work_tree(self) -> None:
        suspects = staging.work_tree_suspects(self.repository, self.base)
        self.touched.update(suspects)
        for path, old in ({**self.project.committed, **suspects} if self.everything else suspects).items():
            if not self.project.selection.is_product(path):
                continue
            new = self.project.source(path)
            if isinstance(new, Source) and new.key == old and not self.everything:
                continue
            if old:
                self.old[path] = self._blob(path, old)
            if new:
                self.new[path] = new

    def load(self, paths: Iterable[str], *, links: bool) -> None:
        """Only the call graph needs `links`."""
        wanted = [path for path in paths if path not in self._loaded]
        self._loaded.update(wanted)
        sources = [side[path] for side in (self.old, self.new) for path in wanted if path in side]
        outcomes = self._analyse([source for source in sources if isinstance(source, Source)], links=links)
        for path in wanted:
            self._keep(self.old.get(path), outcomes, self.before, self.unreadable_before)
            self._keep(self.new.get(path), outcomes, self.after, self.unreadable_after)

    def _keep(
        self,
        source: Source | Skipped | None,
        outcomes: Mapping[str, SourceFile | Skipped],
        files: dict[str, SourceFile],
        unreadable: dict[str, Skipped],
    ) -> None:
        if source is None:
            return
        outcome = outcomes[_label(source)] if isinstance(source, Source) else source
        if isinstance(outcome, Skipped):
            unreadable[source.path] = Skipped(source.path, outcome.reason)
        else:
            files[source.path] = outcome

    def _analyse(self, sources: Iterable[Source], *, links: bool) -> dict[str, SourceFile | Skipped]:
        """Both versions of a file go through one set of workers, told apart by their labels."""
        labelled = {_label(source): source._replace(path=_label(source)) for source in sources}
        return analyse_many(
            list(labelled.values()),
            cache=self.cache,
            links=links,
            max_bytes=self.project.settings.max_file_size,
            progress=self.progress,
        )

    def is_handwritten(self, path: str, file: SourceFile) -> bool:
        return not file.generated or self.project.selection.keeps_generated(path)

    @cached_property
    def base_listing(self) -> Mapping[str, str]:
        """The blob id of each file at the base."""
        if self.base == self.project.revision:
            return self.project.committed
        return files_at(self.repository, self.base) if self.base else {}

    def untouched_files(self) -> dict[str, SourceFile]:
        """The rest of the product code, which both sides share."""
        listing = self.base_listing
        paths = [p for p in listing if p not in self.old and self.project.selection.is_product(p)]
        sources = [self._blob(path, listing[path]) for path in paths]
        outcomes = self._analyse(sources, links=True)
        found = ((source.path, outcomes[_label(source)]) for source in sources)
        return {path: file for path, file in found if isinstance(file, SourceFile)}

    def read_blob(self, blob: str | None) -> bytes | None:
        with contextlib.suppress(OSError):
            return self._blobs.read(blob) if blob else None
        return None

    def read_changed(self, path: str) -> bytes | None:
        """The new content of one of the `touched` paths."""
        return self.project.read(path) if self._on_disk else self.read_blob(self._changes[path].new)


def _label(source: Source) -> str:
    return f"{source.key}/{source.path}"
