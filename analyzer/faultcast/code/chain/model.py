"""The chain of modules that a run passes through. It knows nothing of risk."""

from dataclasses import dataclass

from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats, Indices

START = -1
"""Stands in a history for the start of the run."""

MAX_ORDER = 64
MAX_STATES = 250_000
MAX_MOVES = 4_000_000

History = tuple[int, ...]
"""Positions in `Chain.modules`: the module that has control, then those before it."""


@dataclass(frozen=True)
class Chain:
    order: int
    modules: list[str]
    histories: list[History]
    """One for each state."""
    start: Floats
    """The chance that a run starts in each state."""
    visits: Floats
    """How often a run visits each state."""
    seconds: Floats
    """The mean length of a visit to each state; 0 where it was not measured."""
    sources: Indices
    targets: Indices
    chances: Floats
    """Moves between states. What a state's moves leave short of 1 ends the run."""
    owners: Indices
    functions: Indices
    passes: Floats
    """In a visit to the state in `owners`, the function runs so many times on average. Sorted by state."""
    stretches: float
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
