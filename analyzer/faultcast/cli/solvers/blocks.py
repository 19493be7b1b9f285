import os

import click

from faultcast.cli import console, options, solvers


@click.command("blocks")
@click.argument("file")
@solvers.columns
@solvers.at
@solvers.rows
@click.option("--no-reliability", is_flag=True, help="Leave out reliability and MTTF, the costly part.")
@click.option("--states", is_flag=True, help="Also list the states and transitions.")
@click.option("--equations", is_flag=True, help="Also list the Kolmogorov equations.")
@click.option(
    "--max-listed",
    type=click.IntRange(1, 100_000),
    metavar="N",
    help="List or export at most N states, the nearest to the start: by default 5,000, and all in CSV.",
)
@click.option(
    "--table",
    type=click.Choice(["times", "cut-sets", "importance", "states", "transitions"]),
    help="Write this table as CSV.",
)
@solvers.drawing("--draw-tree", "the fault tree")
@solvers.drawing("--draw-graph", "the states")
@solvers.plot
@options.formats("text", "json", "csv", "svg", "png", "dot", "mermaid", "equations", "open-psa")
def command(
    file: str,
    columns: dict[str, str],
    times: list[float] | None,
    rows: int | None,
    no_reliability: bool,
    states: bool,
    equations: bool,
    max_listed: int | None,
    table: str | None,
    draw_tree: str | None,
    draw_graph: str | None,
    plot: str | None,
    format_name: str,
    output: str | None,
) -> None:
    """Solve a reliability block diagram.

    FILE is a model in JSON or YAML, or a table of blocks in CSV. The result is the formula for when the
    system works, its minimal cut sets, availability, downtime, reliability, mean time to failure and the
    importance of each block. By default there are three times, around a block's mean life.

    svg and png are the curves; dot, mermaid and equations the state graph; open-psa the fault tree.
    """
    from faultcast.systems.blocks import read_blocks, solve_blocks
    from faultcast.systems.blocks.reports.formats import BlocksReport

    outputs = solvers.outputs(solvers.table_format(table, format_name), output, plot)
    outputs += [(name, path) for name, path in (("tree-svg", draw_tree), ("graph-svg", draw_graph)) if path]
    formats = [name for name, _ in outputs]
    report = BlocksReport(formats, table or "times", rows, states, equations, max_listed, not no_reliability)
    document = read_blocks(file, columns)
    with solvers.solving(file, document):
        result = solve_blocks(document, times, scan_from=os.path.dirname(file) or ".", **report.needs())
    solvers.warn(report.notices(result))
    for name, path in outputs:
        console.emit(report.render(result, name, os.path.basename(file)), path)
