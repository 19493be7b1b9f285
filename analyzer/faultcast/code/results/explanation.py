"""The result of `explain`."""

import msgspec

from faultcast.code.results.crashes import CrashedFunction
from faultcast.code.results.plan import Step
from faultcast.code.results.scan import Fix, FunctionRisk, HistoryDepth


class Contribution(msgspec.Struct, frozen=True):
    feature: str
    about: str
    """The feature in plain words."""
    value: float | None
    log_odds: float
    """How far it moves the score from that of a typical function."""
    group: str | None = None
    """The kind of evidence it belongs to, in a model with many features."""


class Cause(Fix, frozen=True):
    """A commit that brought the bug which a fix mended."""

    lines: int
    """How many of its lines the fix rewrote or removed."""
    named: bool
    """The fix's message names it."""


class ExplainedFix(Fix, frozen=True):
    causes: tuple[Cause, ...] = ()
    """The likeliest first. None is known for most fixes that only add lines."""


class Explained(msgspec.Struct):
    function: FunctionRisk
    place: int
    """1 for the riskiest function of the project."""
    fixes: list[ExplainedFix]
    pulls: list[Contribution]
    steps: list[Step] = []
    """What would simplify it."""
    crashes: CrashedFunction | None = None


class Explanation(msgspec.Struct):
    schema: int
    model: str
    history: HistoryDepth
    risk_means: str
    threshold: float
    project_functions: int
    functions: list[Explained]
    """Those that the target names, riskiest first."""
    notices: list[str]
