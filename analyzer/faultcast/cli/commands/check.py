import os
from typing import Any

import click

from faultcast.cli import console, options
from faultcast.cli.reporting import Target, report_options, write_reports
from faultcast.code.source import PARSER_SETUP
from faultcast.hint_kinds import HINT_KINDS
from faultcast.workers.processes import warming_up

CHECK_FAILED = 1
_NEED_A_CHANGE = ("review", "coverage", "probe", "crashes", "lint", "lint_command", "review")


class _TakesAnyFileName(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """pre-commit appends file names with no `--` before them, and one may start with a dash."""
        known = {name for parameter in self.params for name in parameter.opts}
        plain = [f"./{a}" if a.startswith("-") and a not in known and os.path.isfile(a) else a for a in args]
        return super().parse_args(ctx, plain)


@click.command("check", cls=_TakesAnyFileName)
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("--staged", is_flag=True, help="Compare the index with HEAD.")
@click.option("--base", metavar="REF", help="Compare HEAD with its merge base with REF.")
@click.option("--head", metavar="REF", help="With --base: check this commit, not HEAD.")
@click.option("--work-tree", is_flag=True, help="Check the files on disk, against HEAD or --base.")
@click.option("--all", "everything", is_flag=True, help="Hold every function to the rules, changed or not.")
@click.option(
    "--margin", type=click.FloatRange(0, 100), metavar="X", help="Allowed rise in the odds of a fix."
)
@click.option("--max-complexity", type=click.IntRange(min=1), metavar="N", help="Limit on complexity.")
@click.option("--max-risk", type=click.FloatRange(0, 1), metavar="P", help="Limit on a function's risk.")
@click.option(
    "--max-reliability-drop",
    type=click.FloatRange(0, 1),
    metavar="P",
    help="Limit on the fall in reliability.",
)
@click.option(
    "--max-change-risk", type=click.FloatRange(0, 1), metavar="P", help="Limit on the whole change's risk."
)
@click.option(
    "--min-coverage",
    type=click.FloatRange(0, 1),
    metavar="P",
    help="Share of changed lines that tests must run.",
)
@click.option(
    "--fail-on", type=click.Choice(HINT_KINDS), multiple=True, help="Fail on this hint. Repeatable."
)
@click.option(
    "--enable",
    type=click.Choice(HINT_KINDS),
    metavar="HINT",
    multiple=True,
    help="Switch this hint on. Repeatable.",
)
@click.option(
    "--disable",
    type=click.Choice(HINT_KINDS),
    metavar="HINT",
    multiple=True,
    help="Switch this hint off. Repeatable.",
)
@click.option("--warn-only/--no-warn-only", default=None, help="Report problems, and pass.")
@click.option(
    "--fail-on-skipped/--no-fail-on-skipped", default=None, help="Fail if a changed file cannot be analysed."
)
@click.option("--baseline", metavar="FILE", help="The baseline's path from the repository's root.")
@click.option("--update-baseline", is_flag=True, help="Accept this check's problems into the baseline.")
@click.option(
    "--reliability/--no-reliability",
    default=None,
    help="Work out the change in reliability (default: for a branch).",
)
@click.option(
    "--whole-state/--no-whole-state",
    default=None,
    help="Add old findings to SARIF and GitLab reports (default: in GitHub and GitLab pipelines).",
)
@options.coverage
@options.crashes
@click.option(
    "--lint", multiple=True, metavar="FILE", help="Show this linter report's new warnings. Repeatable."
)
@click.option(
    "--base-lint", multiple=True, metavar="FILE", help="That linter's report of the base. Repeatable."
)
@click.option(
    "--lint-command",
    multiple=True,
    metavar="COMMAND",
    help="Run this linter on copies of both sides. Repeatable.",
)
@options.sandboxing
@click.option("--probe", metavar="FILE", help="Show the surviving mutants in this probe's JSON.")
@click.option("--review", metavar="FILE", help="Show the findings in this result of `review` or `prove`.")
@click.option("--post", is_flag=True, help="Keep the report in one comment on the pull or merge request.")
@options.model
@options.no_cache
@report_options("check")
@click.pass_context
def command(
    context: click.Context,
    /,
    post: bool,
    no_cache: bool,
    format_name: str,
    output: str | None,
    also: list[Target],
    top: int | None,
    **given: Any,
) -> None:
    """Fail if a change makes the code likelier to need a bug fix.

    In a hook or a pipeline it finds the change by itself. Elsewhere it compares the work tree with HEAD.
    """
    _refuse_conflicts(given)
    targets = [(format_name, output), *also]
    if given["whole_state"] is None and not any(name in ("sarif", "gitlab") for name, _ in targets):
        given["whole_state"] = False
    with warming_up(PARSER_SETUP), console.progress_bar() as progress:
        from faultcast.code.check.run import CheckOptions, check_change

        chosen = {name: given.pop(name) for name in CheckOptions.__struct_fields__ if name in given}
        overrides = {name: value for name, value in given.items() if value not in (None, ())}
        result = check_change(".", CheckOptions(**chosen, cache=not no_cache, overrides=overrides), progress)
    write_reports("check", result, ".", targets, top, result.head)
    summary = any(name == "github" for name, _ in targets)
    if post or summary:
        from faultcast.code.forges.delivery import deliver

        deliver(result, os.environ, console.warn, post=post, summary=summary)
    context.exit(CHECK_FAILED if result.verdict == "fail" else 0)


def _refuse_conflicts(given: dict[str, Any]) -> None:
    branch = given["base"] is not None
    if given["staged"] + given["everything"] + (branch or given["work_tree"]) > 1:
        raise click.UsageError("Choose one of --staged, --all and --base (or --work-tree).")
    if given["head"] is not None and (not branch or given["work_tree"]):
        raise click.UsageError("--head goes with --base, and not with --work-tree.")
    if given["everything"] and (name := next(filter(given.get, _NEED_A_CHANGE), None)):
        option = name.replace("_", "-")
        raise click.UsageError(f"--{option} needs a change. For all the code, use `faultcast scan`.")
    if given["base_lint"] and not given["lint"]:
        raise click.UsageError("--base-lint goes with --lint, the same linter's report of the change.")
    if any(value != value for value in given.values()):
        raise click.UsageError("A limit must be a number, not nan.")
