"""A proven change of behaviour that came with no working fix."""

from collections.abc import Iterator

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.results.check import Hint


def find(change: Change) -> Iterator[Hint]:
    from faultcast.code.hints.reviews import claim_hints

    return claim_hints(change, "changed")


KIND = Kind(
    "Behaviour has changed",
    "A test passes on the base and fails with this change. No fix was found that makes it pass.",
    "Check that this is meant.",
    find,
    level="note",
    can_block=False,
    inputs=("review",),
)
