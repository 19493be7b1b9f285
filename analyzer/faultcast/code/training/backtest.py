"""`backtest`: rank with what was known at a cut-off, and compare with the fixes that followed."""

import os
from dataclasses import dataclass

import numpy as np

from faultcast.cache import Cache
from faultcast.code.history.fixes.wording import short_title
from faultcast.code.history.mining.commits import Commit
from faultcast.code.project.files import Project
from faultcast.code.results.scan import Fix
from faultcast.code.results.training import BacktestResult, PastFunction
from faultcast.code.risk.assessment import predict
from faultcast.code.risk.models import choose, is_usable, load_model
from faultcast.code.risk.wanted import wanted_model
from faultcast.code.scanning.calibration import calibrated
from faultcast.code.training.comparison import RankingComparison
from faultcast.code.training.overlap import overlaps, past_run
from faultcast.code.training.rewind import HORIZON, Moment, Rewinder, chance_within, fix_within
from faultcast.code.training.samples import BASELINES, Sample
from faultcast.code.training.timeline import Period
from faultcast.code.training.verdict import forecast, name_of, opening, outcome_of
from faultcast.collector import collector_paused
from faultcast.dates import date_of
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA
from faultcast_models import Model
from faultcast_models.model import Array

ENOUGH_FIXED, ENOUGH_FIXES = 20, 10


@dataclass(frozen=True)
class BacktestOptions:
    since: int | None = None
    until: int | None = None
    model: str | None = None
    jobs: int | None = None
    cache: bool = True


def backtest(
    path: str | os.PathLike[str], options: BacktestOptions, progress: Progress = silent
) -> BacktestResult:
    with collector_paused(), Project(path) as project:
        name = wanted_model(options.model, project.settings, project.root)
        model = load_model(name)
        rewinder = Rewinder(project, Cache.open(options.cache), options.jobs)
        moment = rewinder.moment(
            _period(rewinder.lifetime, options.since, options.until), progress, links=True
        )
        run = past_run(rewinder, moment)
        past = moment.evidence.activity
        choice = choose(model, project.subprojects, has_history=is_usable(past))
        choice = calibrated(choice, name, past.history) if past else choice
    period, sample = moment.period, Sample.of("", moment)
    risk = predict(choice.model, moment.evidence)
    functions = _functions(moment, risk, choice.threshold)
    overlap, risk = overlaps(moment, risk, run), risk[moment.evidence.is_product]
    fixed, flagged = sample.fixed, risk > choice.threshold
    result = BacktestResult(
        schema=SCHEMA,
        model=choice.model.name,
        since=date_of(period.start),
        until=date_of(period.end),
        revision=moment.revision,
        summary="",
        conclusive=False,
        trained_on=has_seen(choice.model, rewinder.root_commit),
        function_count=len(fixed),
        fixed_count=int(fixed.sum()),
        fix_count=len({fix.commit for function in functions for fix in function.later_fixes}),
        flagged_count=int(flagged.sum()),
        flagged_fixed_count=int((flagged & fixed).sum()),
        expected_fixed_count=round(float(risk.sum()), 1),
        rankings=[],
        gain_over_loc=None,
        functions=functions,
        notices=[],
        repository=name_of(project),
        overlap=overlap,
    )
    if choice.model.means == fix_within(HORIZON):
        chances = chance_within(risk, (period.end - period.start) / HORIZON)
        result.predicted_fixed_count = round(float(chances.sum()), 1)
        result.forecast = forecast(result.predicted_fixed_count, result.fixed_count, "functions")
    if 0 < result.fixed_count < len(fixed):
        comparison = RankingComparison(
            fixed, sample.table["file"], {"risk": sample.ranking(risk), **sample.baselines()}
        )
        result.rankings = [comparison.result(*item) for item in {"risk": "Faultcast", **BASELINES}.items()]
        result.gain_over_loc = comparison.gain("risk", "loc")
        result.rival = max(result.rankings[1:-1], key=lambda ranking: ranking.measures.top_tenth.value).name
        result.gain_over_rival = comparison.gain("risk", result.rival)
    _conclude(result)
    return result


def has_seen(model: Model, root_commit: str) -> bool:
    seen = model.about.get("trained_on")
    return isinstance(seen, list) and root_commit in seen


def check_dates(lifetime: Period, since: int | None, until: int | None) -> None:
    if since is not None and until is not None and until <= since:
        raise FaultcastError(f"--until {date_of(until)} must be later than --since {date_of(since)}.")
    if since is not None and since > lifetime.end:
        raise FaultcastError(
            f"The last commit is of {date_of(lifetime.end)}, so nothing followed {date_of(since)}. "
            "Choose an earlier --since."
        )


def _period(lifetime: Period, since: int | None, until: int | None) -> Period:
    """Two years, or the later half of a shorter history."""
    check_dates(lifetime, since, until)
    last = lifetime.end + 1
    if since is None:
        end = min(until or last, last)
        return Period(end - min(HORIZON, max(end - lifetime.start, 0) // 2), end)
    return Period(since, min(until or since + HORIZON, last))


def _functions(moment: Moment, risk: Array, threshold: float) -> list[PastFunction]:
    places = [(path, function) for path, file in moment.evidence.files.items() for function in file.functions]
    found = []
    for row in np.argsort(-risk, kind="stable").tolist():
        (path, function), chance = places[row], float(risk[row])
        fixes = [_described(fix) for fix in moment.fixes.get(row, [])]
        if not function.is_test:
            place = path, function.name, function.start_line, function.metrics.loc
            found.append(PastFunction(*place, chance, chance > threshold, bool(fixes), fixes))
    return found


def _described(fix: Commit) -> Fix:
    return Fix(fix.id[:12], date_of(fix.time), short_title(fix.message))


def _conclude(result: BacktestResult) -> None:
    enough = result.fixed_count >= ENOUGH_FIXED and result.fix_count >= ENOUGH_FIXES and bool(result.rankings)
    result.conclusive = enough and not result.trained_on
    if result.trained_on:
        result.notices.append(
            f"The model {result.model} was trained on this repository, so these figures may flatter it."
        )
    if not enough or result.gain_over_rival is None:
        result.summary = (
            f"Too few fixes to judge {result.repository}: {result.fix_count} changed {result.fixed_count} "
            f"of the {result.function_count:,} functions, and a verdict needs {ENOUGH_FIXES} fixes "
            f"in {ENOUGH_FIXED} functions."
        )
        result.notices.append(
            "Try a longer period (--since, --until), or set fix_pattern if your fixes go by other names."
        )
        return
    ours, rival = result.rankings[0], next(each for each in result.rankings if each.name == result.rival)
    result.verdict = outcome_of(result.gain_over_rival.top_tenth)
    luck = ", a difference that may be luck" * (result.verdict == "tied")
    result.summary = (
        f"{opening(result.verdict, rival.about, result.repository)}, the best simple rule there. "
        f"The 10% of functions that it ranked riskiest on {result.since} held "
        f"{ours.measures.top_tenth.value:.0%} of those fixed afterwards, "
        f"against {rival.measures.top_tenth.value:.0%}{luck}."
    )
