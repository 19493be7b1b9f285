"""Running many jobs so that nothing finished is ever lost or done twice."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from faultcast.code.fleet.cluster import run_on_cluster
from faultcast.code.fleet.jobs import Failure, Job, Work
from faultcast.code.fleet.local import run_locally
from faultcast.code.fleet.store import Store
from faultcast.code.source.processes import usable_cores
from faultcast.progress import Progress, silent

__all__ = ["Failure", "Job", "run_jobs"]

_STAGE = "Repositories"


def run_jobs(
    function: Work,
    jobs: Sequence[Job],
    *,
    store: Path,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> dict[str, bytes | Failure]:
    """`function(*job.arguments)` for each job whose result is not yet in `store`, by name, in order.

    `workers` jobs run at once: by default one a core, or as many as the Dask `scheduler` has room for.
    Local workers import the main module, so a script needs its `if __name__ == "__main__"` guard.
    """
    if len({job.name for job in jobs}) < len(jobs):
        raise ValueError("Each job needs a name of its own.")
    kept = Store(store)
    outcomes: dict[str, bytes | Failure] = {
        job.name: result for job in jobs if (result := kept.get(job)) is not None
    }
    if missing := [job for job in jobs if job.name not in outcomes]:
        progress(_STAGE, len(outcomes), len(jobs))
        if scheduler is None:
            running = run_locally(function, missing, workers or usable_cores())
        else:
            running = run_on_cluster(function, missing, scheduler, workers, progress)
        with contextlib.closing(running):
            for job, outcome in running:
                if not isinstance(outcome, Failure):
                    kept.put(job, outcome)
                outcomes[job.name] = outcome
                progress(_STAGE, len(outcomes), len(jobs))
    return {job.name: outcomes[job.name] for job in jobs}
