"""The result of a scan. Field names are the JSON keys."""

from typing import Literal

import msgspec

from faultcast.code.results.coverage import ScanCoverage
from faultcast.code.results.crashes import CrashedFunction
from faultcast.code.results.duplicates import Duplication
from faultcast.code.results.lint import RankedWarning
from faultcast.code.source.units import LeftOut, Metrics, Skipped

HistoryDepth = Literal["full", "shallow", "none"]


class Fix(msgspec.Struct, frozen=True, gc=False):
    commit: str
    date: str
    title: str


class History(msgspec.Struct, frozen=True, gc=False):
    """What git knows about a function or a file."""

    commits: int = 0
    fixes: int = 0
    authors: int = 0
    git_branches: int = 0
    churn: int = 0
    """Lines added and deleted, without moves and reformatting."""
    age_days: int = 0
    days_since_change: int = 0
    fixes_last_year: int = 0
    latest_fixes: tuple[Fix, ...] = ()
    """Up to three, newest first."""


class FunctionRisk(msgspec.Struct, gc=False):
    path: str
    name: str
    language: str
    start_line: int
    end_line: int
    metrics: Metrics
    history: History
    scores: dict[str, float]
    risk: float
    review_rank: int
    flagged: bool
    reasons: list[str]
    cell: int | None = None


class ModuleRisk(msgspec.Struct, gc=False):
    path: str
    risk: float
    """The chance that at least one of its functions needs a fix."""
    flagged: bool
    language: str
    functions: int
    flagged_functions: int
    metrics: Metrics
    history: History
    expected_fixed: float
    """How many of its functions are expected to need a fix. It tells apart large modules, all near risk 1."""
    owners: list[str] = []
    """By CODEOWNERS."""


class OwnerRisk(msgspec.Struct, gc=False):
    """All that one owner in CODEOWNERS has. A file with two owners counts for both."""

    name: str
    files: int
    functions: int
    flagged: int
    expected_fixes: float


class ModuleLink(msgspec.Struct, frozen=True, gc=False):
    source: str
    target: str
    weight: float


class Share(msgspec.Struct, frozen=True, gc=False):
    """A module's part of a run's expected failures, with the function that contributes most."""

    path: str
    share: float
    function: str
    line: int


class Reliability(msgspec.Struct, gc=False):
    order: int
    states: int
    per_run: float | None
    """The chance of a run with no failure; None when there is no code to run."""
    gamma: float = 0.005
    entry_points: int = 0
    calls_resolved: float | None = None
    """The share of call sites joined to a function or known to leave the project."""
    links: list[ModuleLink] = []
    """Which modules call which."""
    notice: str | None = None
    gamma_source: Literal["assumed", "given", "fitted", "probe"] = "assumed"
    """Of gamma, the chance that a defect shows in a call. If assumed, `per_run` only compares versions."""
    failures_per_run: float | None = None
    """How many are expected, if a run went on after each. The ratio of two does not depend on gamma."""
    shares: list[Share] = []
    """The ten largest."""
    usable: bool = True
    """False if the entry points reach so little of the program that the figures say nothing of it."""
    levelled_gamma: float | None = None
    """The chance that a defect shows in a run that reaches it. None if every call counts in full.

    Where it is set, the figures rest on it. Unless assumed, `gamma` is then its equivalent per call.
    """

    @property
    def gamma_clause(self) -> str:
        unit = "its calls" if self.levelled_gamma is None else "the runs that reach it"
        return f"a defect shows in {self.used_gamma:g} of {unit}"

    @property
    def used_gamma(self) -> float:
        return self.gamma if self.levelled_gamma is None else self.levelled_gamma


class ScanResult(msgspec.Struct, gc=False):
    schema: int
    revision: str | None
    history: HistoryDepth
    model: str
    functions: list[FunctionRisk]
    """Riskiest first."""
    modules: list[ModuleRisk]
    """Riskiest first."""
    reliability: Reliability
    skipped: list[Skipped]
    threshold: float = 1.0
    """A function is flagged when its risk is above this."""
    risk_means: str = ""
    """What the model's probability is the chance of."""
    notices: list[str] = []
    left_out: list[LeftOut] = []
    """Source files that are not product code. The setting `include` brings one in."""
    coverage: ScanCoverage | None = None
    """None unless a coverage report was read."""
    owners: list[OwnerRisk] = []
    """Most expected fixes first, with `unowned` for files that have none. Empty without CODEOWNERS."""
    totals: dict[str, int] | None = None
    """With `--limit`, the length that each list had."""
    date: str | None = None
    """The day of the commit that ages count from. None without history."""
    uncommitted: list[str] = []
    """The scanned files that differ from that commit."""
    crashes: list[CrashedFunction] | None = None
    """The most first. None without `--crashes`."""
    unmatched_crashes: int = 0
    """Stack traces that lead to no function of the project."""
    lint: list[RankedWarning] | None = None
    """The warnings of the reports that were given, by the risk of their functions."""
    duplication: Duplication | None = None
    """None if the project is too large to be searched, and a notice then says so."""
    calibration: float = 1.0
    """The factor by which the odds of every risk were scaled to this repository's past."""
