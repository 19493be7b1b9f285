"""A list of times as a user types it, where a comma may part two times or be part of one."""

import re

from faultcast.documents.model_error import ModelError, quoted
from faultcast.documents.reading import MAX_TIMES, check_times
from faultcast.tables import AmbiguousNumber, parse_number

_ONE_NUMBER = re.compile(r"[1-9]\d{0,2},\d{3}|0,\d*[1-9]|\d+,\d?[1-9]")


def parse_times(text: str, place: str = "") -> tuple[list[float], str | None]:
    """The times, and a notice if a comma in them could have been meant otherwise.

    Commas and spaces part the times. Where semicolons do, a comma is part of a number.
    """
    words = [word.strip(",") for word in re.split(r"\s*;\s*" if ";" in text else r"\s+", text.strip())]
    if ";" in text:
        parts = [part for word in words for part in re.split(r",\s+", word)]
    else:
        parts = [part for word in words for part in word.split(",")]
    for word in words:
        if ";" not in text and re.search(r",0\d", word):
            raise ModelError(f"in {quoted(word)} a comma is part of a number. Write 1000 or 0.05.", place)
    times = [time for part in parts if part for time in _expand(part, place)]
    if not times:
        raise ModelError("there are no times. Write them as 0,100,1e3.", place)
    doubtful = None if ";" in text else next(filter(_ONE_NUMBER.fullmatch, words), None)
    return check_times(times, place), doubtful and _notice(doubtful)


def _notice(word: str) -> str:
    first, second = word.split(",")
    one = first + second if len(second) == 3 and first != "0" else f"{first}.{second}"
    return f"{word} is read as the two times {first} and {second}. For one time, write {one}."


def _expand(part: str, place: str) -> list[float]:
    try:
        numbers = [parse_number(piece, None if "," in piece else ".") for piece in part.split(":")]
        if len(numbers) == 1:
            return numbers
        first, last, step = numbers
        if not (step > 0 and 0 <= (last - first) / step < MAX_TIMES):
            raise ValueError(part)
    except AmbiguousNumber as error:
        raise ModelError(str(error), place) from None
    except ValueError:
        raise ModelError(
            f"{quoted(part)} is not a time. Write numbers in the model's own unit, such as 0,100,1e3, "
            f"or FIRST:LAST:STEP for up to {MAX_TIMES:,} of them.",
            place,
        ) from None
    return [float(f"{first + step * count:.15g}") for count in range(int((last - first) / step + 1e-9) + 1)]
