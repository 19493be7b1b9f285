"""What the commands tell of a repository."""

from __future__ import annotations

import os
from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, Literal, overload

from faultcast.code.scanning.scan import ScanOptions, analyse_repository, scan_repository
from faultcast.dates import to_seconds

if TYPE_CHECKING:
    from faultcast.code.results.check import CheckResult
    from faultcast.code.results.estimate import EstimateResult
    from faultcast.code.results.explanation import Explanation
    from faultcast.code.results.plan import Plan
    from faultcast.code.results.reliability import ReliabilityReport
    from faultcast.code.results.scan import ScanResult
    from faultcast.code.results.training import BacktestResult, ChangeBacktestResult
    from faultcast.code.results.trend import Trend

Place = str | os.PathLike[str]


def scan(
    path: Place = ".",
    *,
    rev: str | None = None,
    model: Place | None = None,
    jobs: int | None = None,
    cache: bool = True,
    coverage: Sequence[Place] = (),
    crashes: Sequence[Place] = (),
) -> ScanResult:
    """Every product function with its metrics, history, risk and reasons, riskiest first.

    >>> riskiest = faultcast.scan("shop").functions[0]
    >>> riskiest.path, riskiest.name, riskiest.metrics.cyclomatic
    ('shop/cart.py', 'discount', 2)
    """
    reports = tuple(os.fspath(report) for report in coverage)
    return scan_repository(
        path,
        ScanOptions(
            rev, _text(model), jobs, cache, reports, crashes=tuple(os.fspath(log) for log in crashes)
        ),
    )


def explain(target: Place, *, rev: str | None = None, model: Place | None = None) -> Explanation:
    """The past fixes and each feature's pull, for `PATH`, `PATH::FUNCTION` or `PATH:LINE`.

    >>> faultcast.explain("shop/shop/cart.py::mean").functions[0].function.history.commits
    2
    """
    from faultcast.code.explain.explanation import explain as explained

    return explained(os.fspath(target), ScanOptions(rev, _text(model)))


def check(
    path: Place = ".",
    *,
    files: Sequence[str] = (),
    staged: bool = False,
    base: str | None = None,
    model: Place | None = None,
    review: Place | None = None,
) -> CheckResult:
    """What the staged change, or the branch since its merge base with `base`, made worse and better.

    >>> faultcast.check("shop", base="HEAD~1").verdict
    'pass'
    """
    from faultcast.code.check.run import CheckOptions, check_change

    return check_change(
        path, CheckOptions(files=files, staged=staged, base=base, model=_text(model), review=_text(review))
    )


def plan(
    path: Place = ".", *, top: int = 10, coverage: Sequence[Place] = (), owner: str | None = None
) -> Plan:
    """What to do first: lines to extract, flatten, test or read.

    >>> for step in faultcast.plan("billing", top=1).steps:
    ...     print(step.kind, step.function)
    extract bill
    """
    from faultcast.code.plan.planning import make_plan

    reports = tuple(os.fspath(report) for report in coverage)
    return make_plan(path, ScanOptions(coverage=reports, owner=owner), top)


def trend(path: Place = ".", *, since: str | date | None = None, points: int = 12) -> Trend:
    """How risk went over time, oldest point first, and what moved it.

    >>> [point.date for point in faultcast.trend("billing", points=2).points][-1]
    '2022-03-12'
    """
    from faultcast.code.trend import replay

    return replay.trend(path, replay.TrendOptions(None if since is None else to_seconds(str(since)), points))


@overload
def backtest(
    path: Place = ".",
    *,
    since: str | date | None = None,
    until: str | date | None = None,
    model: Place | None = None,
    changes: Literal[False] = False,
) -> BacktestResult: ...
@overload
def backtest(
    path: Place = ".",
    *,
    since: str | date | None = None,
    until: str | date | None = None,
    changes: Literal[True],
) -> ChangeBacktestResult: ...
def backtest(
    path: Place = ".",
    *,
    since: str | date | None = None,
    until: str | date | None = None,
    model: Place | None = None,
    changes: bool = False,
) -> BacktestResult | ChangeBacktestResult:
    """How well the ranking as of `since` matched the fixes up to `until`, or the risks of `changes`.

    >>> result = faultcast.backtest("billing", since="2020-06-01", until="2022-06-01", changes=True)
    >>> [change.title for change in result.changes]
    ['Fix the total', 'Add a discount']
    """
    from faultcast.code.training import backtest
    from faultcast.code.training.changes.backtest import backtest_changes

    start, end = (None if day is None else to_seconds(str(day)) for day in (since, until))
    options = backtest.BacktestOptions(start, end, _text(model))
    return backtest_changes(path, options) if changes else backtest.backtest(path, options)


def assess_reliability(
    path: Place = ".",
    *,
    order: int | Literal["auto"] | None = None,
    entries: Sequence[str] = (),
    traces: Sequence[Place] = (),
    crashes: Sequence[Place] = (),
    rev: str | None = None,
    model: Place | None = None,
) -> ReliabilityReport:
    """Where a run's failures are to be expected, along which call paths, and which fix would help most.

    >>> faultcast.assess_reliability("billing", entries=["main.py::main"]).modules[0].path
    'shop/billing.py'
    """
    from faultcast.code.chain.model import MAX_ORDER
    from faultcast.code.reliability import ReliabilityOptions, assess_analysis
    from faultcast.code.traces.reading import read_traces

    depth = min(max(order, 3) if isinstance(order, int) else 3, MAX_ORDER)
    recorded = read_traces([os.fspath(trace) for trace in traces], depth)
    options = ReliabilityOptions(order, entries=entries, traces=recorded)
    scanned = ScanOptions(rev, _text(model), crashes=tuple(os.fspath(log) for log in crashes))
    assessment = assess_analysis(analyse_repository(path, scanned), options)
    assessment.add_curves(None)
    return assessment.report


def estimate(
    path: Place = ".", *, program_type: str = "computation", rev: str | None = None
) -> EstimateResult:
    """The early estimate of defects, from counts in the source.

    >>> faultcast.estimate("examples/estimate").program_type
    'computation'
    """
    from faultcast.code import estimate

    return estimate.estimate(path, program_type=program_type, rev=rev)


def _text(place: Place | None) -> str | None:
    return None if place is None else os.fspath(place)
