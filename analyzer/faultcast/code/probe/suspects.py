"""Mutants that survived the tests which reach them, and wait for the whole suite to confirm that.

Another test may read what those tests left in a cache. One run answers for many mutants at once.
"""

import threading
import time
from collections.abc import Iterable, Sequence

from faultcast.code.probe.targets import Target

_WAIT = 8
"""In runs of the whole suite. An interrupt loses what waits, so it does not wait to the end."""
_RESERVE = 2


class Suspects:
    """By their numbers among the targets. Several threads may use it."""

    def __init__(self, targets: Sequence[Target], deadline: float) -> None:
        self._targets, self._deadline = targets, deadline
        self._waiting: dict[int, float] = {}
        self._lock = threading.Lock()
        self.unsettled: set[int] = set()
        """Those that wait, and those that are being confirmed."""

    def add(self, number: int) -> None:
        with self._lock:
            self._waiting[number] = time.monotonic()
            self.unsettled.add(number)

    def are_due(self, suite_seconds: float) -> bool:
        with self._lock:
            now = time.monotonic()
            waited = now - min(self._waiting.values(), default=now)
        return waited > _WAIT * suite_seconds or self._deadline - now < _RESERVE * suite_seconds

    def take(self) -> list[int]:
        """As many as can be mutated together: one for each line."""
        with self._lock:
            by_line = {(self._targets[n].path, self._targets[n].mutant.line): n for n in self._waiting}
            for number in by_line.values():
                del self._waiting[number]
        return list(by_line.values())


def seeded_together(targets: Iterable[Target]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for target in sorted(targets, key=lambda target: -target.mutant.start):
        files[target.path] = target.mutant.apply(files.get(target.path, target.content))
    return files
