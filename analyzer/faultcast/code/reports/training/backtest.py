"""A backtest, of functions or of changes, as text."""

from faultcast.code.reports.training.rankings import bars, lead_in, rankings_table, table
from faultcast.code.results.training import BacktestResult, ChangeBacktestResult, Measures, RankingResult
from faultcast.output.terminal import Pen, first_few, percent, plural, printable

_SHOWN = 5
_TITLE = 60


def backtest_text(result: BacktestResult, *, colour: bool = False) -> str:
    pen, fixes = Pen(colour), plural(result.fix_count, "fix", "fixes")
    lines = lead_in(f"{result.summary} {result.forecast}", result.notices, pen)
    lines += [
        "",
        f"Rewound to {result.since} ({result.revision[:10]}): {plural(result.function_count, 'function')}. "
        f"By {result.until}, {fixes} changed {result.fixed_count:,} of them.",
    ]
    if result.gain_over_rival:
        rival = next(ranking.about for ranking in result.rankings if ranking.name == result.rival)
        lines += ["", pen.bold("Fixed functions in the top 10%"), *bars(result.rankings, pen)]
        lines += _rankings(result.rankings, result.gain_over_rival, rival, pen)
        lines += _flagged(result) + _overlap(result) + _riskiest_functions(result, pen)
    return "\n".join(lines) + "\n"


def _rankings(rankings: list[RankingResult], gain: Measures, over: str, pen: Pen) -> list[str]:
    title = pen.bold("How well each ranking found them") + pen.dim("  (95% intervals)")
    return ["", title, *rankings_table(rankings, gain, over, pen)]


def _flagged(result: BacktestResult) -> list[str]:
    others = result.function_count - result.flagged_count
    if not (result.flagged_count and others):
        return []
    hit, missed = result.flagged_fixed_count, result.fixed_count - result.flagged_fixed_count
    return [
        "",
        f"Of {plural(result.flagged_count, 'flagged function')}, {hit / result.flagged_count:.0%} "
        f"were fixed; of the others, {missed / others:.0%}.",
    ]


def _overlap(result: BacktestResult) -> list[str]:
    if not (overlap := result.overlap):
        return []
    return [
        "",
        f"The modules' shares of expected failures overlapped their shares of those fixes "
        f"by {overlap.levelled:.0%}.",
        f"The sum of risk gave {overlap.sum_of_risk:.0%}, lines of code {overlap.loc:.0%}, "
        f"and counting every call {overlap.per_call:.0%}.",
    ]


def _riskiest_functions(result: BacktestResult, pen: Pen) -> list[str]:
    lines = ["", pen.bold("The riskiest then, and what followed")]
    for function in result.functions[:_SHOWN]:
        place = printable(f"{function.path}:{function.start_line}  {function.name}")
        fate = plural(len(function.later_fixes), "fix", "fixes") if function.fixed else "no fix"
        lines.append(f"  {percent(function.risk):>4}  {place}  {pen.dim(fate)}")
    return lines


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
        lines += _rankings(result.rankings, result.gain_over_size, "size", pen)
        lines.append(
            pen.dim("  The last column counts fixed lines, among the added lines in the order of the spots.")
        )
    return "\n".join(lines + _riskiest_changes(result, pen)) + "\n"


def _riskiest_changes(result: ChangeBacktestResult, pen: Pen) -> list[str]:
    lines = ["", pen.bold("The riskiest then, and what followed")] if result.changes else []
    for change in sorted(result.changes, key=lambda change: -change.risk)[:_SHOWN]:
        fate = (
            f"fixed by {first_few([fix[:9] for fix in change.fixed_by], 1)}" if change.fixed_by else "no fix"
        )
        title = printable(change.title if len(change.title) <= _TITLE else change.title[: _TITLE - 1] + "…")
        lines.append(f"  {percent(change.risk):>4}  {change.commit[:9]}  {title}  {pen.dim(fate)}")
    return lines
