"""Which of many steps make the plan, and in what order."""

from collections import Counter
from collections.abc import Iterable

from faultcast.code.results.plan import Step
from faultcast.code.results.scan import FunctionRisk

FEWEST_LINES = 4
_EFFORT_TO_START = 20
"""Any step costs about as much as reading this many lines, which keeps trivia out of a plan."""
_MOVES, _QUICKER_TO_MOVE = ("extract", "flatten"), 4
"""Moving lines is quicker than studying or testing them."""
_MOST_IN_A_FILE = 3


def weighed(step: Step, expected_fixes: float, lines: int) -> Step:
    step.expected_fixes, step.effort = round(expected_fixes, 3), _EFFORT_TO_START + lines
    return step


def in_function(step: Step, function: FunctionRisk, share: float = 1.0) -> Step:
    """A step that concerns this share of the function's risk."""
    step.reasons = function.reasons
    lines = step.end_line - step.start_line + 1
    return weighed(step, function.risk * share, lines // _QUICKER_TO_MOVE if step.kind in _MOVES else lines)


def best_steps(steps: Iterable[Step], top: int) -> list[Step]:
    """One step for a function. After the crashes each kind gets a turn, and no file takes over."""
    candidates = ranked(steps)
    chosen = {(step.path, step.function): step for step in candidates[:top] if step.crashes}
    kinds, files = Counter[str](), Counter[str]()
    for most_of_kind, most_in_file in ((top // 5, _MOST_IN_A_FILE), (top, _MOST_IN_A_FILE), (top, top)):
        for step in candidates:
            is_wanted = kinds[step.kind] < most_of_kind and files[step.path] < most_in_file
            if len(chosen) < top and is_wanted and (step.path, step.function) not in chosen:
                chosen[step.path, step.function] = step
                kinds[step.kind] += 1
                files[step.path] += 1
    return ranked(chosen.values())


def ranked(steps: Iterable[Step]) -> list[Step]:
    """What has really failed comes first, then most expected fixes for the effort."""
    return sorted(
        steps,
        key=lambda step: (-step.crashes, -step.expected_fixes / step.effort, step.path, step.start_line),
    )
