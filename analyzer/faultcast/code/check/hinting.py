"""The sides of a check, as the change that hints are given."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import msgspec

from faultcast.code.check.scope import CheckScope
from faultcast.code.check.sides import Sides
from faultcast.code.hints.change import Change, Side
from faultcast.code.hints.kind import kinds
from faultcast.code.history.git.patches import Patch
from faultcast.code.results.check import ChangeCoverage, Hint
from faultcast.code.source.batch import Source
from faultcast.errors import FaultcastError


def own_lines(every: Sequence[Sides], scope: CheckScope) -> dict[str, list[int]]:
    """The lines that a change wrote. A merge wrote those that none of its parents had."""
    first, *others = (sides.added_lines for sides in every)
    return {
        path: sorted(set(lines).intersection(*(other.get(path, ()) for other in others)))
        for path, lines in first.items()
        if path in scope
    }


def own_patches(every: Sequence[Sides], scope: CheckScope, added: Mapping[str, list[int]]) -> list[Patch]:
    """A merge's own hunks write a line that no parent had, or only delete what every parent had."""
    patches = [patch for patch in every[0].patches if patch.path in scope]
    for other in every[1:]:
        removed = {p.path: {line for hunk in p.hunks for line in hunk.removed} for p in other.patches}
        patches = [_own(p, set(added.get(p.path, ())), removed[p.path]) for p in patches if p.path in removed]
    return patches


def _own(patch: Patch, added: set[int], removed: set[bytes]) -> Patch:
    hunks = [
        hunk
        for hunk in patch.hunks
        if added.intersection(range(hunk.new_start + 1, hunk.new_start + len(hunk.added) + 1))
        or (not hunk.added and removed.issuperset(hunk.removed))
    ]
    return msgspec.structs.replace(patch, hunks=hunks)


@dataclass(kw_only=True)
class CheckedChange(Change):
    sides: Sides
    own_lines: dict[str, list[int]]

    @cached_property
    def added(self) -> dict[str, list[int]]:
        return self.own_lines

    @property
    def base_listing(self) -> Mapping[str, str]:
        return self.sides.base_listing

    @property
    def touched(self) -> Collection[str]:
        return self.sides.touched

    def _read_touched(self, path: str) -> bytes | None:
        return self.sides.read_changed(path)

    def _source(self, side: Side, path: str) -> Source | None:
        # Most hooks read only changed files, and so never list the whole project.
        known = self.sides.old.get(path) if side == "before" else None
        return known or super()._source(side, path)

    @cached_property
    def coverage(self) -> tuple[ChangeCoverage | None, list[Hint]]:
        sides, settings = self.sides, self.project.settings
        if not (self.inputs.coverage or settings.coverage):
            if self.added and settings.check.min_coverage is not None:
                self.notices.append("The limit on coverage was not applied. Give a report with --coverage.")
            return None, []
        from faultcast.code.coverage.change import cover_change
        from faultcast.code.coverage.reading import read_coverage

        if (coverage := read_coverage(self.project, self.inputs.coverage)) is None:
            return None, []
        product = {path: file for path, file in sides.after.items() if sides.is_handwritten(path, file)}
        spots = self.risk.spots if self.risk else ()
        found = (
            cover_change(coverage, self.added, sides.read_changed, product, spots)
            if coverage.reports
            else (None, [])
        )
        self.notices += coverage.notices()
        return found

    def refuse_blind_limits(self) -> None:
        """In a shallow clone, a limit on a hint that needs history would pass what a full clone blocks."""
        if self.history is None or self.history or self.history.depth != "shallow":
            return
        sides = self.sides
        edited = (sides.limits(path) for path in self.product if sides.renames.get(path, path) in sides.old)
        forbidden = {kind for limits in edited if not limits.warn_only for kind in limits.fail_on}
        if blind := sorted(kind for kind in forbidden if kinds()[kind].needs_history):
            raise FaultcastError(
                f"The limit on {' and '.join(blind)} needs history that this clone lacks. Clone without "
                "--depth and --filter, or set `fetch-depth: 0` (GitLab: `GIT_DEPTH: 0`)."
            )
        self.notices.append("Without history there are no hints of undone fixes or missing files.")
