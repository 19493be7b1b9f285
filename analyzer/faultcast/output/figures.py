"""Numbers in a terminal's tables."""

import math
from collections.abc import Sequence


def columns(rows: Sequence[Sequence[str]], left: int = 0) -> list[str]:
    """Indented lines of aligned cells. The last `left` columns are text; the others are numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    numbers = len(widths) - left
    return [
        "  "
        + "  ".join(
            cell.rjust(width) if position < numbers else cell.ljust(width)
            for position, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def chance(value: float) -> str:
    """A probability with enough places to show how far it is from 1."""
    if 0 < value < 1e-3:
        return f"{value:.3e}"
    places = 6 if value >= 1 else max(6, min(13, 2 - math.floor(math.log10(1 - value))))
    return f"{value:.{places}f}"
