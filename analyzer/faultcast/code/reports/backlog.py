"""A scan's lint warnings, for the terminal and for Markdown."""

from faultcast.code.reports.markdown.escaping import code, prose, table
from faultcast.code.results.lint import RankedWarning
from faultcast.output.terminal import Pen, percent, plural, printable

_TITLE = "Lint warnings, riskiest function first"


def backlog_text(warnings: list[RankedWarning], top: int, pen: Pen) -> list[str]:
    lines = ["", pen.bold(_TITLE) + pen.dim(f"  ({_count(warnings)})")]
    for warning in warnings[:top]:
        name = pen.bold(printable(warning.function or ""))
        lines.append(f"  {_risk(warning):>4}  {printable(warning.path)}:{warning.line}  {name}".rstrip())
        lines.append(pen.dim(f"        {printable(_said(warning))}"))
    return lines


def backlog_markdown(warnings: list[RankedWarning], top: int) -> list[str]:
    rows = [
        (_risk(w), code(f"{w.path}:{w.line}", in_table=True), prose(_said(w), in_table=True))
        for w in warnings[:top]
    ]
    lines = ["", f"### {_TITLE}", "", f"{_count(warnings)}."]
    return [*lines, "", *table(("Risk", "Place", "Warning"), rows, right=(0,))] if rows else lines


def _count(warnings: list[RankedWarning]) -> str:
    inside = sum(warning.function is not None for warning in warnings)
    return f"{plural(len(warnings), 'warning')}, {inside:,} in functions of product code"


def _risk(warning: RankedWarning) -> str:
    return "" if warning.risk is None else percent(warning.risk)


def _said(warning: RankedWarning) -> str:
    return f"{warning.message} ({warning.rule})" if warning.rule else warning.message
