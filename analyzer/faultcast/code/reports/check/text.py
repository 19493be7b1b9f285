"""A check in a terminal: one line when all is well."""

from faultcast.code.reports.check import wording
from faultcast.code.reports.check.rules import FUNCTION_RULES
from faultcast.code.reports.findings import finding_text
from faultcast.code.results.check import ChangeRisk, CheckResult, Finding, Hint, Spot
from faultcast.output.terminal import Pen, printable

_SHOWN = 5
_FINDINGS_SHOWN = 20


def to_text(result: CheckResult, *, top: int | None = None, colour: bool = False) -> str:
    """The changed functions are listed only with `top`."""
    pen, spots = Pen(colour), wording.spots_to_read(result)
    problems, in_full = wording.problems(result), top or wording.PROBLEMS_IN_FULL
    gains = [f"  + {path}  {name}: {gain}" for path, name, gain in wording.improvements(result)]
    accepted = dict.fromkeys(_accepted(finding) for finding in result.findings if not finding.is_open)
    skipped = [printable(f"  ? {item.path}: {item.reason}") for item in result.skipped]
    functions = [
        f"  {wording.risk_change(f, '->'):>11}  {printable(f'{f.path}:{f.start_line}  {f.name}')}"
        for f in (result.functions if top else ())
    ]
    most, many = top or _SHOWN, top or _FINDINGS_SHOWN
    listed = [_problem(finding, pen, in_full=n < in_full) for n, finding in enumerate(problems)]
    lines = [
        _opening(result, pen),
        *_section("Proven", many, _hints(wording.hints(result, "proven"), pen), pen),
        *_section("Problems", many, listed, pen),
        *_section("Hints", many, _hints(wording.hints(result, "fact"), pen), pen),
        *_section("Not analysed", many, skipped, pen),
        *(
            ["", _forecast(change, pen)]
            if (change := wording.rating(result)) and wording.has_facts(result)
            else []
        ),
        *_section("Read first", _SHOWN, [_spot(*entry, pen) for entry in enumerate(spots, 1)], pen),
        *_section("Better", most, [pen.green(printable(gain)) for gain in gains], pen),
        *_section("Accepted", most, [pen.dim(line) for line in accepted], pen),
        *_section("Changed functions", most, functions, pen),
    ]
    if facts := wording.facts(result, "->"):
        lines += ["", *(f"{pen.bold(label)}: {printable(phrase)}" for label, phrase in facts)]
    lines += _section("Also", most, [_aside(hint, pen) for hint in wording.hints(result, "aside")], pen)
    if any(finding.rule in FUNCTION_RULES for finding in problems):
        meaning = printable(f"A function's risk is the chance that {result.risk_means}.")
        lines += ["", pen.dim(meaning)]
    lines += [line for advice in wording.how_to_accept(result) for line in ("", advice)]
    return "\n".join(lines) + "\n"


def _opening(result: CheckResult, pen: Pen) -> str:
    """With the forecast, unless facts come between."""
    paint = {"fail": pen.red, "warn": pen.yellow, "pass": pen.green}[result.verdict]
    headline, change = pen.bold(paint(wording.headline(result))), wording.rating(result)
    if change is None or wording.has_facts(result):
        return f"{headline}; {wording.subject(result)}"
    if wording.is_quiet(result):
        return f"{headline}. {wording.level(change)} ({wording.counts(result)})"
    return f"{headline}. {_forecast(change, pen)}\n{pen.dim(wording.subject(result))}"


def _forecast(change: ChangeRisk, pen: Pen) -> str:
    level = wording.level(change)
    return (pen.bold(level) if change.level == "high" else level) + printable(wording.why(change))


def _section(title: str, most: int, entries: list[str], pen: Pen) -> list[str]:
    rest = len(entries) - most
    more = [pen.dim(f"  and {rest:,} more; --top N shows more")] if rest > 0 else []
    return ["", pen.bold(title), *entries[:most], *more] if entries else []


def _entry(mark: str, place: str, function: str | None, details: list[str], pen: Pen) -> str:
    heading = f"  {mark} {printable(place)}  {pen.bold(printable(function or ''))}".rstrip()
    return "\n      ".join([heading, *details])


def _problem(finding: Finding, pen: Pen, *, in_full: bool) -> str:
    details = [f"{printable(finding.message)}  {pen.dim(f'[{finding.rule}]')}"]
    if in_full:
        details += [pen.dim(printable(f"Why: {'; '.join(finding.reasons)}"))] if finding.reasons else []
        details += [printable(f"To do: {step}") for step in wording.to_do(finding)]
    mark = pen.red("!") if finding.status == "blocking" else pen.yellow("~")
    return _entry(mark, wording.span(finding.path, finding.line), finding.function, details, pen)


def _spot(number: int, spot: Spot, pen: Pen) -> str:
    place = wording.span(spot.path, spot.start_line, spot.end_line)
    return _entry(
        str(number), place, spot.function, [printable(wording.spot_reasons(spot))][: len(spot.reasons)], pen
    )


def _hints(hints: list[Hint], pen: Pen) -> list[str]:
    return [_hint(hint, advice, pen) for hint, advice in zip(hints, wording.advice(hints), strict=True)]


def _aside(hint: Hint, pen: Pen) -> str:
    return pen.dim(printable(f"  {wording.span(hint.path, hint.line)}  {hint.message}  [{hint.kind}]"))


def _hint(hint: Hint, advice: str | None, pen: Pen) -> str:
    if hint.claim:
        return "\n".join(f"  {line}" for line in finding_text(hint.claim, pen))
    details = [f"{printable(hint.message)}  {pen.dim(f'[{hint.kind}]')}"]
    if hint.before is not None and hint.after is not None:
        details += [
            pen.red(printable(f"- {hint.before.strip()}")),
            pen.green(printable(f"+ {hint.after.strip()}")),
        ]
    details += [pen.dim(f"To do: {advice}")] if advice else []
    return _entry(
        pen.yellow("*"), wording.span(hint.path, hint.line, hint.end_line), hint.function, details, pen
    )


def _accepted(finding: Finding) -> str:
    why = f"ignored: {finding.excuse}" if finding.excuse else "in the baseline"
    return printable(f"  = {finding.path}  {finding.function or finding.rule}  ({why})")
