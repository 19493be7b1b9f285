"""The optional limits on a change as a whole."""

from collections.abc import Iterator

from faultcast.code.check.findings import unread_finding
from faultcast.code.check.insights import Insights
from faultcast.code.check.rules import above, apart
from faultcast.code.check.sides import Sides
from faultcast.code.hints.kind import kinds
from faultcast.code.results.check import (
    ChangeCoverage,
    ChangedFunction,
    Finding,
    Rule,
    fingerprint,
    hint_fingerprints,
)
from faultcast.code.source.units import Skipped
from faultcast.output.terminal import first_few, plural


def broken_limits(
    sides: Sides, insights: Insights, functions: list[ChangedFunction], skipped: list[Skipped]
) -> Iterator[Finding]:
    """Platforms want a place for every finding, so each points at its likeliest cause."""
    limits = sides.project.settings.check
    if insights.reliability and limits.max_reliability_drop is not None:
        drop = insights.reliability.before - insights.reliability.after
        if drop > limits.max_reliability_drop:
            yield _reliability_fell(drop, limits.max_reliability_drop, functions)
    if (risk := insights.risk) and limits.max_change_risk is not None and risk.risk > limits.max_change_risk:
        message = f"The change has risk {above(risk.risk, limits.max_change_risk, 'the limit')}"
        path, line = (risk.spots[0].path, risk.spots[0].start_line) if risk.spots else (".", 1)
        yield _on_the_whole("max-change-risk", message, path, line, risk.reasons)
    if limits.min_coverage is not None:
        yield from _too_little_coverage(insights, limits.min_coverage)
    yield from _hint_findings(sides, insights)
    yield from (unread_finding(item) for item in skipped if sides.limits(item.path).fail_on_skipped)


def _on_the_whole(rule: Rule, message: str, path: str, line: int, reasons: list[str]) -> Finding:
    return Finding(rule, "blocking", path, None, line, message, fingerprint(rule, ""), reasons)


def _reliability_fell(drop: float, limit: float, functions: list[ChangedFunction]) -> Finding:
    message = f"Reliability fell by {drop:.2g}, more than the limit of {limit:g}"
    mark = fingerprint("max-reliability-drop", "")
    cause = max(functions, key=lambda f: f.risk - (f.before.risk if f.before else 0), default=None)
    path, name, line = (cause.path, cause.name, cause.start_line) if cause else (".", None, 1)
    return Finding("max-reliability-drop", "blocking", path, name, line, message, mark)


def _too_little_coverage(insights: Insights, limit: float) -> Iterator[Finding]:
    coverage = insights.coverage
    if coverage and coverage.lines and (share := coverage.covered / coverage.lines) < limit:
        low, high = apart(share, limit)
        message = f"Tests run {low} of the changed lines, below the limit of {high}"
        place = next(((h.path, h.line) for h in insights.hints if h.kind == "untested"), (".", 1))
        yield _on_the_whole("min-coverage", message, *place, [])
    elif coverage and coverage.unreported:
        yield _without_a_report(coverage, limit)
    elif coverage and coverage.stale:
        message = "The limit on coverage could not be applied to this file: its report is stale"
        finding = _on_the_whole("min-coverage", message, coverage.stale[0], 1, [])
        finding.status = "warning"
        yield finding


def _without_a_report(coverage: ChangeCoverage, limit: float) -> Finding:
    """Such lines are not known to be untested, but the limit is met only if it holds without them."""
    paths = sorted(coverage.unreported, key=lambda path: -coverage.unreported[path])
    unknown = sum(coverage.unreported.values())
    message = f"No coverage report measures {plural(unknown, 'changed line')} in {first_few(paths, 3)}"
    finding = _on_the_whole("min-coverage", message, paths[0], 1, [])
    if (share := coverage.covered / (coverage.lines + unknown)) < limit:
        low, high = apart(share, limit)
        finding.message += f", so tests are known to run {low} of the change, below the limit of {high}"
    else:
        finding.status = "warning"
    finding.reasons = ["other code of that language is measured, so this needs a report too, or `exclude`"]
    return finding


def _hint_findings(sides: Sides, insights: Insights) -> Iterator[Finding]:
    """The hints that a limit forbids, and those that were accepted."""
    marks = hint_fingerprints([*insights.hints, *(hint for hint, _ in insights.accepted)])
    for (hint, excuse), mark in zip(
        [*((h, None) for h in insights.hints), *insights.accepted], marks, strict=True
    ):
        if excuse or (hint.kind in sides.limits(hint.path).fail_on and kinds()[hint.kind].can_block):
            place = hint.path, hint.function, hint.line
            yield Finding(
                hint.kind, "ignored" if excuse else "blocking", *place, hint.message, mark, [], excuse
            )
