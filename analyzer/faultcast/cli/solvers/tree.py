from collections.abc import Callable

import click

from faultcast.cli import console, options, solvers
from faultcast.cli.solvers import _logic


@click.command("tree")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@solvers.at
@click.option("--top", metavar="GATE", help="Take this gate as the top event.")
@_logic.rows
@click.option("--no-importance", is_flag=True, help="Leave out the importance of events, which is quicker.")
@click.option(
    "--table", type=click.Choice(["cut-sets", "importance", "times"]), help="Write this table as CSV."
)
@click.option("--draw", metavar="FILE", callback=_logic.svg_path, help="Also draw the tree, to an .svg file.")
@solvers.plot
@options.formats("text", "json", "csv", "svg", "open-psa")
def command(
    files: tuple[str, ...],
    times: list[float] | None,
    top: str | None,
    rows: int | None,
    no_importance: bool,
    table: str | None,
    draw: str | None,
    plot: str | None,
    format_name: str,
    output: str | None,
) -> None:
    """Solve a fault tree.

    FILE is in the Open-PSA Model Exchange Format; one tree may span several. The result is the exact
    probability of the top event, the minimal cut sets and the importance of each event. The mission time
    is 8760 hours unless --at gives others.
    """
    from faultcast.output import plots
    from faultcast.output.json_text import to_json
    from faultcast.systems.tree import read_tree, reports, solve_tree
    from faultcast.systems.tree.result import TreeResult
    from faultcast.systems.tree.solve import YEAR

    format_name = _logic.table_format(table, format_name)
    plot_format = plots.image_format(plot) if plot else None
    tree = read_tree(*files, top=top)

    def solved(cut_sets: int, importance: bool) -> TreeResult:
        result = solve_tree(tree, times, list_cut_sets=cut_sets, importance=importance and not no_importance)
        for notice in result.notices:
            console.warn(notice)
        return result

    def as_table(name: str) -> bytes:
        result = solved(_logic.cut_sets_wanted(rows) if name == "cut-sets" else 0, name == "importance")
        if name == "cut-sets":
            _logic.note_unlisted(result.cut_sets, result.cut_set_count, rows)
        return reports.tree_csv(result, name).encode("utf-8")

    # A drawing or a copy needs no solution, so it works for a tree past the solver's limits too.
    render: dict[str, Callable[[], str | bytes]] = {
        "text": lambda: reports.tree_text(solved(_logic.text_rows(rows), True), _logic.text_rows(rows)),
        "json": lambda: to_json(solved(_logic.cut_sets_wanted(rows), True)),
        "csv": lambda: as_table(table or "cut-sets"),
        "svg": lambda: reports.tree_svg(tree).encode("utf-8"),
        "open-psa": lambda: reports.to_open_psa(tree).encode("utf-8"),
    }
    console.emit(render[format_name](), output)
    if draw:
        console.emit(render["svg"](), draw)
    if plot_format:
        last = max(times or [YEAR])
        curve = solve_tree(
            tree, [last * step / 120 for step in range(121)], list_cut_sets=0, importance=False
        )
        panel = plots.Panel("Probability", [plots.Curve(tree.top, curve.times, curve.probabilities)])
        console.emit(plots.draw([panel], plot_format, title=tree.top), plot)
