"""Units of time, and what a heading says beside its column's name."""

import re
import unicodedata
from typing import NamedTuple

HOURS = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1, "day": 24, "week": 168, "month": 730, "year": 8760}

_SPELLINGS = {
    "second": "second seconds sec secs s с сек секунди",
    "minute": "minute minutes min mins хв хвилини мин",
    "hour": "hour hours hr hrs h fit год година години годин ч часы",
    "day": "day days d день дні днів доба дни",
    "week": "week weeks wk тиждень тижні неделя",
    "month": "month months місяць місяці месяц",
    "year": "year years yr yrs рік роки років",
}
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_FILLERS = frozenset({"in", "of", "per", "the", "за", "на"})
_PERCENT = frozenset({"%", "percent", "pct"})
_NO_UNIT = re.compile(r"[-–—1]?|count|number|pcs|units?|0\W+1|fraction|ratio|шт\.?", re.IGNORECASE)
_INVERSE = re.compile(r"(?<![\w.])1 ?/|\^?[-\u2212]1\b(?=[])]|$)")
_WORD = re.compile(r"[^\W_]+|%")
_FIT = 1e-9


class Heading(NamedTuple):
    key: str
    """Its words in lower case and run together, without units."""
    unit: str | None
    """Of time: a key of `HOURS`."""
    scale: float
    """What to multiply the numbers by, for per cent and for FIT."""


def read_heading(text: str) -> Heading:
    text = unicodedata.normalize("NFKC", text[:200])
    text = re.sub(
        r"[(\[]([^()\[\]]*)[)\]]", lambda note: "" if _NO_UNIT.fullmatch(note[1]) else note[0], text
    )
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    words = _WORD.findall(text)
    if _UNIT_OF.keys() & words:
        words = _WORD.findall(_INVERSE.sub(" ", text))
    units = [word for word in words if word in _UNIT_OF]
    # A second unit, as in "hours per year", stays in the key, which then matches no known heading.
    unit = units[0] if units else None
    kept = [word for word in words if word != unit and word not in _FILLERS and word not in _PERCENT]
    scale = _FIT if unit == "fit" else 0.01 if _PERCENT.intersection(words) else 1
    return Heading("".join(kept), unit and _UNIT_OF[unit], scale)


def is_unit(cell: str) -> bool:
    """Whether a cell names a unit and nothing else, or says that there is none."""
    return is_no_unit(cell) or not read_heading(cell).key


def is_no_unit(cell: str) -> bool:
    return _NO_UNIT.fullmatch(cell.strip("[]() ")) is not None
