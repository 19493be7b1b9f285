import os
from collections.abc import Callable

import click

from faultcast.cli import console, options, solvers
from faultcast.cli.solvers import _logic

_GRAPH_OUTPUTS = {"dot", "mermaid", "equations", "states", "transitions"}


@click.command("blocks")
@click.argument("file")
@solvers.at
@_logic.rows
@click.option("--no-reliability", is_flag=True, help="Leave out reliability and MTTF, the costly part.")
@click.option("--states", is_flag=True, help="Also list the states and transitions.")
@click.option("--equations", is_flag=True, help="Also list the Kolmogorov equations.")
@click.option(
    "--max-listed",
    type=click.IntRange(1, 100_000),
    default=5_000,
    show_default=True,
    metavar="N",
    help="List or export at most N states.",
)
@click.option(
    "--table",
    type=click.Choice(["times", "cut-sets", "importance", "states", "transitions"]),
    help="Write this table as CSV.",
)
@click.option(
    "--draw-tree", metavar="FILE", callback=_logic.svg_path, help="Also draw the fault tree, to .svg."
)
@click.option("--draw-graph", metavar="FILE", callback=_logic.svg_path, help="Also draw the states, to .svg.")
@solvers.plot
@options.formats("text", "json", "csv", "svg", "png", "dot", "mermaid", "equations", "open-psa")
def command(
    file: str,
    times: list[float] | None,
    rows: int | None,
    no_reliability: bool,
    states: bool,
    equations: bool,
    max_listed: int,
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
    importance of each block.

    svg and png are the curves; dot, mermaid and equations the state graph; open-psa the fault tree.
    """
    from faultcast.documents.reading import naming
    from faultcast.output import plots
    from faultcast.output.json_text import to_json
    from faultcast.systems.blocks import read_blocks, solve_blocks
    from faultcast.systems.blocks import reports as blocks
    from faultcast.systems.blocks.result import StateGraph
    from faultcast.systems.tree import reports as tree

    format_name = _logic.table_format(table, format_name)
    plot_format = plots.image_format(plot) if plot else None
    wanted = (table or "times") if format_name == "csv" else format_name
    lists_states = states or equations or wanted in _GRAPH_OUTPUTS
    curves = bool(plot) or wanted in ("svg", "png")
    listed = _logic.cut_sets_wanted(rows)
    with naming(file):
        result = solve_blocks(
            read_blocks(file),
            times,
            reliability=not no_reliability and (curves or wanted in ("text", "json", "times")),
            curves=curves,
            list_states=max_listed if lists_states or draw_graph else 0,
            list_cut_sets=max(listed, _logic.cut_sets_wanted(None)) if wanted == "text" else listed,
            scan_from=os.path.dirname(file) or ".",
        )
    graph = result.graph or StateGraph(True, [], [], [])

    for notice in result.notices:
        console.warn(notice)
    if wanted in ("cut-sets", "json"):
        _logic.note_unlisted(result.cut_sets, result.cut_set_count, rows)
    if lists_states and not graph.complete:
        missing = "" if graph.equations else ", with no probabilities or equations"
        console.warn(f"Only the first {len(graph.states):,} states are listed{missing}. See --max-listed.")
    if wanted == "open-psa" and result.dependent_blocks:
        console.warn(
            "A fault tree's events are independent, so its probability leaves out crews and standby."
        )

    title = result.name or os.path.basename(file)
    render: dict[str, Callable[[], str | bytes]] = {
        "text": lambda: blocks.blocks_text(
            result, _logic.text_rows(rows), states=states, equations=equations
        ),
        "json": lambda: to_json(result),
        "csv": lambda: blocks.blocks_csv(result, wanted).encode("utf-8"),
        "svg": lambda: blocks.blocks_plot(result, "svg", title),
        "png": lambda: blocks.blocks_plot(result, "png", title),
        "dot": lambda: blocks.graph_dot(graph).encode("utf-8"),
        "mermaid": lambda: blocks.graph_mermaid(graph).encode("utf-8"),
        "equations": lambda: blocks.equations_text(graph),
        "open-psa": lambda: tree.to_open_psa(result.fault_tree).encode("utf-8"),
    }
    console.emit(render[format_name](), output)
    if plot_format:
        console.emit(blocks.blocks_plot(result, plot_format, title), plot)
    if draw_tree:
        console.emit(tree.tree_svg(result.fault_tree).encode("utf-8"), draw_tree)
    if draw_graph:
        console.emit(blocks.graph_svg(graph).encode("utf-8"), draw_graph)
