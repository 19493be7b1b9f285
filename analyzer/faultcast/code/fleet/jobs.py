"""A piece of work, and how it can end."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from faultcast.errors import FaultcastError

Work = Callable[..., bytes]
"""Workers find it by its module and name, so it must be importable."""


@dataclass(frozen=True)
class ScanJob:
    name: str
    """Unique within a run."""
    key: str
    """Identifies the inputs: a stored result is reused only under the same name and key."""
    arguments: tuple[Any, ...] = ()


@dataclass(frozen=True)
class FailedScan:
    """Never stored, so the next run tries again."""

    reason: str


WORKER_DIED = FailedScan("the worker process died each time it was tried, perhaps for lack of memory")


def attempt(function: Work, arguments: tuple[Any, ...]) -> bytes | FailedScan:
    """What a worker runs. Errors travel as text, because not every exception survives pickling."""
    try:
        return function(*arguments)
    except FaultcastError as error:
        return FailedScan(str(error))
    except Exception as error:
        return FailedScan(f"{type(error).__name__}: {error}")
