"""Tables for a terminal, and the numbers in them."""

import math
from collections.abc import Sequence


def columns(
    rows: Sequence[Sequence[str]], left: int = 0, *, leading: int = 0, gap: int = 2, indent: int = 2
) -> list[str]:
    """Lines of aligned cells. The `leading` first columns and the `left` last are text; the rest, numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    numbers = range(leading, len(widths) - left)
    form = (" " * gap).join(
        f"%{'' if at in numbers else '-'}{width or ''}s" for at, width in enumerate(widths)
    )
    return [" " * indent + (form % tuple(row)).rstrip() for row in rows]


def chance(value: float) -> str:
    """A probability with enough places to show how far it is from 1."""
    if 0 < value < 1e-3:
        return f"{value:.3e}"
    places = 6 if value >= 1 else max(6, min(13, 2 - math.floor(math.log10(1 - value))))
    return f"{value:.{places}f}"
