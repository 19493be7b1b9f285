"""A check that raised, returned or rejected, and that the change deletes."""

import re
from collections.abc import Iterator

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.results.check import Hint

_CONDITION = rb"\b(?:if|unless|elif|elsif|elseif)\b"


def find(change: Change) -> Iterator[Hint]:
    for patch in change.product_patches:
        if patch.old_path and any(re.search(_CONDITION, b"\n".join(hunk.removed)) for hunk in patch.hunks):
            from faultcast.code.hints.guards import removed_guards

            yield from removed_guards(change, patch)


KIND = Kind(
    "A guard is deleted",
    "A check that raised, returned or rejected is gone, and the change puts it nowhere else.",
    "Put it back, unless that case can no longer happen or is now allowed.",
    find,
)
