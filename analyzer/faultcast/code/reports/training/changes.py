"""A backtest of changes as text."""

from faultcast.code.reports.training.rankings import lead_in, rankings_table, table
from faultcast.code.results.training import ChangeBacktestResult
from faultcast.output.terminal import Pen, percent, plural, printable

_SHOWN = 5
_TITLE = 60


def changes_text(result: ChangeBacktestResult, *, colour: bool = False) -> str:
    pen = Pen(colour)
    lines = lead_in(f"{result.summary} {result.forecast}", result.notices, pen)
    lines += ["", f"Replayed {plural(len(result.changes), 'change')} from {result.since} to {result.until}."]
    if result.levels:
        rows = [
            (
                row.level,
                f"{row.changes:,}",
                *(f"{n:,.0f} ({n / row.changes:.0%})" for n in (row.predicted, row.fixed)),
            )
            for row in result.levels
        ]
        heading, *levels = table([("Level then", "Changes", "Predicted", "Fixed within a year"), *rows])
        lines += ["", pen.dim(heading), *levels]
    if result.gain_over_size:
        lines += ["", pen.bold("How well each ranking found them") + pen.dim("  (95% intervals)")]
        lines += rankings_table(result.rankings, result.gain_over_size, "size", pen)
        lines.append(
            pen.dim("  The last column counts fixed lines, among the added lines in the order of the spots.")
        )
    return "\n".join(lines + _riskiest(result, pen)) + "\n"


def _riskiest(result: ChangeBacktestResult, pen: Pen) -> list[str]:
    lines = ["", pen.bold("The riskiest then, and what followed")] if result.changes else []
    for change in sorted(result.changes, key=lambda change: -change.risk)[:_SHOWN]:
        more = f" and {len(change.fixed_by) - 1} more" * (len(change.fixed_by) > 1)
        fate = f"fixed by {change.fixed_by[0][:9]}{more}" if change.fixed_by else "no fix"
        title = printable(change.title if len(change.title) <= _TITLE else change.title[: _TITLE - 1] + "…")
        lines.append(f"  {percent(change.risk):>4}  {change.commit[:9]}  {title}  {pen.dim(fate)}")
    return lines
