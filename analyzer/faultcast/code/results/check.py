"""The result of a check. Field names are the JSON keys."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Literal

import msgspec

from faultcast.cache import digest
from faultcast.code.results.plan import Step
from faultcast.code.results.review import JudgedClaim
from faultcast.code.results.scan import FunctionRisk, HistoryDepth
from faultcast.code.source.units import LeftOut, Metrics, Skipped
from faultcast.hint_kinds import HintKind

Verdict = Literal["pass", "warn", "fail"]
Compared = Literal["staged", "work-tree", "commit", "all"]
Rule = Literal[
    "flagged", "risk-rose", "grew", "max-complexity", "max-risk",
    "max-reliability-drop", "max-change-risk", "min-coverage", "not-analysed", HintKind,
]  # fmt: skip
Status = Literal["blocking", "warning", "ignored", "baselined"]
Level = Literal["low", "usual", "high"]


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
    steps: list[Step] = []
    """What would make the function simpler, best first."""

    @property
    def is_open(self) -> bool:
        return self.status in ("blocking", "warning")


def fingerprint(rule: str, path: str, function: str = "", number: int = 1) -> str:
    """`number` tells apart the functions of one name in a file."""
    return digest(rule, path, function, str(number))[:32]


class Spot(msgspec.Struct, gc=False):
    """A short run of added lines."""

    path: str
    start_line: int
    end_line: int
    function: str | None
    risk: float
    """The chance that a bug fix rewrites one of these lines within a year."""
    reasons: list[str] = []
    mechanical: bool = False
    """These lines seem only to rename, move, reformat or annotate."""


class ChangeRisk(msgspec.Struct, gc=False):
    """The change as a whole."""

    risk: float
    """The chance that a bug fix rewrites one of its lines within a year."""
    percentile: float
    """The share of this repository's changes that are less risky."""
    level: Level
    reasons: list[str] = []
    spots: list[Spot] = []
    """They cover all added product code, the riskiest per line first."""
    usual_risk: float = 0.0
    """The same chance for this repository's changes in general."""
    mechanical: bool = False
    """By its lines, it only renames, moves, reformats, annotates or comments."""
    calibrated: bool = False
    """The rates are this repository's own, not those of the projects that the model learned from."""
    written_lines: int = 0
    """The lines of product code that it adds, without the mechanical ones."""
    same_syntax: bool = False
    """Every changed file has the syntax tree that it had."""


class Cause(msgspec.Struct, frozen=True, gc=False):
    """A line of the change."""

    path: str
    line: int


class Suggestion(msgspec.Struct, gc=False):
    """A proven fix that is one run of lines."""

    path: str
    start_line: int
    before: list[str]
    after: list[str]
    written_line: int | None = None
    """One of those lines that the change wrote."""


class Hint(msgspec.Struct, gc=False):
    """Something about the change that a reader can check. It blocks only under a limit."""

    kind: HintKind
    path: str
    line: int
    message: str
    """One sentence with no full stop. Never holds `path`. Backticks mark code."""
    commit: str | None = None
    """The fix that is undone."""
    partner: str | None = None
    """The file left out."""
    end_line: int | None = None
    """The last of a run of lines."""
    function: str | None = None
    before: str | None = None
    after: str | None = None
    """The line as it is, and in the mutant that survived."""
    cause: Cause | msgspec.UnsetType = msgspec.UNSET
    """Where the trouble is outside the change: the edit that brought it."""
    claim: JudgedClaim | msgspec.UnsetType = msgspec.UNSET
    """The evidence of a review's finding."""
    suggestion: Suggestion | msgspec.UnsetType = msgspec.UNSET


def hint_fingerprints(hints: Iterable[Hint]) -> Iterator[str]:
    namesakes: Counter[tuple[str, str, str]] = Counter()
    for hint in hints:
        namesakes[key := (hint.kind, hint.path, hint.commit or hint.partner or hint.function or "")] += 1
        yield fingerprint(*key, namesakes[key])


class ChangeCoverage(msgspec.Struct, gc=False):
    """How many of the changed lines the tests run."""

    lines: int
    """The changed lines that a coverage report measures."""
    covered: int
    not_measured: list[str] = []
    """Changed files that no report speaks of."""
    tests: list[str] = []
    """The tests that run a changed line, where a report says."""
    stale: list[str] = []
    """Changed files that a report describes in another version, and so does not measure."""
    branches: int = 0
    branches_taken: int = 0
    unreported: dict[str, int] = {}
    """The changed lines of code in each file that no report measures, though they cover its language."""


class Reach(msgspec.Struct, gc=False):
    """An entry point from which changed code can be called."""

    path: str
    function: str
    share: float
    """The chance that a run from there takes `call_path`."""
    line: int = 1
    call_path: list[str] = []
    """The likeliest way to changed code, each step as `PATH::FUNCTION`."""
    certain: bool = False
    """No step of `call_path` is a guess. Such a way is preferred to a likelier one, and is listed first."""


class ReliabilityChange(msgspec.Struct, gc=False):
    """The chance of a run with no failure, before and after."""

    before: float
    after: float
    failures_change: float | None = None
    """In a run's expected failures, as a part of what they were. It does not depend on gamma."""
    matters: bool = False
    """That change is large enough to mean something."""
    entry_points: int = 0
    entry_points_reaching: int = 0
    share_of_run: float | None = None
    """Of a mean run's calls, those to changed functions or on their behalf. None if none was changed."""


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
    change: ChangeRisk | None = None
    """None when no change was scored, as with `--all`."""
    hints: list[Hint] = []
    """Of each kind, the weightiest first. Accepted ones are among the findings."""
    coverage: ChangeCoverage | None = None
    """None without a coverage report."""
    reached_from: list[Reach] = []
    """The likeliest first. Worked out along with `reliability`."""
    excerpts: dict[str, dict[int, str]] = {}
    """By path and line: the text of the first spots."""
    left_out: list[LeftOut] = []
    """Changed source files that are not product code."""
    standing: list[Finding] | None = None
    """All that breaks a rule after the change, old or new. None unless the whole state was asked for."""
    main_line: bool = False
    """The commit is on the default branch, so a platform keeps its report as the project's state."""

    @property
    def open_findings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_open]
