"""A scan on one screen."""

import textwrap

from faultcast.code.reports.backlog import backlog_text
from faultcast.code.reports.crashes import crashes_text
from faultcast.code.reports.duplicates import duplicates_text
from faultcast.code.reports.left_out import left_out_sentence
from faultcast.code.reports.owners import owners_text
from faultcast.code.reports.reliability import scan_sentence
from faultcast.code.reports.untested import untested_text
from faultcast.code.results.scan import FunctionRisk, ModuleRisk, Reliability, ScanResult
from faultcast.output.terminal import Pen, percent, plural, printable

_MODULES_SHOWN = 3
_UNTESTED_SHOWN = 5
_SKIPPED_SHOWN = 2
_WIDTH = 110
_NEXT = "Why? faultcast explain PATH:LINE    What to do? faultcast plan    Is it right? faultcast backtest"


def to_text(result: ScanResult, *, top: int = 8, colour: bool = False) -> str:
    pen = Pen(colour)
    flagged = sum(function.flagged for function in result.functions)
    at = f" at {result.revision[:10]}" if result.revision else ""
    sizes = f"{plural(len(result.functions), 'function')} in {plural(len(result.modules), 'file')}{at}"
    lines = [pen.bold(f"{sizes}: {flagged or 'none'} flagged")]
    if result.functions:
        scaled = ", calibrated to this repository" * (result.calibration != 1)
        meaning = f"Risk is the chance that {result.risk_means} (model: {result.model}{scaled})."
        lines += [pen.dim(line) for line in textwrap.wrap(printable(meaning), _WIDTH)]
        lines += crashes_text(result.crashes, top, pen)
        lines += _functions(result.functions[:top], pen)
        lines += untested_text(result.coverage, min(top, _UNTESTED_SHOWN), pen) if result.coverage else []
        lines += [] if result.lint is None else backlog_text(result.lint, top, pen)
        lines += _modules(result, pen)
        lines += owners_text(result.owners, pen)
        lines += duplicates_text(result.duplication, top, pen)
        lines += _reliability(result.reliability, pen)
    else:
        lines.append(
            "No product code was found. Tests, vendored and generated code are left out unless named."
        )
    if result.left_out:
        sentence = f"{left_out_sentence(result.left_out)} --format json lists them."
        lines += ["", *map(pen.dim, textwrap.wrap(printable(sentence), _WIDTH, break_on_hyphens=False))]
    if result.skipped:
        lines += ["", pen.bold(f"Skipped {plural(len(result.skipped), 'file')}")]
        lines += [printable(f"  {item.path}: {item.reason}") for item in result.skipped[:_SKIPPED_SHOWN]]
        if len(result.skipped) > _SKIPPED_SHOWN:
            lines.append(pen.dim("  --format json lists them all"))
    if result.functions:
        lines += [
            "",
            pen.dim(_NEXT),
        ]
    return "\n".join(lines) + "\n"


def place_of(function: FunctionRisk) -> str:
    cell = f" (cell {function.cell})" if function.cell else ""
    return printable(f"{function.path}:{function.start_line}{cell}")


def _functions(functions: list[FunctionRisk], pen: Pen) -> list[str]:
    lines = ["", pen.bold("Likeliest to need a fix") + pen.dim("  (! flagged)")] if functions else []
    for function in functions:
        risk = f"{'!' if function.flagged else ' '} {percent(function.risk):>4}"
        name = pen.bold(printable(function.name))
        lines.append(f"{pen.red(risk) if function.flagged else risk}  {place_of(function)}  {name}")
        lines.append(pen.dim(f"        {printable('; '.join(function.reasons))}"))
    return lines


def _modules(result: ScanResult, pen: Pen) -> list[str]:
    lines = ["", pen.bold("Riskiest modules") + pen.dim("  (functions expected to need a fix)")]
    for module in most_expected_fixes(result)[:_MODULES_SHOWN]:
        detail = f"{module.flagged_functions} of {plural(module.functions, 'function')} flagged"
        if module.history.fixes_last_year:
            detail += f"; {plural(module.history.fixes_last_year, 'fix', 'fixes')} in the last year"
        lines.append(f"  {module.expected_fixed:>4.1f}  {printable(module.path)}  {pen.dim(detail)}")
    return lines


def most_expected_fixes(result: ScanResult) -> list[ModuleRisk]:
    return sorted(result.modules, key=lambda module: -module.expected_fixed)


def _reliability(reliability: Reliability, pen: Pen) -> list[str]:
    lines = ["", f"{pen.bold('Reliability')}  {printable(scan_sentence(reliability, str))}"]
    return lines + ([f"  {reliability.notice}"] if reliability.notice else [])
