"""The two sides of a change: which product files differ, and what each version holds."""

import contextlib
from collections.abc import Iterable, Mapping
from functools import cached_property, partial

from faultcast.cache import Cache
from faultcast.code.check.comparison import Comparison
from faultcast.code.history import diffs, staging
from faultcast.code.history.git import GitError
from faultcast.code.history.objects import files_at
from faultcast.code.history.patches import Patch
from faultcast.code.project.files import Project
from faultcast.code.project.selection import Selection
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.languages import language_of
from faultcast.code.source.units import LeftOut, Skipped, SourceFile
from faultcast.progress import Progress
from faultcast.settings import CheckSettings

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
        self._on_disk = comparison.compared != "staged" and not comparison.head
        self._changes: Mapping[str, staging.FileChange] = {}
        if self._on_disk:
            self._list_work_tree()
        elif comparison.head:
            self._list_blobs(staging.committed_changes(self.repository, base, comparison.head))
        else:
            self._list_blobs(staging.staged_changes(self.repository, base))
        if ".gitattributes" in self.touched and not self.everything:
            self._list_newly_marked()
        self.paths = sorted({*self.old, *self.new})
        self.patches = self._diff(comparison) if self.touched.intersection(self.paths) else []
        """Of every changed file, product code or not."""

    def _diff(self, comparison: Comparison) -> list[Patch]:
        if comparison.head:
            return diffs.range_diff(self.repository, self.base, comparison.head)
        if not self._on_disk:
            return diffs.staged_diff(self.repository, self.base)
        for source in self.old.values():
            if not self._blobs.holds(source.key) and self.repository.is_partial():
                raise GitError(f"This partial clone lacks the earlier version of {source.path}.")
        return diffs.work_tree_diff(self.repository, self.base)

    @cached_property
    def renames(self) -> dict[str, str]:
        """The earlier path of each file that had another."""
        both = ((patch.new_path, patch.old_path) for patch in self.patches)
        return {new: old for new, old in both if new and old and new != old}

    @cached_property
    def added_lines(self) -> dict[str, list[int]]:
        """By path: the numbers of the lines that the change wrote, in order."""
        return {
            patch.new_path: [h.new_start + n for h in patch.hunks for n in range(1, len(h.added) + 1)]
            for patch in self.patches
            if patch.new_path
        }

    def _blob(self, path: str, blob: str) -> Source:
        return Source(path, blob, partial(self._blobs.read, blob))

    def _list_blobs(self, changes: Mapping[str, staging.FileChange]) -> None:
        self._changes = changes
        self.touched.update(changes)
        listing = self.base_listing if self.everything else {}
        unchanged = {path: staging.FileChange(blob, blob) for path, blob in listing.items()}
        for path, (old, new, conflicted) in {**unchanged, **changes}.items():
            if (old != new or conflicted or self.everything) and self.project.selection.is_product(path):
                if old:
                    self.old[path] = self._blob(path, old)
                if new or conflicted:
                    self.new[path] = self._blob(path, new) if new else Skipped(path, _CONFLICTED)

    def _list_work_tree(self) -> None:
        suspects = staging.work_tree_suspects(self.repository, self.base)
        self.touched.update(suspects)
        for path, old in ({**self.base_listing, **suspects} if self.everything else suspects).items():
            if not self.project.selection.is_product(path):
                continue
            new = self.project.source(path)
            if new is None and old and path not in suspects:
                new = self._blob(path, old)  # A sparse checkout leaves it out.
            if isinstance(new, Source) and new.key == old and not self.everything:
                continue
            if old:
                self.old[path] = self._blob(path, old)
            if new:
                self.new[path] = new

    def _list_newly_marked(self) -> None:
        """A change must not hide its own edits by marking their files as generated or vendored."""
        earlier = Selection(
            self.project.subprojects, lambda path: self.read_blob(self.base_listing.get(path))
        )
        for path in self.touched:
            why = (
                path in self.base_listing
                and earlier.is_product(path)
                and self.project.selection.left_out(path)
            )
            if why and why.kind != "test":
                self.new[path] = now_left_out(why)

    def limits(self, path: str) -> CheckSettings:
        return self.project.subprojects.of_file(path).check

    def left_out(self) -> list[LeftOut]:
        """The changed source files that are not product code, as far as they have been loaded."""
        selection = self.project.selection
        paths = sorted(filter(language_of, self.touched))
        return [why for path in paths if (why := selection.left_out(path, self.after.get(path)))]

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
        return self.project.selection.left_out(path, file) is None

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


def open_sides(
    project: Project, comparison: Comparison, base: str | None, cache: Cache, progress: Progress
) -> Sides:
    """A partial clone downloads the versions that it lacks, so that it gives the answer of a full one."""
    try:
        return Sides(project, comparison, base, cache, progress)
    except GitError:
        if not (project.repository and project.repository.is_partial()):
            raise
    from faultcast.code.history.fetching import fetch_change

    fetch_change(project.repository, base, comparison.head)
    if project.blobs:
        project.blobs.close()  # It may remember what was missing.
    return Sides(project, comparison, base, cache, progress)


def now_left_out(why: LeftOut) -> Skipped:
    advice = "If people write it, list it under `include` in the settings"
    return Skipped(why.path, f"this change makes it count as {why.kind} ({why.reason}). {advice}")


def _label(source: Source) -> str:
    return f"{source.key}/{source.path}"
