"""Running the tests: clean, then on a file that is broken on purpose, then on each mutant."""

import contextlib
import math
import posixpath
import shlex
import time
from collections.abc import Iterable, Mapping, Sequence

from faultcast.code.probe.outcome_cache import Verdict
from faultcast.code.probe.reach import MutantReach, read_reach, with_counters
from faultcast.code.probe.suite import TESTS_PLACEHOLDER, Setup, Suite
from faultcast.code.probe.suspects import Suspects, seeded_together
from faultcast.code.probe.targets import Target
from faultcast.code.results.probe import Outcome
from faultcast.code.sandbox.sandbox import Run
from faultcast.code.source.languages import language_of
from faultcast.code.source.tables import Mutation, mutation_of
from faultcast.errors import FaultcastError
from faultcast.output.terminal import printable

_PATIENCE, _GRACE_SECONDS = 3, 3.0
_MOST_VOTES = 3
_LINES_QUOTED = 15
_UNSEEN = "The tests pass with {} broken on purpose: none loads it, or they load it from outside the copy."


class OutOfTime(Exception):
    """The budget is spent."""


class Trials:
    """`attempt` may be called from several threads, each with a suite of its own."""

    def __init__(
        self, setup: Setup, targets: Sequence[Target], tests: Mapping[int, set[str]], deadline: float
    ) -> None:
        """`tests` are those that a coverage report names for a target, by its number."""
        self._setup, self._targets, self._tests, self._deadline = setup, targets, tests, deadline
        self._files = {target.path: target.content for target in targets}
        self._reach: MutantReach | None = None
        self._seen: dict[str, bool] = {}
        self._subsets_pass: bool | None = None
        self._repeats = False
        """The tests have passed a second time, so a failure is not one that any later run would have."""
        self._keeps_builds = True
        self._suspects = Suspects(targets, deadline)
        self._flaky: list[Target] = []
        self.clean = Run(None, 0, 0, b"")

    def run_clean(self, suite: Suite) -> None:
        """Every file is written, so that a build takes as long as it will with a mutant."""
        counted = self._with_counters()
        if counted and (run := self._run(suite, self._files | counted, plugin=True)).passed:
            self._reach = read_reach(suite.sandbox.private)
        else:
            run = self._run(suite, self._files)
        if not run.passed:
            raise FaultcastError(
                f"The tests fail with no mutant at all: `{shlex.join(self._setup.command)}` exits with "
                f"{run.status} in a copy of the project. Make them pass first." + _details(suite, run)
            )
        self.clean = run

    def passes_again(self, suite: Suite) -> bool:
        return self._run(suite, {}, usual=2 * self.clean.seconds).passed

    def prove_copy_is_seen(self, suite: Suite) -> None:
        """A new file may have no test yet. Then its neighbours must show that the copy is what runs."""
        reached_first = sorted(range(len(self._targets)), key=lambda number: self._passes(number) == 0)
        paths = dict.fromkeys(self._targets[number].path for number in reached_first)
        if any(self._is_seen(suite, path) for path in paths):
            return
        neighbours = self._neighbours()
        if not neighbours or not self._breaking_fails(suite, neighbours):
            raise FaultcastError(
                f"The tests do not see the copy: they still pass with {', '.join(list(paths)[:3])} broken on "
                "purpose. Check that the command builds and loads the code under the current folder, not an "
                "installed or prebuilt version, and that it fails when a test does."
            )

    def notices(self) -> list[str]:
        notices = [_UNSEEN.format(path) for path, seen in sorted(self._seen.items()) if not seen]
        if self._flaky:
            places = _places(self._flaky)
            notices.append(f"The tests both failed and passed on the same mutant, so one is flaky: {places}.")
        if places := _places(self._targets[number] for number in sorted(self._suspects.unsettled)):
            notices.append(
                f"The tests that reach them missed mutants at {places}, but no time was left to confirm that "
                "with the whole suite."
            )
        if not self._keeps_builds:
            notices.append("The tests fail on what they leave in a build folder, so no build was kept.")
        return notices

    def attempt(self, suite: Suite, number: int) -> dict[int, Verdict]:
        """The verdicts that are known now. That on a survivor may come with a later attempt, or `confirm`."""
        verdict = self._judge(suite, number, self._tests_for(number))
        if verdict is None:
            self._suspects.add(number)
        confirmed = self.confirm(suite) if self._suspects.are_due(self.clean.seconds) else {}
        return confirmed | ({number: verdict} if verdict else {})

    def confirm(self, suite: Suite) -> dict[int, Verdict]:
        """Of all the suspects, as far as the budget goes."""
        verdicts: dict[int, Verdict] = {}
        with contextlib.suppress(OutOfTime):
            while numbers := self._suspects.take():
                files = seeded_together(self._targets[number] for number in numbers)
                all_survive = len(numbers) > 1 and self._run_mutated(suite, files, set()).passed
                for number in numbers:
                    verdict = None if all_survive else self._judge(suite, number, set())
                    verdicts[number] = verdict or self._verdict(number, "survived")
                    self._suspects.unsettled.discard(number)
        return verdicts

    def has_suspects(self) -> bool:
        return bool(self._suspects.unsettled)

    def _judge(self, suite: Suite, number: int, tests: set[str]) -> Verdict | None:
        """None for a suspect."""
        target, passes = self._targets[number], self._passes(number)
        if passes == 0:
            return Verdict("untested", 0)
        if not passes and not self._is_seen(suite, target.path):
            return Verdict("untested", passes, is_steady=False)
        outcome = self._vote(suite, target, tests)
        if outcome != "survived" and not self._passes_unmutated(suite, tests):
            return self._judge(suite, number, set())
        if outcome == "survived" and tests:
            # A chosen test may be skipped for want of another. Then its passing says nothing at all.
            return None if suite.skipped_none() else self._judge(suite, number, set())
        return self._verdict(number, outcome)

    def _verdict(self, number: int, outcome: Outcome) -> Verdict:
        return Verdict(outcome, self._passes(number), is_steady=self._targets[number] not in self._flaky)

    def _vote(self, suite: Suite, target: Target, tests: set[str]) -> Outcome:
        """A mutant is caught by two failures, out of three runs at most."""
        files, outcomes = {target.path: target.mutant.apply(target.content)}, list[Outcome]()
        while len(outcomes) < _MOST_VOTES and outcomes.count("caught") < 2:
            outcome = self._outcome(self._run_mutated(suite, files, tests), mutation_of(target.path))
            if outcome != "caught" and not outcomes:
                return outcome
            outcomes += [outcome] * (2 if outcome == "caught" and suite.failed_twice() else 1)
        if "survived" in outcomes:
            self._flaky.append(target)
        return "survived" if outcomes.count("survived") > 1 else "caught"

    def _passes_unmutated(self, suite: Suite, tests: set[str]) -> bool:
        """Checked once. If they do not, the way of running them is changed, for the caller to try again."""
        if self._repeats and (self._subsets_pass or not tests):
            return True
        kept_builds = self._keeps_builds
        for _ in range(2):
            if (run := self._run_mutated(suite, {}, tests)).passed:
                return True
        if tests:  # Part of a suite may fail of itself, as under a limit on coverage.
            self._subsets_pass = False
        elif kept_builds:
            self._keeps_builds = False
            self._seen = {}
        else:
            raise FaultcastError(
                "The tests passed once, and fail when run again with no mutant at all, so a failure would "
                "prove nothing. They may leave something in a database or a --link folder."
                + _details(suite, run)
            )
        return False

    def _outcome(self, run: Run, mutation: Mutation) -> Outcome:
        if run.status is None:
            return "timeout"
        if run.passed:
            return "survived"
        return "invalid" if mutation.refuses(run.output, self.clean.output) else "caught"

    def _with_counters(self) -> dict[str, bytes]:
        sites: dict[str, dict[int, tuple[int, int]]] = {}
        for number, target in enumerate(self._targets):
            if language_of(target.path) == "python":
                sites.setdefault(target.path, {})[number] = target.mutant.site
        return {path: with_counters(self._files[path], places) for path, places in sites.items()}

    def _passes(self, number: int) -> int | None:
        is_counted = self._reach is not None and language_of(self._targets[number].path) == "python"
        return self._reach.passes[number] if self._reach and is_counted else None

    def _tests_for(self, number: int) -> set[str]:
        """Empty for all of them."""
        tests = self._reach.tests.get(number, {""}) if self._reach else {""}
        if "" in tests and TESTS_PLACEHOLDER in self._setup.command:
            tests = self._tests.get(number, {""})
        usable = "" not in tests and not self._targets[number].runs_once and self._subsets_pass is not False
        return tests if usable else set()

    def _is_seen(self, suite: Suite, path: str) -> bool:
        seen = self._seen  # Another thread may start it afresh.
        if path not in seen:
            seen[path] = self._breaking_fails(suite, [path])
        return seen[path]

    def _breaking_fails(self, suite: Suite, paths: list[str]) -> bool:
        return not self._run_mutated(suite, {path: mutation_of(path).canary for path in paths}, set()).passed

    def _neighbours(self) -> list[str]:
        """Not at the root, where the script that runs the tests may lie."""
        folders = {(posixpath.dirname(path), language_of(path)) for path in self._files}
        project, command = self._setup.project, " ".join(self._setup.command)
        return [
            path
            for path in self._setup.paths
            if any(
                folder and path.startswith(f"{folder}/") and language_of(path) == own
                for folder, own in folders
            )
            and project.selection.is_product(path)
            and project.source(path)
            and posixpath.basename(path) not in command
        ]

    def _run_mutated(self, suite: Suite, files: Mapping[str, bytes], tests: set[str]) -> Run:
        usual, times = self.clean.seconds, self._reach.seconds if self._reach else {}
        if tests and times:
            spared = sum(seconds for name, seconds in times.items() if name not in tests)
            usual = max(usual - spared, usual * (1 - spared / (sum(times.values()) or 1)))
        run = self._run(suite, files, usual=usual, tests=tests, plugin=self._reach is not None)
        if run.passed:
            self._repeats = True
            if tests and self._subsets_pass is None:
                self._subsets_pass = True
        return run

    def _run(
        self,
        suite: Suite,
        files: Mapping[str, bytes],
        *,
        usual: float = math.inf,
        tests: set[str] | None = None,
        plugin: bool = False,
    ) -> Run:
        limit, left = _PATIENCE * usual + _GRACE_SECONDS, self._deadline - time.monotonic()
        if left <= 0:
            raise OutOfTime
        if not self._keeps_builds:
            suite.sandbox.forget_builds()
        run = suite.run(files, min(limit, left), usual, tests, plugin)
        if run.status is None and run.seconds >= left:
            raise OutOfTime
        return run


def _places(targets: Iterable[Target]) -> str:
    return ", ".join(dict.fromkeys(f"{target.path}:{target.mutant.line}" for target in targets))


def _details(suite: Suite, run: Run) -> str:
    lines = run.output.decode(errors="replace").splitlines()[-_LINES_QUOTED:]
    quoted = "\n".join(map(printable, lines))
    advice = suite.sandbox.advice(run)
    return (f" {advice}" if advice else "") + (f" Their last lines:\n{quoted}" if quoted else "")
