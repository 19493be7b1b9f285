"""A scan together with what its page shows beside it. The plan costs little, so it is always there."""

import functools
import os

from faultcast.code.history.views.summary import fixes_by_owner
from faultcast.code.owners.codeowners import CodeOwners, read_codeowners
from faultcast.code.owners.teams import NOBODY
from faultcast.code.plan.planning import Planner
from faultcast.code.reports.html.plans import plan_every_part
from faultcast.code.reports.html.scan import Extras, Place
from faultcast.code.results.scan import Fix, ScanResult
from faultcast.code.results.training import BacktestResult
from faultcast.code.risk.assessment import describe_fix
from faultcast.code.scanning.analysis import Analysis
from faultcast.code.scanning.scan import ScanOptions, analyse_repository
from faultcast.errors import FaultcastError
from faultcast.progress import Progress


def scan_with_extras(
    path: str | os.PathLike[str], options: ScanOptions, progress: Progress, *, full: bool = False
) -> tuple[ScanResult, Extras]:
    """`full` adds what has to score the project's past as well."""
    analysis = analyse_repository(path, options, progress)
    result, fixes = analysis.result, _all_fixes(analysis)
    with analysis.reopen() as project:
        plans = plan_every_part(Planner(analysis, project), result)
        codeowners = read_codeowners(project.read) if full else None
    del analysis
    owner = None if options.owner is None else result.owners[0].name
    trend = _trend(path, options, progress, result, codeowners) if full else None
    backtest = _backtest(path, options, progress) if full else None
    return result, Extras(plans, trend, backtest, owner, fixes)


def _all_fixes(analysis: Analysis) -> dict[Place, list[Fix]]:
    if not (activity := analysis.evidence.activity):
        return {}
    describe = functools.cache(functools.partial(describe_fix, activity))
    functions: list[Place] = [(each.path, each.name, each.start_line) for each in analysis.functions]
    files: list[Place] = list(analysis.evidence.files)
    return {
        places[row]: list(map(describe, numbers))
        for places, rows in ((functions, activity.functions), (files, activity.files))
        for row, numbers in fixes_by_owner(activity, rows).items()
    }


def _trend(
    path: str | os.PathLike[str],
    options: ScanOptions,
    progress: Progress,
    result: ScanResult,
    codeowners: CodeOwners | None,
) -> dict[str, object] | str:
    from faultcast.code.reports.html.trend import POINTS, trend_data
    from faultcast.code.trend.replay import TrendOptions, detailed_trend

    spelling = {owner.name.lower(): owner.name for owner in result.owners}

    def owners_of(file: str) -> list[str]:
        names = (codeowners.owners_of(file) or [NOBODY]) if codeowners else []
        return [spelling.get(name.lower(), name) for name in names]

    chosen = TrendOptions(None, POINTS, options.rev, options.model, options.jobs, options.cache)
    only_owner = None if options.owner is None else result.owners[0].name
    try:
        return trend_data(detailed_trend(path, chosen, progress), owners_of, only_owner)
    except FaultcastError as error:
        return str(error)


def _backtest(path: str | os.PathLike[str], options: ScanOptions, progress: Progress) -> BacktestResult | str:
    from faultcast.code.training.backtest import BacktestOptions, backtest

    if options.rev:
        return "A backtest reads the latest history, which a scan with --rev must not know."
    try:
        return backtest(
            path, BacktestOptions(model=options.model, jobs=options.jobs, cache=options.cache), progress
        )
    except FaultcastError as error:
        return str(error)
