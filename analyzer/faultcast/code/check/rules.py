"""What counts as worse, and as better."""

from collections.abc import Iterator

from faultcast.code.results.check import ChangedFunction, Earlier, Rule
from faultcast.code.source.units import Metrics
from faultcast.settings import CheckSettings

SMALL_EDIT_DECISIONS = 4
SMALL_EDIT_TOKENS = 80
"""An edit that adds no more than this cannot fail for its risk: two guards of two conditions each."""
LARGE_EDIT_DECISIONS = 10
LARGE_EDIT_TOKENS = 400
"""An edit that adds this much would make a function of its own."""
TANGLED_DECISIONS = 50
"""A function of this complexity may not grow by a large edit, however quiet its history."""


def odds_ratio(before: float, after: float) -> float:
    """Odds, since a probability near 1 has no room to rise by a share of itself."""
    return _odds(after) / _odds(before)


def _odds(chance: float) -> float:
    chance = min(max(chance, 1e-6), 1 - 1e-6)
    return chance / (1 - chance)


def outgrew(before: Metrics, after: Metrics) -> bool:
    """Tokens rather than lines, so that a formatter changes nothing."""
    return (
        after.cyclomatic - before.cyclomatic > SMALL_EDIT_DECISIONS
        or after.halstead_length - before.halstead_length > SMALL_EDIT_TOKENS
    )


def is_improvement(before: Earlier, risk: float, metrics: Metrics, threshold: float, margin: float) -> bool:
    was = before.metrics
    simpler = (metrics.cyclomatic, metrics.halstead_length) < (was.cyclomatic, was.halstead_length)
    fell = odds_ratio(risk, before.risk) > 1 + margin or risk <= threshold < before.risk
    return simpler and fell and before.risk > threshold / 2


def broken_rules(
    function: ChangedFunction, threshold: float, limits: CheckSettings, *, absolute: bool = False
) -> Iterator[tuple[Rule, str]]:
    """With `absolute`, the function is held to the rules as if it were new."""
    before = None if absolute else function.before
    risk, complexity = function.risk, function.metrics.cyclomatic
    grew = before is None or (outgrew(before.metrics, function.metrics) and risk > before.risk)
    if function.flagged and before is None:
        what = "Risk" if absolute else "New function with risk"
        yield "flagged", f"{what} {above(risk, threshold, 'the threshold')}"
    elif function.flagged and before and grew and odds_ratio(before.risk, risk) > 1 + limits.margin:
        earlier, later = apart(before.risk, risk)
        yield "risk-rose", f"Risk rose from {earlier} to {later}"
    elif before and (function.flagged or complexity >= TANGLED_DECISIONS):
        yield from _growth(before.metrics, function.metrics)
    if limits.max_risk is not None and risk > limits.max_risk and (grew or _crossed(before, limits.max_risk)):
        yield "max-risk", f"Risk {above(risk, limits.max_risk, 'the limit')}"
    most, was = limits.max_complexity, before.metrics.cyclomatic if before else 0
    if most is not None and complexity > max(most, was):
        rise = f"rose from {was} to {complexity}" if before else str(complexity)
        yield "max-complexity", f"Complexity {rise}, above the limit of {most}"


def _growth(before: Metrics, after: Metrics) -> Iterator[tuple[Rule, str]]:
    """The models level off, so the risk of the worst code hardly moves however much it grows."""
    if after.cyclomatic - before.cyclomatic >= LARGE_EDIT_DECISIONS:
        yield "grew", f"Complexity rose from {before.cyclomatic} to {after.cyclomatic}"
    elif after.halstead_length - before.halstead_length >= LARGE_EDIT_TOKENS:
        yield "grew", f"Size rose from {before.halstead_length:,} to {after.halstead_length:,} tokens"


def _crossed(before: Earlier | None, limit: float) -> bool:
    return before is not None and before.risk <= limit


def above(risk: float, limit: float, name: str) -> str:
    low, high = apart(limit, risk)
    return f"{high}, above {name} of {low}"


def apart(low: float, high: float) -> tuple[str, str]:
    """Two percentages, with as many digits as it takes to tell them apart."""
    digits = next((n for n in range(4) if f"{low:.{n}%}" != f"{high:.{n}%}" != f"{1:.{n}%}"), 4)
    return f"{low:.{digits}%}", f"{high:.{digits}%}"
