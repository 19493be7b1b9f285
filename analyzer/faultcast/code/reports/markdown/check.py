"""A check as a pull-request report: what to act on in view, the rest folded away."""

import re

from faultcast.code.reports.check import wording
from faultcast.code.reports.check.reach import program_facts
from faultcast.code.reports.findings import finding_markdown
from faultcast.code.reports.markdown.escaping import code, prose, table
from faultcast.code.reports.markdown.parts import (
    ROWS,
    ROWS_IN_VIEW,
    closing,
    marked_risk,
    meaning,
    named,
    reasons,
    section,
)
from faultcast.code.reports.sources import HostingSite, ShownSources
from faultcast.code.results.check import ChangedFunction, CheckResult, Finding, Hint, Spot
from faultcast.output.terminal import percent, plural, printable

COMMENT_BYTES = 65_000
"""A GitHub comment holds 65,536 characters, of which the marker takes a few."""
_SIGNS = {"pass": "✅", "warn": "⚠️", "fail": "❌"}
_LONGEST_LINE = 200


def check_to_markdown(
    result: CheckResult, *, top: int | None = None, sources: ShownSources | None = None
) -> str:
    return fitted_report(result, sources.site() if sources else HostingSite(), top, COMMENT_BYTES)


def fitted_report(result: CheckResult, site: HostingSite, top: int | None, max_bytes: int) -> str:
    """Lists are shortened until the report fits, so that no table or tag is ever cut in half."""
    rows = ROWS if top is None else top
    while (
        len((text := _Report(result, site, rows).text()).encode("utf-8", "backslashreplace")) > max_bytes
        and rows
    ):
        rows //= 2
    return text


class _Report:
    def __init__(self, result: CheckResult, site: HostingSite, rows: int) -> None:
        self._result, self._site, self._rows = result, site, rows

    def text(self) -> str:
        result, rows = self._result, self._rows
        problems, hints = wording.problems(result), self._hints(wording.hints(result, "fact"))
        lines = self._opening()
        lines += section("Proven", self._hints(wording.hints(result, "proven")), rows)
        lines += section("Problems", [self._problem(*entry) for entry in enumerate(problems)], rows)
        lines += [line for advice in wording.how_to_accept(result) for line in ("", advice)]
        lines += section("Hints", hints, min(rows, ROWS_IN_VIEW))
        lines += [] if wording.is_quiet(result) else self._forecast()
        gains = [f"{code(name)} in {code(path)}: {gain}" for path, name, gain in wording.improvements(result)]
        lines += section("Better", gains, rows)
        for label, phrase in wording.facts(result):
            lines += ["", f"**{label}:** {prose(phrase)}."]
        accepted = dict.fromkeys(_accepted(finding) for finding in result.findings if not finding.is_open)
        lines += section("Accepted", list(accepted), rows)
        lines += closing(result.skipped, result.notices, rows)
        return "\n".join([*lines, *self._folded(hints[ROWS_IN_VIEW:])]) + "\n"

    def _opening(self) -> list[str]:
        result, change = self._result, wording.rating(self._result)
        heading = f"{_SIGNS[result.verdict]} Faultcast: {wording.headline(result).lower()}"
        if not wording.is_quiet(result):
            return [f"## {heading}"]
        return [f"**{heading}.** {wording.level(change) if change else _capital(wording.subject(result))}."]

    def _forecast(self) -> list[str]:
        """One line. The reasons for its places are below the fold."""
        if (change := wording.rating(self._result)) is None:
            return []
        places = [self._place(s.path, s.start_line, s.end_line, None) for s in wording.spots_of(change)]
        read = f" Read first: {', '.join(places)}." if places else ""
        return ["", f"**{wording.level(change)}**{prose(wording.why(change))}.{read}"]

    def _place(self, path: str, start: int, end: int | None, function: str | None) -> str:
        link = self._site.lines(self._result.head, path, start, end or start)
        return f"[{code(wording.span(path, start, end))}]({link})" + (
            f" in {code(function)}" if function else ""
        )

    def _problem(self, number: int, finding: Finding) -> str:
        place = self._place(finding.path, finding.line, None, finding.function)
        if number >= wording.PROBLEMS_IN_FULL:
            return f"{prose(finding.message)}: {place}."
        why = f" Why: {prose('; '.join(finding.reasons))}." if finding.reasons else ""
        steps = "".join(f"\n  - To do: {prose(step)}." for step in wording.to_do(finding))
        return f"**{prose(finding.message)}**: {place}.{why}{steps}"

    def _spot(self, spot: Spot) -> str:
        why = f": {prose(wording.spot_reasons(spot))}" if spot.reasons else ""
        return self._place(spot.path, spot.start_line, spot.end_line, spot.function) + why

    def _hints(self, hints: list[Hint]) -> list[str]:
        return list(map(self._hint, hints, wording.advice(hints)))

    def _hint(self, hint: Hint, advice: str | None) -> str:
        if hint.claim:
            place = self._place(hint.path, hint.line, None, hint.function)
            return "\n  ".join(finding_markdown(hint.claim, place)).rstrip()
        text = f"{self._place(hint.path, hint.line, hint.end_line, hint.function)}: {prose(hint.message)}"
        if hint.commit and (link := self._site.commit(hint.commit)):
            text += f" ([see the fix]({link}))"
        text += f". {prose(advice)}." if advice else ""
        if hint.before is not None and hint.after is not None:
            text += _diff(hint.before, hint.after)
        return text

    def _folded(self, hints: list[str]) -> list[str]:
        result, rows = self._result, self._rows
        lines = section("More hints", hints, rows)
        lines += section("Read first", list(map(self._spot, wording.spots_to_read(result))), rows)
        lines += section("Also", [self._hint(hint, None) for hint in wording.hints(result, "aside")], rows)
        if not (result.model or lines):
            return []
        for label, phrase in program_facts(result, "→") if wording.is_slight(result) else ():
            lines += ["", f"**{label}:** {prose(phrase)}."]
        if result.functions and rows:
            header = ("Function", "Before", "After", "Complexity", "Reasons")
            lines += ["", *table(header, map(_changed_row, result.functions[:rows]), right=(1, 2, 3))]
            if len(result.functions) > rows:
                lines += [
                    "",
                    f"Not listed: {plural(len(result.functions) - rows, 'function')} of lower risk.",
                ]
        held = " History is held as it was at the base." if result.history == "full" else ""
        lines += ["", f"<sub>{meaning(result)}{held}</sub>"] if result.model else []
        return [
            "",
            f"<details><summary>{_capital(wording.subject(result))}</summary>",
            *lines,
            "",
            "</details>",
        ]


def _capital(phrase: str) -> str:
    return phrase[0].upper() + phrase[1:]


def _diff(before: str, after: str) -> str:
    """A block within a list item. Bots read the raw text, so no `@` may touch a name."""
    old, new = (printable(line.strip()[:_LONGEST_LINE]).replace("@", "@\u2060") for line in (before, after))
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", old + " " + new)), default=0))
    return "".join(f"\n  {line}" for line in (f"{fence}diff", f"- {old}", f"+ {new}", fence))


def _accepted(finding: Finding) -> str:
    why = f"is ignored: {code(finding.excuse)}" if finding.excuse else "is in the baseline"
    return f"{code(finding.function or finding.rule)} in {code(finding.path)} {why}"


def _changed_row(function: ChangedFunction) -> tuple[str, ...]:
    before, complexity = function.before, str(function.metrics.cyclomatic)
    was = function.change if before is None or function.change == "extracted" else percent(before.risk)
    if before and function.change == "edited" and before.metrics.cyclomatic != function.metrics.cyclomatic:
        complexity = f"{before.metrics.cyclomatic} → {complexity}"
    return named(function, in_table=True), was, marked_risk(function), complexity, reasons(function)
