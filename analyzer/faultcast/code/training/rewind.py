"""Rewinding a repository: what was known at a cut-off, and which functions fixes changed afterwards."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from faultcast.code.history.fixes.rule import SWEEPING_FILES
from faultcast.code.history.git.objects import files_at
from faultcast.code.history.mining.commits import Commit, MainLineStep
from faultcast.code.history.views.activity import activity_of
from faultcast.code.history.views.later import Follower
from faultcast.code.project.selection import within
from faultcast.code.risk.evidence import Evidence
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.parsers import Parsers
from faultcast.code.source.units import Skipped, SourceFile
from faultcast.code.training.timeline import Period, Timeline
from faultcast.dates import DAY, date_of
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast_models.model import Array

HORIZON = 730 * DAY
"""How far ahead the built-in models look."""

_DELAY_POWER = 0.9
"""Fixes come a little sooner than if every day were as likely. Chosen on the corpus."""
_TARGETS = {"correction": 0.4, "feature": 0.15, "other": 0.15}
"""The rule misses some fixes, so training gives other deliberate changes this part of a fix's weight."""


def chance_within(risk: Array, share: float) -> Array:
    """Of a fix within that share of a model's horizon."""
    chance: Array = 1 - (1 - risk) ** share**_DELAY_POWER
    return chance


def fix_within(horizon: int) -> str:
    """What a model's probability is the chance of."""
    months = max(round(horizon / (30.4 * DAY)), 1)
    span = {1: "a month", 12: "a year", 24: "two years"}.get(months, f"{months} months")
    return f"a bug fix changes the function within {span}"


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


class Rewinder(Timeline):
    _parsed: Mapping[tuple[str, str, bool], SourceFile | Skipped] = {}
    """What `files_at` read last, by path, blob id and links."""

    def moment(self, period: Period, progress: Progress = silent, *, links: bool = False) -> Moment:
        """Only a call graph needs `links`."""
        start, end = self.steps_before(period.start), self.steps_before(period.end)
        if not start:
            raise FaultcastError(
                f"There was no commit before {date_of(period.start)}; "
                f"the first is of {date_of(self.lifetime.start)}. Choose a later date."
            )
        revision = self.steps[start - 1].commit.id
        with self.needing_contents():
            files = self.files_at(revision, progress, links=links)
            evidence = Evidence(files, activity_of(self.reader_at(revision).read(progress), files))
            return Moment(period, revision, evidence, *self._aftermath(evidence, start, end, progress))

    def labelled_steps(self) -> Iterator[MainLineStep]:
        with self.needing_contents():
            yield from self.today.steps()

    def files_at(
        self,
        revision: str,
        progress: Progress = silent,
        *,
        links: bool = True,
        parsers: Parsers | None = None,
    ) -> dict[str, SourceFile]:
        """The product code of that commit. What it shares with the one asked for before is not read again."""
        project, blobs = self.project, self.project.blobs
        assert blobs
        listing, selection = files_at(self.repository, revision), self.selection_at(revision)
        wanted = [
            (path, key, links)
            for path, key in sorted(listing.items())
            if within(path, project.scope) and selection.is_product(path)
        ]
        new = [item for item in wanted if item not in self._parsed]
        parsed = analyse_many(
            [Source(path, key, partial(blobs.read, key)) for path, key, _ in new],
            cache=self.cache,
            jobs=self.jobs,
            links=links,
            max_bytes=project.settings.max_file_size,
            progress=progress,
            parsers=parsers,
        )
        self._parsed = {item: self._parsed.get(item) or parsed[item[0]] for item in wanted}
        return {
            path: file
            for (path, _, _), file in self._parsed.items()
            if isinstance(file, SourceFile) and selection.left_out(path, file) is None
        }

    def _aftermath(
        self, evidence: Evidence, start: int, end: int, progress: Progress
    ) -> tuple[dict[int, list[Commit]], Array]:
        follower = Follower(evidence.files)
        commits: dict[int, Commit] = {}
        for done, step in enumerate(self.today.steps(start, end), 1):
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
