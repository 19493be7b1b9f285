"""A process that runs one task after another, and the handle that the server holds on it."""

import contextlib
import functools
import multiprocessing
import multiprocessing.connection
import os
import signal
import sys
import threading
import time
import traceback
from multiprocessing.connection import Connection
from typing import Any

import psutil

from faultcast.errors import FaultcastError, LimitError
from faultcast.progress import Progress
from faultcast.web.jobs.job import Outcome, Task
from faultcast.web.problems import problem

_SOLVERS = "faultcast.web.jobs.solvers"
_PROGRESS_SECONDS = 0.1
_LOW_PRIORITY = 5


@functools.cache
def _context() -> Any:
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    # The solvers are imported once, so that replacing a stopped worker takes milliseconds.
    context.set_forkserver_preload([_SOLVERS])
    return context


class Worker:
    def __init__(self) -> None:
        self.pipe, far_end = _context().Pipe()
        self._process = _context().Process(target=_serve, args=(far_end,))
        self._process.start()
        far_end.close()
        self.pipe.recv()
        self._stats = psutil.Process(self._process.pid)
        self._cpu_before = 0.0

    @property
    def alive(self) -> bool:
        return bool(self._process.is_alive())

    def begin(self, task: Task, limit_seconds: float | None) -> None:
        self._cpu_before += self.cpu_seconds()
        self.pipe.send((task, limit_seconds))

    def cpu_seconds(self) -> float:
        """Spent on the current task."""
        times = self._stats.cpu_times()
        return float(times.user + times.system - self._cpu_before)

    def memory_bytes(self) -> int:
        return int(self._stats.memory_info().rss)

    def give_way(self) -> None:
        """Let the system prefer other work. This cannot be undone."""
        with contextlib.suppress(psutil.Error):
            lower = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", None)
            self._stats.nice(lower or self._stats.nice() + _LOW_PRIORITY)

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection) -> None:
    # Ctrl-C, or a service manager's stop, reaches every process; the server decides what stops.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: None)
    threading.Thread(target=_leave_with_server, daemon=True).start()
    __import__(_SOLVERS)
    with contextlib.suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            task, limit_seconds = pipe.recv()
            _set_alarm(int(limit_seconds) + 10 if limit_seconds else 0)
            outcome = _run(task, _reporter(pipe))
            _set_alarm(0)
            pipe.send(outcome)


def _leave_with_server() -> None:
    if server := multiprocessing.parent_process():
        multiprocessing.connection.wait([server.sentinel])
        os._exit(0)


def _set_alarm(seconds: int) -> None:
    """Ends a worker whose server was killed while compiled code kept the watching thread from running."""
    if sys.platform != "win32":
        signal.alarm(seconds)


def _reporter(pipe: Connection) -> Progress:
    last_stage, last_time = "", 0.0

    def report(stage: str, done: int, total: int) -> None:
        nonlocal last_stage, last_time
        if stage != last_stage or time.monotonic() - last_time > _PROGRESS_SECONDS:
            last_stage, last_time = stage, time.monotonic()
            pipe.send((stage, int(done), int(total)))

    return report


def _run(task: Task, progress: Progress) -> Outcome:
    from faultcast.documents.model_error import ModelError

    try:
        return task(progress)
    except ModelError as error:
        return problem("invalid_model", error.problem, error.place)
    except LimitError as error:
        return problem("model_limit", str(error))
    except FaultcastError as error:
        return problem("invalid_model", str(error))
    except MemoryError:
        return problem("memory_limit", "The model needs more memory than the machine has. Make it smaller.")
    except Exception as error:
        traceback.print_exc()
        return problem("internal", f"This is a bug in Faultcast: {type(error).__name__}: {error}")
