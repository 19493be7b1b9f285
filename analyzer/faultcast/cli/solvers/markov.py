import os
from collections.abc import Callable

import click

from faultcast.cli import console, options, solvers


@click.command("markov")
@click.argument("file")
@solvers.at
@click.option(
    "--order", type=click.IntRange(min=1), metavar="N", help="Use this order instead of the file's."
)
@click.option("--start", metavar="STATE", help="Start here instead.")
@click.option("--states", "list_states", is_flag=True, help="List every virtual state and its probability.")
@solvers.plot
@options.formats("text", "json", "csv", "svg", "png", "dot", "mermaid")
def command(
    file: str,
    times: list[float] | None,
    order: int | None,
    start: str | None,
    list_states: bool,
    plot: str | None,
    format_name: str,
    output: str | None,
) -> None:
    """Solve a Markov chain of any order.

    FILE is a model in JSON or YAML, or a matrix of rates in CSV. The result is the reliability and the
    failure rate over time, and the mean time to failure.
    """
    from faultcast.documents.reading import naming
    from faultcast.output import plots
    from faultcast.output.json_text import to_json
    from faultcast.systems.markov import read_markov, solve_markov
    from faultcast.systems.markov import reports as markov
    from faultcast.systems.markov.reports import exports

    plot_format = plots.image_format(plot) if plot else None
    document = read_markov(file)
    if start is not None:
        document["start"] = start
    with naming(file):
        result = solve_markov(
            document, times, order=order, list_states=list_states or format_name in ("dot", "mermaid")
        )
    for notice in result.notices:
        console.warn(notice)

    def picture(kind: plots.ImageFormat) -> bytes:
        smooth = solve_markov(document, markov.curve_times(result.times), order=order)
        title = f"{document.get('name') or os.path.basename(file)}, order {result.order}"
        return markov.curves_plot(smooth.times, smooth.reliability, smooth.failure_rate, kind, title=title)

    render: dict[str, Callable[[], str | bytes]] = {
        "text": lambda: markov.markov_text(result),
        "json": lambda: to_json(result),
        "csv": lambda: markov.markov_csv(result).encode("utf-8"),
        "svg": lambda: picture("svg"),
        "png": lambda: picture("png"),
        "dot": lambda: exports.to_dot(result.virtual_states or []).encode("utf-8"),
        "mermaid": lambda: exports.to_mermaid(result.virtual_states or []).encode("utf-8"),
    }
    console.emit(render[format_name](), output)
    if plot_format:
        console.emit(picture(plot_format), plot)
