"""What the editors ask of the server. Private: these routes change with the pages."""

from typing import Annotated, Any

import msgspec
from fastapi import APIRouter, Path, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from faultcast.systems import Kind
from faultcast.web.examples import read_examples
from faultcast.web.jobs.job import Job, Task
from faultcast.web.jobs.tasks import Convert, Decode, DrawTree, title
from faultcast.web.problems import Refusal
from faultcast.web.responses import JobStream, answer
from faultcast.web.routes import options
from faultcast.web.routes.api import task_for
from faultcast.web.services import Services, Using
from faultcast.web.store.drawings import Drawing

router = APIRouter(prefix="/workbench")

_Id = Annotated[str, Path(pattern="^[0-9a-f]{24}$")]


def _stream(task: Task, size: int, services: Services) -> Response:
    """Unlike the API's, these results are not stored: an editor asks again at every change."""
    services.runner.check_room(size)
    return JobStream(services.runner.submit(Job(task, size)))


def _add_preview(kind: Kind, query: Any) -> None:
    @router.post(f"/solve/{kind}")
    async def preview(request: Request, given: Annotated[query, Query()], services: Using) -> Response:
        task = await task_for(kind, request, given)
        return _stream(task, len(task.content), services)


_add_preview("blocks", options.BlocksOptions)
_add_preview("network", options.NetworkOptions)
_add_preview("markov", options.MarkovOptions)
_add_preview("tree", options.TreeOptions)
_add_preview("growth", options.GrowthOptions)


@router.post("/draw/tree")
async def draw_tree(request: Request, services: Using, top: str | None = None) -> Response:
    content = await request.body()
    return _stream(DrawTree(content, top), len(content), services)


@router.post("/convert")
async def convert(
    request: Request,
    services: Using,
    kind: Kind | None = None,
    suffix: Annotated[str, Query(pattern=r"^(\.[a-z]{1,10})?$")] = "",
    column: Annotated[list[str] | None, Query()] = None,
    top: str | None = None,
) -> Response:
    content = await request.body()
    answers = {key: value for key, value in (("column", column), ("top", top)) if value}
    return _stream(Convert(kind, content, suffix, answers), len(content), services)


@router.post("/decode")
async def decode(request: Request, services: Using) -> Response:
    content = await request.body()
    return _stream(Decode(content), len(content), services)


@router.get("/examples")
async def examples(services: Using) -> Response:
    return _stream(read_examples, 0, services)


@router.get("/about")
async def about(services: Using) -> Response:
    repository = services.settings.repository
    return answer({"repository": repository and title(repository)})


@router.get("/models")
def list_models(services: Using) -> Response:
    return answer(services.drawings.listing())


@router.get("/models/{model_id}")
def get_model(model_id: _Id, services: Using) -> Response:
    return answer(services.drawings.get(model_id))


@router.put("/models/{model_id}")
async def save_model(model_id: _Id, request: Request, services: Using) -> Response:
    try:
        drawing = msgspec.json.decode(await request.body(), type=Drawing)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise Refusal("bad_request", f"This is not a model to save: {error}") from error
    return answer({"revision": await run_in_threadpool(services.drawings.save, model_id, drawing)})


@router.delete("/models/{model_id}")
def delete_model(model_id: _Id, services: Using) -> Response:
    services.drawings.put_in_bin(model_id)
    return answer({})


@router.get("/bin")
def list_bin(services: Using) -> Response:
    return answer(services.drawings.listing(in_bin=True))


@router.post("/bin/{model_id}/restore")
def restore_model(model_id: _Id, services: Using) -> Response:
    services.drawings.restore(model_id)
    return answer({})


@router.delete("/bin/{model_id}")
def erase_model(model_id: _Id, services: Using) -> Response:
    services.drawings.erase(model_id)
    return answer({})
