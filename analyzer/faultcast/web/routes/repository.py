"""The repository that the server was started with. No request can name another. Private routes."""

from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Response
from starlette.responses import HTMLResponse

from faultcast.web.jobs.job import Job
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
    job = services.scan
    if job is None or (job.outcome.done() and (again or not isinstance(job.outcome.result(), bytes))):
        job = services.scan = services.runner.submit_unlimited(Job(RepositoryReport(_path(services), full)))
    return JobStream(job, shared=True)


@router.delete("/scan")
async def cancel_scan(services: Using) -> Response:
    if services.scan:
        services.scan.cancel()
    return answer({})


@router.get("/report")
def report(services: Using) -> Response:
    from faultcast.code.reports.html import content_security_policy

    job = services.scan
    if job is None or not job.outcome.done() or not isinstance(page := job.outcome.result(), bytes):
        raise Refusal("not_found", "There is no report yet. Scan the repository first.")
    policy = f"{content_security_policy()}; frame-ancestors 'self'"
    return HTMLResponse(page, headers={"Content-Security-Policy": policy})


@router.post("/chain")
async def chain(services: Using, order: Annotated[int | None, Query(ge=1, le=3)] = None) -> Response:
    return JobStream(services.runner.submit_unlimited(Job(RepositoryChain(_path(services), order))))
