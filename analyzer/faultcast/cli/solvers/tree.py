import click

from faultcast.cli import console, options, solvers


@click.command("tree")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@solvers.at
@click.option("--top", metavar="GATE", help="Take this gate as the top event. Needed if there are several.")
@solvers.rows
@click.option(
    "--max-order", type=click.IntRange(min=1), metavar="N", help="Count only cut sets of up to N events."
)
@click.option(
    "--trials",
    type=click.IntRange(min=0),
    metavar="N",
    help="For distributions: random trials (500 to 10,000, by size). 0 leaves out the interval.",
)
@click.option(
    "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="For the trials (default: 0)."
)
@click.option("--no-importance", is_flag=True, help="Leave out the importance of events, which is quicker.")
@click.option(
    "--table", type=click.Choice(["cut-sets", "importance", "times"]), help="Write this table as CSV."
)
@solvers.drawing("--draw", "the tree")
@solvers.plot
@options.formats("text", "json", "csv", "svg", "open-psa")
def command(
    files: tuple[str, ...],
    times: list[float] | None,
    top: str | None,
    rows: int | None,
    max_order: int | None,
    trials: int | None,
    seed: int,
    no_importance: bool,
    table: str | None,
    draw: str | None,
    plot: str | None,
    format_name: str,
    output: str | None,
) -> None:
    """Solve a fault tree or an event tree.

    FILE is in the Open-PSA Model Exchange Format; one model may span several. The result is the exact
    probability of the top event, the minimal cut sets and the importance of each event, or the probability
    of each sequence of an event tree. The mission time is 8760 hours unless --at or the file gives others.
    """
    from faultcast.systems.tree import read_tree
    from faultcast.systems.tree.reports.formats import TreeReport

    main, *plots = solvers.outputs(solvers.table_format(table, format_name), output, plot)
    outputs = [main, *((f"curve-{name}", path) for name, path in plots), *([("svg", draw)] if draw else [])]
    model = read_tree(*files, top=top)
    report = TreeReport(model, times, table, rows, not no_importance, max_order, trials, seed)
    rendered = [(report.render(name), path) for name, path in outputs]
    solvers.warn(report.notices)
    for content, path in rendered:
        console.emit(content, path)
