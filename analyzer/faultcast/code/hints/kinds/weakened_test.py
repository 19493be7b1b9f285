"""A test that is skipped, focused or deleted, or loses assertions, while the code that it tests stays."""

from collections.abc import Iterable

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.results.check import Hint
from faultcast.code.source.roles import role_of


def find(change: Change) -> Iterable[Hint]:
    inline = {path for path, file in change.product.items() if file.language == "rust"}
    patches = [p for p in change.patches if p.hunks and (p.path in inline or role_of(p.path) == "test")]
    if not patches:
        return ()
    from faultcast.code.hints.weakening import weakened_tests

    return weakened_tests(change, patches)


KIND = Kind(
    "A test is weakened",
    "A test is skipped, focused or deleted, or loses assertions, while the code that it tests stays.",
    "Restore it, or say why it is no longer needed.",
    find,
)
