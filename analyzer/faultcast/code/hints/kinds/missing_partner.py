"""Change coupling: a file that nearly always changes with a changed one, and was left out."""

import re
from collections.abc import Iterator

from faultcast.code.hints.change import Change, first_changed_line
from faultcast.code.hints.kind import Kind
from faultcast.code.results.check import Hint
from faultcast.code.source.languages import language_of

_LATEST_CHANGES, _LEAST_CHANGES, _LEAST_SHARE = 20, 5, 0.8
_LOCK_FILE = r"[.-]lock(?:b|file|\.json|\.ya?ml)?$|go\.(?:work\.)?sum$|shrinkwrap\.|\.resolved$"
_CHANGELOG = (
    r"(?:^|/)\.?(?:change[-_]?(?:s|logs?|sets?)|history|news\w*|release(?:s|[-_]?notes)|whats[-_]?new"
    r"|authors|contributors|thanks|version)(?![a-z])"
)


def find(change: Change) -> Iterator[Hint]:
    from faultcast.code.history.views.coupling import MOST_PATHS, partners

    assert change.history
    if (change.risk and change.risk.mechanical) or len(change.all_patches) > MOST_PATHS:
        return
    found = [
        (patch, partner)
        for patch in change.product_patches
        if patch.old_path
        for partner in partners(change.history, patch.old_path, latest=_LATEST_CHANGES)
        if partner.changes >= _LEAST_CHANGES
        and partner.together >= _LEAST_SHARE * partner.changes
        and not is_bookkeeping(partner.path)
        and partner.path not in change.touched
        and partner.path in change.base_listing
    ]
    found.sort(key=lambda pair: (pair[1].together / pair[1].changes, pair[1].changes))
    # Each file that was left out is named once, at the changed file that it follows most faithfully.
    for patch, partner in reversed({partner.path: (patch, partner) for patch, partner in found}.values()):
        file = change.product[patch.path]
        message = (
            f"This file nearly always changes with `{partner.path}` "
            f"({partner.together} of {partner.changes} times), which is not in this change"
        )
        line = first_changed_line(patch, file, 1, len(file.code_lines))
        yield Hint("missing-partner", patch.path, line, message, partner=partner.path)


def is_bookkeeping(path: str) -> bool:
    """Lock files and changelogs come along with everything."""
    return not language_of(path) and bool(re.search(f"{_LOCK_FILE}|{_CHANGELOG}", path.lower()))


KIND = Kind(
    "A file that usually comes along is missing",
    "Another file nearly always changes with this one, and is not in this change.",
    "See whether the other file needs the same change.",
    find,
    tier="aside",
    level="note",
    needs_history=True,
)
