"""A solved fault tree or study. Field names are the JSON keys."""

import msgspec

from faultcast.systems.tree.model import FaultTree


class CutSet(msgspec.Struct, gc=False):
    members: list[str]
    probability: list[float]
    """That all its members have failed, at each time."""


class Importance(msgspec.Struct, gc=False):
    """Of one event or block, at the latest time asked for. None stands for infinity."""

    name: str
    probability: float
    birnbaum: float
    """How much likelier the system is to have failed with it than without it."""
    criticality: float
    """The share of the system's chance of failure that would go if it never happened."""
    achievement_worth: float | None
    """How many times likelier failure is once it has happened."""
    reduction_worth: float | None
    """How many times less likely failure would be if it never happened."""


class Uncertainty(msgspec.Struct, gc=False):
    """Of a probability at the latest time, over random draws of the model's distributions."""

    mean: float
    low: float
    """The 5th percentile."""
    median: float
    high: float
    """The 95th percentile."""
    trials: int
    seed: int


class TreeResult(msgspec.Struct, gc=False):
    schema: int
    top: str
    mission_time: float
    """The latest of `times`."""
    probability: float
    """Of the top event, at `mission_time`."""
    cut_set_count: int
    cut_sets_by_order: list[int]
    """How many have 1, 2, 3... events."""
    max_order: int | None
    """If set, the cut sets with more events are neither counted nor listed."""
    times: list[float]
    probabilities: list[float]
    uncertainty: Uncertainty | None
    cut_sets: list[CutSet]
    """The likeliest first; there may be more than are listed."""
    importance: list[Importance]
    """The most critical first."""
    tree: FaultTree
    notices: list[str]


class Outcome(msgspec.Struct, gc=False):
    """A sequence or a top gate. The keys that a `TreeResult` has too mean the same."""

    initiating_event: str | None
    name: str
    phase: str | None
    probability: float
    probabilities: list[float]
    uncertainty: Uncertainty | None = None
    cut_set_count: int | None = None
    """None if the sequence is no single formula."""
    cut_sets_by_order: list[int] = []
    max_order: int | None = None
    cut_sets: list[CutSet] = []


class StudyResult(msgspec.Struct, gc=False):
    schema: int
    mission_time: float
    times: list[float]
    sequences: list[Outcome]
    tops: list[Outcome]
    notices: list[str]
