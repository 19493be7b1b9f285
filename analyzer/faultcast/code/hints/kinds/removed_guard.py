"""A check that raised, returned or rejected, and that the change deletes."""

import re
from collections.abc import Iterator

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.history.git.patches import Patch
from faultcast.code.results.check import Hint

_CONDITION = rb"\b(?:if|unless|elif|elsif|elseif)\b"
_EXIT = rb"(?i)return|throw|raise|fail|abort|die|exit|panic|fatal|bail|reject|deny|halt"


def find(change: Change) -> Iterator[Hint]:
    for patch in filter(_may_lose_guard, change.product_patches):
        from faultcast.code.hints.guards.finding import removed_guards

        yield from removed_guards(change, patch)


def _may_lose_guard(patch: Patch) -> bool:
    """So that most changes are not parsed again."""
    added = {line.strip() for hunk in patch.hunks for line in hunk.added}
    removed = [line.strip() for hunk in patch.hunks for line in hunk.removed]
    is_lost = any(re.search(_CONDITION, line) for line in removed if line not in added)
    return is_lost and any(re.search(_EXIT, line) for line in removed)


KIND = Kind(
    "A guard is deleted",
    "A check that raised, returned or rejected is gone, and the change puts it nowhere else.",
    "Put it back, unless that case can no longer happen or is now allowed.",
    find,
    on_by_default=False,
)
