"""The one place where a check's result is put together, with what it says about itself."""

from collections.abc import Iterator
from typing import Any

from faultcast.code.check.comparison import Comparison
from faultcast.code.check.findings import Cited, comment_mistakes, not_analysed
from faultcast.code.check.insights import Insights
from faultcast.code.check.limits import broken_limits
from faultcast.code.check.pairs import FunctionPair, rank_for_review
from faultcast.code.check.scored import ScoredChange
from faultcast.code.check.sides import Sides
from faultcast.code.check.state import WholeState
from faultcast.code.history.git.staging import has_uncommitted_edits
from faultcast.code.results.check import ChangedFunction, CheckResult, Finding, Verdict
from faultcast.settings import SETTINGS_FILES, settings_differ
from faultcast.version import SCHEMA

_STATUS_ORDER = ("blocking", "warning", "ignored", "baselined")


def build_result(
    comparison: Comparison,
    sides: Sides,
    change: ScoredChange | None,
    cited: list[Cited],
    insights: Insights,
    state: WholeState,
    notices: list[str],
) -> CheckResult:
    """`change` is None where no product code changed."""
    functions, moved = _functions(change.pairs if change else [], cited)
    skipped = not_analysed(sides, change.paths if change else [])
    findings = [finding for _, finding in sorted(cited, key=lambda entry: -entry.pair.function.risk)]
    findings += broken_limits(sides, insights, functions, skipped)
    findings = _in_order(findings, sides)
    return CheckResult(
        SCHEMA,
        _verdict(findings),
        comparison.compared,
        comparison.bases[0],
        comparison.head,
        findings=findings,
        functions=functions,
        moved=moved if len(comparison.bases) == 1 else 0,
        reliability=insights.reliability,
        skipped=skipped,
        notices=[
            *notices,
            *_uncommitted_rules(sides, comparison),
            *(_scoring_notices(change) if change else ()),
            *insights.notices,
        ],
        change=insights.risk,
        hints=insights.hints,
        coverage=insights.coverage,
        reached_from=insights.reached_from,
        excerpts=insights.excerpts,
        left_out=sides.left_out(),
        standing=state.standing,
        main_line=state.main_line,
        **(_scoring(change) if change else {}),
    )


def opening_notices(sides: Sides, comparison: Comparison, *, own_branch: bool) -> list[str]:
    notices = [comparison.notice] if comparison.notice else []
    if sides.fetched:
        notices.append("This partial clone lacked versions of the changed files, so git downloaded them.")
    if own_branch and comparison.head and has_uncommitted_edits(sides.repository):
        notices.append("Edits that are not committed were left out. Add --work-tree to include them.")
    # A branch is checked under its own settings, so its reviewers must hear when it changes them.
    edited = sorted({*sides.edited_settings, *(sides.touched & {sides.project.settings.check.baseline})})
    if comparison.head and edited:
        notices.append(f"This change edits the check's own rules: {', '.join(edited)}.")
    return notices


def _uncommitted_rules(sides: Sides, comparison: Comparison) -> Iterator[str]:
    """Of the files that decided the result, those that another clone would not have as this one has."""
    if comparison.compared not in ("commit", "staged"):
        return
    project, differing = sides.project, []
    for path, used in sorted(project.rule_files.items()):
        if path.endswith(".rs"):  # Asked only whether it declares a module as a test.
            continue
        if comparison.head:
            other = project.read(path) if comparison.head == project.revision else used
        else:
            other = sides.read_changed(path) if path in sides.touched else used and sides.read_base(path)
        if (used or b"").splitlines() != (other or b"").splitlines() and (
            not path.endswith(SETTINGS_FILES) or settings_differ(path, used, other)
        ):
            differing.append(path)
    if differing and comparison.head:
        yield f"A commit is held to the rules that it has. Commit {', '.join(differing)} for it to count."
    elif differing:
        yield f"This check used {', '.join(differing)} as it is on disk. CI will use what you commit."


def _scoring(change: ScoredChange) -> dict[str, Any]:
    model = change.scorer.choice.model
    return {
        "files": len(change.paths),
        "removed": sorted(change.removed, key=lambda function: -function.risk),
        "history": change.scorer.depth,
        "model": model.name,
        "threshold": change.threshold,
        "risk_means": model.means,
    }


def _scoring_notices(change: ScoredChange) -> list[str]:
    of_history = change.scorer.notices if change.sides.base else []
    return [
        *of_history,
        *change.sides.project.subprojects.notices(),
        *comment_mistakes(change.sides, change.checked),
    ]


def _functions(pairs: list[FunctionPair], cited: list[Cited]) -> tuple[list[ChangedFunction], int]:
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
