"""The one place where a check's result is put together."""

from faultcast.code.check.change import Change
from faultcast.code.check.comparison import Comparison
from faultcast.code.check.findings import Cited, comment_mistakes, not_analysed
from faultcast.code.check.insights import Insights
from faultcast.code.check.limits import broken_limits
from faultcast.code.check.pairs import Pair, rank_for_review
from faultcast.code.check.sides import Sides
from faultcast.code.check.state import State
from faultcast.code.results.check import ChangedFunction, CheckResult, Finding, Verdict
from faultcast.version import SCHEMA

_STATUS_ORDER = ("blocking", "warning", "ignored", "baselined")


def build_result(
    comparison: Comparison,
    sides: Sides,
    change: Change | None,
    cited: list[Cited],
    insights: Insights,
    state: State,
    notices: list[str],
) -> CheckResult:
    """`change` is None where no product code changed."""
    compared = comparison.compared, comparison.bases[0], comparison.head
    if change is None:
        return CheckResult(
            SCHEMA, "pass", *compared, notices=notices, left_out=sides.left_out(), **state._asdict()
        )
    scorer = change.scorer
    functions, moved = _functions(change.pairs, cited)
    skipped = not_analysed(sides, change.paths)
    findings = [finding for _, finding in sorted(cited, key=lambda entry: -entry.pair.function.risk)]
    findings = _in_order([*findings, *broken_limits(change, insights, functions, skipped)], sides)
    return CheckResult(
        SCHEMA,
        _verdict(findings),
        *compared,
        files=len(change.paths),
        findings=findings,
        functions=functions,
        removed=sorted(change.removed, key=lambda function: -function.risk),
        moved=moved if len(comparison.bases) == 1 else 0,
        reliability=insights.reliability,
        skipped=skipped,
        history=scorer.depth,
        model=scorer.choice.model.name,
        threshold=change.threshold,
        risk_means=scorer.choice.model.means,
        notices=[
            *notices,
            *(scorer.notices if sides.base else ()),
            *insights.notices,
            *sides.project.subprojects.notices(),
            *comment_mistakes(sides, change.checked),
        ],
        change=insights.risk,
        hints=insights.hints,
        coverage=insights.coverage,
        reached_from=insights.reached_from,
        left_out=sides.left_out(),
        **state._asdict(),
    )


def _functions(pairs: list[Pair], cited: list[Cited]) -> tuple[list[ChangedFunction], int]:
    """Those to list, riskiest first, and how many others were only moved or renamed."""
    places = {pair.place for pair, _ in cited}
    listed, moved = [], 0
    for place, _, function in pairs:
        if function.change != "unchanged" or place in places:
            listed.append(function)
        elif function.before:
            moved += (function.before.path, function.before.name) != (function.path, function.name)
    listed.sort(key=lambda function: -function.risk)
    rank_for_review(listed)
    return listed, moved


def _in_order(findings: list[Finding], sides: Sides) -> list[Finding]:
    for finding in findings:
        if sides.limits(finding.path).warn_only and finding.status == "blocking":
            finding.status = "warning"
    return sorted(findings, key=lambda finding: _STATUS_ORDER.index(finding.status))


def _verdict(findings: list[Finding]) -> Verdict:
    statuses = {finding.status for finding in findings}
    return "fail" if "blocking" in statuses else "warn" if "warning" in statuses else "pass"
