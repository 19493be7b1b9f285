"""A solved block diagram. Field names are the JSON keys."""

from typing import Literal

import msgspec

from faultcast.systems.marks import Share, Unused
from faultcast.systems.tree.model import FaultTree
from faultcast.systems.tree.result import CutSet, Importance


class Block(msgspec.Struct, gc=False, omit_defaults=True):
    """With the values that were used, once defaults and scans are filled in."""

    name: str
    failure_rate: float
    repair_rate: float
    repairs: int | Literal["unlimited"]
    scanned: str | None = None
    per_run: float | None = None


class Assumption(msgspec.Struct, gc=False):
    """A value that the model does not give for these blocks, and that the results depend on."""

    key: Literal["failure_rate", "repair_rate", "repairs", "standby_rate"]
    value: float
    blocks: list[str]


class StateCounts(msgspec.Struct, gc=False):
    """Counted, not built; None from 10^4000. All the states past repair count as one critical state."""

    working: int | None
    down: int | None
    critical: int


class LongRun(msgspec.Struct, gc=False):
    availability: float
    unavailability: float
    downtime_minutes_per_year: float
    """Of 365.25 days."""


class Curves(msgspec.Struct, gc=False):
    """The results at enough times to draw them."""

    times: list[float]
    availability: list[float]
    unavailability: list[float]
    reliability: list[float] | None
    unreliability: list[float] | None


class State(msgspec.Struct, gc=False):
    name: str
    condition: Literal["working", "down", "critical"]
    failed: list[str]
    """Empty for the critical state, which stands for many."""
    repairs_used: dict[str, int]
    probability: list[float] | None
    """At each time; None if the graph is too large to solve state by state."""


class Transition(msgspec.Struct, gc=False):
    source: str
    target: str
    block: str
    event: Literal["failure", "repair"]
    rate: float


class StateGraph(msgspec.Struct, gc=False):
    complete: bool
    """False if only the states nearest the start are listed."""
    states: list[State]
    transitions: list[Transition]
    equations: list[str]
    """Kolmogorov's, one for each state listed; none if the graph is too large to solve state by state."""


class BlocksResult(msgspec.Struct, gc=False, omit_defaults=True):
    schema: int
    name: str
    time_unit: str
    formula: str
    formula_terms: dict[str, str]
    """Long terms that the formula uses more than once, and names."""
    states: StateCounts
    solved_states: int
    """In the merged graphs that were built; 0 if none was needed."""
    times: list[float]
    automatic_times: bool
    """Whether they follow from the rates, so that another design would get others."""
    availability: list[float]
    unavailability: list[float]
    downtime: list[float]
    """The expected time spent down, from 0 to each time."""
    long_run: LongRun | None
    """Only if no block runs out of repairs."""
    reliability: list[float] | None
    """None if it was not asked for, or its state graph is past the limit."""
    unreliability: list[float] | None
    mttf: float | None
    """None without `reliability`, or if the system never fails or nearly so: see `survival.LONGEST_LIFE`."""
    failure_shares: list[Share] | None
    """The largest first. None without `mttf`, or if the state graph is too large to tell."""
    importance: list[Importance]
    """The most critical first."""
    cut_set_count: int
    cut_sets_by_order: list[int]
    minimal_cut_sets: list[list[str]]
    """The members of `cut_sets`, sorted by name."""
    cut_sets: list[CutSet]
    """The likeliest first; there may be more than are listed."""
    failure_function: str
    """The sum of the listed cut sets' products."""
    fault_tree: FaultTree
    blocks: list[Block]
    assumed: list[Assumption]
    dependent_blocks: list[str]
    """Those that wait for a shared crew, stand by, or have a spare."""
    unused: list[Unused]
    notices: list[str]
    curves: Curves | None = None
    graph: StateGraph | None = None
