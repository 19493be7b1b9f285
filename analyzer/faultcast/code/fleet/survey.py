"""A list of repositories to one ranking."""

import contextlib
import heapq
import os
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from faultcast.cache import default_folder
from faultcast.code.fleet.jobs import FailedScan, ScanJob
from faultcast.code.fleet.listing import Member, read_list
from faultcast.code.fleet.members import job_for, read_summary, summarise
from faultcast.code.fleet.runner import run_jobs
from faultcast.code.fleet.store import SummaryStore
from faultcast.code.history.git.remotes import leave_current_repository
from faultcast.code.owners.teams import UnknownOwner, merged
from faultcast.code.results.fleet import FailedRepository, FleetFunction, FleetResult, RepositoryRisk
from faultcast.code.risk.models import load_model
from faultcast.code.scanning.inputs import ScanOptions
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA

KEPT_FUNCTIONS = 100
"""Of each repository, at least: a smaller `top` then needs no new scan."""
_LOOKS_AT_ONCE = 8


def scan_fleet(
    listing: str | os.PathLike[str],
    options: ScanOptions,
    *,
    top: int = KEPT_FUNCTIONS,
    store: Path | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> FleetResult:
    """`options.jobs` repositories are scanned at once. One that fails is listed, and costs no other."""
    leave_current_repository()
    members = read_list(listing)
    if options.model:
        load_model(options.model)  # A wrong name is one error, not one for each repository.
    is_file = options.model and os.path.isfile(options.model)
    each = replace(
        options,
        model=os.path.abspath(str(options.model)) if is_file else options.model,
        jobs=1 if len(members) > 1 or scheduler else options.jobs,
    )
    plans = _plan(members, each, max(top, KEPT_FUNCTIONS), progress)
    repositories: list[RepositoryRisk] = []
    functions: list[FleetFunction] = []
    failed = []
    with contextlib.ExitStack() as stack:
        if not options.cache:
            store = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="faultcast-")))
        store = store or default_folder() / "fleet-1"
        jobs = [plan for plan in plans if isinstance(plan, ScanJob)]
        _discard_passing_failures(SummaryStore(store), jobs)
        outcomes = run_jobs(
            summarise, jobs, store=store, workers=options.jobs, scheduler=scheduler, progress=progress
        )
        for member, plan in zip(members, plans, strict=True):
            outcome = outcomes[plan.name] if isinstance(plan, ScanJob) else plan
            if isinstance(outcome, FailedScan):
                failed.append(FailedRepository(member.name, outcome.reason))
                continue
            summary = read_summary(outcome)
            repositories += [summary.repository] if summary.repository else []
            functions = heapq.nsmallest(top, [*functions, *summary.functions], key=_function_order)
    repositories.sort(key=lambda found: (-found.flagged, -found.expected_fixes, found.name))
    notices = _notices(repositories)
    if foreign := len(members) - len(repositories) - len(failed):
        if not repositories and not failed:
            raise UnknownOwner(
                f"{options.owner} owns no product code in these. Leave --owner out to list owners."
            )
        notices.append(f"{options.owner} owns nothing in {foreign:,} of the {len(members):,} repositories.")
    owners = merged(owner for found in repositories for owner in found.owners)
    return FleetResult(SCHEMA, repositories, functions, failed, notices, owners)


def _plan(
    members: Sequence[Member], options: ScanOptions, kept: int, progress: Progress
) -> list[ScanJob | FailedScan]:
    plans = []
    threads = ThreadPoolExecutor(_LOOKS_AT_ONCE)
    try:
        for plan in threads.map(lambda member: job_for(member, options, kept), members):
            plans.append(plan)
            progress("Looking for changes", len(plans), len(members))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
    return plans


def _discard_passing_failures(store: SummaryStore, jobs: Sequence[ScanJob]) -> None:
    """A scan in which a parser crashed, say, deserves another try."""
    for job in jobs:
        if (stored := store.get(job)) and not read_summary(stored).repeatable:
            store.discard(job)


def _function_order(function: FleetFunction) -> tuple[float, str, str, int]:
    return -function.risk, function.repository, function.path, function.start_line


def _notices(repositories: Sequence[RepositoryRisk]) -> list[str]:
    models = sorted({found.model for found in repositories if found.functions})
    if len(models) < 2:
        return []
    return [
        f"The repositories were scored by different models ({', '.join(models)}), so their risks differ in "
        "meaning. Give each its full history, or choose one model with --model."
    ]
