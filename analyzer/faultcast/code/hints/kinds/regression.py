"""A proven defect that the change brought."""

from collections.abc import Iterator

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.results.check import Hint


def find(change: Change) -> Iterator[Hint]:
    from faultcast.code.hints.reviews import claim_hints

    return claim_hints(change, "regression")


KIND = Kind(
    "A proven regression",
    "A test passes on the base, fails with this change, and passes with a fix that breaks no other test.",
    "Apply the fix, and keep the test.",
    find,
    tier="proven",
    inputs=("review",),
)
