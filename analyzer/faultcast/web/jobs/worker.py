"""A worker that solves one model after another, and what the server measures of it."""

import contextlib
import importlib
import math
import signal
import threading
import time
import traceback
from concurrent.futures import Future

import psutil

from faultcast.errors import FaultcastError, LimitError
from faultcast.progress import Progress
from faultcast.web.jobs.job import Outcome, Task
from faultcast.web.problems import problem
from faultcast.workers import worker
from faultcast.workers.child import report_progress
from faultcast.workers.forking import start_quickly

_SOLVERS = "faultcast.web.jobs.solvers"
_PROGRESS_SECONDS = 0.1
_LOW_PRIORITY = 5


class SolverWorker(worker.Worker):
    def __init__(self) -> None:
        super().__init__(start_quickly(__name__, preload=_SOLVERS))
        self.wait_until_ready()
        self.outcome: Future[Outcome] = Future()
        self._stats = psutil.Process(self.process.pid)
        self._cpu_before = 0.0

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def solve(self, task: Task, limit_seconds: float | None, progress: Progress) -> None:
        """Returns at once, with a new `outcome` to wait for."""
        self._cpu_before += self.cpu_seconds()
        self.begin(_run, [(task,)], limit_seconds or math.inf)
        self.outcome = Future()
        threading.Thread(target=self._await, args=(self.outcome, progress), daemon=True).start()

    def cpu_seconds(self) -> float:
        """Spent on the current task."""
        times = self._stats.cpu_times()
        return float(times.user + times.system - self._cpu_before)

    def memory_bytes(self) -> int:
        return int(self._stats.memory_info().rss)

    def lower_priority(self) -> None:
        """This cannot be undone."""
        with contextlib.suppress(psutil.Error):
            lower = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", None)
            self._stats.nice(lower or self._stats.nice() + _LOW_PRIORITY)

    def _await(self, outcome: Future[Outcome], progress: Progress) -> None:
        try:
            outcome.set_result(self.answer(progress))
        except Exception as error:
            outcome.set_exception(error)


def prepare() -> None:
    # A service manager's stop reaches every process; the server decides what stops.
    signal.signal(signal.SIGTERM, lambda *_: None)
    importlib.import_module(_SOLVERS)


def _reporter() -> Progress:
    last_stage, last_time = "", 0.0

    def report(stage: str, done: int, total: int) -> None:
        nonlocal last_stage, last_time
        if stage != last_stage or time.monotonic() - last_time > _PROGRESS_SECONDS:
            last_stage, last_time = stage, time.monotonic()
            report_progress(stage, int(done), int(total))

    return report


def _run(task: Task) -> Outcome:
    from faultcast.documents.model_error import ModelError

    try:
        return task(_reporter())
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
