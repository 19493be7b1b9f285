"""The functions that have crashed, for the terminal and for Markdown."""

from collections.abc import Sequence

from faultcast.code.reports.markdown.escaping import code, prose, table
from faultcast.code.results.crashes import CrashedFunction
from faultcast.output.terminal import Pen, plural, printable


def crashes_text(crashes: Sequence[CrashedFunction] | None, top: int, pen: Pen) -> list[str]:
    if crashes is None:
        return []
    lines = ["", pen.bold("Crashes") + pen.dim(f"  ({_totals(crashes)})")]
    for own in crashes[:top]:
        place, name = printable(f"{own.path}:{own.line}"), pen.bold(printable(own.function))
        lines.append(f"  {place}  {name}  {pen.dim(printable(own.sentence()))}")
    return lines


def crashes_markdown(crashes: Sequence[CrashedFunction] | None, top: int) -> list[str]:
    if crashes is None:
        return []
    rows = [
        (
            f"{code(own.function, in_table=True)}<br>{code(f'{own.path}:{own.line}', in_table=True)}",
            prose(own.sentence(), in_table=True),
        )
        for own in crashes[:top]
    ]
    lines = ["", "### Crashes", "", f"{_totals(crashes).capitalize()}."]
    return [*lines, "", *table(("Function", "Seen"), rows)] if rows else lines


def _totals(crashes: Sequence[CrashedFunction]) -> str:
    total = sum(own.count for own in crashes)
    return f"{total:,} in {plural(len(crashes), 'function')}" if total else "none in this code"
