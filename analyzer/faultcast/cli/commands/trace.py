import os
from pathlib import Path

import click

from faultcast.cli import console
from faultcast.errors import FaultcastError


@click.command("trace", context_settings={"allow_interspersed_args": False})
@click.argument("arguments", nargs=-1, required=True, metavar="-- COMMAND...")
@click.option(
    "--output",
    "-o",
    metavar="FILE",
    default="faultcast-trace.json",
    show_default=True,
    help="Write the trace here.",
)
@click.option(
    "--order",
    type=click.IntRange(1, 12),
    metavar="N",
    help="The longest history of modules to keep (default: 4).",
)
@click.option(
    "--root",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The project whose code is followed (default: the current repository or folder).",
)
def command(arguments: tuple[str, ...], output: str, order: int | None, root: Path | None) -> None:
    """Run a Python command and record how control moves between modules.

    For example: faultcast trace -- pytest. Give the file to `faultcast reliability --trace`.
    The exit code is the command's own.
    """
    import json

    import msgspec

    from faultcast.code.traces.counts import DEFAULT_ORDER
    from faultcast.code.traces.launch import project_root, record
    from faultcast.output.terminal import plural

    _check_writable(Path(output))
    recording = record(arguments, project_root(root or Path.cwd()), order or DEFAULT_ORDER)
    trace = recording.trace
    console.emit(json.dumps(msgspec.to_builtins(trace), separators=(",", ":")) + "\n", output, "json")
    for notice in recording.notices:
        console.warn(notice)
    if trace.states:
        console.complain(
            f"traced {plural(trace.runs, 'run')}, with {plural(sum(trace.visits()), 'visit')} to "
            f"{plural(len(trace.modules), 'module')}. Next: faultcast reliability --trace {output}"
        )
    raise click.exceptions.Exit(recording.exit_code)


def _check_writable(output: Path) -> None:
    """Find out before the command has run for an hour."""
    nearest = next(place for place in (output, *output.absolute().parents) if os.path.exists(place))
    if nearest.is_dir() == (nearest == output) or not os.access(nearest, os.W_OK):
        raise FaultcastError(f"Cannot write the trace to {output}. Name another file with --output.")
