"""The result of `review` and `prove`. Field names are the JSON keys, and `check --review` reads them back."""

from typing import Literal

import msgspec

REVIEW_SCHEMA = 1

ClaimOutcome = Literal["regression", "defect", "changed", "rejected"]
Rejection = Literal[
    "passes", "flaky", "no-fix", "fix-breaks-tests", "fix-touches-tests", "does-not-reach", "timeout",
    "invalid",
]  # fmt: skip


class JudgedClaim(msgspec.Struct, gc=False, kw_only=True):
    """A claim of a defect, and what running it showed. Its words and files are the claimant's."""

    name: str
    """That of its folder."""
    path: str = ""
    line: int = 0
    function: str | None = None
    title: str = ""
    outcome: ClaimOutcome
    reason: Rejection | None = None
    output: str = ""
    """The witness's last lines."""
    fix: str | None = None
    """A patch against the reviewed code. Only a `regression` and a `defect` have one."""
    expected: str = ""
    """Why the behaviour is wrong, in the claimant's opinion."""
    detail: str = ""
    """What `reason` means for this claim, as a sentence."""
    command: list[str] = []
    """Runs the witness. `{claim}` stands for a folder that holds the files of `witness`."""
    witness: dict[str, str] = {}
    """The text of the witness's files, by name. Empty if the claim was rejected."""
    files: dict[str, str] = {}
    """Where in the project those files go, if they need a place there."""
    code_hash: str = ""
    """Of the function's text, or the file's where there is no function. It tells when the claim is stale."""
    start_line: int = 1
    """Where that text starts."""

    @property
    def is_proven(self) -> bool:
        return self.outcome in ("regression", "defect")


class AddedTests(msgspec.Struct, gc=False):
    """What the tests that a change adds do without the rest of the change."""

    path: str
    line: int
    """The first of their lines."""
    pass_on_base: bool
    """If so, they do not pin what the change did."""
    failing: list[str] = []
    """Those that fail on the base, where the test runner names them."""


class ReviewResult(msgspec.Struct, gc=False, kw_only=True):
    """Which claims held."""

    schema: int = REVIEW_SCHEMA
    revision: str | None = None
    base: str | None = None
    claims: list[JudgedClaim]
    """Regressions, defects, changes of behaviour, then the rejected ones."""
    added_tests: AddedTests | None = None
    """None unless the change adds tests and also changes product code."""
    already_failing: list[str] = []
    """The project's tests that fail with no fix applied. Fixes were judged on the rest."""
    agent_ran: bool | None = None
    """False if nothing was left for it to review. None for `prove`."""
    reviewed: list[str] = []
    """The functions in the agent's brief, as `PATH::NAME`."""
    notices: list[str] = []

    @property
    def findings(self) -> list[JudgedClaim]:
        return [claim for claim in self.claims if claim.outcome != "rejected"]


class BriefResult(msgspec.Struct, gc=False, kw_only=True):
    """What the agent would be told."""

    schema: int = REVIEW_SCHEMA
    brief: str
    notices: list[str] = []
