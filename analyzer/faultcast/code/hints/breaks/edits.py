"""The definitions that a patch drops or gives another signature."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from faultcast.code.history.git.patches import Patch
from faultcast.code.results.check import Cause
from faultcast.code.source.interfaces.model import Definition
from faultcast.code.source.interfaces.reader import Reader, members_of


class Edit(NamedTuple):
    patch: Patch
    owners: tuple[Definition, ...]
    """The classes around it, as they were."""
    old: Definition
    new: Definition | None
    successor: Definition | None = None
    """What seems to be its new name."""

    @property
    def name(self) -> str:
        return ".".join(each.name for each in (*self.owners, self.old))

    @property
    def cause(self) -> Cause:
        for hunk in self.patch.hunks if self.patch.new_path and not self.old.is_module else ():
            if hunk.start + len(hunk.removed) >= self.old.line - 1:
                within = min(max(self.old.line - hunk.start, 1), len(hunk.added))
                line = hunk.new_start + within if hunk.removed or hunk.start >= self.old.line else 0
                if line or hunk.removed:
                    return Cause(self.patch.path, max(line, self.new.line if self.new else 1))
        return Cause(self.patch.path, self.new.line if self.new else 1)


def edits_in(patch: Patch, old: Reader, new: Reader | None) -> Iterator[Edit]:
    """`new` is None for a file that is deleted."""
    if patch.new_path != patch.old_path and not old.declares:
        yield Edit(patch, (), old.exports, None)
    yield from _differences(patch, (), dict(old.shared), dict(new.shared) if new else {})
    if new and old.exports is not old.own:
        yield from _differences(patch, (), members_of(old.exports), members_of(new.exports))
    yield from _differences(patch, (), members_of(old.own), members_of(new.own) if new else {})


def _differences(
    patch: Patch, owners: tuple[Definition, ...], old: Mapping[str, Definition], new: Mapping[str, Definition]
) -> Iterator[Edit]:
    for key, was in old.items():
        now = new.get(key)
        if now is None:
            yield Edit(patch, owners, was, None, _successor(patch, was, old, new))
        elif was.members is not None and now.members is not None:
            yield from _differences(patch, (*owners, was), was.members, now.members)
        elif (was.signature, was.takes_self, was.target) != (now.signature, now.takes_self, now.target):
            yield Edit(patch, owners, was, now)


def _successor(
    patch: Patch, was: Definition, old: Mapping[str, Definition], new: Mapping[str, Definition]
) -> Definition | None:
    """A new definition of the same signature, whose first line replaces the old one's."""
    for hunk in (hunk for hunk in patch.hunks if hunk.start < was.line <= hunk.start + len(hunk.removed)):
        for key, now in new.items():
            is_in_place = now.line - hunk.new_start == was.line - hunk.start <= len(hunk.added)
            if key not in old and is_in_place and now.signature == was.signature:
                return now
    return None
