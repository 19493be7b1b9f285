"""Running a linter on one version of the project, in the confined copy."""

import os
import re
import shlex
from collections.abc import Mapping

from faultcast.code.lint.reading import FORMATS, MAX_REPORT_BYTES, parse_report
from faultcast.code.lint.text import refuse_crash, without_colours
from faultcast.code.lint.warning import LinterFailed, LintWarning
from faultcast.code.sandbox.sandbox import Command, Run, Sandbox
from faultcast.errors import FaultcastError, LimitError
from faultcast.tables.text import decode_text

LINT_SECONDS = 900
_NOT_RUN = 126
"""From this status on, a shell reports a missing program or a signal."""
_COMPLAINT = re.compile(r"(?im)^.*\b(?:warning|error)\b[:\[].*")


def split_command(command: str) -> list[str]:
    try:
        words = shlex.split(command.replace("\\", "\\\\") if os.name == "nt" else command)
    except ValueError as error:
        raise FaultcastError(f"Cannot split the lint command `{command}`: {error}.") from error
    if not words:
        raise FaultcastError("The lint command is empty. Give one, such as --lint-command 'ruff check'.")
    return words


def run_linter(
    sandbox: Sandbox, command: str, files: Mapping[str, bytes | None], version: str
) -> list[LintWarning]:
    """`files` turn the work tree into the `version` that is meant."""
    words, plain = split_command(command), {"NO_COLOR": "1"}
    run = sandbox.run(
        Command(words, LINT_SECONDS, files=files, variables=plain, stdout_apart=True, stderr_apart=True)
    )
    name = f"The output of `{command}`"
    if len(run.stdout) + len(run.stderr) > MAX_REPORT_BYTES:
        raise LimitError(
            f"{name} is over {MAX_REPORT_BYTES >> 20} MB, the limit. Switch off its noisiest rule."
        )
    streams = [without_colours(sandbox.in_project(decode_text(s, name))) for s in (run.stdout, run.stderr)]
    try:
        return _warnings(run, streams, name)
    except LinterFailed as error:
        advice = "" if run.start_error else sandbox.advice(run._replace(output=run.stderr))
        raise FaultcastError(f"`{command}` failed on {version}: {error}. {advice}".strip()) from error


def _warnings(run: Run, streams: list[str], name: str) -> list[LintWarning]:
    """Linters exit with all kinds of status when they warn, so a failure is one with no warning to show."""
    if run.start_error:
        raise LinterFailed(f"it could not be started ({run.start_error})")
    if run.status is None:
        raise LinterFailed(f"it was stopped at the limit of {LINT_SECONDS // 60} minutes")
    for stream in streams:
        refuse_crash(stream)
    ending = " ".join("\n".join(streams).split())[-400:]
    failure = LinterFailed(f"it exited with {run.status}" + (f" and said `{ending}`" if ending else ""))
    if not 0 <= run.status < _NOT_RUN:
        raise failure
    reports = [parse_report(stream, name) for stream in streams]
    warnings = [warning for report in reports for warning in report or ()]
    if run.status and not warnings:
        raise failure
    if reports == [None, None] and (line := _COMPLAINT.search(streams[0])):
        raise LinterFailed(f"`{line[0].strip()[:200]}` is in no format that we read. Have it write {FORMATS}")
    return warnings
