"""What block diagrams and Markov models say about their parts. Field names are the JSON keys."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import msgspec

from faultcast.documents.model_error import some_of
from faultcast.output.figures import columns
from faultcast.output.terminal import printable

CHOSEN_TIMES = "These times follow from the rates. To compare two designs, give both the same with --at."


class Share(msgspec.Struct, gc=False):
    name: str
    share: float
    """The chance that the system's first failure is this part's doing. The shares add up to 1."""


class Unused(msgspec.Struct, gc=False):
    """Something in a model that plays no part, or not the one that it seems to."""

    place: str
    """A path into the document, such as `transitions[3]`."""
    name: str
    reason: str
    """Blocks: `ignored`, `no-repairs` or `no-repair-rate`. Markov models: `impossible`, `too-long`,
    `unreachable`, `replaced` or `doubled`."""
    message: str


def ranked_shares(names: Sequence[str], shares: Iterable[float]) -> list[Share]:
    # Rounding noise must not decide the order of equals.
    return sorted(map(Share, names, shares), key=lambda part: -float(f"{part.share:.9e}"))


def unused_notices(unused: Iterable[Unused]) -> list[str]:
    """One for each reason."""
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for item in unused:
        names[item.message][item.name] = None
    return [
        f"{some_of(list(listed), 10)}: {message[0].lower()}{message[1:]}" for message, listed in names.items()
    ]


def share_lines(shares: Sequence[Share] | None, most: int, noun: str) -> list[str]:
    if not shares or not most:
        return []
    rows = [(f"{100 * part.share:.3g}%", printable(part.name)) for part in shares[:most]]
    more = [f"  and {len(shares) - most:,} more"] if len(shares) > most else []
    return ["", "What ends a run", *columns([("Share of failures", noun), *rows], left=1), *more]
