"""The result of `faultcast fleet`. Field names are the JSON keys."""

import msgspec

from faultcast.code.results.scan import FunctionRisk, HistoryDepth, OwnerRisk


class RepositoryRisk(msgspec.Struct, gc=False):
    name: str
    """As the list has it, without any password."""
    revision: str | None
    history: HistoryDepth
    model: str
    threshold: float
    risk_means: str
    files: int
    lines: int
    functions: int
    flagged: int
    expected_fixes: float
    """The sum of its functions' risks: how many of them are expected to need a fix."""
    per_run: float | None
    skipped: int
    notices: list[str]
    owners: list[OwnerRisk] = []

    @property
    def mean_risk(self) -> float:
        return self.expected_fixes / self.functions if self.functions else 0.0


class FleetFunction(FunctionRisk, kw_only=True, gc=False):
    """`review_rank` counts within its repository."""

    repository: str


class FailedRepository(msgspec.Struct, gc=False):
    name: str
    reason: str


class FleetResult(msgspec.Struct, gc=False):
    schema: int
    repositories: list[RepositoryRisk]
    """Most flagged functions first, then most expected fixes."""
    functions: list[FleetFunction]
    """The riskiest of all repositories, riskiest first."""
    failed: list[FailedRepository]
    notices: list[str]
    owners: list[OwnerRisk] = []
    """Over all repositories that have a CODEOWNERS file."""
