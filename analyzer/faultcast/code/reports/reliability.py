"""The reliability report as text, and its chain as a model file."""

from collections.abc import Mapping, Sequence
from typing import Any

from faultcast.code.results.reliability import Gain, ReliabilityReport, RiskyPath
from faultcast.output.figures import chance, columns
from faultcast.output.terminal import plural, printable
from faultcast.systems.markov.result import VirtualState

_UNITS = (("years", 31_557_600), ("days", 86_400), ("h", 3_600), ("min", 60), ("s", 1), ("ms", 1e-3))
_LONGEST_PATH = 4


def reliability_text(report: ReliabilityReport, top: int) -> str:
    if report.per_run is None:
        return "No reliability figure: no function was found where a run could start.\n"
    sections = [_headline(report, report.per_run), _orders(report)]
    if report.modules:
        sections += [_fixes(report.modules[:top], report.per_run), _paths(report.paths[:top])]
    if report.times:
        sections.append(_over_time(report))
    return "\n\n".join("\n".join(lines) for lines in sections) + "\n"


def duration(seconds: float) -> str:
    name, length = next(
        (unit for unit in _UNITS if seconds >= 2 * unit[1] or unit[1] == 1 <= seconds), ("µs", 1e-6)
    )
    return f"{seconds / length:.4g} {name}"


def _headline(report: ReliabilityReport, per_run: float) -> list[str]:
    odds = f" (1 run in {1 / (1 - per_run):,.0f} fails)" if 0.8 < per_run < 1 else ""
    if report.traced_runs is None:
        resolved = "" if report.calls_resolved is None else f", {report.calls_resolved:.0%} of calls resolved"
        entries = (
            printable(report.entries[0])
            if len(report.entries) == 1
            else plural(report.entry_points, "entry point")
        )
        origin = f"From {entries}{resolved}"
    else:
        origin = f"From {plural(report.traced_runs, 'traced run')}"
    if fitted := report.calibration:
        low, high = fitted.gamma_interval
        gamma = (
            f"γ = {report.gamma:.3g} ({fitted.confidence:.0%} interval {low:.3g} to {high:.3g}), "
            f"fitted to {plural(fitted.failures, 'failure')} in {plural(fitted.runs, 'run')}."
        )
    else:
        gamma = f"γ = {report.gamma:g} is not fitted: the figure compares versions and modules, "
        gamma += "and is not an absolute prediction."
    return [
        f"Reliability per run: {chance(per_run)}{odds}, at order {report.order}",
        f"{origin}; {report.functions_reached:,} of {plural(report.functions_total, 'function')} reached.",
        gamma,
    ]


def _orders(report: ReliabilityReport) -> list[str]:
    width = 3 if report.traced_runs is None else 4
    rows = [
        (str(row.order), f"{row.states:,}", chance(row.per_run or 0), f"{row.bic or 0:,.0f}")[:width]
        for row in report.orders
    ]
    return columns([("Order", "States", "Per run", "BIC")[:width], *rows])


def _fixes(modules: Sequence[Gain], per_run: float) -> list[str]:
    rows = [
        (
            f"+{module.gain:.2g}",
            f"{module.gain / max(1 - per_run, module.gain):.0%}",
            printable(f"{module.path}:{module.line}" if module.line else module.path),
            printable(module.function),
        )
        for module in modules
    ]
    return [
        "Modules whose fix would gain most",
        *columns([("Gain", "Failures", "Module", "Start with"), *rows], left=2),
    ]


def _paths(paths: Sequence[RiskyPath]) -> list[str]:
    # File names are enough wherever they are unique.
    modules = {module for path in paths for module in path.modules}
    names = [module.rpartition("/")[2] for module in modules]
    short = {
        module: name
        if names.count(name) == 1 and not name.startswith(("__init__.", "index.", "mod."))
        else module
        for module, name in zip(modules, names, strict=True)
    }
    rows = []
    for path in paths:
        steps = [short[module] for module in path.modules]
        if len(steps) > _LONGEST_PATH + 1:
            steps[1 : 1 - _LONGEST_PATH] = ["…"]
        rows.append((f"{path.share:.1%}", printable(f"{' → '.join(steps)} ({path.function})")))
    return ["Riskiest call paths", *columns([("Failures", "Path"), *rows], left=1)]


def _over_time(report: ReliabilityReport) -> list[str]:
    mttf = "infinite" if report.mttf is None else duration(report.mttf)
    rows = [
        (f"{time:.10g}", chance(reliability), f"{rate:.4g}")
        for time, reliability, rate in zip(report.times, report.reliability, report.failure_rate, strict=True)
    ]
    return [
        f"Mean time to failure: {mttf}, with runs of {duration(report.run_seconds)} back to back",
        *columns([("Seconds", "Reliability", "Failure rate"), *rows]),
    ]


def model_document(states: Sequence[VirtualState], start: Mapping[str, float]) -> dict[str, Any]:
    """The chain in the form that `solve markov` reads, with rates per second."""
    orders: dict[str, int] = {}
    for state in states:
        module, *earlier = state.name.split("<-")
        orders[module] = max(orders.get(module, 1), len(earlier) + 1)
    highest = max(orders.values())
    return {
        "version": 1,
        "order": highest,
        "orders": {module: order for module, order in sorted(orders.items()) if order < highest},
        "start": start,
        "transitions": [
            {"from": state.name, "to": target.partition("<-")[0], "rate": rate}
            for state in states
            for target, rate in state.transitions.items()
        ],
        "failure_rates": {state.name: state.failure_rate for state in states},
    }
