"""Trying mutants in order, in several copies at once where that is safe and worth it."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import TypeVar

from faultcast.code.probe.outcome_cache import Verdict
from faultcast.code.probe.suite import Setup, Suite
from faultcast.code.probe.trials import OutOfTime, Trials
from faultcast.workers.processes import usable_cores

T = TypeVar("T")

_MOST_COPIES = 8
_PAYBACK = 5
"""More copies are made once the work left is this many times what they cost."""


class SuitePool:
    """Use it in a `with` block. Tests run in threads, so that the caller's can draw and be interrupted."""

    def __init__(self, setup: Setup, trials: Trials, jobs: int | None, tick: Callable[[], None]) -> None:
        self._setup, self._trials, self._jobs, self._tick = setup, trials, jobs, tick
        self._suites: list[Suite] = []
        self._threads = ThreadPoolExecutor(jobs or _MOST_COPIES)
        self._copy_seconds = 0.0
        self.notices: list[str] = []

    def __enter__(self) -> "SuitePool":
        return self

    def __exit__(self, *details: object) -> None:
        for suite in self._suites:
            suite.sandbox.stop()
        self._threads.shutdown(cancel_futures=True)
        for suite in self._suites:
            self.notices += [notice for notice in suite.sandbox.notices() if notice not in self.notices]
            suite.sandbox.close()

    def prepare(self) -> None:
        started = time.monotonic()
        self._add_suite()
        self._copy_seconds = time.monotonic() - started
        self._in_each(self._trials.run_clean)
        self._in_each(self._trials.prove_copy_is_seen)

    def outcomes(self, count: int) -> Iterator[tuple[int, Verdict]]:
        """Of the targets numbered up to `count`, as they come."""
        pending, idle = deque(range(count)), list(self._suites)
        running: dict[Future[dict[int, Verdict]], Suite] = {}
        started, may_grow, ran_out = time.monotonic(), True, False
        while running or (pending and not ran_out):
            if may_grow and not running and self._is_worth_growing(count, len(pending), started):
                may_grow, idle = False, self._grow(len(pending))
            while pending and idle and not ran_out:
                number, suite = pending.popleft(), idle.pop()
                running[self._threads.submit(self._trials.attempt, suite, number)] = suite
            for future in wait(running, 0.2, FIRST_COMPLETED).done:
                idle.append(running.pop(future))
                try:
                    yield from future.result().items()
                except OutOfTime:
                    ran_out = True
            self._tick()
        for verdicts in self._in_each(self._trials.confirm, idle[:1]):
            yield from verdicts.items()
        if ran_out or self._trials.has_suspects():
            raise OutOfTime

    def _is_worth_growing(self, count: int, left: int, started: float) -> bool:
        if self._jobs or left == count:
            return bool(self._jobs)
        ahead = (time.monotonic() - started) / (count - left) * left
        return ahead > max(10, _PAYBACK * (self._copy_seconds + self._trials.clean.seconds))

    def _grow(self, left: int) -> list[Suite]:
        """Tests that share a port, a file or a database show it by failing side by side."""
        clean = self._trials.clean
        busy_cores = max(1, round(clean.cpu / max(clean.seconds, 1e-3)))
        for _ in range(min(self._jobs or min(usable_cores() // busy_cores, _MOST_COPIES), left) - 1):
            self._add_suite()
        if len(self._suites) > 1 and not all(self._in_each(self._trials.passes_again)):
            self.notices.append("The tests fail when run side by side, so mutants were tried one at a time.")
            return self._suites[:1]
        return list(self._suites)

    def _add_suite(self) -> Suite:
        self._suites.append(suite := Suite(self._setup))
        return suite

    def _in_each(self, work: Callable[[Suite], T], suites: Sequence[Suite] = ()) -> list[T]:
        futures = [self._threads.submit(work, suite) for suite in suites or self._suites]
        while wait(futures, 0.2).not_done:
            self._tick()
        return [future.result() for future in futures]
