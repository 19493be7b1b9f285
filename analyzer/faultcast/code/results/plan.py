"""The result of `faultcast plan`. Field names are the JSON keys."""

from typing import Literal

import msgspec

from faultcast.code.results.scan import Fix, HistoryDepth

StepKind = Literal[
    "crash", "extract", "flatten", "test", "fix-magnet", "coupling", "orphaned", "duplicate", "cycle"
]


class Extraction(msgspec.Struct, frozen=True, gc=False):
    """What moving some lines to a function of their own would change."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    complexity_before: int
    complexity_after: int
    complexity_extracted: int


class Step(msgspec.Struct, gc=False):
    """One thing to do in one place."""

    kind: StepKind
    path: str
    function: str | None
    start_line: int
    end_line: int
    message: str
    """Never holds the path or the function's name."""
    owners: list[str] = []
    reasons: list[str] = []
    """Why this code matters."""
    expected_fixes: float = 0.0
    """The forecast for these lines, which orders a plan. It is no promise of fixes saved."""
    effort: int = 0
    """The lines to work through, and a fixed number more for starting any step."""
    extraction: Extraction | None = None
    partner: str | None = None
    """The other file of a `coupling` or a `duplicate`, or the one that a `cycle` imports."""
    fixes: list[Fix] = []
    """Those that landed in a `fix-magnet`, newest first."""
    crashes: int = 0
    """How many a `crash` stands for."""


class Plan(msgspec.Struct, gc=False):
    schema: int
    revision: str | None
    history: HistoryDepth
    model: str
    steps: list[Step]
    """Most crashes first, then most expected fixes for the effort."""
    notices: list[str] = []
    cycles: list[Step] = []
    """For each group of files that import one another, the import to cut."""
