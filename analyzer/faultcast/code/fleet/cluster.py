"""Jobs on a Dask cluster. Results come back to this machine, so workers need not see the store."""

import itertools
import time
import uuid
from collections.abc import Generator, Sequence
from typing import Any

from faultcast.code.fleet.jobs import WORKER_DIED, FailedScan, ScanJob, Work, attempt
from faultcast.code.fleet.store import file_name
from faultcast.errors import FaultcastError, MissingExtraError
from faultcast.progress import Progress
from faultcast.version import __version__

CONNECT_SECONDS = 10
WORKERLESS_SECONDS = 120
_POLL_SECONDS = 0.2


def run_on_cluster(
    function: Work, jobs: Sequence[ScanJob], scheduler: str, at_once: int | None, progress: Progress
) -> Generator[tuple[ScanJob, bytes | FailedScan]]:
    """Outcomes as they come. Dask itself moves the job of a worker that dies to another."""
    dask = _distributed()
    try:
        client = dask.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise FaultcastError(
            f"Cannot reach a Dask scheduler at {scheduler}: {error}. "
            "Start one with `dask scheduler` and give the address that it prints."
        ) from error
    waiting, workerless = iter(jobs), 0.0
    running: dict[Any, ScanJob] = {}
    with client:
        try:
            while True:
                for job in itertools.islice(waiting, (at_once or len(jobs)) - len(running)):
                    key = f"{file_name(job.name)}-{uuid.uuid4().hex}"
                    # Wrapped, or Dask would look inside the arguments for tasks of its own.
                    running[client.submit(_Task(function, job), key=key)] = job
                if not running:
                    return
                # Not `distributed.wait`, which works only through the process's default client.
                time.sleep(_POLL_SECONDS)
                done = [future for future in running if future.done()]
                # Results that arrived are handed on before a cancelled one ends the run.
                for future in sorted(done, key=lambda future: future.cancelled()):
                    yield running.pop(future), _outcome(future)
                workerless = 0 if done or client.nthreads() else workerless + _POLL_SECONDS
                if workerless:
                    progress("Waiting for a Dask worker", int(workerless), WORKERLESS_SECONDS)
                if workerless >= WORKERLESS_SECONDS:
                    raise FaultcastError(
                        f"The scheduler at {scheduler} has had no worker for {WORKERLESS_SECONDS} seconds. "
                        f"Start one with `dask worker {scheduler}` and run again: finished results are kept."
                    )
        except (OSError, dask.CancelledError, dask.client.ClosedClientError) as error:
            raise FaultcastError(
                f"Lost the Dask scheduler at {scheduler}. Run again when it is up: finished results are kept."
            ) from error


class _Task:
    def __init__(self, function: Work, job: ScanJob) -> None:
        self.function, self.arguments, self.version = function, job.arguments, __version__

    def __call__(self) -> bytes | FailedScan:
        if self.version != __version__:
            return FailedScan(f"a worker has Faultcast {__version__}; install {self.version} on every worker")
        return attempt(self.function, self.arguments)


def _outcome(future: Any) -> bytes | FailedScan:
    if future.status == "error":
        error = future.exception()
        if isinstance(error, _distributed().KilledWorker):
            return WORKER_DIED
        return FailedScan(f"a worker could not start the job ({error!r}); is Faultcast installed on it?")
    outcome: bytes | FailedScan = future.result()
    return outcome


def _distributed() -> Any:
    try:
        import distributed
    except ImportError as error:
        raise MissingExtraError("A Dask cluster", "cluster") from error
    return distributed
