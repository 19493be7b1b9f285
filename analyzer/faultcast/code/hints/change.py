"""A change as hints see it, whether it is committed, staged, on disk or still in an editor."""

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Literal

import msgspec

from faultcast.cache import Cache
from faultcast.code.history.git.diffs import added_lines
from faultcast.code.history.git.objects import blob_id
from faultcast.code.history.git.patches import Patch
from faultcast.code.project.files import Project
from faultcast.code.results.check import ChangeCoverage, ChangeRisk, Hint
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.units import SourceFile
from faultcast.hint_kinds import HintKind

if TYPE_CHECKING:
    from faultcast.code.history.replay.history import History
    from faultcast.code.lint.warning import LintWarning
    from faultcast.code.results.crashes import CrashedFunction

Side = Literal["before", "after"]
Stage = Literal["editor", "hook", "ci"]
"""From the least patient to the most. A check in a terminal, or for an agent, counts as `ci`."""


class Inputs(msgspec.Struct, frozen=True, kw_only=True):
    """What the command line gives to hints. Each has the name of its option."""

    coverage: Sequence[str] = ()
    """Coverage reports, in place of those in the settings."""
    probe: str | None = None
    """The JSON of a probe, for its survivors."""
    review: str | None = None
    """The JSON of `review` or `prove`, for its findings."""
    crashes: Sequence[str] = ()
    """Logs that hold stack traces."""
    lint: Sequence[str] = ()
    base_lint: Sequence[str] = ()
    """Linters' reports, of the change and of its base."""
    lint_command: Sequence[str] = ()
    linked: Sequence[str] = ()
    pass_env: Sequence[str] = ()
    """With `linked`, for the copy in which commands run."""


@dataclass
class Change(ABC):
    project: Project
    cache: Cache
    stage: Stage
    base: str | None
    """None before the first commit."""
    head: str | None
    """None unless a commit is checked."""
    patches: Sequence[Patch]
    """What to judge: the named files, and of a merge its own hunks. Source files of any role have hunks."""
    all_patches: Sequence[Patch]
    """With those that are not judged, where the other end of a move may be."""
    product: Mapping[str, SourceFile]
    """The new versions of the judged files that are product code."""
    history: "History | None"
    """Up to the base, for the changed product files. None if there are none, and false if it is lacking."""
    risk: ChangeRisk | None
    inputs: Inputs = field(default_factory=Inputs)
    notices: list[str] = field(default_factory=list)
    """A kind adds here what it had to leave out."""

    @property
    @abstractmethod
    def base_listing(self) -> Mapping[str, str]:
        """The blob id of each file at the base."""

    @property
    @abstractmethod
    def touched(self) -> Collection[str]:
        """Every path that may differ from the base, judged or not."""

    @property
    @abstractmethod
    def coverage(self) -> tuple[ChangeCoverage | None, list[Hint]]:
        """Of the `added` lines: the totals, and the runs that no test executes."""

    @abstractmethod
    def _read_touched(self, path: str) -> bytes | None: ...

    @cached_property
    def added(self) -> dict[str, list[int]]:
        """The numbers of the lines that the change wrote, in order, for each judged file that it keeps."""
        return {patch.new_path: added_lines(patch) for patch in self.patches if patch.new_path}

    @property
    def product_patches(self) -> list[Patch]:
        return [patch for patch in self.patches if patch.new_path in self.product and patch.hunks]

    def names_hint(self, kind: HintKind, path: str) -> bool:
        """Whether the file's settings ask for it by name, which also brings its less certain parts."""
        limits = self.project.subprojects.of_file(path).check
        return kind in (*limits.enable, *limits.fail_on)

    def reported_warnings(self) -> list["LintWarning"]:
        """Those of the reports in `inputs.lint`, new or old."""
        from faultcast.code.lint.reading import LintReader

        return LintReader(self.project.root, self.paths("after"), self.notices).read_files(self.inputs.lint)

    def crashed_functions(self) -> list["CrashedFunction"]:
        """Those of the logs in `inputs.crashes`, changed or not."""
        from faultcast.code.crashes.counting import find_crashes

        crashes = find_crashes(self.project, self.inputs.crashes, self.cache)
        self.notices += crashes.notices
        return crashes.functions

    def paths(self, side: Side) -> list[str]:
        """Of the whole project."""
        if side == "before":
            return sorted(self.base_listing)
        kept = {path for path in self.touched if self._read_touched(path) is not None}
        return sorted(kept.union(self.base_listing.keys() - set(self.touched)))

    def read(self, side: Side, path: str) -> bytes | None:
        """Any file of the project, changed or not. None if it is absent or cannot be read."""
        try:
            source = self._source(side, path)
            return source.load() if source else None
        except OSError:
            return None

    def parse(self, side: Side, paths: Iterable[str], *, links: bool = False) -> dict[str, SourceFile]:
        """Those of any source files that can be analysed, through the cache. Ask for many at once."""
        sources = [source for path in paths if (source := self._source(side, path))]
        most = self.project.settings.max_file_size
        outcomes = analyse_many(sources, cache=self.cache, links=links, max_bytes=most)
        return {path: file for path, file in outcomes.items() if isinstance(file, SourceFile)}

    def _source(self, side: Side, path: str) -> Source | None:
        if side == "after" and path in self.touched:
            if (content := self._read_touched(path)) is None:
                return None
            return Source(path, blob_id(content, self.project.hash_name), partial(bytes, content))
        blob, blobs = self.base_listing.get(path), self.project.blobs
        return Source(path, blob, partial(blobs.read, blob)) if blob and blobs else None


def first_changed_line(patch: Patch, file: SourceFile, start: int, end: int) -> int:
    """GitHub shows an alert in a pull request only if its line is in the diff."""
    added = added_lines(patch)
    own = added[bisect_left(added, start) : bisect_right(added, end)]
    written = [line for line in own if file.code_lines[line - 1 : line] == b"\1"]
    cuts = [hunk.new_start for hunk in patch.hunks if start <= hunk.new_start <= end]
    return (written or own or cuts or [start])[0]
