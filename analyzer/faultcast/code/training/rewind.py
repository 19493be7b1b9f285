"""Rewinding a repository: what was known at a cut-off, and which functions fixes changed afterwards."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from faultcast.cache import Cache
from faultcast.code.history.activity import activity_of
from faultcast.code.history.clock import DAY, believable, date_of
from faultcast.code.history.commits import Commit, Step
from faultcast.code.history.fixes import SWEEPING_FILES
from faultcast.code.history.git import GitError
from faultcast.code.history.later import Follower
from faultcast.code.history.objects import files_at
from faultcast.code.history.reader import HistoryReader
from faultcast.code.project.files import Project
from faultcast.code.project.selection import Selection, within
from faultcast.code.risk.evidence import Evidence
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.units import SourceFile
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast.workers.processes import usable_cores
from faultcast_models.model import Array

HORIZON = 730 * DAY
"""How far ahead the built-in models look."""

_TARGETS = {"correction": 0.4, "feature": 0.15, "other": 0.15}
"""The rule misses some fixes, so training gives other deliberate changes this part of a fix's weight."""


def fix_within(horizon: int) -> str:
    """What a model's probability is the chance of."""
    months = max(round(horizon / (30.4 * DAY)), 1)
    span = {1: "a month", 12: "a year", 24: "two years"}.get(months, f"{months} months")
    return f"a bug fix changes the function within {span}"


@dataclass(frozen=True)
class Period:
    start: int
    end: int

    def __str__(self) -> str:
        return f"{date_of(self.start)} to {date_of(self.end)}"


@dataclass(frozen=True)
class Moment:
    """The arrays have one value for each function of the evidence."""

    period: Period
    revision: str
    evidence: Evidence
    """Read from the commit at the cut-off, as `scan --rev` reads it."""
    fixes: dict[int, list[Commit]]
    """For each function that the period's fixes changed, those fixes."""
    target: Array

    @property
    def fixed(self) -> Array:
        fixed = np.zeros(len(self.target), dtype=bool)
        fixed[list(self.fixes)] = True
        return fixed


class Rewinder:
    def __init__(self, project: Project, cache: Cache, jobs: int | None = None) -> None:
        repository = project.repository
        if repository is None or project.revision is None:
            raise FaultcastError(f"{project.root} has no git history. Give a repository with commits.")
        if repository.shallow:
            raise FaultcastError(
                "This clone is shallow, so it cannot be rewound. "
                "Run `git fetch --unshallow`, or set `fetch-depth: 0` in CI."
            )
        self._project, self._repository, self._cache, self._jobs = project, repository, cache, jobs
        self._rules = project.selection.history_rules()
        self._today = HistoryReader(
            repository, project.revision, self._rules, cache, jobs=jobs or usable_cores()
        )
        self.steps = self._today.all_steps()
        self.times = believable(np.array([step.commit.time for step in self.steps], dtype=np.int64))
        self.lifetime = Period(int(self.times[0]), int(self.times[-1]))

    @property
    def root_commit(self) -> str:
        """It tells a repository and its forks from all others."""
        return self.steps[0].commit.id

    def moment(self, period: Period, progress: Progress = silent) -> Moment:
        start, end = self._steps_before(period.start), self._steps_before(period.end)
        if not start:
            raise FaultcastError(
                f"There was no commit before {date_of(period.start)}; "
                f"the first is of {date_of(self.lifetime.start)}. Choose a later date."
            )
        revision = self.steps[start - 1].commit.id
        with self._needing_contents():
            evidence = self._evidence(revision, progress)
            return Moment(period, revision, evidence, *self._aftermath(evidence, start, end, progress))

    def labelled_steps(self) -> Iterator[Step]:
        with self._needing_contents():
            yield from self._today.steps()

    @contextlib.contextmanager
    def _needing_contents(self) -> Iterator[None]:
        try:
            yield
        except GitError as error:
            if not self._repository.is_partial():
                raise
            raise FaultcastError(
                "This partial clone lacks old file contents. Clone without --filter."
            ) from error

    def _steps_before(self, moment: int) -> int:
        """Clocks go wrong, so this is the cut that leaves the fewest commits on the wrong side."""
        return int(np.cumsum([0, *np.where(self.times < moment, 1, -1)]).argmax())

    def files_at(
        self, revision: str, progress: Progress = silent, *, links: bool = True
    ) -> dict[str, SourceFile]:
        """The product code of that commit."""
        project, blobs = self._project, self._project.blobs
        assert blobs
        listing = files_at(self._repository, revision)

        def read(path: str) -> bytes | None:
            with contextlib.suppress(KeyError, OSError):
                return blobs.read(listing[path])
            return None

        # Which files are generated or vendored is for that day's .gitattributes to say.
        selection = Selection(project.subprojects, read)
        sources = [
            Source(path, key, partial(blobs.read, key))
            for path, key in sorted(listing.items())
            if within(path, project.scope) and selection.is_product(path)
        ]
        limit = project.settings.max_file_size
        parsed = analyse_many(
            sources, cache=self._cache, jobs=self._jobs, links=links, max_bytes=limit, progress=progress
        )
        return {
            path: file
            for path, file in parsed.items()
            if isinstance(file, SourceFile) and selection.left_out(path, file) is None
        }

    def _evidence(self, revision: str, progress: Progress) -> Evidence:
        files = self.files_at(revision, progress)
        # A reader of its own: today's .mailmap and list of ignored commits are knowledge of the future.
        reader = HistoryReader(self._repository, revision, self._rules, self._cache, shelf="rev")
        return Evidence(files, activity_of(reader.read(progress), files))

    def _aftermath(
        self, evidence: Evidence, start: int, end: int, progress: Progress
    ) -> tuple[dict[int, list[Commit]], Array]:
        follower = Follower(evidence.files)
        commits: dict[int, Commit] = {}
        for done, step in enumerate(self._today.steps(start, end), 1):
            commits.update(enumerate(step.commits, step.first_number))
            follower.follow(step)
            progress("Following later fixes", done, end - start)
        fixes: dict[int, dict[int, Commit]] = {}
        target = np.zeros(len(evidence.functions))
        for function, number in follower.touched:
            commit = commits[number]
            if commit.fix >= 0:
                fixes.setdefault(function, {})[commit.fix] = commits[commit.fix]
                target[function] = 1
            elif commit.files <= SWEEPING_FILES:
                target[function] = max(target[function], _TARGETS.get(commit.purpose, 0))
        return {function: list(found.values()) for function, found in fixes.items()}, target
