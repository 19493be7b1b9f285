"""Which files a change touches, where each version of them is, and their hunks. Nothing is parsed here."""

import contextlib
from collections.abc import Mapping
from functools import cached_property, partial

from faultcast.code.check.comparison import Comparison
from faultcast.code.check.hidden import Sight
from faultcast.code.history.git import diffs, staging
from faultcast.code.history.git.objects import files_at
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.repository import GitError
from faultcast.code.project.files import Project
from faultcast.code.source.batch import Source
from faultcast.code.source.languages import language_of
from faultcast.code.source.units import Skipped
from faultcast.settings import SETTINGS_FILES, settings_differ

_CONFLICTED = "it has a merge conflict; resolve it and stage the result"


class Listing:
    def __init__(self, project: Project, comparison: Comparison, base: str | None) -> None:
        assert project.repository and project.blobs
        self.project, self.repository, self._blobs = project, project.repository, project.blobs
        self.base, self.head = base, comparison.head
        self.everything = comparison.compared == "all"
        self.old: dict[str, Source] = {}
        self.new: dict[str, Source | Skipped] = {}
        self.touched: set[str] = set()
        """Every changed path, product code or not."""
        self._on_disk = comparison.compared != "staged" and not self.head
        self._changes: Mapping[str, staging.FileChange] = {}
        if self._on_disk:
            self._list_work_tree()
        elif self.head:
            self._list_blobs(staging.committed_changes(self.repository, base, self.head))
        else:
            self._list_blobs(staging.staged_changes(self.repository, base))
        if self.everything:
            self._list_unchanged()
        self.patches = self._diff() if any(map(language_of, self.touched)) else []
        """Of every changed file, if a source file is among them."""
        self.origins: dict[str, str] = {}
        """Like `renames`, for product files, however much they grew."""
        if not self.everything:
            sight = Sight(self)
            self.origins = sight.origins()
            self.new |= {item.path: item for item in sight.lost(self.origins)}
        self.paths = sorted({*self.old, *self.new})
        """Of product code."""

    @cached_property
    def edited_settings(self) -> list[str]:
        named = (path for path in sorted(self.touched) if path.rpartition("/")[2] in SETTINGS_FILES)
        return [
            path for path in named if settings_differ(path, self.read_base(path), self.read_changed(path))
        ]

    @cached_property
    def renames(self) -> dict[str, str]:
        return diffs.renames_in(self.patches)

    @cached_property
    def added_lines(self) -> dict[str, list[int]]:
        """By path: the numbers of the lines that the change wrote, in order."""
        return {patch.new_path: diffs.added_lines(patch) for patch in self.patches if patch.new_path}

    @cached_property
    def base_listing(self) -> Mapping[str, str]:
        """The blob id of each file at the base."""
        if self.base == self.project.revision:
            return self.project.committed
        return files_at(self.repository, self.base) if self.base else {}

    def read_blob(self, blob: str | None) -> bytes | None:
        with contextlib.suppress(OSError):
            return self._blobs.read(blob) if blob else None
        return None

    def read_base(self, path: str) -> bytes | None:
        return self.read_blob(self.base_listing.get(path))

    def read_changed(self, path: str) -> bytes | None:
        """The new content of one of the `touched` paths."""
        return self.project.read(path) if self._on_disk else self.read_blob(self._changes[path].new)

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
        for path, old in suspects.items():
            if not self.project.selection.is_product(path):
                continue
            new = self.project.source(path)
            if isinstance(new, Source) and new.key == old:
                continue
            if old:
                self.old[path] = self._blob(path, old)
            if new:
                self.new[path] = new

    def _list_unchanged(self) -> None:
        for path, blob in self.base_listing.items():
            if path not in self.old and path not in self.new and self.project.selection.is_product(path):
                self.old[path] = self._blob(path, blob)
                self.new[path] = (self._on_disk and self.project.source(path)) or self.old[path]

    def _diff(self) -> list[Patch]:
        if self.head:
            return diffs.range_diff(self.repository, self.base, self.head)
        if not self._on_disk:
            return diffs.staged_diff(self.repository, self.base)
        for path in self.touched & self.old.keys():
            if not self._blobs.holds(self.old[path].key) and self.repository.is_partial():
                raise GitError(f"This partial clone lacks the earlier version of {path}.")
        return diffs.work_tree_diff(self.repository, self.base)
