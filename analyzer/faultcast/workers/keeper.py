"""The thread that feeds one of a pool's workers."""

import math
import queue
import sys
import threading
import time
from typing import Any

from faultcast.errors import FaultcastError
from faultcast.workers.processes import start_process
from faultcast.workers.tasks import Batch, Finished, Lost
from faultcast.workers.worker import Worker, WorkerEnded

TICK_SECONDS = 0.2
_START_SECONDS = 120.0


class Keeper(threading.Thread):
    """It replaces a worker that dies."""

    def __init__(
        self,
        setup: str,
        waiting: queue.SimpleQueue[Batch | None],
        finished: queue.SimpleQueue[Finished | Exception],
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
            self._seconds_left -= min(now - self._watched, 5 * TICK_SECONDS)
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

    def _work(self, batch: Batch) -> list[tuple[Any, Any]]:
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
