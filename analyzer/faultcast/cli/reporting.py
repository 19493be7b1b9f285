"""The output options of `scan` and `check`: one analysis, written in as many formats as are asked for."""

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import click

from faultcast.cli import console, options
from faultcast.cli.options import F
from faultcast.code.reports.formats import format_names, render

if TYPE_CHECKING:
    from faultcast.code.reports.annotations import Result

Target = tuple[str, str | None]
"""A format's name, and a file or None for standard output."""


def report_options(command_name: str) -> Callable[[F], F]:
    """Add `--format`, `--output`, `--top` and `--also`."""
    names = format_names(command_name)

    def split(context: click.Context, parameter: click.Parameter, values: Sequence[str]) -> list[Target]:
        targets = [value.partition("=")[::2] for value in values]
        if not all(name in names and file for name, file in targets):
            raise click.BadParameter(f"write FORMAT=FILE, with one of {', '.join(names)}.")
        return list(targets)

    top = click.option("--top", type=click.IntRange(min=0), metavar="N", help="How many functions to list.")
    also = click.option(
        "--also",
        multiple=True,
        callback=split,
        metavar="FORMAT=FILE",
        help="Write another report. Repeatable.",
    )
    return lambda command: options.formats(*names)(also(top(command)))


def write_reports(
    command_name: str,
    result: "Result",
    path: str,
    targets: Sequence[Target],
    top: int | None,
    commit: str | None = None,
    extras: object = None,
) -> None:
    """`path` is the folder that the result describes, as `commit` has it or else as it is on disk."""
    sources = None
    if any(name != "text" for name, _ in targets):
        from faultcast.code.reports.sources import ShownSources

        sources = ShownSources(path, commit)
    title = os.path.basename(os.path.abspath(path))
    for notice in result.notices:
        console.warn(notice)
    for name, file in targets:
        colour = console.use_colour(file)
        console.emit(
            render(
                command_name,
                result,
                name,
                top=top,
                colour=colour,
                title=title,
                sources=sources,
                extras=extras,
            ),
            file,
            name,
        )
