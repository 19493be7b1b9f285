"""A program and its usage to the reliability report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import msgspec

from faultcast.code.calls.entries import plain_path, suggest
from faultcast.code.chain.calibration import calibrate
from faultcast.code.chain.evaluation import ChainEvaluator, Estimated, Solution
from faultcast.code.chain.exposure import DEFAULT_GAMMA, Gamma
from faultcast.code.chain.model import MAX_ORDER, Chain
from faultcast.code.chain.passes import Calls
from faultcast.code.chain.ranking import rank_fixes, riskiest_paths
from faultcast.code.chain.shares import crash_counts, function_shares, ratio
from faultcast.code.chain.summary import NO_ENTRY, add_failures, functions_reached, outline
from faultcast.code.chain.timing import TimedChain, in_time, measured_run_seconds, steady
from faultcast.code.reliability.estimated import EstimatedUsage
from faultcast.code.reliability.measured import SampledUsage, TracedUsage
from faultcast.code.reliability.program import ModelledProgram, ReliabilityOptions, from_root, program_of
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
        gamma = self.report.used_gamma
        if isinstance(self.solution, ChainEvaluator):
            return in_time(self.chain, self.solution.hazards(self.risks, gamma), self.report.run_seconds)
        estimated = Estimated(self.chain, self.solution.exposure)
        if self._is_too_large:
            hazards = estimated.hazards(self.risks, gamma)
            self.report.notices.append(
                f"A chain of over {MOST_SCALED:,} transitions is exported unscaled, so solving it may give "
                "another figure than this report. One of a lower --order is smaller."
            )
        else:
            hazards = estimated.hazards_for(self.risks, gamma, self.solution.failure(self.risks, gamma))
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
        return self.report.transitions > MOST_SCALED and not isinstance(self.solution, ChainEvaluator)

    @property
    def rates(self) -> RateChain | None:
        """A large estimated chain is replaced by one state that fails as often."""
        if self._is_too_large:
            return steady(self.solution.failure(self.risks, self.report.used_gamma) / self.report.run_seconds)
        return self.timed.timed if self.timed else None


def assess_analysis(analysis: Analysis, options: ReliabilityOptions) -> Assessment:
    with collector_paused():
        assessment = assess(program_of(analysis), from_root(options, analysis))
    assessment.report.unmatched_crashes = analysis.result.unmatched_crashes
    assessment.report.notices += analysis.result.notices
    return assessment


def assess(program: ModelledProgram, options: ReliabilityOptions) -> Assessment:
    graph, calls = program.graph, Calls.of(program.graph)
    usage = _usage(program, options, calls)
    module_orders = _checked_orders(options, usage.modules)
    chain = usage.chosen(options.order, module_orders)
    gamma, risks = _gamma(program, options), usage.risks
    solution = usage.solution(chain, levels_off=gamma.levels_off)
    known = outline(graph, calls, chain.order, gamma)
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
        crashes=program.crashes,
        notices=[*usage.notices, *filter(None, [known.notice])],
    )
    assessment = Assessment(report, chain, solution, risks)
    if not chain.histories:
        return assessment

    if options.observed:
        _fit_gamma(assessment, usage.solution(chain, levels_off=False), *options.observed)
    elif options.probed_gamma is not None:
        report.gamma_source = "probe"
    elif report.source == "profile" and options.gamma is None and options.levelled_gamma is None:
        report.gamma_source = "assumed"  # The settings hold for calls, and samples are not calls.
    solution, levels_off = assessment.solution, report.levelled_gamma is not None
    crashes = crash_counts(program.crashes, usage.nodes, usage.lines) if program.crashes else None
    add_failures(report, solution, usage.nodes, usage.lines, risks, crashes)
    for other, bic in usage.others(chain.order):
        per_run = usage.solution(other, levels_off=levels_off).per_run(risks, report.used_gamma)
        report.orders.append(OrderResult(other.order, len(other.histories), per_run, bic))
    if not module_orders and all(row.order != chain.order for row in report.orders):
        report.orders.append(OrderResult(chain.order, report.states, report.per_run))
    report.modules, report.functions = rank_fixes(
        solution, usage.nodes, usage.lines, risks, report.used_gamma, options.top, crashes
    )
    passes = solution.passes(len(risks))
    per_pass = ratio(function_shares(solution.exposure.of(passes) * risks, crashes), passes)
    report.paths = riskiest_paths(chain, usage.nodes, per_pass, options.top, partial(usage.route, chain))
    if options.run_seconds:
        report.run_seconds, report.run_seconds_source = options.run_seconds, "given"
    elif seconds := measured_run_seconds(chain):
        report.run_seconds, report.run_seconds_source = seconds, "traced"
    return assessment


def _usage(program: ModelledProgram, options: ReliabilityOptions, calls: Calls) -> Usage:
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


def _gamma(program: ModelledProgram, options: ReliabilityOptions) -> Gamma:
    """A chance per call, given or measured by a probe, means that every call counts in full."""
    if (per_call := options.probed_gamma or options.gamma) is not None:
        return Gamma(per_call, levels_off=False, is_given=True)
    if options.levelled_gamma is not None:
        return Gamma(options.levelled_gamma, levels_off=True, is_given=True)
    if options.observed or (options.per_call and program.gamma.levels_off):
        return Gamma(DEFAULT_GAMMA, levels_off=not (options.per_call or program.per_call))
    return program.gamma


def _fit_gamma(assessment: Assessment, per_call: Solution, failures: int, runs: int) -> None:
    """Both are fitted, so that `gamma` is a chance per call in every report, and can be given back as one."""
    report, risks = assessment.report, assessment.risks
    report.calibration = calibrate(partial(per_call.failure, risks), failures, runs)
    report.gamma, report.gamma_source = report.calibration.gamma, "fitted"
    if report.levelled_gamma is None:
        return
    try:
        levelled = calibrate(partial(assessment.solution.failure, risks), failures, runs)
    except FaultcastError:
        levelled = None
    if levelled is None or (levelled.gamma == 1 and report.gamma < 1):
        assessment.solution, report.levelled_gamma = per_call, None
        report.notices.append("Runs fail too often for exposure to level off, so every call counts in full.")
        return
    report.levelled_gamma, interval = levelled.gamma, levelled.gamma_interval
    report.calibration = msgspec.structs.replace(report.calibration, levelled_gamma_interval=interval)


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
