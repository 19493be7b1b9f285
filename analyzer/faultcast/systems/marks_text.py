"""What the text reports of block diagrams and Markov models share."""

from collections.abc import Sequence

from faultcast.output.figures import columns
from faultcast.output.terminal import printable
from faultcast.systems.marks import Share

CHOSEN_TIMES = "These times follow from the rates. To compare two designs, give both the same with --at."


def share_lines(shares: Sequence[Share] | None, most: int, noun: str) -> list[str]:
    if not shares or not most:
        return []
    rows = [(f"{100 * part.share:.3g}%", printable(part.name)) for part in shares[:most]]
    more = [f"  and {len(shares) - most:,} more"] if len(shares) > most else []
    return ["", "What ends a run", *columns([("Share of failures", noun), *rows], left=1), *more]
