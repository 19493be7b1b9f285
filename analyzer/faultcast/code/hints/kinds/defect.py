"""A proven defect in new code, or an older one."""

from collections.abc import Iterator

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.results.check import Hint


def find(change: Change) -> Iterator[Hint]:
    from faultcast.code.hints.reviews import claim_hints

    return claim_hints(change, "defect")


KIND = Kind(
    "A proven defect",
    "A test of this function fails, and passes with a fix that breaks no other test.",
    "Apply the fix, and keep the test.",
    find,
    tier="proven",
    inputs=("review",),
)
