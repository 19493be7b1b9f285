"""Hints from history: a fix that the change undoes, and a file that it leaves out."""

import re
from collections.abc import Iterator, Sequence

from faultcast.cache import Cache
from faultcast.code.check.suppressions import function_at
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.repository import Repository
from faultcast.code.history.replay.history import History
from faultcast.code.history.views.coupling import MOST_PATHS, Partner, partners
from faultcast.code.history.views.undone import undone_fixes
from faultcast.code.results.check import Hint
from faultcast.code.source.languages import language_of
from faultcast.code.source.units import SourceFile

_LATEST_CHANGES, _LEAST_CHANGES, _LEAST_SHARE = 20, 5, 0.8
_LARGEST_FIX = 100
"""In lines. Most lines of a larger one are not what mended the bug."""
_LOCK_FILE = r"[.-]lock(?:b|file|\.json|\.ya?ml)?$|go\.(?:work\.)?sum$|shrinkwrap\.|\.resolved$"
_CHANGELOG = (
    r"(?:^|/)\.?(?:change[-_]?(?:s|logs?|sets?)|history|news\w*|release(?:s|[-_]?notes)|whats[-_]?new"
    r"|authors|contributors|thanks|version)(?![a-z])"
)


def undoing_hints(
    repository: Repository, history: History, patch: Patch, file: SourceFile, cache: Cache
) -> Iterator[Hint]:
    for fix, line in sorted(undone_fixes(repository, history, patch, cache), reverse=True):
        if history.column("lines")[fix] > _LARGEST_FIX:
            continue
        commit, title = history.describe(fix)
        holder = function_at(file, line)
        name = None if holder is None else file.functions[holder].name
        message = f"This undoes the fix in {commit[:10]}, “{title}”"
        yield Hint("undoes-fix", patch.path, line, message, commit=commit, function=name)


def usual_partners(history: History, patch: Patch) -> list[Partner]:
    """Lock files and changelogs come along with everything, and say nothing of this file."""
    found = (
        partners(history, patch.old_path, latest=_LATEST_CHANGES) if patch.old_path and patch.new_path else []
    )
    return [
        partner
        for partner in found
        if partner.changes >= _LEAST_CHANGES
        and partner.together >= _LEAST_SHARE * partner.changes
        and not is_bookkeeping(partner.path)
    ]


def is_bookkeeping(path: str) -> bool:
    return not language_of(path) and bool(re.search(f"{_LOCK_FILE}|{_CHANGELOG}", path.lower()))


def missing_partners(
    history: History, patches: Sequence[Patch], touched: set[str]
) -> dict[str, tuple[Patch, Partner]]:
    """For each file that was left out, the changed file that it follows most faithfully."""
    if len(touched) > MOST_PATHS:
        return {}
    found = [(patch, p) for patch in patches for p in usual_partners(history, patch) if p.path not in touched]
    found.sort(key=lambda pair: (pair[1].together / pair[1].changes, pair[1].changes))
    return dict(reversed({partner.path: (patch, partner) for patch, partner in found}.items()))


def partner_hint(path: str, line: int, partner: Partner) -> Hint:
    message = (
        f"This file nearly always changes with `{partner.path}` "
        f"({partner.together} of {partner.changes} times), which is not in this change"
    )
    return Hint("missing-partner", path, line, message, partner=partner.path)
