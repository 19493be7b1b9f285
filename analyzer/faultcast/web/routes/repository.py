"""The repository that the server was started with. No request can name another. Private routes."""

from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Response
from starlette.responses import HTMLResponse

from faultcast.web.jobs.job import Job, Outcome
from faultcast.web.jobs.tasks import RepositoryChain, RepositoryReport
from faultcast.web.problems import Refusal
from faultcast.web.responses import JobStream, answer
from faultcast.web.services import Services, Using

router = APIRouter(prefix="/workbench/repository")


def _path(services: Services) -> Path:
    if services.settings.repository is None:
        raise Refusal("not_found", "The server has no repository. Start it as `faultcast serve PATH`.")
    return services.settings.repository


@router.post("/scan")
async def scan(services: Using, again: bool = False, full: bool = False) -> Response:
    """Follows the scan that is running; else, unless `again`, the one that made the present report."""
    if services.scan and not services.scan.ended:
        return JobStream(services.scan, shared=True)
    if services.report and not again:
        return JobStream(services.report, shared=True)

    def keep(outcome: Outcome, seconds: float) -> Outcome:
        if isinstance(outcome, bytes):
            services.report = job
        return outcome

    path = _path(services)
    had_trend = services.report is not None and services.report.task == RepositoryReport(path, full=True)
    job = services.scan = Job(RepositoryReport(path, full or had_trend), keep=keep)
    return JobStream(services.runner.submit_unlimited(job), shared=True)


@router.delete("/scan")
async def cancel_scan(services: Using) -> Response:
    if services.scan:
        services.scan.cancel()
    return answer({})


@router.get("/report")
def report(services: Using) -> Response:
    from faultcast.code.reports.html import content_security_policy

    if services.report is None:
        raise Refusal("not_found", "There is no report yet. Scan the repository first.")
    policy = f"{content_security_policy()}; frame-ancestors 'self'"
    return HTMLResponse(services.report.outcome.result(), headers={"Content-Security-Policy": policy})


@router.post("/chain")
async def chain(services: Using, order: Annotated[int | None, Query(ge=1, le=3)] = None) -> Response:
    return JobStream(services.runner.submit_unlimited(Job(RepositoryChain(_path(services), order))))
