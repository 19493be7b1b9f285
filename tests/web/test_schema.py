"""Generated requests against a real server: no 5xx, and every answer as the OpenAPI document describes it."""

import json

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from faultcast.errors import FaultcastError
from faultcast.web.jobs.opening import open_file
from faultcast.web.routes.model_schemas import EXAMPLES

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
OPERATIONS = [
    *(("POST", f"/solve/{kind}") for kind in EXAMPLES),
    ("GET", "/results"),
    ("GET", "/results/{id}"),
    ("POST", "/results/{id}/cancel"),
    ("DELETE", "/results/{id}"),
]


@pytest.fixture(scope="module")
def schema(server):
    return schemathesis.openapi.from_dict(server.http.get("/api/v1/openapi.json").json())


def test_the_document_holds_the_public_routes_and_no_others(schema):
    found = {(method.upper(), path) for path, item in schema.raw_schema["paths"].items() for method in item}
    assert found == {(method, f"/api/v1{path}") for method, path in OPERATIONS}


@pytest.mark.parametrize("mode", schemathesis.GenerationMode)
@pytest.mark.parametrize(("method", "path"), OPERATIONS)
def test_generated_requests(server, schema, method, path, mode):
    @settings(max_examples=15, suppress_health_check=list(HealthCheck))
    @given(schema[f"/api/v1{path}"][method].as_strategy(generation_mode=mode))
    def send(case):
        case.call_and_validate(base_url=server.url, checks=CHECKS, timeout=120)

    send()


@pytest.mark.parametrize("kind", EXAMPLES)
def test_the_documented_example_solves_and_matches_its_schema(server, schema, kind):
    operation = schema[f"/api/v1/solve/{kind}"]["POST"]
    body, media_type = (EXAMPLES[kind].encode(), "xml") if kind == "tree" else (EXAMPLES[kind], "json")
    case = operation.Case(body=body, media_type=f"application/{media_type}")
    assert case.call_and_validate(base_url=server.url, checks=CHECKS, timeout=120).status_code == 201


@settings(max_examples=200)
@given(
    st.lists(
        st.sampled_from([*'ab1,;\n\t"{}[]:<- ', "from", "to", "name", "edges", "blocks", ".inf", "\0"])
    ).map("".join),
    st.sampled_from(["", ".csv", ".json", ".yaml", ".xml"]),
)
def test_any_import_gives_json_a_question_or_a_clear_error(text, suffix):
    try:
        opened = open_file(None, text.encode(), suffix, {})
    except FaultcastError as error:
        assert str(error)
    else:
        assert json.loads(json.dumps(opened, allow_nan=False)).keys() & {"document", "kinds", "columns"}
