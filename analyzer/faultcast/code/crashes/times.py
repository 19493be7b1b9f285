"""When a line was logged, and the times of crashes as a record for the growth models."""

import re
from collections import Counter
from datetime import UTC, datetime
from typing import Any

from faultcast.errors import FaultcastError

HOUR = 3600
MOST_TIMES = 100_000
"""As many rows as a record of failures may have. With more crashes, they are counted by period."""

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MONTH, _DAY, _YEAR = rf"(?P<month>{'|'.join(_MONTHS)})", r"(?P<day>\d\d?)", r"(?P<year>20\d\d)"
_CLOCK = r"(?P<hour>\d\d?):(?P<minute>\d\d):(?P<second>\d\d(?:[.,]\d+)?)(?: (?P<half>[AP]M))?"
_ZONE = r"(?: ?(?P<zone>[-+]\d\d:?\d\d))?"
_SPELLINGS = [
    # After a colon comes the message, and a date in that is not the line's.
    re.compile(rf"(?:[A-Z]+:[\w.]*:|[^:]{{0,60}}?)(?<!\d){spelling}")
    for spelling in (
        rf"{_YEAR}[-/](?P<month>\d\d)[-/]{_DAY}[T ]{_CLOCK}{_ZONE}",
        rf"{_DAY}[-/]{_MONTH}[-/]{_YEAR}[: ]{_CLOCK}{_ZONE}",
        rf"{_MONTH} {_DAY}, {_YEAR} {_CLOCK}",
        rf"{_MONTH} +{_DAY} {_CLOCK} {_YEAR}",
    )
]
_EPOCH = re.compile(r"(1\d{9})\.?(\d{0,9})")
_KEYS = (
    "timestamp", "@timestamp", "time", "ts", "@t", "Timestamp", "asctime", "datetime", "date", "dateCreated",
    "__REALTIME_TIMESTAMP", "timeMillis",
)  # fmt: skip


def time_of(line: str) -> float | None:
    """In seconds since 1970, if the line starts with a full date. One with no zone is in UTC."""
    if epoch := _EPOCH.fullmatch(line):
        return float(f"{epoch[1]}.{epoch[2]}")
    if not (found := next(filter(None, (spelling.match(line) for spelling in _SPELLINGS)), None)):
        return None
    month = int(found["month"]) if found["month"].isdigit() else _MONTHS.index(found["month"]) + 1
    hour = int(found["hour"]) % 12 + 12 * (found["half"] == "PM") if found["half"] else int(found["hour"])
    try:
        moment = datetime(
            int(found["year"]), month, int(found["day"]), hour, int(found["minute"]), tzinfo=UTC
        )
    except ValueError:
        return None
    zone = found.groupdict().get("zone") or "+0000"
    offset = int(zone[0] + "1") * (int(zone[1:3]) * HOUR + int(zone[-2:]) * 60)
    return moment.timestamp() + float(found["second"].replace(",", ".")) - offset


def stamp_in(record: dict[str, Any]) -> str:
    """The text of a JSON record's time, for `time_of`."""
    return next(
        (str(record[key])[:80] for key in _KEYS if isinstance(record.get(key), str | int | float)), ""
    )


def written(moment: float) -> str:
    return datetime.fromtimestamp(moment, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


class FailureTimes:
    """In bounded memory."""

    def __init__(self) -> None:
        self.undated = 0
        self._step = 0.001
        self._counts: Counter[int] = Counter()

    def add(self, moment: float | None) -> None:
        if moment is None:
            self.undated += 1
            return
        self._counts[int(moment // self._step)] += 1
        while len(self._counts) > MOST_TIMES:
            self._counts, self._step = self._by_period(10), self._step * 10

    def record(self, span: list[float]) -> dict[str, Any]:
        """As `solve growth` takes it. `span` holds times at which the logs were being written."""
        if not self._counts:
            raise FaultcastError(
                "No stack trace has a date with a year above it, so there are no failure times. "
                "Export the log with times, as `docker logs -t` and `journalctl -o short-iso` do."
            )
        first, last = min(self._counts) * self._step, (max(self._counts) + 1) * self._step
        start, end = min([first, *span]), max([last, *span])
        if first - start < 1:  # The log starts with a crash, so it does not say how long that took.
            start = first - max((last - first) / self._counts.total(), self._step)
        if self._counts.total() <= MOST_TIMES:
            times = [(tick * self._step - start) / HOUR for tick in sorted(self._counts.elements())]
            return {"failure_times": times, "end": (end - start) / HOUR, "unit": "hour"}
        ticks = max(int((end - start) / self._step / 1000), 1)
        counts, length = self._by_period(ticks), ticks * self._step
        periods = range(int(start // length), int(end // length) + 1)
        ends = [(min((period + 1) * length, end + self._step) - start) / HOUR for period in periods]
        return {"counts": [counts[period] for period in periods], "period_ends": ends, "unit": "hour"}

    def _by_period(self, ticks: int) -> Counter[int]:
        counts: Counter[int] = Counter()
        for tick, count in self._counts.items():
            counts[tick // ticks] += count
        return counts
