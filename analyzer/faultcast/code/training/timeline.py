"""A repository's main line by date, for whatever looks back at it."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from faultcast.cache import Cache
from faultcast.code.history.git.repository import GitError
from faultcast.code.history.replay.clock import believable
from faultcast.code.history.replay.reader import HistoryReader
from faultcast.code.project.files import Project
from faultcast.code.project.selection import Selection
from faultcast.dates import date_of
from faultcast.errors import FaultcastError
from faultcast.workers.processes import usable_cores


@dataclass(frozen=True)
class Period:
    start: int
    end: int

    def __str__(self) -> str:
        return f"{date_of(self.start)} to {date_of(self.end)}"


class Timeline:
    def __init__(self, project: Project, cache: Cache, jobs: int | None = None) -> None:
        repository = project.repository
        if repository is None or project.revision is None:
            raise FaultcastError(f"{project.root} has no git history. Give a repository with commits.")
        if repository.shallow:
            raise FaultcastError(
                "This clone is shallow, so it cannot be rewound. "
                "Run `git fetch --unshallow`, or set `fetch-depth: 0` in CI."
            )
        self.project, self.repository, self.cache, self.jobs = project, repository, cache, jobs
        self.rules = project.selection.history_rules()
        self.today = HistoryReader(
            repository, project.revision, self.rules, cache, jobs=jobs or usable_cores()
        )
        self.steps = self.today.all_steps()
        self.times = believable(np.array([step.commit.time for step in self.steps], dtype=np.int64))
        self.lifetime = Period(int(self.times[0]), int(self.times[-1]))

    @property
    def root_commit(self) -> str:
        """It tells a repository and its forks from all others."""
        return self.steps[0].commit.id

    def steps_before(self, moment: int) -> int:
        """Clocks go wrong, so this is the cut that leaves the fewest commits on the wrong side."""
        return int(np.cumsum([0, *np.where(self.times < moment, 1, -1)]).argmax())

    def reader_at(self, commit: str) -> HistoryReader:
        """A reader of its own: today's .mailmap and list of ignored commits are knowledge of the future."""
        return HistoryReader(self.repository, commit, self.rules, self.cache, cache_slot="rev")

    def selection_at(self, commit: str) -> Selection:
        """Which files are generated or vendored is for that day's .gitattributes to say."""
        blobs = self.project.blobs

        def read(path: str) -> bytes | None:
            with contextlib.suppress(OSError, UnicodeError):
                return blobs.read(f"{commit}:{path}") if blobs and "\n" not in path else None
            return None

        return Selection(self.project.subprojects, read)

    @contextlib.contextmanager
    def needing_contents(self) -> Iterator[None]:
        try:
            yield
        except GitError as error:
            if not self.repository.is_partial():
                raise
            raise FaultcastError(
                "This partial clone lacks old file contents. Clone without --filter."
            ) from error
