"""The REST API. Its routes and keys are public: add to them, and rename nothing."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from faultcast.systems import Kind
from faultcast.web.jobs.tasks import Solve
from faultcast.web.responses import answer
from faultcast.web.routes import options
from faultcast.web.routes.description import SUFFIXES, answers, solving
from faultcast.web.services import Services, Using

PREFIX = "/api/v1"
router = APIRouter(prefix=PREFIX)

_Id = Annotated[str, Path(alias="id", pattern="^[0-9a-f]{24}$")]


async def task_for(kind: Kind, request: Request, given: options.Options) -> Solve:
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    chosen = given.model_dump(exclude={"wait"}, exclude_none=True)
    return Solve(kind, await request.body(), SUFFIXES.get(media_type, ""), chosen)


async def _solve(kind: Kind, request: Request, given: options.Options, services: Services) -> Response:
    result_id = await run_in_threadpool(services.submissions.submit, await task_for(kind, request, given))
    record = await services.submissions.get(result_id, given.wait)
    response = answer(
        record, record.error.status if record.error else 201 if record.status == "done" else 202
    )
    response.headers["Location"] = f"{PREFIX}/results/{result_id}"
    return response


@router.post("/solve/blocks", **solving("blocks"))
async def solve_blocks(
    request: Request, given: Annotated[options.BlocksOptions, Query()], services: Using
) -> Response:
    """A block diagram: its operability function, availability, reliability, cut sets and fault tree."""
    return await _solve("blocks", request, given, services)


@router.post("/solve/network", **solving("network"))
async def solve_network(
    request: Request, given: Annotated[options.NetworkOptions, Query()], services: Using
) -> Response:
    """A network: its connectivity, each pair's chance of being connected, and the verdict."""
    return await _solve("network", request, given, services)


@router.post("/solve/markov", **solving("markov"))
async def solve_markov(
    request: Request, given: Annotated[options.MarkovOptions, Query()], services: Using
) -> Response:
    """A Markov chain of any order: its reliability, failure rate and mean time to failure."""
    return await _solve("markov", request, given, services)


@router.post("/solve/tree", **solving("tree"))
async def solve_tree(
    request: Request, given: Annotated[options.TreeOptions, Query()], services: Using
) -> Response:
    """A fault tree in Open-PSA XML: the top event's probability, cut sets and importance."""
    return await _solve("tree", request, given, services)


@router.post("/solve/growth", **solving("growth"))
async def solve_growth(
    request: Request, given: Annotated[options.GrowthOptions, Query()], services: Using
) -> Response:
    """A record of failures: the defects left, the failure rate and the time to a target."""
    return await _solve("growth", request, given, services)


@router.get("/results", **answers("Page"))
def list_results(
    services: Using,
    kind: Kind | None = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    offset: Annotated[int, Query(ge=0, le=10**12)] = 0,
) -> Response:
    """The stored results, newest first, without their figures."""
    return answer(services.submissions.page(kind, limit, offset))


@router.get("/results/{id}", **answers("Record", by_id=True))
async def get_result(
    result_id: _Id,
    services: Using,
    wait: Annotated[
        float, Query(ge=0, le=options.MOST_WAIT, description="Seconds to wait for it to finish.")
    ] = 0,
) -> Response:
    """A stored result, or the progress towards it."""
    return answer(await services.submissions.get(result_id, wait))


@router.post("/results/{id}/cancel", **answers("Record", by_id=True))
def cancel_result(result_id: _Id, services: Using) -> Response:
    """Stop the work. A finished result stays as it is."""
    return answer(services.submissions.cancel(result_id))


@router.delete("/results/{id}", status_code=204, **answers(None, by_id=True))
def delete_result(result_id: _Id, services: Using) -> Response:
    """Remove a result, and stop the work on it."""
    services.submissions.delete(result_id)
    return Response(status_code=204)
