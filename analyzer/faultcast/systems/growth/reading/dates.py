"""When failures happened: dates, counted in days, and periods that a calendar numbers or names."""

import re
import statistics
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from itertools import accumulate, pairwise
from typing import Any

from faultcast.documents.model_error import ModelError, quoted
from faultcast.systems.growth.reading.record import check_rows
from faultcast.tables.columns import Table

_DAY = timedelta(days=1)
_DATE = re.compile(r"(\d{4}|\d\d?)([-./])(\d\d?)\2(\d{4}|\d\d?)(?:[T, ]+(\d.*))?")
_CLOCK = re.compile(
    r"(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?) *([AP]M)? *(Z|UTC|[-+]\d\d(?::?\d\d)?)?", re.IGNORECASE
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)\b"
_WORDED = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (rf"(?P<day>\d\d?)[-/ ]{_MONTH}[-/ ]{_YEAR}", rf"{_MONTH} (?P<day>\d\d?),? {_YEAR}")
]
_ORDERS = {"day_first": (4, 3, 1), "month_first": (4, 1, 3), "year_first": (1, 3, 4)}
"""The groups of `_DATE` that hold the year, the month and the day."""
_YEARLY = {"week": (52, 53), "month": (12,)}


def is_date(text: str) -> bool:
    return _DATE.fullmatch(_in_figures(text)) is not None


def _in_figures(text: str) -> str:
    """31/Mar/25, as Jira writes it, and March 31, 2025 are 2025-3-31."""
    for pattern in _WORDED:
        if match := pattern.match(text):
            year, month = _full_year(match["year"]), _MONTHS.index(match["month"].casefold()) + 1
            return f"{year}-{month}-{match['day']}{text[match.end() :]}"
    return text


def dated_failures(moments: Sequence[datetime]) -> dict[str, Any]:
    """Counts by day, from the day of the first failure to that of the last."""
    days = [moment.date() for moment in moments]
    first = min(days)
    counts = Counter((day - first).days for day in days)
    check_rows(max(counts) + 1)
    return {"counts": [counts[day] for day in range(max(counts) + 1)], "unit": "day"}


def dated_counts(moments: Sequence[datetime], counts: Sequence[float]) -> dict[str, Any]:
    """Each date ends its period. The first period is taken to be as long as the shortest of the others."""
    for at, (before, moment) in enumerate(pairwise(moments), 1):
        if moment == before:
            raise ModelError("another row has the same date. Add their counts up.", f"counts[{at}]")
    first = min((moment - before for before, moment in pairwise(moments)), default=_DAY)
    ends = [(moment - moments[0] + first) / _DAY for moment in moments]
    return {"counts": list(counts), "period_ends": ends, "unit": "day"}


def moments_of(table: Table) -> list[datetime]:
    """Of the table's dates. If day, month and year could be in more than one order, it asks."""
    column, cells = table.take("date"), table.cells("date")
    matches = [_DATE.fullmatch(_in_figures(cell)) for cell in cells]
    orders = [column.named] if column.named in _ORDERS else _possible_orders(list(filter(None, matches)))
    readings = {order: [match and _moment(match, order) for match in matches] for order in orders}
    valid = {order: list(filter(None, moments)) for order, moments in readings.items() if all(moments)}
    if not valid:
        at = min(readings.values(), key=lambda moments: moments.count(None)).index(None)
        problem, place = f"{quoted(cells[at])} is not a date", f"line {table.rows[at].line}"
        if column.named in _ORDERS:
            raise table.question(f"{problem} in that order.", column, *_ORDERS, place=place)
        raise ModelError(f"{problem}. Write it as 2025-03-31.", place)
    first, *others = valid.values()
    for at, moment in enumerate(first):
        if any(other[at] != moment for other in others):
            parts = " or ".join(f"the {order.removesuffix('_first')}" for order in valid)
            problem = f"{quoted(cells[at])} could have {parts} first."
            raise table.question(problem, column, *valid, place=f"line {table.rows[at].line}")
    return first


def _possible_orders(matches: Sequence[re.Match[str]]) -> list[str]:
    doubtful = [match for match in matches if len(match[1]) < 4]
    if not doubtful or any(match[2] == "." for match in doubtful):
        return ["day_first"]
    return list(_ORDERS)


def _moment(match: re.Match[str], order: str) -> datetime | None:
    """None if there is no such date. One that starts with a year of four digits needs no order."""
    year, month, day = match.group(*_ORDERS["year_first" if len(match[1]) == 4 else order])
    if len(year) == 1:
        return None
    try:
        return _at_clock(f"{_full_year(year):04}-{int(month):02}-{int(day):02}", match[5] or "0:00")
    except ValueError:
        return None


def _full_year(digits: str) -> int:
    """Two digits stand for 1969 to 2068, as in POSIX."""
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year > 68 else 2000)


def _at_clock(day: str, clock: str) -> datetime:
    if not (match := _CLOCK.fullmatch(clock)):
        raise ValueError(clock)
    hour = int(match[1]) % 12 + 12 * (match[3].upper() == "PM") if match[3] else int(match[1])
    zone = (match[4] or "").upper().replace("UTC", "Z")
    moment = datetime.fromisoformat(f"{day}T{hour:02}{match[2]}{zone}")
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def label_order(label: str) -> tuple[int, ...]:
    """What to sort a label such as 2025-W31, Sprint 4 or Jan 2025 by. It may be empty."""
    numbers = [int(digits) for digits in re.findall(r"\d{1,9}", label)]
    words = re.findall(r"[a-z]{3,}", label.casefold())
    months = [_MONTHS.index(word[:3]) + 1 for word in words if word[:3] in _MONTHS]
    years = [number for number in numbers if number > 1900]
    return (*years, *months, *(number for number in numbers if number <= 1900))


def runs_backwards(keys: Sequence[tuple[float, ...]]) -> bool:
    """Whether nearly every step goes back in time. One step forward may be the turn of a year."""
    steps = list(pairwise(keys))
    back, forward = sum(a > b for a, b in steps), sum(a < b for a, b in steps)
    return back > 0 and forward <= back // 4 and all(keys)


def counted_from_one(numbers: Sequence[float], unit: str | None) -> list[float] | None:
    """Periods that are numbered by a calendar, as weeks 31 to 45 are, from 1. None if these are times."""
    steps = [after - before for before, after in pairwise(numbers)]
    turns = _YEARLY.get(unit or "", ())
    steps = [
        step + max(before, turns[0]) if step < 0 and turns and turns[0] - 4 < before <= turns[-1] else step
        for before, step in zip(numbers, steps, strict=False)
    ]
    if not steps or statistics.median_low(steps) != 1 or min(steps) < 1 or any(step % 1 for step in steps):
        return None
    return list(accumulate(steps, initial=1.0))
