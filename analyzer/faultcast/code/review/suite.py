"""The project's own tests: run once as they are, and once for each fix. A failure is tried again."""

import re
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from faultcast.code.review.claims import Rejected
from faultcast.code.review.fixes import Files
from faultcast.code.review.runners import RunnerReport, read_report
from faultcast.code.sandbox.sandbox import Command, Run, Sandbox
from faultcast.errors import FaultcastError
from faultcast.output.terminal import printable

_PATIENCE, _GRACE_SECONDS, _FIRST_RUN_SECONDS = 3, 30, 3600
_MOST_OUTPUT = 8 << 20
_COLOUR = re.compile(rb"\x1b\[[\d;]*m")
_LINES_QUOTED, _LONGEST_LINE, _NAMED = 25, 300, 5


class Difference(NamedTuple):
    """How a run of the tests fell short of the first."""

    newly_failing: list[str]
    words: str


class Suite:
    def __init__(
        self, sandbox: Sandbox, command: Sequence[str], folder: str, apart: Files, withheld: Sequence[str]
    ) -> None:
        """The command starts in `folder`. The files `apart` are kept out of every run."""
        self.sandbox, self.command, self.apart = sandbox, command, apart
        self.variables = {name: "" for name in withheld if name in sandbox.environment}
        self._folder = folder
        self._first: tuple[Run, RunnerReport] | None = None
        self._faults: dict[frozenset[tuple[str, bytes | None]], Rejected | None] = {}

    def run_first(self, rewritten: Files) -> None:
        """The files `rewritten` are unchanged but new to a build, which so takes as long as it will later."""
        if self._first:
            return
        run = self._run(rewritten, _FIRST_RUN_SECONDS)
        report, shown = read_report(run.output), f"`{shlex.join(self.command)}`"
        if run.start_error:
            raise FaultcastError(
                f"Cannot run {self.command[0]}: {run.start_error}. After `--`, give the program that runs "
                "the tests, such as: -- pytest -q. For shell syntax: -- sh -c 'make && ./test'"
            )
        if run.status is None:
            raise FaultcastError(
                f"{shown} had not ended after an hour. Give a command that runs fewer tests."
            )
        if not run.passed and (report.cut_short or not report.failed):
            why = "stops at a failure" if report.cut_short else "names no failing test"
            mend = (
                "Make them pass, or leave those out"
                + ", or let it go on (cargo: --no-fail-fast)" * report.cut_short
            )
            advice = f"{mend}. {self.sandbox.advice(run)}".rstrip()
            raise FaultcastError(
                f"No fix can be judged: in a copy of the project with no network, {shown} exits with "
                f"{run.status} and {why}. {advice}\n"
                + "\n".join(map(printable, last_lines(self.sandbox, run).splitlines()))
            )
        self._first = run, report

    @property
    def already_failing(self) -> list[str]:
        return sorted(self._first[1].failed) if self._first and not self._first[0].passed else []

    @property
    def limit(self) -> float:
        """In seconds, for any run but the first."""
        assert self._first
        return _GRACE_SECONDS + _PATIENCE * self._first[0].seconds

    def require_as_before(self, fix: Files) -> None:
        key = frozenset(fix.items())
        if key not in self._faults:
            self._faults[key] = self._fault_of(fix)
        if fault := self._faults[key]:
            raise fault

    def _fault_of(self, fix: Files) -> Rejected | None:
        """A flaky test of the project's must not cost a finding, so the tests have to fall short twice."""
        for _ in range(2):
            if (run := self._run(fix, self.limit)).status is None:
                return Rejected("timeout", f"With the fix, the project's tests take over {self.limit:.0f} s.")
            if (difference := self._difference(run)) is None:
                return None
        assert difference
        return Rejected("fix-breaks-tests", f"With the fix, {difference.words}.")

    def difference_with(self, files: Files) -> Difference | None:
        return self._difference(self._run(files, self.limit))

    def _difference(self, run: Run) -> Difference | None:
        assert self._first
        (first, before), now = self._first, read_report(run.output)
        new = sorted(now.failed - before.failed)
        if not run.passed and new:
            return Difference(new, f"these tests fail: {named(new)}")
        if not run.passed and (first.passed or not now.failed):
            return Difference([], f"the project's tests exit with {run.status}")
        if before.passed and (now.passed or 0) < before.passed:
            return Difference([], f"{now.passed or 0:,} tests pass, where {before.passed:,} did")
        return None

    def _run(self, files: Files, seconds: float) -> Run:
        """With far more output than a run usually keeps: a failure or a count may be anywhere in it."""
        every = {**self.apart, **files}
        run = self.sandbox.run(
            Command(self.command, seconds, self._folder, every, variables=self.variables, stderr_apart=True)
        )
        output = run.stderr[:_MOST_OUTPUT] + run.stderr[_MOST_OUTPUT:][-_MOST_OUTPUT:]
        return run._replace(output=_COLOUR.sub(b"", output), stderr=b"")


def named(tests: Sequence[str]) -> str:
    more = f" and {len(tests) - _NAMED:,} more" if len(tests) > _NAMED else ""
    return ", ".join(name[:150] for name in tests[:_NAMED]) + more


def last_lines(sandbox: Sandbox, run: Run) -> str:
    text = sandbox.in_project(run.output.decode(errors="replace"))
    lines = [line.rstrip()[:_LONGEST_LINE] for line in text.splitlines() if line.strip()]
    return "\n".join(lines[-_LINES_QUOTED:])
