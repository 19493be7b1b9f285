"""The chain of modules that a run passes through. It knows nothing of risk, so it can be cached."""

import msgspec

from faultcast.errors import LimitError

START = -1
"""Stands in a history for the start of the run."""

MAX_ORDER = 64
MAX_STATES = 250_000
MAX_MOVES = 4_000_000

History = tuple[int, ...]
"""Positions in `Chain.modules`: the module that has control, then those before it."""


class Chain(msgspec.Struct, gc=False):
    order: int
    modules: list[str]
    histories: list[History]
    """One for each state."""
    start: list[float]
    """The chance that a run starts in each state."""
    sources: list[int]
    targets: list[int]
    chances: list[float]
    """Moves between states. What a state's moves leave short of 1 ends the run."""
    active: list[int]
    """Each state's position in `sets`."""
    sets: list[list[int]]
    """Active sets, as positions in `CallGraph.nodes`."""
    entry_points: int
    passes: list[list[float]] | None = None
    """Measured chains only: the share of visits in which each member of `sets` ran."""
    seconds: list[float] | None = None
    """Measured chains only: the mean length of a visit to each state."""
    stretches: float = 1.0
    """How often a run goes through the chain, on average: a test may call the project many times."""

    def state_name(self, state: int) -> str:
        return "<-".join(self.modules[module] for module in self.histories[state] if module != START)


class ChainTooLargeError(LimitError):
    def __init__(self, order: int, fitting: int | None = None) -> None:
        super().__init__(order, fitting)

    def __str__(self) -> str:
        order, fitting = self.args
        advice = f"The highest order that fits is {fitting}." if fitting else "Name fewer entry points."
        return (
            f"At order {order} the chain is past the limit of {MAX_STATES:,} states "
            f"or {MAX_MOVES:,} transitions. {advice}"
        )
