"""A fault tree and its solution. Field names are the JSON keys."""

from typing import Literal

import msgspec


class Gate(msgspec.Struct, gc=False, omit_defaults=True):
    name: str
    kind: Literal["and", "or", "atleast", "not", "xor"]
    inputs: list[str]
    """The names of gates and events."""
    least: int | None = None
    label: str = ""


class Event(msgspec.Struct, gc=False, omit_defaults=True):
    """It has one of `probability`, `rate` and, for a house event, `state`."""

    name: str
    probability: float | None = None
    rate: float | None = None
    time: float | None = None
    """How long `rate` acts, if not for the whole mission."""
    state: bool | None = None
    label: str = ""


class FaultTree(msgspec.Struct, gc=False):
    name: str
    top: str
    gates: list[Gate]
    events: list[Event]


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
    times: list[float]
    probabilities: list[float]
    cut_sets: list[CutSet]
    """The likeliest first; there may be more than are listed."""
    importance: list[Importance]
    """The most critical first."""
    tree: FaultTree
    notices: list[str]
