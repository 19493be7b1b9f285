"""A test that is skipped, focused or deleted, or loses assertions, while the code that it tests stays."""

from collections.abc import Iterable

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.results.check import Hint
from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of


def find(change: Change) -> Iterable[Hint]:
    patches = [patch for patch in change.patches if patch.hunks and _may_hold_tests(change, patch.path)]
    if not patches:
        return ()
    from faultcast.code.hints.weakening.finding import weakened_tests

    return weakened_tests(change, patches)


def _may_hold_tests(change: Change, path: str) -> bool:
    return role_of(path) == "test" or (language_of(path) == "rust" and path in change.product)


KIND = Kind(
    "A test is weakened",
    "A test is skipped, focused or deleted, or loses assertions, and what it tests does not go with it.",
    "Restore it, or say why it is no longer needed.",
    find,
)
