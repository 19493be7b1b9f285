"""A program and its usage to the reliability report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from faultcast.code.calls.entries import plain_path, suggest
from faultcast.code.chain.calibration import calibrate
from faultcast.code.chain.evaluation import Estimated, Evaluator, Solution
from faultcast.code.chain.model import MAX_ORDER, Chain
from faultcast.code.chain.passes import Calls
from faultcast.code.chain.ranking import rank_fixes, riskiest_paths
from faultcast.code.chain.summary import NO_ENTRY, add_failures, functions_reached, outline
from faultcast.code.chain.timing import TimedChain, in_time, measured_run_seconds, steady
from faultcast.code.reliability.estimated import EstimatedUsage
from faultcast.code.reliability.measured import SampledUsage, TracedUsage
from faultcast.code.reliability.program import Program, ReliabilityOptions, from_root, program_of
from faultcast.code.reliability.usage import Usage
from faultcast.code.results.reliability import OrderResult, ReliabilityReport
from faultcast.code.scanning.analysis import Analysis
from faultcast.code.traces.counts import Trace
from faultcast.code.traces.profiles.stacks import Profile
from faultcast.collector import collector_paused
from faultcast.errors import FaultcastError, LimitError
from faultcast.maths.arrays import Floats
from faultcast.systems.markov.maths.model import RateChain, round_times
from faultcast.version import SCHEMA

MOST_SCALED = 50_000
"""Transitions. Scaling an estimated chain solves it several times, which takes too long for a larger one."""


@dataclass
class Assessment:
    report: ReliabilityReport
    chain: Chain
    solution: Solution
    risks: Floats

    @cached_property
    def timed(self) -> TimedChain | None:
        """None when there is no code to run."""
        if not self.chain.histories:
            return None
        if isinstance(self.solution, Evaluator):
            hazards = self.solution.hazards(self.risks, self.report.gamma)
        elif self._is_too_large:
            hazards = Estimated(self.chain).hazards(self.risks, self.report.gamma)
            self.report.notices.append(
                f"A chain of over {MOST_SCALED:,} transitions is exported unscaled, so solving it may give "
                "another figure than this report. One of a lower --order is smaller."
            )
        else:
            failure = self.solution.failure(self.risks, self.report.gamma)
            hazards = Estimated(self.chain).hazards_for(self.risks, self.report.gamma, failure)
        return in_time(self.chain, hazards, self.report.run_seconds)

    def add_curves(self, times: Sequence[float] | None) -> None:
        """Reliability over time. It takes most of the work, so it is left to those who show it."""
        report = self.report
        try:
            chain = self.rates
            if chain is None:
                return
            mttf = chain.mean_time_to_failure()
            report.mttf = mttf if math.isfinite(mttf) else None
            times = list(times or round_times(2 * (report.mttf or report.run_seconds), 5))
            curves = chain.survival(times)[0].tolist(), chain.failure_rate(times).tolist()
            report.times, (report.reliability, report.failure_rate) = times, curves
        except LimitError as error:
            report.notices.append(
                f"Reliability over time is left out; a lower --order would give it. {error}"
            )

    @property
    def _is_too_large(self) -> bool:
        return self.report.transitions > MOST_SCALED and not isinstance(self.solution, Evaluator)

    @property
    def rates(self) -> RateChain | None:
        """A large estimated chain is replaced by one state that fails as often."""
        if self._is_too_large:
            return steady(self.solution.failure(self.risks, self.report.gamma) / self.report.run_seconds)
        return self.timed.timed if self.timed else None


def assess_analysis(analysis: Analysis, options: ReliabilityOptions) -> Assessment:
    with collector_paused():
        assessment = assess(program_of(analysis), from_root(options, analysis))
    assessment.report.notices += analysis.result.notices
    return assessment


def assess(program: Program, options: ReliabilityOptions) -> Assessment:
    graph, calls = program.graph, Calls.of(program.graph)
    usage = _usage(program, options, calls)
    module_orders = _checked_orders(options, usage.modules)
    chain = usage.chosen(options.order, module_orders)
    solution, risks = usage.solution(chain), usage.risks
    known = outline(graph, calls, chain.order, program.gamma)
    known.states, known.entry_points = len(chain.histories), len(usage.entries)
    known.usable = usage.usable
    known.notice = usage.notice if chain.histories else NO_ENTRY
    report = ReliabilityReport(
        **{name: getattr(known, name) for name in known.__struct_fields__},
        schema=SCHEMA,
        model=program.model,
        source=usage.source,
        transitions=len(chain.sources),
        functions_reached=functions_reached(graph, solution.passes(len(risks))),
        functions_total=sum(node.index >= 0 for node in graph.nodes),
        entries=usage.entries,
        traced_runs=usage.traced_runs,
        module_orders=module_orders,
        notices=[*usage.notices, *filter(None, [known.notice])],
    )
    assessment = Assessment(report, chain, solution, risks)
    if not chain.histories:
        return assessment

    _choose_gamma(assessment, options)
    add_failures(report, solution, usage.nodes, usage.lines, risks)
    report.orders = [
        OrderResult(
            other.order, len(other.histories), usage.solution(other).per_run(risks, report.gamma), bic
        )
        for other, bic in usage.others(chain.order)
    ]
    if not module_orders and all(row.order != chain.order for row in report.orders):
        report.orders.append(OrderResult(chain.order, report.states, report.per_run))
    report.modules, report.functions = rank_fixes(
        solution, usage.nodes, usage.lines, risks, report.gamma, options.top
    )
    report.paths = riskiest_paths(chain, usage.nodes, risks, options.top, partial(usage.route, chain))
    if options.run_seconds:
        report.run_seconds, report.run_seconds_source = options.run_seconds, "given"
    elif seconds := measured_run_seconds(chain):
        report.run_seconds, report.run_seconds_source = seconds, "traced"
    return assessment


def _usage(program: Program, options: ReliabilityOptions, calls: Calls) -> Usage:
    traces = [trace for trace in options.traces if isinstance(trace, Trace)]
    profiles = [profile for profile in options.traces if isinstance(profile, Profile)]
    measurements = bool(traces) + bool(profiles) + bool(options.executions)
    if measurements > 1:
        raise FaultcastError("Traces, profiles and coverage count different things. Give one kind at a time.")
    if measurements and options.entries:
        raise FaultcastError(
            "Measured runs show where they start. Drop --entry, or measure only that entry point."
        )
    if traces:
        return TracedUsage(program, traces, is_fitted=bool(options.observed))
    if profiles and options.probed_gamma is not None:
        raise FaultcastError(
            "A probe measures failures for each call, and a profile counts no calls. "
            "Use --coverage or a trace with --probe, or fit the profile with --failures and --runs."
        )
    return SampledUsage(program, profiles) if profiles else EstimatedUsage(program, options, calls)


def _choose_gamma(assessment: Assessment, options: ReliabilityOptions) -> None:
    report = assessment.report
    if options.observed:
        report.calibration = calibrate(
            partial(assessment.solution.failure, assessment.risks), *options.observed
        )
        report.gamma, report.gamma_source = report.calibration.gamma, "fitted"
    elif options.probed_gamma is not None:
        report.gamma, report.gamma_source = options.probed_gamma, "probe"
    elif options.gamma is not None:
        report.gamma, report.gamma_source = options.gamma, "given"
    elif report.source == "profile":
        report.gamma_source = "assumed"  # The setting is a chance per call, and samples are not calls.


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
