"""Risk over time, from one pass over history that stops to score at each point."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from faultcast.cache import Cache
from faultcast.code.history.mining.commits import MainLineStep
from faultcast.code.history.replay.history import History, Integers
from faultcast.code.history.views.activity import activity_of
from faultcast.code.history.views.later import Follower
from faultcast.code.project.files import Project
from faultcast.code.results.trend import Point, Shift, Trend
from faultcast.code.risk.assessment import predict
from faultcast.code.risk.evidence import Evidence
from faultcast.code.risk.models import CODE_ONLY_MODEL, Choice, choose, load_model
from faultcast.code.risk.wanted import wanted_model
from faultcast.code.scanning.calibration import calibrated
from faultcast.code.source.parsers import Parsers
from faultcast.code.source.units import SourceFile
from faultcast.code.training.rewind import Rewinder, chance_within, fix_within
from faultcast.code.trend import tracks, wording
from faultcast.collector import collector_paused
from faultcast.dates import DAY, date_of
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA
from faultcast_models.history import HistoryModel
from faultcast_models.model import Array

_USUAL_SPAN = 3 * 365 * DAY
_MONTH = round(365 * DAY / 12)


@dataclass(frozen=True)
class TrendOptions:
    since: int | None = None
    points: int = 12
    rev: str | None = None
    model: str | None = None
    jobs: int | None = None
    cache: bool = True


@dataclass(slots=True)
class FileTotals:
    """One file's part of the fields of a `Point`."""

    functions: int = 0
    flagged: int = 0
    expected_fixed: float = 0.0
    from_code: float = 0.0
    forecast: float = 0.0
    actual: int = 0


@dataclass(frozen=True)
class DetailedTrend:
    """A trend with what it was summed from, to tell it for a shorter time or a part of the code."""

    trend: Trend
    files: list[dict[str, FileTotals]]
    """For each point, by the path that the file had then."""
    tracks: list[tracks.Track]
    """Of today's functions."""


def trend(
    path: str | os.PathLike[str], options: TrendOptions | None = None, progress: Progress = silent
) -> Trend:
    """Of committed code only."""
    return detailed_trend(path, options or TrendOptions(), progress).trend


@collector_paused()
def detailed_trend(path: str | os.PathLike[str], options: TrendOptions, progress: Progress) -> DetailedTrend:
    with Project(path, options.rev) as project, Parsers(options.jobs) as parsers:
        rewinder = Rewinder(project, Cache.open(options.cache), options.jobs)
        stops = _choose_steps(rewinder.times, options.since, options.points)
        model_name = wanted_model(options.model, project.settings, project.root)
        model = load_model(model_name)
        choice = choose(model, project.subprojects, has_history=True)
        with rewinder.needing_contents():
            replay = _Replay(partial(calibrated, choice, model_name), rewinder.today.read(progress))
        for number, step in enumerate(rewinder.labelled_steps()):
            replay.enter(step)
            if number in stops:
                files = rewinder.files_at(step.commit.id, links=False, parsers=parsers)
                replay.score(files, int(rewinder.times[number]))
            progress("Replaying history", number + 1, len(rewinder.times))
        name = "/".join(filter(None, (project.root.name, project.scope)))
    points, followed = replay.points, list(replay.tracks.values())
    shift, (held, undone) = _shift(points[0], points[-1]), tracks.clean_ups(followed)
    few = f"There are only {len(points)} commits in this time, so there are as many points."
    result = Trend(
        SCHEMA, name, model.name, model.means, wording.summary(points, shift),
        wording.forecast_summary(points), shift, points, tracks.movers(followed, 1),
        tracks.movers(followed, -1), held, undone, [few] if len(points) < options.points else [],
    )  # fmt: skip
    return DetailedTrend(result, replay.files, followed)


def _choose_steps(times: Integers, since: int | None, count: int) -> set[int]:
    """As evenly spread in time as the commits allow. The last is the tip."""
    ordered = np.minimum.accumulate(times[::-1])[::-1]  # Clocks go wrong.
    last = len(times) - 1
    first = int(np.searchsorted(ordered, ordered[-1] - _USUAL_SPAN if since is None else since))
    if since is None and first == last:
        first = 0
    if first >= last:
        advice = "Choose an earlier --since." if last else "There is only one so far."
        raise FaultcastError(
            f"A trend needs two commits, and the last is of {date_of(int(times[-1]))}. {advice}"
        )
    count = min(count, last - first + 1)
    moments = np.linspace(ordered[first], ordered[-1], count)
    steps = [first]
    for left, step in zip(
        range(count - 2, -1, -1), np.searchsorted(ordered, moments[1:], "right") - 1, strict=True
    ):
        steps.append(min(max(int(step), steps[-1] + 1), last - left))
    return set(steps)


def _shift(earlier: Point, later: Point) -> Shift:
    average = earlier.from_code / earlier.functions if earlier.functions else None
    by_code = later.from_code - earlier.from_code
    size = by_code if average is None else (later.functions - earlier.functions) * average
    activity = later.expected_fixed - earlier.expected_fixed - by_code
    return Shift(*(round(part, 3) + 0.0 for part in (size, by_code - size, activity)))


def _by_file(readings: Iterable[tracks.TrackReading]) -> dict[str, FileTotals]:
    files: dict[str, FileTotals] = defaultdict(FileTotals)
    for reading in readings:
        totals = files[reading.path]
        totals.functions += 1
        totals.flagged += reading.flagged
        totals.expected_fixed += reading.risk
        totals.from_code += reading.from_code
    return dict(files)


class _Replay:
    def __init__(self, choice_at: Callable[[History], Choice], today: History) -> None:
        """Risks take today's calibration, so that points compare. A forecast takes that of its own day."""
        self._choice_at, choice, code_only = choice_at, choice_at(today), load_model(CODE_ONLY_MODEL)
        assert isinstance(code_only, HistoryModel)
        self._choice, self._code_only = choice, code_only.scaled(choice.calibration)
        self._forecast_risks: Array = np.zeros(0)
        spans = (months * _MONTH for months in range(1, 121))
        self._horizon = next((span for span in spans if fix_within(span) == choice.model.means), None)
        self._history, self._follower = History(), Follower({})
        self._since_time = 0
        self.points: list[Point] = []
        self.files: list[dict[str, FileTotals]] = []
        self.tracks: dict[int, tracks.Track] = {}

    def enter(self, step: MainLineStep) -> None:
        self._history.enter(step)
        self._follower.follow(step)

    def score(self, files: dict[str, SourceFile], time: int) -> None:
        """Add a point for the step last entered."""
        if self.points:
            self._close(self.points[-1], time)
        evidence = Evidence(files, activity_of(self._history, files))
        choice = self._choice
        self._forecast_risks = predict(self._choice_at(self._history).model, evidence)
        risk, from_code = (predict(model, evidence).tolist() for model in (choice.model, self._code_only))
        places = ((path, function) for path, file in files.items() for function in file.functions)
        date = date_of(time)
        thresholds = {path: choice.threshold_of(path) for path in files}
        readings = {
            n: tracks.TrackReading(
                *(date, path, f.name, f.start_line, f.metrics.cyclomatic),
                *(risk[n], from_code[n], risk[n] > thresholds[path]),
            )
            for n, (path, f) in enumerate(places)
            if not f.is_test
        }
        point = Point(
            date,
            self._history.tip,
            len(readings),
            sum(file.metrics.loc for file in files.values()),
            sum(reading.flagged for reading in readings.values()),
            round(sum((risk[n] for n in readings), 0.0), 3),
            round(sum((from_code[n] for n in readings), 0.0), 3),
        )
        point.shift = _shift(self.points[-1], point) if self.points else None
        self.points.append(point)
        self.files.append(_by_file(readings.values()))
        self.tracks = tracks.continue_tracks(self.tracks, readings, self._follower.origins(files))
        self._follower, self._since_time = Follower(files), time

    def _close(self, point: Point, time: int) -> None:
        """Set what followed a point beside what was forecast."""
        fix = self._history.column("fix").tolist()
        commits = set()
        for function, commit in self._follower.touched:
            if function in self.tracks:
                commits.add(commit)
                if fix[commit] >= 0:
                    self.tracks[function].fixes[-1].add(fix[commit])
        point.commits, point.fixes = len(commits), len({fix[commit] for commit in commits} - {-1})
        share = max(time - self._since_time, 0) / self._horizon if self._horizon else 0
        files = self.files[-1]
        risks = self._forecast_risks[list(self.tracks)]
        for track, chance in zip(self.tracks.values(), chance_within(risks, share).tolist(), strict=True):
            totals = files[track.readings[-1].path]
            totals.actual += bool(track.fixes[-1])
            totals.forecast += chance
        point.actual = sum(totals.actual for totals in files.values())
        if self._horizon:
            point.forecast = round(sum((totals.forecast for totals in files.values()), 0.0), 3)
