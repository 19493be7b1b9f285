"""Failures listed by date, as an issue tracker exports them. Time is counted in days."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import Any

from faultcast.documents.model_error import ModelError, quoted
from faultcast.systems.growth.reading.record import check_rows

_DAY = timedelta(days=1)
_DATE = re.compile(r"(\d{4}|\d\d?)([-./])(\d\d?)\2(\d{4}|\d\d?)(?:[T, ]+(\d.*))?")
_CLOCK = re.compile(
    r"(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?) *([AP]M)? *(Z|UTC|[-+]\d\d(?::?\d\d)?)?", re.IGNORECASE
)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(MONTHS)})[a-z]*\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)\b"
_WORDED = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (rf"(?P<day>\d\d?)[-/ ]{_MONTH}[-/ ]{_YEAR}", rf"{_MONTH} (?P<day>\d\d?),? {_YEAR}")
]

Dates = Sequence[tuple[int, str]]
"""Each with its line."""


def is_date(text: str) -> bool:
    return _DATE.fullmatch(_in_figures(text)) is not None


def _in_figures(text: str) -> str:
    """31/Mar/25, as Jira writes it, and March 31, 2025 are 2025-3-31."""
    for pattern in _WORDED:
        if match := pattern.match(text):
            year, month = int(match["year"]), MONTHS.index(match["month"].casefold()) + 1
            century = 0 if year > 99 else 1900 if year > 68 else 2000
            return f"{century + year}-{month}-{match['day']}{text[match.end() :]}"
    return text


def dated_failures(dates: Dates) -> dict[str, Any]:
    """Counts by day, from the day of the first failure to that of the last."""
    days = [moment.date() for moment in moments_of(dates)]
    first = min(days)
    counts = Counter((day - first).days for day in days)
    check_rows(max(counts) + 1)
    return {"counts": [counts[day] for day in range(max(counts) + 1)], "unit": "day"}


def dated_counts(dates: Dates, counts: Sequence[float]) -> dict[str, Any]:
    """Each date ends its period. The first period is taken to be as long as the shortest of the others."""
    moments = moments_of(dates)
    for (line, text), before, moment in zip(dates[1:], moments, moments[1:], strict=False):
        if moment <= before:
            raise ModelError(f"{quoted(text)} is repeated or out of order. Sort by date.", f"line {line}")
    first = min((moment - before for before, moment in pairwise(moments)), default=_DAY)
    ends = [(moment - moments[0] + first) / _DAY for moment in moments]
    return {"counts": list(counts), "period_ends": ends, "unit": "day"}


def moments_of(dates: Dates) -> list[datetime]:
    found = []
    for line, text in dates:
        if not (match := _DATE.fullmatch(_in_figures(text))) or 4 not in (len(match[1]), len(match[4])):
            raise ModelError(f"{quoted(text)} is not a date. Write it as 2025-03-31.", f"line {line}")
        found.append((line, match))
    year_last = [(line, match) for line, match in found if len(match[4]) == 4]
    day_first = any(int(match[1]) > 12 or match[2] == "." for _, match in year_last)
    if year_last and not day_first and not any(int(match[3]) > 12 for _, match in year_last):
        line, match = year_last[0]
        raise ModelError(
            f"{quoted(match[0])} could have the day or the month first. Write dates as 2025-03-31.",
            f"line {line}",
        )
    moments = []
    for line, match in found:
        first, second, third = int(match[1]), int(match[3]), int(match[4])
        order = (third, second, first) if day_first else (third, first, second)
        year, month, day = (first, second, third) if len(match[1]) == 4 else order
        try:
            moments.append(_at_clock(f"{year:04}-{month:02}-{day:02}", match[5] or "0:00"))
        except ValueError:
            raise ModelError(
                f"{quoted(match[0])} is not a date. Write it as 2025-03-31.", f"line {line}"
            ) from None
    return moments


def _at_clock(day: str, clock: str) -> datetime:
    if not (match := _CLOCK.fullmatch(clock)):
        raise ValueError(clock)
    hour = int(match[1]) % 12 + 12 * (match[3].upper() == "PM") if match[3] else int(match[1])
    zone = (match[4] or "").upper().replace("UTC", "Z")
    moment = datetime.fromisoformat(f"{day}T{hour:02}{match[2]}{zone}")
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
