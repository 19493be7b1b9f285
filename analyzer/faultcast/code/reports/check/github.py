"""GitHub Actions annotations, followed by the text report for the log."""

from faultcast.code.reports.annotations import annotations_of_change
from faultcast.code.reports.check.rules import RULES
from faultcast.code.reports.check.text import to_text
from faultcast.code.reports.check.wording import improvements
from faultcast.code.results.check import CheckResult
from faultcast.output.terminal import printable

ANNOTATIONS_A_LEVEL = 10
"""GitHub drops the rest without a word."""
_IN_MESSAGE = {ord("%"): "%25", ord("\r"): "%0D", ord("\n"): "%0A"}
_IN_PROPERTY = {**_IN_MESSAGE, ord(":"): "%3A", ord(","): "%2C"}


def to_github(result: CheckResult, *, top: int | None = None) -> str:
    levels: dict[str, list[str]] = {"error": [], "warning": [], "notice": []}

    def annotate(level: str, message: str, **properties: object) -> None:
        written = ",".join(f"{key}={str(value).translate(_IN_PROPERTY)}" for key, value in properties.items())
        levels[level].append(f"::{level} {printable(written)}::{printable(message).translate(_IN_MESSAGE)}")

    for entry in annotations_of_change(result):
        place = {"file": entry.path, "line": entry.line} | (
            {"endLine": entry.end_line} if entry.end_line else {}
        )
        title = f"Faultcast - {RULES[entry.rule].title}"
        annotate("notice" if entry.level == "note" else entry.level, entry.sentence, **place, title=title)
    reported = {finding.path for finding in result.findings if finding.rule == "not-analysed"}
    for item in result.skipped:
        if item.path not in reported:
            annotate("warning", f"Not analysed: {item.reason}.", file=item.path, title="Faultcast")
    for path, name, gain in improvements(result):
        annotate("notice", f"{name}: {gain}.", file=path, title="Faultcast - Better")

    lines = []
    for level, commands in levels.items():
        if (rest := len(commands) - ANNOTATIONS_A_LEVEL) > 0:
            del commands[ANNOTATIONS_A_LEVEL - 1 :]
            annotate(level, f"{rest + 1} more are in the step summary and the log.", title="Faultcast")
        lines += commands
    return "".join(f"{line}\n" for line in lines) + to_text(result, top=top)
