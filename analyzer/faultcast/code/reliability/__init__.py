"""How likely a run is to fail, along which paths, and which fix would help most."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from faultcast.code.calls.entries import plain_path, suggest
from faultcast.code.chain.calibration import calibrate
from faultcast.code.chain.evaluation import Evaluator
from faultcast.code.chain.model import MAX_ORDER
from faultcast.code.chain.ranking import rank_fixes, riskiest_paths
from faultcast.code.chain.summary import functions_reached, summarise
from faultcast.code.chain.timing import TimedChain, in_time, measured_run_seconds
from faultcast.code.project.selection import within
from faultcast.code.reliability.chains import MeasuredChains, Program, ReliabilityOptions, StaticChains
from faultcast.code.results.reliability import OrderResult, ReliabilityReport
from faultcast.code.scanning.analysis import Analysis
from faultcast.collector import collector_paused
from faultcast.errors import FaultcastError, LimitError
from faultcast.systems.markov.maths.model import round_times
from faultcast.version import SCHEMA

__all__ = ["Assessment", "Program", "ReliabilityOptions", "assess", "assess_analysis", "program_of"]


@dataclass(frozen=True)
class Assessment:
    report: ReliabilityReport
    timed: TimedChain | None
    """None when there is no code to run."""


def program_of(analysis: Analysis) -> Program:
    graph, settings = analysis.graph, analysis.settings
    lines = [
        analysis.files[node.path].functions[node.index].start_line if node.index >= 0 else 1
        for node in graph.nodes
    ]

    def has_code(path: str) -> bool:
        return path == "." or any(within(file, path) for file in analysis.files)

    entries = [entry for entry in settings.entries if has_code(plain_path(entry.partition("::")[0]))]
    return Program(
        graph, analysis.node_risks, lines, analysis.result.model, settings.order, settings.gamma, entries
    )


def assess_analysis(analysis: Analysis, options: ReliabilityOptions) -> Assessment:
    """As `assess`; paths in the options may also be absolute, or start from the current folder."""

    def from_root(path: str) -> str:
        place = Path(os.path.realpath(path))
        is_outside = plain_path(path) in analysis.files or not place.is_relative_to(analysis.root)
        return path if is_outside else place.relative_to(analysis.root).as_posix()

    split = [entry.partition("::") for entry in options.entries]
    entries = [from_root(path) + colons + name for path, colons, name in split]
    orders = {
        from_root(path) if os.path.isfile(path) else path: order
        for path, order in options.module_orders.items()
    }
    with collector_paused():
        assessment = assess(program_of(analysis), replace(options, entries=entries, module_orders=orders))
    assessment.report.notices += analysis.result.notices
    return assessment


def assess(program: Program, options: ReliabilityOptions) -> Assessment:
    chains = (MeasuredChains if options.traces else StaticChains)(program, options)
    module_orders = _checked_orders(options, chains.modules)
    chain = chains.chosen(options.order, module_orders)
    evaluator, risks = Evaluator(chain), np.array(chains.risks, dtype=float)
    calibration = None
    if options.observed and chain.histories:
        calibration = calibrate(lambda gamma: evaluator.failure(risks, gamma), *options.observed)
    gamma = program.gamma if options.gamma is None else options.gamma
    gamma = calibration.gamma if calibration else gamma

    asked = program.order if options.order is None and not options.traces else 1
    entries = options.entries or program.entries
    summary = summarise(program.graph, chains.risks, order=asked, gamma=gamma, entries=entries, chain=chain)
    report = ReliabilityReport(
        **{name: getattr(summary, name) for name in summary.__struct_fields__},
        schema=SCHEMA,
        model=program.model,
        source="trace" if options.traces else "static",
        transitions=len(chain.sources),
        functions_reached=functions_reached(program.graph, chain),
        functions_total=sum(node.index >= 0 for node in program.graph.nodes),
        entries=chains.entries,
        traced_runs=chains.traced_runs,
        module_orders=module_orders,
        calibration=calibration,
        notices=[*chains.notices, *filter(None, [summary.notice])],
    )
    if not chain.histories:
        return Assessment(report, None)

    report.orders = [
        OrderResult(other.order, len(other.histories), Evaluator(other).per_run(risks, gamma), criterion)
        for other, criterion in chains.others(chain.order)
    ]
    if not module_orders and all(row.order != chain.order for row in report.orders):
        report.orders.append(OrderResult(chain.order, report.states, report.per_run))
    lines = [*program.lines, *[0] * (len(risks) - len(program.lines))]
    report.modules, report.functions = rank_fixes(evaluator, chains.nodes, lines, risks, gamma, options.top)
    report.paths = riskiest_paths(evaluator, chains.nodes, risks, gamma, options.top)
    report.run_seconds = options.run_seconds or measured_run_seconds(evaluator) or 1.0
    timed = in_time(evaluator, evaluator.hazards(risks, gamma), report.run_seconds)
    try:
        _add_curves(report, timed, options.times)
    except LimitError as error:
        report.notices.append(f"Reliability over time is left out; a lower --order would give it. {error}")
    return Assessment(report, timed)


def _add_curves(report: ReliabilityReport, timed: TimedChain, times: Sequence[float] | None) -> None:
    mttf = timed.timed.mean_time_to_failure()
    report.mttf = mttf if math.isfinite(mttf) else None
    times = list(times or round_times(2 * (report.mttf or report.run_seconds), 5))
    curves = timed.timed.survival(times)[0].tolist(), timed.timed.failure_rate(times).tolist()
    report.times, (report.reliability, report.failure_rate) = times, curves


def _checked_orders(options: ReliabilityOptions, modules: set[str]) -> dict[str, int]:
    orders = {plain_path(path): order for path, order in options.module_orders.items()}
    for order in (options.order, *orders.values()):
        if isinstance(order, int) and not 1 <= order <= MAX_ORDER:
            raise LimitError(f"Order {order} is outside the limits. Give an order from 1 to {MAX_ORDER}.")
    for path in orders:
        if path not in modules:
            raise FaultcastError(
                f"--module-order: no module is named {path}.{suggest(path, modules)} "
                "Give the path from the repository's root."
            )
    return orders
