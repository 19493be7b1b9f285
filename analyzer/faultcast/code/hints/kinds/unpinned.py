"""Added tests that also pass on the base."""

from collections.abc import Iterator

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.results.check import Hint


def find(change: Change) -> Iterator[Hint]:
    from faultcast.code.hints.reviews import read_review

    assert change.inputs.review
    tests = read_review(change.inputs.review).added_tests
    if not tests or not tests.pass_on_base or change.stage == "editor":
        return
    if tests.line in change.added.get(tests.path, ()):
        yield Hint(
            "unpinned", tests.path, tests.line, "The added tests also pass without the rest of the change"
        )
    else:
        change.notices.append("What the review says of the added tests is stale, and left out.")


KIND = Kind(
    "The new tests do not pin the change",
    "The tests that this change adds also pass on the base, so they would not notice if it were undone.",
    "If the change mends or adds behaviour, add a test that fails without it.",
    find,
    level="note",
    inputs=("review",),
)
