"""Options that several commands share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])

_ENDINGS = {
    ".sarif": "sarif",
    ".sarif.json": "sarif",
    "gl-code-quality-report.json": "gitlab",
    ".json": "json",
    ".html": "html",
    ".htm": "html",
    ".md": "markdown",
    ".markdown": "markdown",
    ".csv": "csv",
    ".svg": "svg",
    ".png": "png",
    ".pdf": "pdf",
    ".xml": "open-psa",
    ".dot": "dot",
    ".gv": "dot",
    ".mmd": "mermaid",
}
_NEVER_TEXT = frozenset({"sarif", "json", "html", "svg", "png", "pdf"})

jobs = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(min=1),
    metavar="N",
    help="Worker processes (default: one for each core).",
)
no_cache = click.option("--no-cache", is_flag=True, help="Neither read nor write the cache.")
coverage = click.option(
    "--coverage", multiple=True, metavar="FILE", help="A coverage report from the tests. Repeatable."
)
crashes = click.option(
    "--crashes", multiple=True, metavar="FILE", help="A log with stack traces, or Sentry's JSON. Repeatable."
)
owner = click.option("--owner", metavar="NAME", help="Only the files that CODEOWNERS gives to this owner.")
model = click.option(
    "--model", metavar="NAME|FILE", help="A built-in model, or a file from `faultcast train`."
)
_TABLE_READING = (
    click.option(
        "--label", metavar="COLUMN", help="The column that marks defective rows (default: by its name)."
    ),
    click.option(
        "--positive", metavar="VALUE", help="The label's value for a defective row, if it is unusual."
    ),
    click.option("--group", metavar="COLUMN", help="Never split rows that share this column's value."),
    click.option("--ignore", metavar="COLUMN", multiple=True, help="Leave this column out. Repeatable."),
)

seed = click.option(
    "--seed",
    type=click.IntRange(0, 2**31 - 1),
    default=0,
    metavar="N",
    help="The same seed gives the same result.",
)


def formats(*names: str) -> Callable[[F], F]:
    """Add `--output`, and `--format` as `format_name`: by default as the output is named, else the first."""

    def settle(context: click.Context, parameter: click.Parameter, given: str | None) -> str:
        return given or _format_of(context.params.get("output"), names)

    choose = click.option(
        "--format",
        "format_name",
        type=click.Choice(names),
        callback=settle,
        help=f"Default: by the name of --output, or else {names[0]}.",
    )
    output = click.option(
        "--output", "-o", metavar="FILE", is_eager=True, help="Write the result to this file."
    )
    return lambda command: choose(output(command))


def _format_of(output: object, names: Sequence[str]) -> str:
    file = output.lower() if isinstance(output, str) else ""
    meant = [name for ending, name in _ENDINGS.items() if file.endswith(ending)]
    if offered := [name for name in meant if name in names]:
        return offered[0]
    if meant and meant[0] in _NEVER_TEXT:
        raise click.UsageError(
            f"{output} is named like {meant[0]}, which this command does not write. "
            f"Rename it, or give --format with one of {', '.join(names)}."
        )
    return names[0]


def review_thresholds(command: F) -> F:
    """Add `--min-risk` and `--min-lines`. A change that reaches either is reviewed."""
    risk = click.option(
        "--min-risk",
        type=click.FloatRange(0, 1),
        metavar="P",
        help="Review only a change of at least this risk.",
    )
    lines = click.option(
        "--min-lines",
        type=click.IntRange(min=0),
        metavar="N",
        help="Review only a change that writes this many lines, or reaches --min-risk.",
    )
    return risk(lines(command))


def sandboxing(command: F) -> F:
    """Add `--link` and `--pass-env`, for a command that runs the project's tests in a copy."""
    link = click.option(
        "--link",
        "linked",
        multiple=True,
        metavar="PATH",
        help="Let the sandbox use and write this folder or file. Repeatable.",
    )
    pass_env = click.option(
        "--pass-env", multiple=True, metavar="NAME", help="Give the tests this secret variable. Repeatable."
    )
    return link(pass_env(command))


def table_reading(command: F) -> F:
    """Add `--label`, `--positive`, `--group` and `--ignore`."""
    for option in reversed(_TABLE_READING):
        command = option(command)
    return command


class WithTestCommand(click.Command):
    """Keeps what follows `--` apart, as `command`, so that an argument before it can be left out."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        split = args.index("--") if "--" in args else len(args)
        rest = super().parse_args(ctx, args[:split])
        ctx.params["command"] = args[split + 1 :]
        return rest

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return [*super().collect_usage_pieces(ctx), "-- TEST_COMMAND..."]
