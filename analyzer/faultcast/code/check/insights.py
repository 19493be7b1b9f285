"""What else is known about a change, beside the rules on its functions."""

from dataclasses import dataclass, field

from faultcast.code.check.change import Change
from faultcast.code.results.check import ChangeCoverage, ChangeRisk, Hint, Reach, ReliabilityChange
from faultcast.errors import FaultcastError


@dataclass
class Insights:
    risk: ChangeRisk | None = None
    hints: list[Hint] = field(default_factory=list)
    coverage: ChangeCoverage | None = None
    reliability: ReliabilityChange | None = None
    reached_from: list[Reach] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def gather_insights(change: Change, *, whole: bool) -> Insights:
    """Each source imports its own code, so that a hook pays only for those that it uses."""
    insights = Insights()
    if whole:
        _add_reliability(change, insights)
    return insights


def _add_reliability(change: Change, insights: Insights) -> None:
    from faultcast.code.check.reliability import reliability_change

    try:
        insights.reliability, insights.reached_from = reliability_change(change)
    except FaultcastError as error:
        # Such as an entry point that only one side has. The rules on functions stand without it.
        insights.notices.append(f"The change in reliability is left out. {error}")
