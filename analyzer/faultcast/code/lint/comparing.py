"""Which of a change's warnings its base did not have."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache

from faultcast.code.history.git.patches import Patch
from faultcast.code.lint.warning import LintWarning

Read = Callable[[str], bytes | None]


class _Version:
    """Names the places of one side, so that a place which both sides have has one name."""

    def __init__(self, patches: Mapping[str, Patch], read: Read, *, is_old: bool) -> None:
        self._patches, self._is_old = patches, is_old
        self._lines = cache(lambda path: (read(path) or b"").split(b"\n"))

    def path(self, warning: LintWarning) -> str:
        patch = self._patches.get(warning.path)
        return patch.path if patch else warning.path

    def is_renamed(self, warning: LintWarning) -> bool:
        patch = self._patches.get(warning.path)
        return patch is not None and patch.old_path != patch.new_path

    def line(self, warning: LintWarning) -> int:
        """In the new version. The lines of a hunk share one number, below 0."""
        patch = self._patches.get(warning.path)
        hunks = patch.hunks if patch else []
        count = bisect_right(hunks, warning.line - 1, key=lambda h: h.start if self._is_old else h.new_start)
        if not count:
            return warning.line
        hunk = hunks[count - 1]
        old_end, new_end = hunk.start + len(hunk.removed), hunk.new_start + len(hunk.added)
        end = old_end if self._is_old else new_end
        return -count if warning.line <= end else warning.line - end + new_end

    def code(self, warning: LintWarning) -> bytes:
        return b"".join(b"".join(self._lines(warning.path)[warning.line - 1 : warning.line]).split())


def _said(warning: LintWarning) -> tuple[str, str]:
    """Without numbers, which are mostly of lines and sizes."""
    return warning.rule, re.sub(r"\b\d+\b", "", warning.message)


# Surest first. None pairs with nothing.
_LIKENESSES: tuple[Callable[[_Version, LintWarning], Hashable], ...] = (
    lambda v, w: (v.path(w), v.line(w), w.rule, w.message) if v.line(w) > 0 else None,
    lambda v, w: (v.path(w), v.line(w), _said(w)) if v.line(w) > 0 else None,
    # It moved with its line: within its file, or to another.
    lambda v, w: (v.path(w), v.code(w), _said(w)),
    lambda v, w: (v.code(w), _said(w)) if v.line(w) < 0 else None,
    # Its line was edited, or its message names the file or module that was renamed.
    lambda v, w: (v.path(w), v.line(w), _said(w)),
    lambda v, w: (v.path(w), v.line(w), w.rule) if v.is_renamed(w) and v.line(w) > 0 else None,
)


def new_warnings(
    old: Sequence[LintWarning],
    new: Sequence[LintWarning],
    patches: Sequence[Patch],
    read_old: Read,
    read_new: Read,
) -> list[LintWarning]:
    """Each old warning accounts for one new one at most."""
    before = _Version({p.old_path: p for p in patches if p.old_path}, read_old, is_old=True)
    after = _Version({p.new_path: p for p in patches if p.new_path}, read_new, is_old=False)
    for likeness in _LIKENESSES:
        if old and new:
            old_keys, new_keys = [likeness(before, w) for w in old], [likeness(after, w) for w in new]
            old, new = _unpaired(old, old_keys, new_keys), _unpaired(new, new_keys, old_keys)
    return list(new)


def _unpaired(
    warnings: Sequence[LintWarning], keys: list[Hashable], others: list[Hashable]
) -> list[LintWarning]:
    partners, left = Counter(filter(None, others)), []
    for warning, key in zip(warnings, keys, strict=True):
        partners[key] -= 1
        if partners[key] < 0:
            left.append(warning)
    return left
