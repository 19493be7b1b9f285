import os

import click

from faultcast.cli import console, options, solvers


@click.command("markov")
@click.argument("file")
@solvers.columns
@solvers.at
@click.option(
    "--order", type=click.IntRange(min=1), metavar="N", help="Replaces the file's order, and caps its orders."
)
@click.option("--start", metavar="STATE", help="Start here instead.")
@click.option("--states", "list_states", is_flag=True, help="List every virtual state and its probability.")
@solvers.plot
@options.formats("text", "json", "csv", "svg", "png", "dot", "mermaid")
def command(
    file: str,
    columns: dict[str, str],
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
    failure rate over time, and the mean time to failure. By default there are eleven times, up to about
    twice that mean.

    csv, svg and png are the curves; dot and mermaid the virtual states.
    """
    from faultcast.systems.markov import read_markov, solve_markov
    from faultcast.systems.markov.reports.formats import NEED_STATES, render

    outputs = solvers.outputs(format_name, output, plot)
    document = read_markov(file, columns)
    document |= solvers.given(start=start)
    with solvers.solving(file, document):
        result = solve_markov(
            document, times, order=order, list_states=list_states or format_name in NEED_STATES
        )
    solvers.warn(result.notices)
    title = str(document.get("name") or os.path.basename(file))
    for name, path in outputs:
        console.emit(render(result, name, document, order, title), path)
