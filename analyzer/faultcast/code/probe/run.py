"""A probe from start to end."""

import os
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from faultcast.cache import Cache
from faultcast.code.coverage.reading import Coverage, read_coverage
from faultcast.code.history.git.repository import find_repository
from faultcast.code.probe.gamma import measure_gamma
from faultcast.code.probe.outcome_cache import OutcomeCache, Verdict
from faultcast.code.probe.pool import SuitePool
from faultcast.code.probe.suite import Setup
from faultcast.code.probe.targets import Target, changed_lines, choose_targets, riskiest_functions
from faultcast.code.probe.trials import OutOfTime, Trials
from faultcast.code.project.files import Project
from faultcast.code.results.probe import Fault, ProbeResult, Stop
from faultcast.code.sandbox.sandbox import Closed
from faultcast.errors import FaultcastError
from faultcast.files import real_path
from faultcast.progress import Progress, silent


class ProbeOptions(NamedTuple):
    command: Sequence[str]
    base: str | None = None
    top: int | None = None
    """Probe this many of the riskiest functions, and no change."""
    coverage: Sequence[str] = ()
    budget: float = 300
    jobs: int | None = None
    per_line: int = 1
    linked: Sequence[str] = ()
    cache: bool = True
    output: str | None = None
    """Where the result goes: a file on which no test depends."""
    pass_env: Sequence[str] = ()


class _Reported(NamedTuple):
    """What a coverage report says of a mutant's line."""

    is_untested: bool = False
    passes: int | None = None
    tests: set[str] | None = None


def probe(
    path: str | os.PathLike[str],
    options: ProbeOptions,
    progress: Progress = silent,
    on_fault: Callable[[Fault], None] = lambda fault: None,
) -> ProbeResult:
    """The test command starts in the copy of the folder `path`. An interrupt ends it with what was found."""
    folder = real_path(path)
    # The command may start in a folder that git ignores, such as a build's.
    repository = None if options.top else find_repository(folder)
    with Project((repository and repository.work_tree) or folder) as project:
        if not project.on_disk:
            raise FaultcastError("A bare repository has no files to test. Probe a clone.")
        deadline = time.monotonic() + options.budget
        coverage = read_coverage(project, options.coverage)
        if options.top:
            base, risks = None, riskiest_functions(project, options.top, options.cache, progress)
        else:
            base, risks = changed_lines(project, options.base, options.cache, progress)
            # In a sub-project that has changes of its own, its tests answer for those alone.
            risks = {p: risks[p] for p in risks if _is_product_in(folder, project, p)} or risks
        targets = choose_targets(project, risks, options.per_line, Cache.open(options.cache))
        search = Search(project, folder, options, targets.chosen, coverage, on_fault)
        stopped = search.run(deadline, progress)
    faults = [search.faults[number] for number in sorted(search.faults)]
    return ProbeResult(
        revision=project.revision,
        base=base,
        faults=faults,
        not_tried=len(targets.chosen) - len(faults),
        stopped=stopped,
        ignored=targets.ignored,
        gamma=measure_gamma(faults),
        notices=[*(coverage.notices() if coverage else ()), *targets.notices, *search.notices],
    )


def _is_product_in(folder: Path, project: Project, path: str) -> bool:
    return (project.root / path).is_relative_to(folder) and project.selection.is_product(path)


class Search:
    """Finds each target's outcome: in a coverage report, in the cache, or by running the tests."""

    def __init__(
        self,
        project: Project,
        folder: Path,
        options: ProbeOptions,
        targets: list[Target],
        coverage: Coverage | None,
        on_fault: Callable[[Fault], None],
    ) -> None:
        self.faults: dict[int, Fault] = {}
        self.notices: list[str] = []
        self._options, self._targets, self._on_fault = options, targets, on_fault
        self._reported = [_look_up(target, coverage) for target in targets]
        self._setup = Setup(
            project, project.paths(), options.command, folder, options.linked, options.pass_env
        )

    def run(self, deadline: float, progress: Progress) -> Stop | None:
        options = self._options
        cache = OutcomeCache(
            self._setup, Cache.open(options.cache), [*options.coverage, options.output or ""]
        )
        for number, target in enumerate(self._targets):
            if (
                verdict := Verdict("untested", 0)
                if self._reported[number].is_untested
                else cache.recall(target)
            ):
                self._note(number, verdict)
        if not (left := [number for number in range(len(self._targets)) if number not in self.faults]):
            return None
        named = {at: tests for at, number in enumerate(left) if (tests := self._reported[number].tests)}
        trials = Trials(self._setup, [self._targets[number] for number in left], named, deadline)
        pool = SuitePool(
            self._setup,
            trials,
            options.jobs,
            lambda: progress("Mutants", len(self.faults), len(self._targets)),
        )
        try:
            with pool:
                pool.prepare()
                for at, verdict in pool.outcomes(len(left)):
                    self._note(left[at], verdict)
                    cache.keep(self._targets[left[at]], verdict)
        except OutOfTime:
            if not trials.clean.passed:
                self.notices.append("The budget ran out before the tests had run once. Raise --budget.")
            return "budget"
        except (KeyboardInterrupt, Closed):
            return "interrupted"
        finally:
            self.notices += pool.notices + trials.notices()
        return None

    def _note(self, number: int, verdict: Verdict) -> None:
        outcome, passes, _ = verdict
        passes = self._reported[number].passes if passes is None else passes
        self.faults[number] = self._targets[number].to_fault(outcome, passes)
        self._on_fault(self.faults[number])


def _look_up(target: Target, coverage: Coverage | None) -> _Reported:
    lines = coverage.of(target.path) if coverage else None
    if lines is None:
        return _Reported()
    line = target.mutant.line if target.mutant.line in lines.hits else target.mutant.statement_line
    is_untested = lines.hits.get(line) == 0 and not lines.branches.get(line, (0, 0))[0]
    return _Reported(is_untested, lines.hits.get(line) if lines.counted else None, lines.tests.get(line))
