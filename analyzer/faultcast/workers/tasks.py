"""What a pool is given, and what it answers for a task that it lost."""

import enum
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple


class Task(NamedTuple):
    key: Any
    """Stays here, and comes back with the result."""
    arguments: tuple[Any, ...]
    seconds: float = math.inf
    weight: float = 1.0
    """Small tasks travel together, until their weights add up to 1."""


class Lost(enum.Enum):
    """Stands for the result of a task that gave none."""

    CRASHED = "crashed"
    """Twice: one crash may have come from outside, such as from a machine short of memory."""
    TIMED_OUT = "ran out of time"


class Batch(NamedTuple):
    number: int
    function: Callable[..., Any]
    tasks: list[Task]


Finished = tuple[int, list[tuple[Any, Any]]]


def grouped(tasks: Iterable[Task]) -> Iterator[list[Task]]:
    group: list[Task] = []
    weight = 0.0
    for task in tasks:
        group.append(task)
        weight += task.weight
        if weight >= 1:
            yield group
            group, weight = [], 0.0
    if group:
        yield group
