"""A check as a pull-request report."""

from faultcast.code.reports.check import wording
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
from faultcast.code.results.check import ChangedFunction, CheckResult, Finding
from faultcast.output.terminal import percent, plural

COMMENT_BYTES = 65_000
"""A GitHub comment holds 65,536 characters, of which the marker takes a few."""
_SIGNS = {"pass": "✅", "warn": "⚠️", "fail": "❌"}


def check_to_markdown(result: CheckResult, *, top: int | None = None, max_bytes: int = COMMENT_BYTES) -> str:
    """Lists are shortened until the report fits, so that no table or tag is ever cut in half."""
    rows = ROWS if top is None else top
    while len((text := _check(result, rows)).encode("utf-8", "backslashreplace")) > max_bytes and rows:
        rows //= 2
    return text


def _check(result: CheckResult, rows: int) -> str:
    subject = wording.subject(result)
    lines = [f"## {_SIGNS[result.verdict]} Faultcast: {wording.headline(result).lower()}", ""]
    lines.append(f"{subject[0].upper()}{subject[1:]}.")
    problems = [finding for finding in result.open_findings if finding.rule != "not-analysed"]
    lines += section("Problems", [_problem(finding) for finding in problems], rows)
    if any(finding.rule != "max-reliability-drop" for finding in problems):
        lines += ["", wording.HOW_TO_PASS]
    first = wording.review_first(result)
    lines += section(
        "Review first", [f"{named(f)}: risk {percent(f.risk)}; {reasons(f)}" for f in first], rows
    )
    gains = [f"{code(name)} in {code(path)}: {gain}" for path, name, gain in wording.improvements(result)]
    lines += section("Better", gains, rows)
    lines += _changed_functions(result.functions, rows)
    if result.reliability:
        lines += ["", f"**Reliability:** {wording.reliability_change(result.reliability)}."]
    accepted = dict.fromkeys(_accepted(finding) for finding in result.findings if not finding.is_open)
    lines += section("Accepted", list(accepted), rows)
    lines += closing(result.skipped, result.notices, rows)
    if result.model:
        held = " History is held as it was at the base." if result.history == "full" else ""
        lines += ["", f"<sub>{meaning(result)}{held}</sub>"]
    return "\n".join(lines) + "\n"


def _problem(finding: Finding) -> str:
    place = code(f"{finding.path}:{finding.line}")
    where = f"{code(finding.function)} at {place}" if finding.function else place
    why = f" Why: {prose('; '.join(finding.reasons))}." if finding.reasons else ""
    return f"**{prose(finding.message)}**: {where}.{why}"


def _accepted(finding: Finding) -> str:
    why = f"is ignored: {code(finding.excuse)}" if finding.excuse else "is in the baseline"
    return f"{code(finding.function or '')} in {code(finding.path)} {why}"


def _changed_functions(functions: list[ChangedFunction], rows: int) -> list[str]:
    if not functions or not rows:
        return []
    header = ("Function", "Before", "After", "Complexity", "Reasons")
    cells = [_changed_row(function) for function in functions[:rows]]
    lines = ["", "### Changed functions", "", *table(header, cells[:ROWS_IN_VIEW], right=(1, 2, 3))]
    if rest := cells[ROWS_IN_VIEW:]:
        lines += ["", f"<details><summary>{len(rest)} more</summary>", ""]
        lines += [*table(header, rest, right=(1, 2, 3)), "", "</details>"]
    if len(functions) > rows:
        lines += ["", f"Not listed: {plural(len(functions) - rows, 'function')} of lower risk."]
    return lines


def _changed_row(function: ChangedFunction) -> tuple[str, ...]:
    before, complexity = function.before, str(function.metrics.cyclomatic)
    was = function.change if before is None or function.change == "extracted" else percent(before.risk)
    if before and function.change == "edited" and before.metrics.cyclomatic != function.metrics.cyclomatic:
        complexity = f"{before.metrics.cyclomatic} → {complexity}"
    return named(function, in_table=True), was, marked_risk(function), complexity, reasons(function)
