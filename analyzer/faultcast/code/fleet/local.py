"""Jobs on processes of this machine.

A `ProcessPoolExecutor` fails every job in flight when one worker dies, and cannot say whose fault it was.
Here each worker holds one job, so a death costs that job one attempt.
"""

import contextlib
import multiprocessing
import multiprocessing.connection
import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Generator, Sequence
from typing import Any

from faultcast.code.fleet.jobs import WORKER_DIED, Failure, Job, Work, attempt

_ATTEMPTS = 2


def run_locally(function: Work, jobs: Sequence[Job], workers: int) -> Generator[tuple[Job, bytes | Failure]]:
    """Outcomes as they come. Closing the iterator ends the workers at once."""
    waiting = deque(jobs)
    deaths: Counter[str] = Counter()
    crew: list[_Worker] = []
    try:
        while True:
            while len(crew) < workers and len(waiting) > sum(worker.job is None for worker in crew):
                crew.append(_Worker(function))
            for worker in crew:
                if worker.job is None and waiting:
                    worker.begin(waiting.popleft())
            busy = {worker.pipe: (worker, worker.job) for worker in crew if worker.job}
            if not busy:
                return
            for pipe in multiprocessing.connection.wait(list(busy)):
                worker, job = busy[pipe]
                outcome = worker.finish()
                if outcome is None:
                    worker.stop()
                    crew.remove(worker)
                    deaths[job.name] += 1
                    if deaths[job.name] < _ATTEMPTS:
                        waiting.append(job)
                        continue
                yield job, WORKER_DIED if outcome is None else outcome
    finally:
        for worker in crew:
            worker.stop()


class _Worker:
    def __init__(self, function: Work) -> None:
        context = multiprocessing.get_context("spawn")
        self.job: Job | None = None
        self.pipe: Any
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(function, far_end), daemon=True)
        self._process.start()
        far_end.close()

    def begin(self, job: Job) -> None:
        self.job = job
        with contextlib.suppress(OSError):  # A dead worker shows in `finish`.
            self.pipe.send(job.arguments)

    def finish(self) -> bytes | Failure | None:
        """None if the process died."""
        self.job = None
        try:
            outcome: bytes | Failure = self.pipe.recv()
        except (EOFError, OSError):
            return None
        return outcome

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(function: Work, pipe: Any) -> None:
    # Ctrl-C is the parent's to handle. SIG_IGN would be inherited by the programs that a job starts.
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(attempt(function, pipe.recv()))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)
