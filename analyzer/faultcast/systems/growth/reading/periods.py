"""The order and the ends of the periods in which failures were counted."""

import itertools
import re
import statistics
from collections.abc import Sequence

from faultcast.systems.growth.reading.dates import MONTHS

_YEARLY = {"week": (52, 53), "month": (12,)}


def label_order(label: str) -> tuple[int, ...]:
    """What to sort a label such as 2025-W31, Sprint 4 or Jan 2025 by. It may be empty."""
    numbers = [int(digits) for digits in re.findall(r"\d{1,9}", label)]
    words = re.findall(r"[a-z]{3,}", label.casefold())
    months = [MONTHS.index(word[:3]) + 1 for word in words if word[:3] in MONTHS]
    years = [number for number in numbers if number > 1900]
    return (*years, *months, *(number for number in numbers if number <= 1900))


def runs_backwards(keys: Sequence[tuple[float, ...]]) -> bool:
    """Whether nearly every step goes back in time. One step forward may be the turn of a year."""
    steps = list(itertools.pairwise(keys))
    back, forward = sum(a > b for a, b in steps), sum(a < b for a, b in steps)
    return back > 0 and forward <= back // 4 and all(keys)


def counted_from_one(numbers: Sequence[float], unit: str | None) -> list[float] | None:
    """Periods that are numbered by a calendar, as weeks 31 to 45 are, from 1. None if these are times."""
    steps = [after - before for before, after in itertools.pairwise(numbers)]
    turns = _YEARLY.get(unit or "", ())
    steps = [
        step + max(before, turns[0]) if step < 0 and turns and turns[0] - 4 < before <= turns[-1] else step
        for before, step in zip(numbers, steps, strict=False)
    ]
    if not steps or statistics.median_low(steps) != 1 or min(steps) < 1 or any(step % 1 for step in steps):
        return None
    return list(itertools.accumulate(steps, initial=1.0))
