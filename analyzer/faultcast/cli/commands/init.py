import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

import click

from faultcast.cli import console, options
from faultcast.code.review.agents import AGENTS
from faultcast.errors import FaultcastError
from faultcast.files import write_output

if TYPE_CHECKING:
    from faultcast.code.adoption.plan import PlannedFile, Platform

_DONE = {"create": "Created", "extend": "Added to"}


@click.command("init")
@click.argument("path", default=".", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--ci", type=click.Choice(["github", "gitlab", "none"]), help="The pipeline (default: from the remote)."
)
@click.option("--no-hook", is_flag=True, help="Leave .pre-commit-config.yaml alone.")
@click.option("--warn-only", is_flag=True, help="Start with a check that reports and never fails.")
@click.option("--source", metavar="URL", help="Faultcast's git URL (default: where this copy came from).")
@click.option("--rev", metavar="REV", help="With --source: the tag or commit to install.")
@click.option(
    "--review", "agent", type=click.Choice(list(AGENTS)), help="Add a job in which this agent reviews."
)
@click.option(
    "--test-command", metavar="COMMAND", help="With --review: the shell command that runs the tests."
)
@options.review_thresholds
@click.option("--dry-run", is_flag=True, help="Show what would be added, and write nothing.")
def command(
    path: Path,
    ci: "Platform | None",
    no_hook: bool,
    warn_only: bool,
    source: str | None,
    rev: str | None,
    agent: str | None,
    test_command: str | None,
    min_risk: float | None,
    min_lines: int | None,
    dry_run: bool,
) -> None:
    """Write the settings, the pre-commit hook and the CI job. What exists is kept."""
    from faultcast.code.adoption import plan
    from faultcast.code.adoption.origin import installed_origin, named_origin
    from faultcast.code.history.git.repository import find_repository

    if rev and not source:
        raise click.UsageError("--rev goes with --source.")
    if bool(agent) != bool(test_command) or (not agent and (min_risk, min_lines) != (None, None)):
        raise click.UsageError("--review needs --test-command, and the options of a review need --review.")
    repository = find_repository(path.resolve())
    if repository is None or repository.work_tree is None:
        raise FaultcastError(f"{path.resolve()} is not in a git work tree. Run `git init` there first.")
    root = repository.work_tree
    origin = named_origin(source, rev) if source else installed_origin()
    platform = ci or plan.guess_platform(repository, root)
    steps = [plan.settings_step(root, warn_only=warn_only)]
    steps += [] if no_hook else [plan.hook_step(root, origin)]
    steps += [plan.github_step(root, origin, repository)] if platform == "github" else []
    review = None
    if agent and test_command:
        if platform == "none":
            raise FaultcastError("A review's job needs a pipeline. Give --ci github or --ci gitlab.")
        review = plan.ReviewJob(
            agent, AGENTS[agent].package, AGENTS[agent].key, test_command, min_risk, min_lines
        )
        steps += [plan.github_review_step(root, origin, review)] if platform == "github" else []
    steps += [plan.gitlab_step(root, origin, review)] if platform == "gitlab" else []

    for step in steps:
        if step.content is not None and not dry_run:
            write_output(root / step.path, step.content)
        console.emit(_describe(step, dry_run=dry_run))
        if step.note:
            console.warn(step.note)
    if warn_only and steps[0].action == "keep":
        console.warn(f"For --warn-only, set `warn_only = true` in the check table of {steps[0].path}.")
    if origin.is_local and any(step.addition for step in steps[1:]):
        console.warn(
            f"Faultcast is installed from {origin.location}, which only this machine can reach. Before you "
            "share these files, put a URL in its place; `--source URL --rev REV` does so from the start."
        )
    if any(step.content for step in steps) and not dry_run:
        hook = "" if no_hook else "run `pre-commit install`, then "
        console.emit(
            f"\nNext: {hook}commit these files. Old code passes as it is; only changes are checked.\n"
        )


def _describe(step: "PlannedFile", *, dry_run: bool) -> str:
    addition = textwrap.indent(step.addition, "    ")
    if step.action == "keep":
        return f"Kept {step.path}: Faultcast is set up there.\n"
    if step.action == "by hand":
        return f"Left {step.path} alone, since {step.problem}. Add this yourself:\n\n{addition}\n"
    return f"Would add to {step.path}:\n\n{addition}\n" if dry_run else f"{_DONE[step.action]} {step.path}\n"
