import os

import click

from faultcast.cli import console, options, solvers

_METHODS = ("auto", "frontier", "enumeration", "factoring", "sampling")
_CHANCE = click.FloatRange(0, 1, min_open=True)


@click.command("network")
@click.argument("file")
@solvers.columns
@click.option(
    "--target", type=_CHANCE, metavar="P", help="Every pair must be connected with this probability."
)
@click.option("--link-probability", type=_CHANCE, metavar="P", help="For links that give none.")
@click.option(
    "--new-link-probability", type=_CHANCE, metavar="P", help="For the suggested link (default: the median)."
)
@click.option(
    "--method",
    type=click.Choice(_METHODS),
    default="auto",
    help="Default: the file's; else frontier, which is exact, or sampling past its limit.",
)
@click.option("--samples", type=int, metavar="N", help="For sampling (default: 4,000 to 200,000, by size).")
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N", help="For sampling (default: 0).")
@click.option("--thorough", is_flag=True, help="Search for the new link for up to about a minute.")
@click.option("--no-advice", is_flag=True, help="Neither rank the links nor search for a new one.")
@click.option(
    "--top",
    type=click.IntRange(min=1),
    default=10,
    metavar="N",
    help="Rows in each text table (default: 10).",
)
@click.option(
    "--table",
    type=click.Choice(("pairs", "links")),
    default="pairs",
    help="Write this table as CSV (default: pairs).",
)
@click.option("--plot", metavar="FILE", help="Also draw the network, to an .svg or .png file.")
@click.option("--at", "times", hidden=True)
@options.formats("text", "json", "csv", "svg", "png")
def command(
    file: str,
    columns: dict[str, str],
    target: float | None,
    link_probability: float | None,
    new_link_probability: float | None,
    method: str,
    samples: int | None,
    seed: int,
    thorough: bool,
    no_advice: bool,
    top: int,
    table: str,
    plot: str | None,
    times: str | None,
    format_name: str,
    output: str | None,
) -> None:
    """Judge a network whose links may fail.

    FILE is JSON, YAML, GraphML, or a CSV of links or a matrix. The result is every pair's chance of being
    connected, whether the network is stable, its weakest links and the best new one.
    """
    from faultcast.systems.network import read_network, solve_network
    from faultcast.systems.network.reports.formats import render

    if no_advice and (thorough or table == "links"):
        raise click.UsageError("--thorough and --table links need the advice. Leave out --no-advice.")
    if times is not None:
        console.warn("--at changes nothing: a network's probabilities do not depend on time.")
    outputs = solvers.outputs(format_name, output, plot)
    document = read_network(file, columns)
    document |= solvers.given(
        target_probability=target,
        link_probability=link_probability,
        new_link_probability=new_link_probability,
    )
    with solvers.solving(file, document):
        result = solve_network(
            document, method=method, advice=not no_advice, thorough=thorough, samples=samples, seed=seed
        )
    solvers.warn(result.notices)
    title = str(document.get("name") or os.path.basename(file))
    for name, path in outputs:
        console.emit(render(result, name, title=title, top=top, table=table), path)
