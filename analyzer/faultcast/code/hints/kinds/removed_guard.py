"""A check that raised, returned or rejected, and that the change deletes."""

import re
from collections.abc import Iterable

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.history.git.patches import Hunk
from faultcast.code.results.check import Hint

_CONDITION = rb"\b(?:if|unless|elif|elsif|elseif)\b"
_EXIT = rb"(?i)return|throw|raise|fail|abort|die|exit|panic|fatal|bail|reject|deny|halt"


def find(change: Change) -> Iterable[Hint]:
    hunks = ((patch, list(filter(_may_cut_guard, patch.hunks))) for patch in change.patches)
    cuts = [(patch, own) for patch, own in hunks if own and patch.new_path in change.product]
    if not cuts:
        return ()
    from faultcast.code.hints.guards.finding import removed_guards

    return removed_guards(change, cuts)


def _may_cut_guard(hunk: Hunk) -> bool:
    """It takes out a condition and an exit, and writes no code in their place. Few hunks do."""
    removed = b"\n".join(hunk.removed)
    if not (re.search(_CONDITION, removed) and re.search(_EXIT, removed)):
        return False
    from faultcast.code.hints.edited import code_in

    old = code_in(hunk.removed)
    first = next((line for line in old if re.search(rb"\w", line)), b"")
    starts_with_it = re.search(_CONDITION, first) or b" = " in first
    return bool(starts_with_it) and set(code_in(hunk.added)) <= {*old, b"pass"}


KIND = Kind(
    "A guard is deleted",
    "A check that raised, returned or rejected is gone, and the change puts it nowhere else.",
    "Put it back, unless that case can no longer happen or is now allowed.",
    find,
    on_by_default=False,
)
