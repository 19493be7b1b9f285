"""One module for each kind of model that `faultcast solve` takes, defining `command`, and what they share."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import click

from faultcast.cli import console
from faultcast.errors import FaultcastError


def _times(context: click.Context, option: click.Parameter, text: str | None) -> list[float] | None:
    if text is None:
        return None
    from faultcast.documents.times import parse_times

    try:
        times, notice = parse_times(text)
    except FaultcastError as error:
        raise click.BadParameter(str(error)) from None
    warn([notice] if notice else [])
    return times


def _columns(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    pairs = [text.rpartition("=") for text in given]
    if not all(heading and role for heading, _, role in pairs):
        raise click.BadParameter("write the heading or the column's number, then = and its role.")
    return {heading: role.strip() for heading, _, role in pairs}


def _svg_path(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
    if path is not None and not path.lower().endswith(".svg"):
        raise click.BadParameter("a drawing is SVG: end the name with .svg.")
    return path


at = click.option(
    "--at",
    "times",
    callback=_times,
    metavar="T1,T2,...",
    help="The times to report, in the unit of the model's rates. FIRST:LAST:STEP gives a range.",
)
columns = click.option(
    "--column",
    "columns",
    multiple=True,
    callback=_columns,
    metavar="HEADING=ROLE",
    help="Say what a table's column holds, or `ignore` it. HEADING may be its number. Repeatable.",
)
plot = click.option("--plot", metavar="FILE", help="Also draw the curves, to an .svg or .png file.")
rows = click.option(
    "--rows",
    type=click.IntRange(min=0),
    metavar="N",
    help="List the N likeliest cut sets: by default 10 in text, where N also limits the importance table, "
    "10,000 in JSON (100 for each sequence of an event tree) and all in CSV.",
)


def drawing(flag: str, what: str) -> Callable[[Any], Any]:
    return click.option(flag, metavar="FILE", callback=_svg_path, help=f"Also draw {what}, to an .svg file.")


def table_format(table: str | None, format_name: str) -> str:
    """`--table` alone is enough to ask for CSV."""
    source = click.get_current_context().get_parameter_source("format_name")
    is_chosen = format_name != "text" or source != click.core.ParameterSource.DEFAULT
    if table and format_name != "csv" and is_chosen:
        raise click.UsageError("--table chooses a CSV table. Leave it out, or use --format csv.")
    return "csv" if table else format_name


def outputs(format_name: str, output: str | None, plot: str | None) -> list[tuple[str, str | None]]:
    """Each format to write, with its file. A wrong name is refused here, before the slow work."""
    from faultcast.output.plots import image_format

    return [(format_name, output), *([(image_format(plot), plot)] if plot else [])]


@contextlib.contextmanager
def solving(file: str, document: Mapping[str, Any]) -> Iterator[None]:
    """An error names the file, after what was noticed in reading it: that may be the cause."""
    from faultcast.documents.reading import naming
    from faultcast.tables.columns import notices_of

    try:
        with naming(file):
            yield
    except FaultcastError:
        warn(notices_of(document))
        raise


def given(**options: object) -> dict[str, object]:
    """The options that stand in for keys of the model's file."""
    return {key: value for key, value in options.items() if value is not None}


def warn(notices: Iterable[str]) -> None:
    for notice in dict.fromkeys(notices):
        console.warn(notice)
