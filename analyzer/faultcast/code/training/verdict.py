"""What a backtest comes to: a verdict on the ranking, and one on the number of fixes it foretold."""

import math

from faultcast.code.project.files import Project
from faultcast.code.results.training import Estimate, Outcome

_FAIR_RATIO, _FAR_RATIO = 1.25, 2
_FEWEST_TO_JUDGE = 10


def name_of(project: Project) -> str:
    folder = project.root.parent if project.root.name == ".git" else project.root
    return folder.name.removesuffix(".git")


def outcome_of(gain: Estimate) -> Outcome:
    """A difference counts only if its interval leaves out zero."""
    return "won" if gain.low > 0 else "lost" if gain.high < 0 else "tied"


def opening(outcome: Outcome, rival: str, repository: str) -> str:
    verb = {"won": "beat", "lost": "lost to"}.get(outcome, "did not clearly beat")
    return f"In {repository}, Faultcast {verb} ranking by {rival}"


def forecast(predicted: float, actual: int, things: str) -> str:
    were = "was" if actual == 1 else "were"
    return (
        f"It predicted fixes to {predicted:,.0f} {things}, and {actual:,} {were} fixed: "
        f"{judgement(predicted, actual)}."
    )


def judgement(predicted: float, actual: int) -> str:
    """A gap that chance explains, or one of less than a quarter, is about right."""
    ratio = predicted / actual if actual else math.inf
    if abs(predicted - actual) <= 2 * math.sqrt(predicted + 1) or 1 / _FAIR_RATIO <= ratio <= _FAIR_RATIO:
        is_enough = max(predicted, actual) >= _FEWEST_TO_JUDGE
        return "the risks were about right" if is_enough else "too few to judge the risks"
    far = "far " if max(predicted, actual) >= _FAR_RATIO * min(predicted, actual) else ""
    return f"the risks were {far}too {'high' if ratio > 1 else 'low'} for this repository"
