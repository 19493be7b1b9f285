"""A bug fix that the change undoes."""

from collections.abc import Iterator

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.hints.suppressions import function_name_at
from faultcast.code.history.git.revisions import reverted_commits
from faultcast.code.results.check import Hint

_LARGEST_FIX = 100
"""In lines. Most lines of a larger one are not what mended the bug."""


def find(change: Change) -> list[Hint]:
    hints, repository = list(_undone(change)), change.project.repository
    if hints and repository and change.head:
        reverted = reverted_commits(repository, change.base, change.head)
        return [hint for hint in hints if not (hint.commit or "").startswith(reverted)]
    return hints


def _undone(change: Change) -> Iterator[Hint]:
    from faultcast.code.history.views.undone import undone_fixes

    repository, history = change.project.repository, change.history
    assert repository and history
    for patch in change.product_patches:
        for fix, line in sorted(undone_fixes(repository, history, patch, change.cache), reverse=True):
            if history.column("lines")[fix] <= _LARGEST_FIX:
                commit, title = history.describe(fix)
                name = function_name_at(change.product[patch.path], line)
                message = f"This undoes the fix in {commit[:10]}, “{title}”"
                yield Hint("undoes-fix", patch.path, line, message, commit=commit, function=name)


KIND = Kind(
    "Undoes a bug fix",
    "The change brings back a line that a bug fix had replaced.",
    "Read that fix, and make sure that its bug does not return.",
    find,
    tier="aside",
    level="note",
    needs_history=True,
)
