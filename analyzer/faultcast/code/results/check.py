"""The result of a check. Field names are the JSON keys."""

from typing import Literal

import msgspec

from faultcast.cache import digest
from faultcast.code.results.scan import FunctionRisk, HistoryDepth
from faultcast.code.source.units import Metrics, Skipped

Verdict = Literal["pass", "warn", "fail"]
Compared = Literal["staged", "work-tree", "commit", "all"]
Rule = Literal["flagged", "risk-rose", "max-complexity", "max-risk", "max-reliability-drop", "not-analysed"]
Status = Literal["blocking", "warning", "ignored", "baselined"]


class Earlier(msgspec.Struct, gc=False):
    """A function as the base has it."""

    path: str
    name: str
    metrics: Metrics
    risk: float
    flagged: bool


class ChangedFunction(FunctionRisk, kw_only=True, gc=False):
    """A function after the change, with its history as it stood at the base."""

    change: Literal["new", "edited", "extracted", "unchanged"]
    before: Earlier | None = None
    """For an extracted function, the one that it was cut out of."""
    improved: bool = False


class Finding(msgspec.Struct, gc=False):
    """One rule broken in one place."""

    rule: Rule
    status: Status
    path: str
    function: str | None
    line: int
    """A line that the change touched, where there is one."""
    message: str
    """Never holds the path or the function's name."""
    fingerprint: str
    """Stays the same when lines move."""
    reasons: list[str] = []
    excuse: str | None = None
    """The reason given in a `faultcast: ignore` comment."""

    @property
    def is_open(self) -> bool:
        return self.status in ("blocking", "warning")


def fingerprint(rule: Rule, path: str, function: str = "", number: int = 1) -> str:
    """`number` tells apart the functions of one name in a file."""
    return digest(rule, path, function, str(number))[:32]


class ReliabilityChange(msgspec.Struct, gc=False):
    """The chance of a run with no failure, before and after."""

    before: float
    after: float


class CheckResult(msgspec.Struct, gc=False):
    """What a change made worse and better."""

    schema: int
    verdict: Verdict
    compared: Compared
    base: str | None
    """None before the first commit."""
    head: str | None
    """None unless a commit was checked."""
    files: int = 0
    """The changed files of product code."""
    findings: list[Finding] = []
    """Blocking ones first, then the riskiest."""
    functions: list[ChangedFunction] = []
    """Riskiest first. `review_rank` counts among these alone."""
    removed: list[Earlier] = []
    moved: int = 0
    """Functions that were renamed or moved to another file, and not otherwise changed."""
    reliability: ReliabilityChange | None = None
    skipped: list[Skipped] = []
    history: HistoryDepth | None = None
    model: str | None = None
    """None, like `history`, when there was nothing to score."""
    threshold: float = 1.0
    risk_means: str = ""
    notices: list[str] = []

    @property
    def open_findings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_open]
