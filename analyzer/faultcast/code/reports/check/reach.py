"""The change within the whole program, in a line or two."""

from collections.abc import Container

from faultcast.code.results.check import CheckResult, Reach
from faultcast.output.terminal import percent, plural

_ENTRIES = 2
_STEPS = 5


def program_facts(result: CheckResult, arrow: str) -> list[tuple[str, str]]:
    """Labels and phrases. A change in reliability that is too small to mean anything is left out."""
    facts, change = [], result.reliability
    if result.reached_from:
        facts.append(("Reached from", _entries(result)))
    certain = (reach for reach in result.reached_from if reach.certain)
    if indirect := next((reach for reach in certain if len(reach.call_path) > 1), None):
        facts.append(("Call path", _call_path(indirect, arrow)))
    if change and change.share_of_run == 0 and not result.reached_from:
        facts.append(("Reached from", "no entry point, as far as the code shows"))
    if change and change.matters and change.failures_change is not None:
        facts.append(("Reliability", f"a run's expected failures {_by(change.failures_change)}"))
    return facts


def _entries(result: CheckResult) -> str:
    """Only those with a certain way are named."""
    change, first = result.reliability, [reach for reach in result.reached_from[:_ENTRIES] if reach.certain]
    names = [reach.function for reach in result.reached_from]
    common = {"main", *(name for name in names if names.count(name) > 1)}
    text = ", ".join(f"`{_name(reach.call_path[0], common)}`" for reach in first)
    more = (change.entry_points_reaching if change else len(result.reached_from)) - len(first)
    of_all = f" of {change.entry_points:,} entry points" if change else ""
    if not first:
        count = f"{more:,}{of_all}" if change and change.entry_points > 1 else plural(more, "entry point")
        text = f"perhaps {count}, through calls that the code does not settle"
    elif more > 0:
        text += f" and {more:,} more{of_all}"
    if not change or change.share_of_run is None:
        return text
    share = "all" if change.share_of_run == 1 else f"an estimated {percent(max(change.share_of_run, 1e-9))}"
    return f"{text}; {share} of a run's calls go through the change"


def _call_path(reach: Reach, arrow: str) -> str:
    steps = [f"`{_name(step)}`" for step in reach.call_path]
    if len(steps) > _STEPS:
        steps[1 : 2 - _STEPS] = [f"({len(steps) + 1 - _STEPS} more)"]
    return f" {arrow} ".join(steps)


def _name(step: str, common: Container[str] = ()) -> str:
    """Top-level code goes by its file, and a `common` name needs its file too."""
    path, _, name = step.partition("::")
    return path if name == "<module>" else step if name in common else name


def _by(relative: float) -> str:
    if relative >= 1:
        return f"are {1 + relative:,.1f} times what they were"
    return f"{'rise' if relative > 0 else 'fall'} by {percent(abs(relative))}"
