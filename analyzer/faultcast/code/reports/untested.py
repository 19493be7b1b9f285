"""A scan's "risky and untested" part, in words, for the terminal and for Markdown."""

from faultcast.code.reports.markdown.escaping import code, table
from faultcast.code.results.coverage import FunctionCoverage, ScanCoverage
from faultcast.output.terminal import Pen, percent, plural, printable

_RUNS_SHOWN = 4


def untested_sentence(coverage: ScanCoverage) -> str:
    if coverage.untested_share is None:
        return "No function is measured, so nothing can be said of the tests."
    sentence = f"{percent(coverage.untested_share)} of the expected fixes lie in code that no test runs"
    if not coverage.not_measured_share:
        return f"{sentence}."
    return f"{sentence}; {percent(coverage.not_measured_share)} more in code that is not measured."


def untested_text(coverage: ScanCoverage, top: int, pen: Pen) -> list[str]:
    lines = ["", pen.bold("Risky and untested"), f"  {untested_sentence(coverage)}"]
    for function in coverage.functions[:top]:
        name = pen.bold(printable(function.name))
        lines.append(f"  {printable(_place(function))}  {name}  {pen.dim(_gaps(function))}")
    return lines


def untested_markdown(coverage: ScanCoverage, top: int) -> list[str]:
    rows = [
        (f"{code(function.name, in_table=True)}<br>{code(_place(function), in_table=True)}", _gaps(function))
        for function in coverage.functions[:top]
    ]
    lines = ["", "### Risky and untested", "", untested_sentence(coverage)]
    return [*lines, "", *table(("Function", "Untested"), rows)] if rows else lines


def _place(function: FunctionCoverage) -> str:
    return f"{function.path}:{function.untested[0][0]}"


def _gaps(function: FunctionCoverage) -> str:
    if not function.covered:
        return f"never run ({plural(function.lines, 'line')})"
    runs = [f"{first}-{last}" if last > first else str(first) for first, last in function.untested]
    shown = ", ".join(runs[:_RUNS_SHOWN]) + ", ..." * (len(runs) > _RUNS_SHOWN)
    return f"{function.lines - function.covered} of {plural(function.lines, 'line')}: {shown}"
