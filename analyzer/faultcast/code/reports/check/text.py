"""A check in a terminal: one line when all is well."""

from faultcast.code.reports.check import wording
from faultcast.code.reports.check.rules import FUNCTION_RULES
from faultcast.code.results.check import CheckResult, Finding, Hint, Spot
from faultcast.output.terminal import Pen, printable

_SHOWN = 5
_FINDINGS_SHOWN = 20
_QUOTED_WIDTH = 100


def to_text(result: CheckResult, *, top: int | None = None, colour: bool = False) -> str:
    """The changed functions are listed only with `top`."""
    pen = Pen(colour)
    problems, in_full = wording.problems(result), top or wording.PROBLEMS_IN_FULL
    gains = [f"  + {path}  {name}: {gain}" for path, name, gain in wording.improvements(result)]
    accepted = dict.fromkeys(_accepted(finding) for finding in result.findings if not finding.is_open)
    skipped = [printable(f"  ? {item.path}: {item.reason}") for item in result.skipped]
    functions = [
        f"  {wording.risk_change(f, '->'):>11}  {printable(f'{f.path}:{f.start_line}  {f.name}')}"
        for f in (result.functions if top else ())
    ]
    sections = (
        (
            "Problems",
            top or _FINDINGS_SHOWN,
            [_problem(finding, pen, in_full=n < in_full) for n, finding in enumerate(problems)],
        ),
        (
            "Read first",
            _SHOWN,
            [_spot(result, *entry, pen) for entry in enumerate(wording.spots_to_read(result), 1)],
        ),
        ("Hints", top or _SHOWN, [_hint(hint, pen) for hint in wording.hints(result)]),
        ("Better", top or _SHOWN, [pen.green(printable(gain)) for gain in gains]),
        ("Accepted", top or _SHOWN, [pen.dim(line) for line in accepted]),
        ("Not analysed", top or _FINDINGS_SHOWN, skipped),
        ("Changed functions", top or _SHOWN, functions),
    )
    lines = [_opening(result, pen), *(line for entry in sections for line in _section(*entry, pen))]
    if facts := wording.facts(result, "->"):
        lines += ["", *(f"{pen.bold(label)}: {printable(phrase)}" for label, phrase in facts)]
    if any(finding.rule in FUNCTION_RULES for finding in problems):
        meaning = printable(f"A function's risk is the chance that {result.risk_means}.")
        lines += ["", pen.dim(meaning)]
    lines += wording.how_to_accept(result)
    return "\n".join(lines) + "\n"


def _opening(result: CheckResult, pen: Pen) -> str:
    paint = {"fail": pen.red, "warn": pen.yellow, "pass": pen.green}[result.verdict]
    headline, subject, change = (
        pen.bold(paint(wording.headline(result))),
        wording.subject(result),
        wording.rating(result),
    )
    if change is None:
        return f"{headline}; {subject}"
    level = wording.level(change)
    if wording.is_quiet(result):
        return f"{headline}. {level}; nothing to review ({wording.counts(result)})"
    because = (
        [printable(f"Why: {'; '.join(change.reasons)}")]
        if wording.spots_to_read(result) and change.reasons
        else []
    )
    opening = f"{headline}. {pen.bold(level) if change.level == 'high' else level}"
    return "\n".join([opening, *because, pen.dim(subject)])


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


def _spot(result: CheckResult, number: int, spot: Spot, pen: Pen) -> str:
    details = [printable(wording.spot_reasons(spot))] if spot.reasons else []
    for _, line in wording.excerpt(result, spot)[:1]:
        if any(f"`{line.strip(' {}:;')}`" in reason for reason in spot.reasons):
            continue
        details.append(pen.dim(printable(f"| {line[:_QUOTED_WIDTH]}{' ...' * (len(line) > _QUOTED_WIDTH)}")))
    place = wording.span(spot.path, spot.start_line, spot.end_line)
    return _entry(str(number), place, spot.function, details, pen)


def _hint(hint: Hint, pen: Pen) -> str:
    details = [f"{printable(hint.message)}  {pen.dim(f'[{hint.kind}]')}"]
    if hint.before is not None and hint.after is not None:
        details += [
            pen.red(printable(f"- {hint.before.strip()}")),
            pen.green(printable(f"+ {hint.after.strip()}")),
        ]
    return _entry(
        pen.yellow("*"), wording.span(hint.path, hint.line, hint.end_line), hint.function, details, pen
    )


def _accepted(finding: Finding) -> str:
    why = f"ignored: {finding.excuse}" if finding.excuse else "in the baseline"
    return printable(f"  = {finding.path}  {finding.function or finding.rule}  ({why})")
