from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

from faultcast.cli import console, options, solvers
from faultcast.errors import FaultcastError

if TYPE_CHECKING:
    from faultcast.code.reliability import Assessment

_LEAST_SPAN_ORDER = 4


def _order(_context: click.Context, _option: click.Parameter, value: str | None) -> int | str | None:
    if value is None or value == "auto":
        return value
    if not value.isdecimal() or len(value) > 9 or int(value) < 1:
        raise click.BadParameter(f"{value!r} is not an order. Give a whole number from 1, or auto.")
    return int(value)


def _module_orders(
    _context: click.Context, _option: click.Parameter, values: tuple[str, ...]
) -> dict[str, int]:
    orders = {}
    for value in values:
        path, _, order = value.rpartition("=")
        if not path or not order.isdecimal() or len(order) > 9:
            raise click.BadParameter(f"{value!r}: write a path and an order, such as shop/db.py=3.")
        orders[path] = int(order)
    return orders


def _a_number(_context: click.Context, _option: click.Parameter, value: float | None) -> float | None:
    if value != value:
        raise click.BadParameter("nan is not a number.")
    return value


@click.command("reliability")
@click.argument("path", default=".", type=click.Path(path_type=Path))
@click.option(
    "--order", metavar="N|auto", callback=_order, help="How many modules a state remembers (default: 2)."
)
@click.option(
    "--module-order",
    "module_orders",
    metavar="PATH=N",
    multiple=True,
    callback=_module_orders,
    help="Give one module its own order. Repeatable.",
)
@click.option(
    "--entry",
    "entries",
    metavar="PATH::FUNCTION",
    multiple=True,
    help="Where runs start; a path alone means its entry points. Repeatable.",
)
@click.option(
    "--trace",
    "--profile",
    "trace_files",
    metavar="FILE",
    multiple=True,
    help="Runs from `faultcast trace`, OpenTelemetry JSON, folded stacks, pprof or .cpuprofile.",
)
@click.option("--coverage", multiple=True, metavar="FILE", help="A coverage report, for how often code runs.")
@click.option("--probe", metavar="FILE", help="A result of `faultcast probe`, for how often a defect shows.")
@options.crashes
@click.option("--failures", type=click.IntRange(0, 10**15), metavar="N", help="Runs seen to fail.")
@click.option(
    "--runs",
    type=click.IntRange(1, 10**15),
    metavar="N",
    help="The runs behind --failures or --crashes.",
)
@click.option(
    "--gamma",
    type=click.FloatRange(0, 1),
    callback=_a_number,
    help="The chance that a defect shows in one call. It implies --per-call.",
)
@click.option(
    "--levelled-gamma",
    type=click.FloatRange(0, 1),
    callback=_a_number,
    help="The chance that a defect shows in a run that reaches it (default: 0.005 is assumed).",
)
@click.option("--per-call", is_flag=True, help="Count every call in full, however busy the code.")
@click.option(
    "--duration",
    type=click.FloatRange(1e-9, 1e12),
    callback=_a_number,
    metavar="SECONDS",
    help="A mean run's length (default: as traced).",
)
@solvers.at
@solvers.plot
@click.option(
    "--top", type=click.IntRange(min=1), default=5, show_default=True, metavar="N", help="Rows to show."
)
@click.option("--rev", metavar="REV", help="Analyse this commit instead of the work tree.")
@options.model
@options.jobs
@options.no_cache
@options.formats("text", "json", "dot", "mermaid", "csv", "model")
def command(
    path: Path,
    order: int | Literal["auto"] | None,
    module_orders: dict[str, int],
    entries: tuple[str, ...],
    trace_files: tuple[str, ...],
    coverage: tuple[str, ...],
    probe: str | None,
    crashes: tuple[str, ...],
    failures: int | None,
    runs: int | None,
    gamma: float | None,
    levelled_gamma: float | None,
    per_call: bool,
    duration: float | None,
    times: list[float] | None,
    plot: str | None,
    top: int,
    rev: str | None,
    model: str | None,
    jobs: int | None,
    no_cache: bool,
    format_name: str,
    output: str | None,
) -> None:
    """Show where a run's failures are to be expected.

    With failures that you have seen, or a probe's result, it also shows how often a run fails.
    The formats dot, mermaid, csv and model export the chain; `faultcast solve markov` reads the last two.
    """
    from faultcast.code.chain.model import MAX_ORDER
    from faultcast.code.reliability import ReliabilityOptions, assess_analysis
    from faultcast.code.reliability.covered import read_executions
    from faultcast.code.reliability.program import probed_gamma
    from faultcast.code.reports.reliability import gamma_words, knows_time
    from faultcast.code.scanning.scan import ScanOptions, analyse_repository
    from faultcast.code.traces.reading import read_traces
    from faultcast.output.plots import image_format

    if (failures is None) != (runs is None) and not (crashes and runs):
        raise click.UsageError("--failures and --runs go together, as in: --failures 3 --runs 1000")
    if sum(value is not None for value in (gamma, levelled_gamma, runs, probe)) > 1:
        raise click.UsageError("Give only one of --gamma, --levelled-gamma, --probe, and --runs.")
    if per_call and levelled_gamma is not None:
        raise click.UsageError("--per-call goes with --gamma, not with --levelled-gamma.")
    plot_format = image_format(plot) if plot else None
    span_order = max([_LEAST_SPAN_ORDER, order if isinstance(order, int) else 1, *module_orders.values()])
    traces = read_traces(trace_files, min(span_order, MAX_ORDER))
    probed = probed_gamma(probe) if probe else None
    with console.progress_bar() as progress:
        analysis = analyse_repository(
            path, ScanOptions(rev, model, jobs, not no_cache, crashes=crashes), progress
        )
    if failures is None and crashes:
        failures = sum(function.count for function in analysis.result.crashes or ())
    assessment = assess_analysis(
        analysis,
        ReliabilityOptions(
            order=order,
            module_orders=module_orders,
            entries=entries,
            traces=traces,
            executions=read_executions(analysis, rev, coverage) if coverage else None,
            gamma=gamma,
            levelled_gamma=levelled_gamma,
            per_call=per_call,
            probed_gamma=probed,
            observed=None if failures is None or runs is None else (failures, runs),
            run_seconds=duration,
            top=max(top, 20),
        ),
    )
    report = assessment.report
    if plot or format_name == "json" or (format_name == "text" and (times or knows_time(report))):
        assessment.add_curves(times)
    if (plot or format_name in ("model", "csv")) and not knows_time(report):
        report.notices.append(
            f"The times are for comparison only, until a run's length and {gamma_words(report)} "
            "are given or fitted."
        )
    rendered = _render(assessment, format_name, top)
    for notice in report.notices:
        console.warn(notice)
    console.emit(rendered, output, format_name)
    if plot_format and report.times and (timed := assessment.rates):
        from faultcast.systems.markov.reports.curves import curve_times, curves_plot

        smooth = curve_times(report.times)
        curves = timed.survival(smooth)[0].tolist(), timed.failure_rate(smooth).tolist()
        title = f"{path.resolve().name}, order {report.order}"
        console.emit(curves_plot(smooth, *curves, plot_format, title=title, x_label="Seconds"), plot)


def _render(assessment: "Assessment", format_name: str, top: int) -> str | bytes:
    from faultcast.code.reports.chain_model import model_document
    from faultcast.code.reports.reliability import reliability_text
    from faultcast.output.json_text import to_json
    from faultcast.systems.markov.reports import exports

    if format_name == "text":
        return reliability_text(assessment.report, top)
    if format_name == "json":
        return to_json(assessment.report)
    if assessment.timed is None:
        raise FaultcastError("There is no chain to export. Name where runs start with --entry.")
    states, start = assessment.timed.states(), assessment.timed.start()
    if format_name == "model":
        return to_json(model_document(states, start))
    if format_name == "csv":
        return exports.to_matrix(states, start)
    return (exports.to_dot if format_name == "dot" else exports.to_mermaid)(states, shares=True)
