"""The result of `trend`. Field names are the JSON keys."""

from typing import Literal

import msgspec


class Shift(msgspec.Struct, frozen=True):
    """A change in the functions expected to need a fix. The three parts add up to it."""

    size: float
    """From there being more functions, or fewer."""
    shape: float
    """From the average function being harder, or simpler, judged by its code alone."""
    activity: float
    """From recent changes and fixes, or their absence."""


class Point(msgspec.Struct):
    date: str
    commit: str
    functions: int
    loc: int
    flagged: int
    expected_fixed: float
    """The sum of the functions' risks."""
    from_code: float
    """The same sum, judged by the code alone."""
    shift: Shift | None = None
    """Since the point before."""
    commits: int | None = None
    """That changed its functions, until the next point. Like those below, None on the last."""
    fixes: int | None = None
    forecast: float | None = None
    """How many of this point's functions were expected to need a fix by the next."""
    actual: int | None = None
    """How many did."""


class Mover(msgspec.Struct, frozen=True):
    """A function of today, compared with the first point that had it."""

    path: str
    name: str
    start_line: int
    since: str
    risk_before: float
    risk: float
    cyclomatic_before: int
    cyclomatic: int
    fixes: int
    cause: Literal["code", "activity"]


class CleanUp(msgspec.Struct, frozen=True):
    """A function that was made much simpler, and has stayed so."""

    path: str
    name: str
    start_line: int
    date: str
    """Of the first point that shows it."""
    cyclomatic_before: int
    cyclomatic: int
    fixes_since: int


class Trend(msgspec.Struct):
    schema: int
    repository: str
    model: str
    risk_means: str
    summary: str
    """What happened to the risk, and why."""
    forecast_summary: str
    """Forecast beside actual. Empty if the model's risk has no time span."""
    shift: Shift
    """From the first point to the last."""
    points: list[Point]
    """Oldest first."""
    risers: list[Mover]
    fallers: list[Mover]
    clean_ups: list[CleanUp]
    clean_ups_undone: int
    """How many others grew complex again."""
    notices: list[str]
