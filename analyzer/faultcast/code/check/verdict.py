"""From a review to the finished result."""

from faultcast.code.check.changes import rank_for_review
from faultcast.code.check.judging import Review
from faultcast.code.results.check import CheckResult, Finding, fingerprint
from faultcast.settings import CheckSettings

_STATUS_ORDER = ("blocking", "warning", "ignored", "baselined")


def conclude(review: Review, limits: CheckSettings, result: CheckResult, *, is_merge: bool) -> None:
    _list_functions(review, result, is_merge=is_merge)
    if result.reliability and limits.max_reliability_drop is not None:
        drop = result.reliability.before - result.reliability.after
        if drop > limits.max_reliability_drop:
            message = (
                f"Reliability fell by {drop:.2g}, more than the limit of {limits.max_reliability_drop:g}"
            )
            result.findings.append(_on_the_whole(result, message))
    if limits.fail_on_skipped:
        for item in result.skipped:
            mark, message = fingerprint("not-analysed", item.path), f"Not analysed: {item.reason}"
            result.findings.append(Finding("not-analysed", "blocking", item.path, None, 1, message, mark))
    for finding in result.findings:
        if limits.warn_only and finding.status == "blocking":
            finding.status = "warning"
    result.findings.sort(key=lambda finding: _STATUS_ORDER.index(finding.status))
    if result.open_findings:
        result.verdict = "fail" if result.findings[0].status == "blocking" else "warn"


def _list_functions(review: Review, result: CheckResult, *, is_merge: bool) -> None:
    ranked = sorted(review.findings, key=lambda pair: -pair[0].function.risk)
    result.findings = [finding for _, finding in ranked]
    cited = {change.place for change, _ in ranked}
    for change in review.changes:
        function, before = change.function, change.function.before
        if function.change != "unchanged" or change.place in cited:
            result.functions.append(function)
        elif before and (before.path, before.name) != (function.path, function.name) and not is_merge:
            result.moved += 1
    result.functions.sort(key=lambda function: -function.risk)
    result.removed.sort(key=lambda function: -function.risk)
    rank_for_review(result.functions)


def _on_the_whole(result: CheckResult, message: str) -> Finding:
    """Platforms want a place for every finding: the function whose risk rose most is the likeliest cause."""
    mark = fingerprint("max-reliability-drop", "")
    cause = max(result.functions, key=lambda f: f.risk - (f.before.risk if f.before else 0), default=None)
    path, name, line = (cause.path, cause.name, cause.start_line) if cause else (".", None, 1)
    return Finding("max-reliability-drop", "blocking", path, name, line, message, mark)
