"""A scan together with what its page shows beside it. The plan costs little, so it is always there."""

import os

from faultcast.code.plan.planning import plan_from
from faultcast.code.reports.html.extras import Extras
from faultcast.code.results.scan import ScanResult
from faultcast.code.results.training import BacktestResult
from faultcast.code.results.trend import Trend
from faultcast.code.scanning.scan import ScanOptions, analyse_repository
from faultcast.errors import FaultcastError
from faultcast.progress import Progress

_STEPS = 30
"""More than `plan` gives, so that a folder or an owner has some too."""


def scan_with_extras(
    path: str | os.PathLike[str], options: ScanOptions, progress: Progress, *, full: bool = False
) -> tuple[ScanResult, Extras]:
    """`full` adds what has to score the project's past as well."""
    analysis = analyse_repository(path, options, progress)
    result, plan = analysis.result, plan_from(analysis, _STEPS)
    del analysis
    if not full:
        return result, Extras(plan)
    return result, Extras(plan, _trend(path, options, progress), _backtest(path, options, progress))


def _trend(path: str | os.PathLike[str], options: ScanOptions, progress: Progress) -> Trend | str:
    from faultcast.code.trend.replay import TrendOptions, trend

    chosen = TrendOptions(rev=options.rev, model=options.model, jobs=options.jobs, cache=options.cache)
    try:
        return trend(path, chosen, progress)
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
