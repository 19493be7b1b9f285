"""Running the tests: clean, then on a fault that must be caught, then on each seeded fault."""

import math
import posixpath
import shlex
import time
from collections.abc import Mapping, Sequence

from faultcast.code.probe.memory import Known
from faultcast.code.probe.reach import Reach, read_reach, with_counters
from faultcast.code.probe.suite import TESTS_PLACEHOLDER, Setup, Suite
from faultcast.code.probe.targets import Target
from faultcast.code.results.probe import Outcome
from faultcast.code.sandbox.sandbox import Run
from faultcast.code.source.languages import language_of
from faultcast.code.source.tables import Mutation, mutation_of
from faultcast.errors import FaultcastError
from faultcast.output.terminal import printable

_PATIENCE, _GRACE_SECONDS = 3, 3.0
_LINES_QUOTED = 15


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
        self._reach: Reach | None = None
        self._seen: dict[str, bool] = {}
        self._subsets_pass: bool | None = None
        self.clean = Run(None, 0, 0, b"")

    def run_clean(self, suite: Suite) -> None:
        """Every file is written, so that a build takes as long as it will with a fault."""
        counted = self._with_counters()
        if counted and (run := self._run(suite, self._files | counted, plugin=True)).passed:
            self._reach = read_reach(suite.sandbox.private)
        else:
            run = self._run(suite, self._files)
        if not run.passed:
            quoted = "\n".join(
                map(printable, run.output.decode(errors="replace").splitlines()[-_LINES_QUOTED:])
            )
            raise FaultcastError(
                f"The tests fail with no fault at all: `{shlex.join(self._setup.command)}` exits with "
                f"{run.status} in a copy of the project. Make them pass first."
                + (f" {advice}" if (advice := suite.sandbox.advice(run)) else "")
                + (f" Their last lines:\n{quoted}" if quoted else "")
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

    def unseen(self) -> list[str]:
        return sorted(path for path, seen in self._seen.items() if not seen)

    def attempt(self, suite: Suite, number: int) -> Known:
        target, passes = self._targets[number], self._passes(number)
        if passes == 0 or not self._is_seen(suite, target.path):
            return "untested", passes
        files, tests = {target.path: target.mutant.apply(target.content)}, self._tests_for(number)
        run = self._run_seeded(suite, files, tests)
        if tests and not self._subsets_pass:
            # Part of a suite may fail of itself, as under a limit on coverage. One check tells.
            self._subsets_pass = run.passed or self._run_seeded(suite, {}, tests).passed
            run = run if self._subsets_pass else self._run_seeded(suite, files, set())
        return self._outcome(run, mutation_of(target.path)), passes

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
        if path not in self._seen:
            self._seen[path] = self._breaking_fails(suite, [path])
        return self._seen[path]

    def _breaking_fails(self, suite: Suite, paths: list[str]) -> bool:
        return not self._run_seeded(suite, {path: mutation_of(path).canary for path in paths}, set()).passed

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

    def _run_seeded(self, suite: Suite, files: Mapping[str, bytes], tests: set[str]) -> Run:
        usual, times = self.clean.seconds, self._reach.seconds if self._reach else {}
        if tests and times:
            spared = sum(seconds for name, seconds in times.items() if name not in tests)
            usual = max(usual - spared, usual * (1 - spared / (sum(times.values()) or 1)))
        return self._run(suite, files, usual=usual, tests=tests, plugin=self._reach is not None)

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
        run = suite.run(files, min(limit, left), usual, tests, plugin)
        if run.status is None and run.seconds >= left:
            raise OutOfTime
        return run
