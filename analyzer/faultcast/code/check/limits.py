"""The optional limits on a change as a whole."""

from collections.abc import Iterator

from faultcast.code.check.insights import Insights
from faultcast.code.results.check import ChangedFunction, Finding, fingerprint
from faultcast.code.source.units import Skipped
from faultcast.settings import CheckSettings


def broken_limits(
    limits: CheckSettings, insights: Insights, functions: list[ChangedFunction], skipped: list[Skipped]
) -> Iterator[Finding]:
    if insights.reliability and limits.max_reliability_drop is not None:
        drop = insights.reliability.before - insights.reliability.after
        if drop > limits.max_reliability_drop:
            yield _reliability_fell(drop, limits.max_reliability_drop, functions)
    for item in skipped if limits.fail_on_skipped else ():
        mark, message = fingerprint("not-analysed", item.path), f"Not analysed: {item.reason}"
        yield Finding("not-analysed", "blocking", item.path, None, 1, message, mark)


def _reliability_fell(drop: float, limit: float, functions: list[ChangedFunction]) -> Finding:
    """Platforms want a place for every finding: the function whose risk rose most is the likeliest cause."""
    message = f"Reliability fell by {drop:.2g}, more than the limit of {limit:g}"
    mark = fingerprint("max-reliability-drop", "")
    cause = max(functions, key=lambda f: f.risk - (f.before.risk if f.before else 0), default=None)
    path, name, line = (cause.path, cause.name, cause.start_line) if cause else (".", None, 1)
    return Finding("max-reliability-drop", "blocking", path, name, line, message, mark)
