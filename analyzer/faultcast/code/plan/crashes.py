"""Code in which real runs have crashed."""

from faultcast.code.plan.ordering import in_function, weighed
from faultcast.code.results.crashes import CrashedFunction
from faultcast.code.results.plan import Step
from faultcast.code.results.scan import FunctionRisk


def crash_step(crashed: CrashedFunction, function: FunctionRisk | None) -> Step:
    """`function` is None for a file's top-level code."""
    subject = "It" if function else "Its top-level code"
    message = (
        f"{subject} {crashed.sentence()}. If that is not fixed yet, write a test that crashes so, and fix it."
    )
    step = Step("crash", crashed.path, None, crashed.line, crashed.line, message, crashes=crashed.count)
    if function is None:
        return weighed(step, 0, 0)
    step.function, step.end_line = function.name, function.end_line
    return in_function(step, function)
