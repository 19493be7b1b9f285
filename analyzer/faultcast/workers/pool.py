"""The process pool. One thread here talks to each worker.

A `ProcessPoolExecutor` fails every task in flight when one worker dies, cannot say whose fault it was,
and cannot end a task that hangs.
"""

import enum
import math
import queue
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, NamedTuple, Self, TypeVar

from faultcast.errors import FaultcastError
from faultcast.workers.processes import start_process, usable_cores
from faultcast.workers.worker import Worker, WorkerEnded

T = TypeVar("T")
_TICK_SECONDS = 0.2
_START_SECONDS = 120.0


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


class _Batch(NamedTuple):
    number: int
    function: Callable[..., Any]
    tasks: list[Task]


_Finished = tuple[int, list[tuple[Any, Any]]]


def _grouped(tasks: Iterable[Task]) -> Iterator[list[Task]]:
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


class Pool:
    """Workers start when there is work for them, and stay warm until `close`. For one thread at a time."""

    def __init__(self, size: int | None = None, setup: str = "") -> None:
        """By default one worker a core. `setup` names a module whose `prepare` each calls first."""
        self._size, self._setup = size or usable_cores(), setup
        self._supervisors: list[_Supervisor] = []
        self._waiting: queue.SimpleQueue[_Batch | None] = queue.SimpleQueue()
        self._finished: queue.SimpleQueue[_Finished | Exception] = queue.SimpleQueue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def run(
        self,
        function: Callable[..., T],
        tasks: Iterable[Task],
        *,
        ordered: bool = False,
        on_wait: Callable[[], None] = lambda: None,
    ) -> Generator[tuple[Any, T | Lost]]:
        """Each task's key and `function(*task.arguments)`: as they come, or `ordered` as given.

        Workers find `function` by its module and name. What it raises is raised here, as is what `on_wait`
        raises, which is called five times a second. `tasks` is drawn in this thread, a little ahead of the
        work. An error, or closing the iterator early, ends the workers at once.
        """
        batches = (_Batch(number, function, group) for number, group in enumerate(_grouped(tasks)))
        held: dict[int, list[tuple[Any, Any]]] = {}
        begun = done = 0
        try:
            while True:
                while begun - done <= 2 * self._size and (batch := next(batches, None)):
                    begun += 1
                    self._hand_out(batch, begun - done)
                if begun == done:
                    return
                number, results = self._next_finished(on_wait)
                held[number if ordered else done] = results
                while done in held:
                    yield from held.pop(done)
                    done += 1
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        supervisors, self._supervisors = self._supervisors, []
        for supervisor in supervisors:
            supervisor.dismiss()
            self._waiting.put(None)
        for supervisor in supervisors:
            if supervisor.is_alive():
                supervisor.join()
        self._waiting, self._finished = queue.SimpleQueue(), queue.SimpleQueue()

    def _hand_out(self, batch: _Batch, under_way: int) -> None:
        self._waiting.put(batch)
        if len(self._supervisors) < min(self._size, under_way):
            self._supervisors.append(_Supervisor(self._setup, self._waiting, self._finished))
            self._supervisors[-1].start()

    def _next_finished(self, on_wait: Callable[[], None]) -> _Finished:
        while True:
            on_wait()
            for supervisor in self._supervisors:
                supervisor.watch()
            try:
                finished = self._finished.get(timeout=_TICK_SECONDS)
            except queue.Empty:
                continue
            if isinstance(finished, Exception):
                raise finished
            return finished


class _Supervisor(threading.Thread):
    """Feeds one worker, and replaces it if it dies."""

    def __init__(
        self,
        setup: str,
        waiting: queue.SimpleQueue[_Batch | None],
        finished: queue.SimpleQueue[_Finished | Exception],
    ) -> None:
        super().__init__(name="faultcast-worker", daemon=True)
        self._setup, self._waiting, self._finished = setup, waiting, finished
        self._worker: Worker | None = None
        self._lock = threading.Lock()
        self._dismissed = False
        self._seconds_left, self._watched = math.inf, time.monotonic()

    def watch(self) -> None:
        """Kill a worker that is past its time."""
        with self._lock:
            # A long gap means that we were suspended, which is not the task's fault.
            now = time.monotonic()
            self._seconds_left -= min(now - self._watched, 5 * _TICK_SECONDS)
            self._watched = now
            if self._seconds_left < 0 and self._worker is not None:
                self._worker.kill()

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
            if self._worker is not None:
                self._worker.kill()

    def run(self) -> None:
        try:
            while (batch := self._waiting.get()) is not None:
                self._finished.put((batch.number, self._work(batch)))
        except Exception as error:
            self._finished.put(error)
        finally:
            self._discard_worker()

    def _allow(self, seconds: float) -> None:
        with self._lock:
            self._seconds_left, self._watched = seconds, time.monotonic()

    def _work(self, batch: _Batch) -> list[tuple[Any, Any]]:
        results: list[tuple[Any, Any]] = []
        crashed_at = None
        while rest := batch.tasks[len(results) :]:
            worker = self._worker or self._start_worker()
            try:
                self._allow(_START_SECONDS)
                seconds = sum(task.seconds for task in rest)
                worker.begin(batch.function, [task.arguments for task in rest], seconds)
                for task in rest:
                    self._allow(task.seconds)
                    results.append((task.key, worker.answer()))
            except WorkerEnded:
                hung, position = self._seconds_left < 0, len(results)
                self._discard_worker()
                if hung or crashed_at == position:
                    results.append((batch.tasks[position].key, Lost.TIMED_OUT if hung else Lost.CRASHED))
                crashed_at = position
        self._allow(math.inf)
        return results

    def _start_worker(self, attempts: int = 2) -> Worker:
        self._allow(_START_SECONDS)
        try:
            with self._lock:
                if self._dismissed:
                    raise WorkerEnded
                worker = self._worker = Worker(start_process(self._setup))
            worker.wait_until_ready()
        except (WorkerEnded, OSError) as error:
            self._discard_worker()
            if attempts > 1:
                return self._start_worker(attempts - 1)
            raise FaultcastError(
                f"Cannot start a worker process with {sys.executable}: {str(error) or 'it ended at once'}. "
                "Run again with FAULTCAST_DEBUG=1 to see its messages."
            ) from error
        return worker

    def _discard_worker(self) -> None:
        with self._lock:
            worker, self._worker = self._worker, None
        if worker is not None:
            worker.close()
