"""The result of `explain`."""

import msgspec

from faultcast.code.results.plan import Step
from faultcast.code.results.scan import Fix, FunctionRisk, HistoryDepth


class Pull(msgspec.Struct, frozen=True):
    feature: str
    about: str
    """The feature in plain words."""
    value: float | None
    log_odds: float
    """How far it moves the score from that of a typical function."""
    group: str | None = None
    """The kind of evidence it belongs to, in a model with many features."""


class Explained(msgspec.Struct):
    function: FunctionRisk
    place: int
    """1 for the riskiest function of the project."""
    fixes: list[Fix]
    pulls: list[Pull]
    steps: list[Step] = []
    """What would simplify it."""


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
