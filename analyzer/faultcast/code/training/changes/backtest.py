"""`backtest --changes`: what `check` would have said of each past change, beside what was fixed since."""

import os

import numpy as np

from faultcast.cache import Cache
from faultcast.code.changes.record import YEAR, maturity
from faultcast.code.changes.scoring import score_evidence
from faultcast.code.history.fixes.wording import short_title
from faultcast.code.project.files import Project
from faultcast.code.results.check import ChangeRisk
from faultcast.code.results.training import ChangeBacktestResult, LevelResult, PastChange
from faultcast.code.training.backtest import ENOUGH_FIXED, BacktestOptions, check_dates
from faultcast.code.training.changes.measures import BASELINES, Spots, rankings_of
from faultcast.code.training.changes.outcomes import ChangeOutcome
from faultcast.code.training.changes.replay import outcomes_in, replay
from faultcast.code.training.comparison import RankingComparison
from faultcast.code.training.timeline import Period, Timeline
from faultcast.code.training.verdict import forecast, name_of, opening, outcome_of
from faultcast.collector import collector_paused
from faultcast.dates import date_of
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA
from faultcast_models.changes import load_change_model
from faultcast_models.model import Array


def backtest_changes(
    path: str | os.PathLike[str], options: BacktestOptions, progress: Progress = silent
) -> ChangeBacktestResult:
    if options.model:
        raise FaultcastError("--model names a model of functions, so it does not go with --changes.")
    with collector_paused(), Project(path) as project:
        timeline = Timeline(project, Cache.open(options.cache), options.jobs)
        period = _period(timeline.lifetime, options.since, options.until)
        outcomes = outcomes_in(timeline, period, progress)
        changes, ages = [], []
        for done, (number, evidence) in enumerate(replay(timeline, outcomes, list(outcomes)), 1):
            if any(block.added for block in evidence.blocks):
                changes.append(_described(score_evidence(evidence), outcomes[number]))
                ages.append(timeline.lifetime.end - timeline.times[number])
            progress("Replaying changes", done, len(outcomes))
    result = ChangeBacktestResult(
        SCHEMA, name_of(project), date_of(period.start), date_of(period.end), changes
    )
    result.trained_on = timeline.root_commit in load_change_model(with_history=True).about["trained_on"]
    _count(result, np.array(ages))
    _compare(result)
    return result


def _period(lifetime: Period, since: int | None, until: int | None) -> Period:
    """The latest two years whose changes have had a year to be fixed, or all of a short history."""
    check_dates(lifetime, since, until)
    if until is None:
        is_long = since is None and lifetime.end - lifetime.start >= 2 * YEAR
        until = lifetime.end + 1 - YEAR * is_long
    until = min(until, lifetime.end + 1)
    return Period(min(max(until - 2 * YEAR, lifetime.start), until) if since is None else since, until)


def _described(risk: ChangeRisk, outcome: ChangeOutcome) -> PastChange:
    commit = outcome.commit
    return PastChange(
        commit=commit.id,
        date=date_of(commit.time),
        title=short_title(commit.message),
        risk=risk.risk,
        percentile=risk.percentile,
        level=risk.level,
        mechanical=risk.mechanical,
        reasons=risk.reasons,
        spots=risk.spots,
        fixed_by=list(outcome.fixes),
        fixed_lines=sorted(outcome.lines),
    )


def _count(result: ChangeBacktestResult, ages: Array) -> None:
    """A change that has not had its year yet counts for the part of its risk that has come due."""
    changes = result.changes
    due = np.array([change.risk for change in changes]) * maturity(ages)
    fixed = np.array([bool(change.fixed_by) for change in changes])
    result.fixed_count, result.predicted_fixed_count = int(fixed.sum()), round(float(due.sum()), 1)
    for level in ("high", "usual", "low"):
        if own := [place for place, change in enumerate(changes) if change.level == level]:
            predicted = round(float(due[own].sum()), 1)
            result.levels.append(LevelResult(level, len(own), predicted, int(fixed[own].sum())))
    if changes:
        result.forecast = forecast(result.predicted_fixed_count, result.fixed_count, "changes")
    if young := int((ages < YEAR).sum()):
        result.notices.append(
            f"{young:,} of these changes had less than a year to be fixed; the prediction allows for that."
        )
    if result.trained_on:
        result.notices.append("The model was trained on this repository, so these figures may flatter it.")


def spots_of(changes: list[PastChange], *, every_line: bool = False) -> Spots:
    """Without `every_line`, only those that can take blame."""
    rows = []
    for place, change in enumerate(changes):
        fixed = set(change.fixed_lines)
        for spot in change.spots:
            if spot.risk or every_line:
                lines = range(spot.start_line, spot.end_line + 1)
                rows.append((place, len(lines), sum((spot.path, line) in fixed for line in lines), spot.risk))
    places, sizes, hits, risks = np.array(rows).T
    return Spots(places.astype(int), sizes, hits, risks)


def _compare(result: ChangeBacktestResult) -> None:
    """Changes that only move code are left out: no ranking deserves credit for them."""
    changes = [change for change in result.changes if change.risk]
    fixed = np.array([bool(change.fixed_by) for change in changes])
    if 0 < fixed.sum() < len(fixed):
        rankings = rankings_of(np.array([change.risk for change in changes]), spots_of(changes))
        comparison = RankingComparison(fixed, np.arange(len(fixed)), rankings)
        result.rankings = [comparison.result(*item) for item in {"risk": "Faultcast", **BASELINES}.items()]
        result.gain_over_size = comparison.gain("risk", "size")
    if result.gain_over_size is None or min(fixed.sum(), (~fixed).sum()) < ENOUGH_FIXED:
        result.summary = (
            f"Too few changes to judge {result.repository}: fixes blame {result.fixed_count:,} of "
            f"{len(result.changes):,}, and a verdict needs {ENOUGH_FIXED} of each kind, fixed and not."
        )
        result.notices.append(
            "Try a longer period (--since, --until), or set fix_pattern if your fixes go by other names."
        )
        return
    result.verdict, result.conclusive = outcome_of(result.gain_over_size.auc), not result.trained_on
    ours, by_size = (ranking.measures.auc.value for ranking in result.rankings[:2])
    result.summary = (
        f"{opening(result.verdict, 'size', result.repository)}: of two changes, one fixed later and one not, "
        f"it picked the fixed one {ours:.1%} of the time, and size {by_size:.1%}."
    )
