"""The reliability report as text. A figure that rests on an assumed value is not shown."""

from collections.abc import Callable, Sequence

from faultcast.code.reports.crashes import crashes_text
from faultcast.code.results.reliability import ReliabilityReport, RiskyPath
from faultcast.code.results.scan import Reliability
from faultcast.output.figures import chance, columns
from faultcast.output.terminal import Pen, percent, plural, printable

_UNITS = (("years", 31_557_600), ("days", 86_400), ("h", 3_600), ("min", 60), ("s", 1), ("ms", 1e-3))
_LONGEST_PATH = 4
_PER_CALL = "So every call counts in full, which overrates busy code. A fit to real failures avoids that."


def reliability_text(report: ReliabilityReport, top: int) -> str:
    crashes = crashes_text(report.crashes, top, Pen(False))
    return _estimate_text(report, top) + "".join(f"{line}\n" for line in crashes)


def gamma_words(reliability: Reliability) -> str:
    if reliability.levelled_gamma is None:
        return "the chance that a defect shows in one call (gamma)"
    return "the chance that a defect shows in a run (levelled_gamma)"


def _estimate_text(report: ReliabilityReport, top: int) -> str:
    if report.per_run is None:
        return "No reliability figure: no function was found where a run could start.\n"
    if not report.usable:
        return "No reliability figure: the entry points reach too little of the program.\n"
    is_known = report.gamma_source != "assumed"
    sections = [[*(_headline(report, report.per_run) if is_known else []), *_origin(report)]]
    if report.modules:
        sections += [_modules(report, top), _paths(report.paths, top)]
    else:
        sections.append(["No function that a run reaches has any risk."])
    if is_known or report.traced_runs is not None:
        sections.append(_orders(report, is_known))
    if report.times:
        sections.append(_over_time(report))
    if advice := _missing(report):
        sections.append(advice)
    return "\n\n".join("\n".join(lines) for lines in sections) + "\n"


def knows_time(report: ReliabilityReport) -> bool:
    return report.gamma_source != "assumed" and report.run_seconds_source != "assumed"


def scan_sentence(reliability: Reliability, spell: Callable[[str], str]) -> str:
    """What a scan can say in a line. `spell` writes a path."""
    if not reliability.usable:
        return "unknown: the entry points reach too little of the program."
    if reliability.per_run is None or not reliability.shares:
        return "unknown." if reliability.per_run is None else "no code that a run reaches has any risk."
    first, *others = reliability.shares[:3]
    rest = "".join(f", {percent(other.share)} in {spell(other.path)}" for other in others)
    shares = f"{percent(first.share)} of a run's expected failures are in {spell(first.path)}{rest}."
    if reliability.gamma_source == "assumed":
        return shares
    return f"{chance(reliability.per_run)} per run, if {reliability.gamma_clause}. {shares}"


def duration(seconds: float) -> str:
    name, length = next(
        (unit for unit in _UNITS if seconds >= 2 * unit[1] or unit[1] == 1 <= seconds), ("microseconds", 1e-6)
    )
    return f"{seconds / length:.4g} {name}"


def _headline(report: ReliabilityReport, per_run: float) -> list[str]:
    odds = f" (1 run in {1 / (1 - per_run):,.0f} fails)" if 0.8 < per_run < 1 else ""
    how = "as the probe measured it" if report.gamma_source == "probe" else "as given"
    if fitted := report.calibration:
        low, high = fitted.levelled_gamma_interval or fitted.gamma_interval
        how = (
            f"fitted to {plural(fitted.failures, 'failure')} in {plural(fitted.runs, 'run')} "
            f"({fitted.confidence:.0%} interval {low:.3g} to {high:.3g})"
        )
    return [
        f"Reliability per run: {chance(per_run)}{odds}, at order {report.order}",
        f"T{gamma_words(report)[1:]} is {report.used_gamma:.3g}, {how}.",
        *([_PER_CALL] if report.levelled_gamma is None and not fitted else []),
    ]


def _origin(report: ReliabilityReport) -> list[str]:
    reached = f"{report.functions_reached:,} of {plural(report.functions_total, 'function')}"
    if report.source == "trace":
        return [f"Measured in {plural(report.traced_runs or 0, 'traced run')}, in which {reached} ran."]
    if report.source == "coverage":
        return [f"Measured by coverage, taken as one run, in which {reached} ran."]
    if report.source == "profile":
        return [
            f"Measured by a profile, which caught {reached} at work.",
            "Samples are not calls: a function counts by its time, and a quick one may be missed.",
        ]
    entries = (
        printable(report.entries[0]) if len(report.entries) == 1 else f"{report.entry_points:,} entry points"
    )
    resolved = (
        "" if report.calls_resolved is None else f" {report.calls_resolved:.0%} of calls were resolved."
    )
    return [f"Estimated from the code: runs from {entries} reach {reached}.{resolved}"]


def _modules(report: ReliabilityReport, top: int) -> list[str]:
    modules = sorted(report.modules, key=lambda module: -module.share)[:top]
    header = ["Share", "Gain", "Module", "Start with"]
    rows = [
        [
            percent(module.share),
            f"+{module.gain:.2g}",
            printable(f"{module.path}:{module.line}" if module.line else module.path),
            printable(module.function),
        ]
        for module in modules
    ]
    if report.gamma_source == "assumed":
        for row in (header, *rows):
            del row[1]
    seen = sum(function.count for function in report.crashes or ())
    updated = f", after {plural(seen, 'real crash', 'real crashes')}" if seen else ""
    return [f"Where a run's failures are to be expected{updated}", *columns([header, *rows], left=2)]


def _paths(paths: Sequence[RiskyPath], top: int) -> list[str]:
    # File names are enough wherever they are unique.
    modules = {module for path in paths for module in path.modules}
    names = [module.rpartition("/")[2] for module in modules]
    short = {
        module: name
        if names.count(name) == 1 and not name.startswith(("__init__.", "index.", "mod."))
        else module
        for module, name in zip(modules, names, strict=True)
    }
    shares: dict[str, float] = {}
    for path in paths:
        steps = [short[module] for module in path.modules]
        if len(steps) > _LONGEST_PATH + 1:
            steps[1 : 1 - _LONGEST_PATH] = ["…"]
        text = printable(f"{' → '.join(steps)} ({path.function})")
        shares[text] = shares.get(text, 0.0) + path.share
    rows = [(percent(shares[text]), text) for text in sorted(shares, key=lambda text: -shares[text])[:top]]
    return ["Riskiest call paths", *columns([("Share", "Path"), *rows], left=1)]


def _orders(report: ReliabilityReport, is_known: bool) -> list[str]:
    shown = (True, True, is_known, report.traced_runs is not None)
    rows = [
        ("Order", "States", "Per run", "Misfit (BIC)"),
        *(
            (str(r.order), f"{r.states:,}", chance(r.per_run or 0), f"{r.bic or 0:,.0f}")
            for r in report.orders
        ),
    ]
    return [
        f"A state remembers {plural(report.order, 'module')}; --order changes that",
        *columns([[cell for cell, wanted in zip(row, shown, strict=True) if wanted] for row in rows]),
    ]


def _over_time(report: ReliabilityReport) -> list[str]:
    runs = f"runs of {duration(report.run_seconds)} back to back"
    if knows_time(report):
        mean = "infinite" if report.mttf is None else duration(report.mttf)
        title = f"Mean time to failure: {mean}, with {runs}"
    else:
        title = f"For comparison only, assuming {runs} and {report.used_gamma:.3g} as {gamma_words(report)}"
    rows = [
        (f"{time:.10g}", chance(reliability), f"{rate:.4g}")
        for time, reliability, rate in zip(report.times, report.reliability, report.failure_rate, strict=True)
    ]
    return [title, *columns([("Seconds", "Reliability", "Failure rate"), *rows])]


def _missing(report: ReliabilityReport) -> list[str]:
    if report.gamma_source == "assumed":
        probe = "" if report.source == "profile" else ", or a probe's mutants (--probe FILE)"
        if report.crashes:
            return [
                "These shares compare modules and versions, and are not an absolute prediction. To learn how",
                "often runs fail, say in how many runs these crashes happened (--runs N).",
            ]
        return [
            "These shares compare modules and versions, and are not an absolute prediction. To learn how",
            f"often runs fail, give the failures you have seen (--failures N --runs N){probe}.",
        ]
    return [] if knows_time(report) else ["For reliability over time, give a run's length with --duration."]
