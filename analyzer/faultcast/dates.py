"""Dates as users write and read them, and as seconds since 1970."""

import time
from datetime import UTC, datetime

from faultcast.errors import FaultcastError

DAY = 86_400


def date_of(moment: int) -> str:
    return time.strftime("%Y-%m-%d", time.gmtime(min(max(moment, 0), 2**35)))


def to_seconds(text: str) -> int:
    """Since 1970, for an ISO date, month or year. One with no zone is in UTC."""
    text = text.strip()
    try:
        moment = datetime.fromisoformat(text + {4: "-01-01", 7: "-01"}.get(len(text), ""))
        return int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())
    except (ValueError, OverflowError) as error:
        raise FaultcastError(f"{text!r} is not a date. Write it as 2024-01-31.") from error
