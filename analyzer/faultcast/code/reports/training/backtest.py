"""A backtest as text."""

from faultcast.code.reports.training.rankings import bars, lead_in, rankings_table
from faultcast.code.results.training import BacktestResult
from faultcast.output.terminal import Pen, percent, plural, printable

_SHOWN = 5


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
        lines += ["", pen.bold("How well each ranking found them") + pen.dim("  (95% intervals)")]
        lines += rankings_table(result.rankings, result.gain_over_rival, rival, pen)
        lines += _flagged(result) + _riskiest(result, pen)
    return "\n".join(lines) + "\n"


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


def _riskiest(result: BacktestResult, pen: Pen) -> list[str]:
    lines = ["", pen.bold("The riskiest then, and what followed")]
    for function in result.functions[:_SHOWN]:
        place = printable(f"{function.path}:{function.start_line}  {function.name}")
        fate = plural(len(function.later_fixes), "fix", "fixes") if function.fixed else "no fix"
        lines.append(f"  {percent(function.risk):>4}  {place}  {pen.dim(fate)}")
    return lines
