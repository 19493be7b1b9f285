"""The block of a function in which fixes keep landing."""

from faultcast.code.history.views.activity import Activity
from faultcast.code.plan.ordering import FEWEST_LINES, in_function
from faultcast.code.results.plan import Step
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.risk.assessment import describe_fix
from faultcast.dates import DAY

_FEWEST_FIXES, _LONGEST_BLOCK = 3, 12
_LATELY, _LONG_AGO = 2 * 365 * DAY, 6 * 365 * DAY


def is_often_fixed(function: FunctionRisk) -> bool:
    return function.history.fixes >= _FEWEST_FIXES and not function.cell


def magnet_step(function: FunctionRisk, fixes: dict[int, list[int]], activity: Activity) -> Step | None:
    """`fixes` are those of the function's file, each with its lines."""
    times = activity.commits["time"]
    fixes = {fix: lines for fix, lines in fixes.items() if times[fix] > activity.now - _LONG_AGO}
    body = range(function.start_line + 1, function.end_line + 1)
    inside = {fix: own for fix, lines in fixes.items() if (own := [line for line in lines if line in body])}
    # A fix that rewrote much of the function points at no block.
    pointed = {fix: lines for fix, lines in inside.items() if len(lines) <= 2 * _LONGEST_BLOCK}
    starts = sorted({line for lines in pointed.values() for line in lines})
    blocks = (_fixes_from(start, pointed) for start in starts)
    held = max(blocks, key=lambda held: (len(held), -max(held.values()) + min(held.values())), default={})
    if len(held) < _FEWEST_FIXES or max(times[fix] for fix in held) < activity.now - _LATELY:
        return None
    last = min(function.end_line, max(*held.values(), min(held.values()) + FEWEST_LINES - 1))
    first = min(*held.values(), last - FEWEST_LINES + 1)
    landed = [describe_fix(activity, fix) for fix in sorted(held, key=lambda fix: (-times[fix], -fix))]
    message = (
        f"Look at lines {first}-{last}: {len(held)} fixes have landed there, the latest on {landed[0].date}. "
        "Find the cause that they share, and hold it with a test."
    )
    step = Step("fix-magnet", function.path, function.name, first, last, message, fixes=landed)
    return in_function(step, function, len(held) / len(inside))


def _fixes_from(start: int, fixes: dict[int, list[int]]) -> dict[int, int]:
    """Each fix with a line in the block that starts here, and its first such line."""
    block = range(start, start + _LONGEST_BLOCK)
    firsts = {fix: next((line for line in lines if line in block), 0) for fix, lines in fixes.items()}
    return {fix: line for fix, line in firsts.items() if line}
