"""What a column of test results holds, by its heading."""

import re

_UNITS = {
    "second": "second seconds sec secs s",
    "minute": "minute minutes min mins",
    "hour": "hour hours hr hrs h",
    "day": "day days",
    "week": "week weeks",
    "month": "month months",
}
_HEADINGS = {
    "time": "time times t ft failuretime failuretimes timeoffailure cumulativetime totaltime elapsed "
    "elapsedtime testtime cputime executiontime end periodend",
    "interval": "interval intervals tbf if timebetweenfailures timebetween betweenfailures interfailure "
    "interfailuretime interfailuretimes interarrival interarrivaltime gap duration length",
    "count": "failures failurecount count counts fc errors defects faults bugs",
    "total": "cumulative cumulativefailures cumulativeerrors cumulativedefects cumulativefaults cfc "
    "total totalfailures",
    "date": "date datetime timestamp created createdat when",
    "stage": "stage",
    "corrected": "corrected fixed errorscorrected correctederrors errorsfixed",
    "statements": "statements",
    "type": "type errortype",
    "probability": "probability a",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_ROLE_OF = {word: role for role, words in _HEADINGS.items() for word in words.split()}
_FILLERS = ("in", "per", "found", "number")
_BEFORE_UNIT = ("", "cumulative", "total", "test", "cpu", "execution")


def read_heading(heading: str) -> tuple[str | None, str | None]:
    """The column's role and its unit of time, where the heading gives them."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())
    unit = next((_UNIT_OF[word] for word in words if word in _UNIT_OF), None)
    bare = "".join(word for word in words if word not in _UNIT_OF and word not in _FILLERS)
    if unit and bare in _BEFORE_UNIT and "per" not in words:
        return "time", unit
    return _ROLE_OF.get(bare.removeprefix("of")), unit
