"""Numbers in any locale's spelling, and durations such as 39:47:00."""

import math
import re
import unicodedata

_SIGNS = str.maketrans("\u2212\u2013\u2019", "--'")
_MISSING = re.compile(r"[-–—?.]*|#?n[/.]?a\.?|nan|null|none|tbd|unknown|н/д", re.IGNORECASE)
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][-+]?\d{{1,4}})?"
    )
    for mark, group in (".,", ",.")
}
_DURATION = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?", re.ASCII)


class AmbiguousNumber(ValueError):
    """Such as 1,234, where nothing says which mark is the decimal one."""


def parse_number(text: str, decimal: str | None = ".") -> float:
    """A finite number in any locale's spelling, or ValueError. `decimal` settles only forms such as 1,234."""
    if len(text) < 300 and (text.replace(".", "", 1) if decimal == "." else text).isdecimal():
        return float(text)
    readings = readings_of(text)
    if not readings:
        raise ValueError(f"{text[:40]!r} is not a number." if text.strip() else "a number is missing.")
    if len(set(readings.values())) == 1:
        return readings.popitem()[1]
    if decimal is None:
        low, high = sorted(readings.values(), key=abs)
        raise AmbiguousNumber(f"{text!r} could mean {low:g} or {high:g}. Write {low:.4f} or {high:g}.")
    return readings[decimal]


def is_number(text: str) -> bool:
    return bool(readings_of(text))


def duration_seconds(text: str, *, in_minutes: bool = False) -> float | None:
    """Of 39:47:00, or None if it is no duration. 39:47 is hours and minutes, unless `in_minutes`."""
    if not (match := _DURATION.fullmatch(text)):
        return None
    minutes = 60 * int(match[1]) + int(match[2])
    return (
        minutes if in_minutes and not match[3] else 60 * minutes + float((match[3] or "0").replace(",", "."))
    )


def is_amount(text: str) -> bool:
    """A number or a duration."""
    return is_number(text) or duration_seconds(text) is not None


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or says that it has no value."""
    return _MISSING.fullmatch(text) is not None


def readings_of(text: str) -> dict[str, float]:
    """The value under each decimal mark that the spelling allows."""
    if not text.isascii() and not re.search("[²³¹\u2070-\u2079]", text):  # 10³ is not 103.
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    # A leading apostrophe and ="..." are how spreadsheets keep a number as text.
    bare = text.strip().lstrip("'=").strip('"')
    percent = bare.endswith("%")
    bare = bare.removesuffix("%").rstrip()
    readings = {}
    for mark, pattern in _NUMBER.items():
        if pattern.fullmatch(bare) and not (mark == "," and bare.count(",") > 1):
            digits = bare.replace("," if mark == "." else ".", "").replace(" ", "").replace("'", "")
            mantissa, _, exponent = digits.replace(",", ".").lower().partition("e")
            value = float(f"{mantissa}e{int(exponent or 0) - 2 * percent}")
            if math.isfinite(value):
                readings[mark] = value
    return readings
