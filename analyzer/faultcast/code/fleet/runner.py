"""Running many jobs so that nothing finished is ever lost or done twice."""

import contextlib
from collections.abc import Generator, Sequence
from pathlib import Path

from faultcast.code.fleet.cluster import run_on_cluster
from faultcast.code.fleet.jobs import WORKER_DIED, FailedScan, ScanJob, Work, attempt
from faultcast.code.fleet.store import SummaryStore
from faultcast.progress import Progress, silent
from faultcast.workers.pool import Lost, Pool, Task

__all__ = ["FailedScan", "ScanJob", "run_jobs"]

_STAGE = "Repositories"


def run_jobs(
    function: Work,
    jobs: Sequence[ScanJob],
    *,
    store: Path,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> dict[str, bytes | FailedScan]:
    """`function(*job.arguments)` for each job whose result is not yet in `store`, by name, in order.

    `workers` jobs run at once: by default one a core, or as many as the Dask `scheduler` has room for.
    """
    if len({job.name for job in jobs}) < len(jobs):
        raise ValueError("Each job needs a name of its own.")
    kept = SummaryStore(store)
    outcomes: dict[str, bytes | FailedScan] = {
        job.name: result for job in jobs if (result := kept.get(job)) is not None
    }
    if missing := [job for job in jobs if job.name not in outcomes]:
        progress(_STAGE, len(outcomes), len(jobs))
        if scheduler is None:
            running = _run_locally(function, missing, workers)
        else:
            running = run_on_cluster(function, missing, scheduler, workers, progress)
        with contextlib.closing(running):
            for job, outcome in running:
                if not isinstance(outcome, FailedScan):
                    kept.put(job, outcome)
                outcomes[job.name] = outcome
                progress(_STAGE, len(outcomes), len(jobs))
    return {job.name: outcomes[job.name] for job in jobs}


def _run_locally(
    function: Work, jobs: Sequence[ScanJob], workers: int | None
) -> Generator[tuple[ScanJob, bytes | FailedScan]]:
    with Pool(workers) as pool:
        for job, outcome in pool.run(attempt, (Task(job, (function, job.arguments)) for job in jobs)):
            yield job, WORKER_DIED if isinstance(outcome, Lost) else outcome
