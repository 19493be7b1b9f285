"""The OpenAPI document. Its result schemas come from the types that the solvers return."""

from typing import Any

import msgspec
from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from faultcast.systems import Kind
from faultcast.version import __version__
from faultcast.web.problems import Failure
from faultcast.web.routes.model_schemas import EXAMPLES, SCHEMAS
from faultcast.web.store.results import Page, Record

SUFFIXES = {
    "application/json": ".json",
    "application/yaml": ".yaml",
    "text/csv": ".csv",
    "application/xml": ".xml",
}

_REFERENCE = "#/components/schemas/{name}"
_ABOUT = (
    "Send a model file, as `faultcast solve` reads it, and get back an id, the result and the time taken. "
    "Results are stored until you delete them."
)


def _holding(name: str, description: str) -> dict[str, Any]:
    return {
        "description": description,
        "content": {"application/json": {"schema": {"$ref": _REFERENCE.format(name=name)}}},
    }


_REFUSALS: dict[int, dict[str, Any]] = {
    400: {"description": "Not valid HTTP, or an address past 64 KB.", "content": {"text/plain": {}}},
    401: _holding("Failure", "The server has a token, and the request lacks it."),
    403: _holding("Failure", "The Host or the Origin is not the server's own."),
    422: _holding("Failure", "A parameter is wrong."),
}


def answers(name: str | None, *, by_id: bool = False) -> dict[str, Any]:
    """The arguments that describe a route under /results."""
    found = {200: _holding(name, "Found.")} if name else {}
    missing = {404: _holding("Failure", "No result has this id.")} if by_id else {}
    return {"tags": ["results"], "responses": found | missing | _REFUSALS, "response_model": None}


def solving(kind: Kind) -> dict[str, Any]:
    """The arguments that describe a route under /solve."""
    model = {"schema": SCHEMAS[kind], "example": EXAMPLES[kind]}
    others = ["application/yaml", "text/csv", *["application/xml"] * (kind == "network")]
    content = {"application/json": model} | {
        media_type: {"schema": {"type": "string"}} for media_type in others
    }
    links = {
        name: {"operationId": name, "parameters": {"id": "$response.body#/id"}}
        for name in ("get_result", "cancel_result", "delete_result")
    }
    return {
        "tags": ["solve"],
        "status_code": 201,
        "response_model": None,
        "openapi_extra": {
            "requestBody": {
                "required": True,
                "content": {"application/xml": model} if kind == "tree" else content,
            }
        },
        "responses": _REFUSALS
        | {
            201: _holding(f"{kind.title()}Record", "Solved and stored.") | {"links": links},
            202: _holding("Record", "Stored, and not solved within `wait`.") | {"links": links},
            404: _holding("Failure", "Deleted while this request waited."),
            409: _holding("Failure", "Cancelled while this request waited."),
            413: _holding("Failure", "The request is too large."),
            422: _holding(
                "Failure", "The model or a parameter is wrong, or past a limit of size, time or memory."
            ),
            429: _holding("Failure", "Too much work is waiting."),
        },
    }


def describe(app: FastAPI, *, has_token: bool) -> dict[str, Any]:
    from faultcast.systems.blocks import result as blocks
    from faultcast.systems.growth import result as growth
    from faultcast.systems.markov import result as markov
    from faultcast.systems.network import result as network
    from faultcast.systems.tree import result as tree

    document = get_openapi(title="Faultcast", version=__version__, description=_ABOUT, routes=app.routes)
    results = {
        "Blocks": blocks.BlocksResult,
        "Network": network.NetworkResult,
        "Markov": markov.MarkovResult,
        "Tree": tree.TreeResult,
        "Study": tree.StudyResult,
        "Growth": growth.GrowthResult,
    }
    records = [
        msgspec.defstruct(f"{name}Record", [("result", result)], bases=(Record,))
        for name, result in results.items()
    ]
    _, schemas = msgspec.json.schema_components([Failure, Page, Record, *records], ref_template=_REFERENCE)
    # A file with event trees or phases gives a study.
    study = schemas.pop("StudyRecord")["properties"]["result"]
    tree_record = schemas["TreeRecord"]["properties"]
    tree_record["result"] = {"anyOf": [tree_record["result"], study]}
    document["components"] = {"schemas": schemas}
    if has_token:
        document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        document["security"] = [{"token": []}]
    return document
