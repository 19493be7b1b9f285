"""Two lanes of workers. Every job starts in the quick one, and moves over once it proves slow.

No one can tell a model's cost from its size, so the runner measures it instead.
"""

import contextlib
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait

import psutil

from faultcast.web.jobs.job import Job, Outcome
from faultcast.web.jobs.worker import SolverWorker
from faultcast.web.problems import Refusal, problem
from faultcast.web.settings import MEGABYTE, Limits
from faultcast.workers.worker import WorkerEnded

QUICK_CPU_SECONDS = 0.3
# More than most machines need, so that a few jobs on their way to the long lane never fill this one.
_QUICK_WORKERS = 6
_LONG_WORKERS = min(4, max(2, (os.cpu_count() or 2) // 2))
_WATCH_SECONDS = 0.02
_IDLE_MEMORY = 400 * MEGABYTE
_BUSY = "The server has too much work waiting. Try again shortly, or cancel some."


class Runner:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._quick = ThreadPoolExecutor(_QUICK_WORKERS, "quick")
        self._long = ThreadPoolExecutor(_LONG_WORKERS, "long")
        self._own = ThreadPoolExecutor(2, "own")
        self._lock = threading.Lock()
        self._idle: list[SolverWorker] = []
        self._jobs: set[Job] = set()
        self._slow: set[Job] = set()
        self._closing = False
        self._quick.submit(lambda: self._release(SolverWorker()))

    def check_room(self, size: int) -> None:
        with self._lock:
            waiting = sum(job.size for job in self._jobs)
            if len(self._jobs) >= self._limits.jobs or waiting + size > self._limits.waiting_bytes:
                raise Refusal("busy", _BUSY)

    def submit(self, job: Job) -> Job:
        job.limit_seconds = self._limits.seconds
        return self._enter(job, self._quick)

    def submit_unlimited(self, job: Job) -> Job:
        """For work on the repository that the server was started with, which no request can enlarge."""
        return self._enter(job, self._own)

    def close(self) -> None:
        """Stored jobs that are unfinished stay so, and run again at the next start."""
        self._closing = True
        for lane in (self._quick, self._long, self._own):
            lane.shutdown()
        while self._idle:
            self._idle.pop().close()
        for job in list(self._jobs):
            job.abandon()

    def _enter(self, job: Job, lane: ThreadPoolExecutor) -> Job:
        with self._lock:
            self._jobs.add(job)
        job.outcome.add_done_callback(lambda _: self._forget(job))
        try:
            lane.submit(self._run, job, quick=lane is self._quick)
        except RuntimeError:  # The lane is closed.
            job.abandon()
        return job

    def _forget(self, job: Job) -> None:
        with self._lock:
            self._jobs.discard(job)
            self._slow.discard(job)

    def _run(self, job: Job, worker: SolverWorker | None = None, *, quick: bool = False) -> None:
        outcome = None
        try:
            if worker is None and not (job.ended or self._closing):
                worker = self._acquire()
                if not quick:
                    worker.lower_priority()
                job.started, job.stage = time.monotonic(), ("starting", 0, 0)
                worker.solve(job.task, job.limit_seconds, lambda *stage: setattr(job, "stage", stage))
            if worker is not None:
                outcome = self._watch(job, worker, quick)
        except (WorkerEnded, EOFError, OSError, psutil.Error):
            if not self._closing:
                job.finish(problem("internal", "The process that held this work ended without a result."))
        if outcome is not None:
            job.finish(outcome)
        if worker is None:
            return
        if quick and outcome is not None:
            self._release(worker)
        elif quick and not (job.ended or self._closing):
            self._move_over(job, worker)
        else:
            worker.close()

    def _watch(self, job: Job, worker: SolverWorker, quick: bool) -> Outcome | None:
        """None if the worker is still busy: the job has ended without it, or is too slow for this lane."""
        limits = self._limits
        while not (job.ended or self._closing):
            if wait([worker.outcome], _WATCH_SECONDS).done:
                return self._within_size(job, worker.outcome.result())
            if job.limit_seconds is None:
                continue
            if job.elapsed() > limits.seconds:
                past = f"Solving took longer than the limit of {limits.seconds:g} s."
                job.finish(problem("time_limit", f"{past} Simplify the model, or raise --time-limit."))
            elif worker.memory_bytes() > limits.memory_bytes:
                past = f"Solving took more memory than the limit of {limits.memory_bytes // MEGABYTE:,} MB."
                job.finish(problem("memory_limit", f"{past} Simplify the model, or raise --memory-limit."))
            elif quick and worker.cpu_seconds() > QUICK_CPU_SECONDS:
                break
        return None

    def _within_size(self, job: Job, outcome: Outcome) -> Outcome:
        most = self._limits.result_bytes
        if job.limit_seconds and isinstance(outcome, bytes) and len(outcome) > most:
            past = f"The result is past the limit of {most / MEGABYTE:g} MB."
            return problem("model_limit", f"{past} Ask for fewer times or states.")
        return outcome

    def _move_over(self, job: Job, worker: SolverWorker) -> None:
        with self._lock:
            ahead = len(self._slow)
            if not job.ended:
                self._slow.add(job)
        if ahead >= self._limits.long_jobs:
            worker.close()
            job.finish(problem("busy", _BUSY))
        elif ahead < _LONG_WORKERS:
            worker.lower_priority()
            self._long.submit(self._run, job, worker)
        else:
            # Starting again later costs less than holding its memory while it waits.
            worker.close()
            job.started, job.stage = None, ("queued", 0, 0)
            self._long.submit(self._run, job)

    def _acquire(self) -> SolverWorker:
        with self._lock:
            while self._idle:
                if (worker := self._idle.pop()).alive:
                    return worker
        return SolverWorker()

    def _release(self, worker: SolverWorker) -> None:
        with contextlib.suppress(psutil.Error):
            if worker.memory_bytes() < min(_IDLE_MEMORY, self._limits.memory_bytes):
                with self._lock:
                    self._idle.append(worker)
                return
        worker.close()
