import sys
from typing import Any

import click

from faultcast.cli import console, options
from faultcast.code.review.agents import AGENTS, DEFAULT_BUDGET
from faultcast.progress import Progress

_STAGES = {
    "Testing": "Running the project's tests",
    "Reviewing": "The agent is at work",
    "Proving": "Proving the claims",
}


@click.command("review", context_settings={"allow_interspersed_args": False})
@click.argument("command", nargs=-1, metavar="-- TEST_COMMAND...")
@click.option("--base", metavar="REF", help="Review what has changed since the merge base with REF.")
@click.option(
    "--top", type=click.IntRange(min=1), metavar="N", help="Review the N riskiest functions instead."
)
@click.option(
    "--function", "functions", multiple=True, metavar="PATH::NAME", help="Review this one. Repeatable."
)
@click.option("--agent", metavar="NAME", help=f"Your coding agent: {', '.join(AGENTS)}.")
@click.option(
    "--agent-command", metavar="COMMAND", help="Any other agent. It gets the brief on standard input."
)
@click.option(
    "--agent-env", multiple=True, metavar="NAME", help="A secret variable for the agent alone. Repeatable."
)
@click.option(
    "--agent-folder",
    "agent_folders",
    multiple=True,
    metavar="PATH",
    help="The agent may write here. Repeatable.",
)
@click.option("--claims", metavar="DIR", help="Keep the agent's claims in this folder.")
@click.option(
    "--budget",
    type=float,
    default=DEFAULT_BUDGET,
    metavar="SECONDS",
    help=f"Stop the agent after this long (default: {DEFAULT_BUDGET}).",
)
@options.review_thresholds
@click.option("--brief", is_flag=True, help="Print what the agent would be told, and run nothing.")
@options.coverage
@click.option("--probe", metavar="FILE", help="The JSON of a probe, for its surviving mutants.")
@options.crashes
@options.sandboxing
@options.no_cache
@options.formats("text", "json", "markdown")
def command(brief: bool, no_cache: bool, format_name: str, output: str | None, **given: Any) -> None:
    """Have your coding agent look for bugs, and show only those that a test proves.

    Without --base, --top or --function, it reviews the change that `check` would look at. The agent works in
    a copy, and its edits are thrown away. Source leaves the machine only through that agent.

    \b
    faultcast review --base main --agent claude -- pytest -q
    faultcast review --top 5 --agent codex -- npm test
    """
    from faultcast.code.reports.review import review_to_markdown, review_to_text
    from faultcast.code.review.run import ReviewOptions, brief_of, review

    chosen = ReviewOptions(**given, cache=not no_cache)
    if brief:
        with console.progress_bar() as progress:
            told = brief_of(".", chosen, progress)
        console.present(
            told, format_name, output, text=lambda told, colour: told.brief, markdown=lambda told: told.brief
        )
        return
    with console.progress_bar() as progress:
        result = review(".", chosen, progress if sys.stderr.isatty() else _stage_by_stage())
    console.present(result, format_name, output, text=review_to_text, markdown=review_to_markdown)


def _stage_by_stage() -> Progress:
    """A log has no bars, and a review takes minutes."""
    told: set[tuple[str, int]] = set()

    def report(stage: str, done: int, total: int) -> None:
        minutes = done // 60 if stage == "Reviewing" else 0
        if stage in _STAGES and (stage, minutes) not in told:
            told.add((stage, minutes))
            console.complain(_STAGES[stage] + (f" ({minutes} of {total // 60} minutes)" if minutes else ""))

    return report
