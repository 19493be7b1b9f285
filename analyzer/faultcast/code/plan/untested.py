"""Risky lines that no test runs."""

from faultcast.code.plan.ordering import FEWEST_LINES, in_function
from faultcast.code.results.coverage import FunctionCoverage
from faultcast.code.results.plan import Step
from faultcast.code.results.scan import FunctionRisk

_RUNS_NAMED = 5


def untested_step(function: FunctionRisk, gap: FunctionCoverage) -> Step | None:
    if sum(last - first + 1 for first, last in gap.untested) < FEWEST_LINES:
        return None
    # A step names one stretch, and all of it is untested.
    first, last = max(gap.untested, key=lambda run: run[1] - run[0])
    if last - first < 2:
        return None
    others = [_span(*run) for run in gap.untested if run != (first, last)]
    also = f" Also untested: {', '.join(others[:_RUNS_NAMED])}{' and more' * (len(others) > _RUNS_NAMED)}."
    message = f"Test lines {first}-{last}: no test runs them." + also * bool(others)
    step = Step("test", function.path, function.name, first, last, message)
    return in_function(step, function, 1 - gap.covered / gap.lines)


def _span(first: int, last: int) -> str:
    return f"{first}-{last}" if last > first else str(first)
