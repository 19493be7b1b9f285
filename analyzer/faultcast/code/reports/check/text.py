"""A check in a terminal: one line when all is well."""

from faultcast.code.reports.check import wording
from faultcast.code.results.check import CheckResult, Finding
from faultcast.output.terminal import Pen, printable

_SHOWN = 5
_FINDINGS_SHOWN = 20


def to_text(result: CheckResult, *, top: int | None = None, colour: bool = False) -> str:
    pen = Pen(colour)
    paint = {"fail": pen.red, "warn": pen.yellow, "pass": pen.green}[result.verdict]
    lines = [f"{pen.bold(paint(wording.headline(result)))}; {wording.subject(result)}"]
    problems = [finding for finding in result.open_findings if finding.rule != "not-analysed"]
    lines += _section("Worse" if result.compared != "all" else "Problems", pen, top or _FINDINGS_SHOWN, [
        _problem(finding, pen) for finding in problems
    ])  # fmt: skip
    gains = [
        f"  + {printable(f'{path}  {name}')}: {gain}" for path, name, gain in wording.improvements(result)
    ]
    lines += _section("Better", pen, top or _SHOWN, [pen.green(gain) for gain in gains])
    accepted = [_accepted(finding) for finding in result.findings if not finding.is_open]
    lines += _section("Accepted", pen, top or _SHOWN, [pen.dim(line) for line in dict.fromkeys(accepted)])
    skipped = [printable(f"  ? {item.path}: {item.reason}") for item in result.skipped]
    lines += _section("Not analysed", pen, top or _FINDINGS_SHOWN, skipped)
    if top or (top is None and result.compared == "commit"):
        lines += _section("Changed functions", pen, top or _SHOWN, [
            f"  {wording.risk_change(f, '->'):>11}  {printable(f'{f.path}:{f.start_line}  {f.name}')}"
            for f in result.functions
        ])  # fmt: skip
    if result.reliability:
        lines += ["", f"{pen.bold('Reliability')}  {wording.reliability_change(result.reliability, '->')}"]
    if any(finding.rule != "max-reliability-drop" for finding in problems):
        lines += [
            "",
            pen.dim(printable(f"Risk is the chance that {result.risk_means}.")),
            wording.HOW_TO_PASS,
        ]
    return "\n".join(lines) + "\n"


def _section(title: str, pen: Pen, most: int, entries: list[str]) -> list[str]:
    rest = len(entries) - most
    more = [pen.dim(f"  and {rest:,} more; --top N shows more")] if rest > 0 else []
    return ["", pen.bold(title), *entries[:most], *more] if entries else []


def _problem(finding: Finding, pen: Pen) -> str:
    mark = pen.red("!") if finding.status == "blocking" else pen.yellow("~")
    place = printable(f"{finding.path}:{finding.line}")
    lines = [
        f"  {mark} {place}  {pen.bold(printable(finding.function or ''))}".rstrip(),
        f"      {printable(finding.message)}  {pen.dim(f'[{finding.rule}]')}",
    ]
    why = [pen.dim(f"      Why: {printable('; '.join(finding.reasons))}")] if finding.reasons else []
    return "\n".join(lines + why)


def _accepted(finding: Finding) -> str:
    why = f"ignored: {finding.excuse}" if finding.excuse else "in the baseline"
    return printable(f"  = {finding.path}  {finding.function}  ({why})")
