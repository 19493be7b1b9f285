import math
import signal
from typing import Any

import click

from faultcast.cli import console, options

INTERRUPTED = 130


@click.command("probe", context_settings={"allow_interspersed_args": False})
@click.argument("command", nargs=-1, required=True, metavar="-- TEST_COMMAND...")
@click.option("--base", metavar="REF", help="Probe what has changed since the merge base with REF.")
@click.option(
    "--top", type=click.IntRange(min=1), metavar="N", help="Probe the N riskiest functions instead."
)
@options.coverage
@click.option(
    "--budget",
    type=click.FloatRange(min=0, min_open=True),
    default=300,
    metavar="SECONDS",
    help="Stop after this long (default: 300).",
)
@click.option(
    "--per-line",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="Mutants for each line (default: 1).",
)
@click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1, 64),
    metavar="N",
    help="Test runs at once (default: by the free cores).",
)
@options.sandboxing
@options.no_cache
@options.formats("text", "json", "markdown")
@click.pass_context
def command(context: click.Context, /, format_name: str, no_cache: bool, **given: Any) -> None:
    """Mutation testing: show the mutants of risky lines that no test catches.

    The tests run in a copy: your files are never written. Without --base or --top, the lines are those that
    `check` would look at.

    \b
    faultcast probe --base main -- pytest -q
    faultcast probe --top 5 --coverage lcov.info -- npm test
    """
    from faultcast.code.probe.run import ProbeOptions, probe
    from faultcast.code.reports.probe import probe_to_markdown, probe_to_text

    if given["base"] is not None and given["top"]:
        raise click.UsageError("Choose one of --base and --top.")
    if math.isnan(given["budget"]):
        raise click.UsageError("The budget must be a number, not nan.")
    # A cancelled pipeline gets its report too.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with console.progress_bar() as progress:
            result = probe(".", ProbeOptions(**given, cache=not no_cache), progress)
    finally:
        signal.signal(signal.SIGTERM, before)
    console.present(result, format_name, given["output"], text=probe_to_text, markdown=probe_to_markdown)
    context.exit(INTERRUPTED if result.stopped == "interrupted" else 0)
