"""Any one part of a trace may be wrong: the result is an answer or a clear error."""

import contextlib
import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultcast.code.reliability import ModelledProgram, ReliabilityOptions, assess
from faultcast.code.traces import reading
from faultcast.errors import FaultcastError, LimitError
from faultcast.systems.markov.reports import exports
from tests.code.chain.graphs import graph_of

GRAPH = graph_of({("a.f", "b.g"): 1.0}, ["a.f"])
PROGRAM = ModelledProgram(GRAPH, [0.1, 0.2], [(1, 1), (1, 1)], "test")

OURS = {
    "format": "faultcast-trace",
    "version": 1,
    "order": 2,
    "runs": 3,
    "modules": ["a.py", "b.py"],
    "functions": [[0, "f", 1], [1, "g", 1]],
    "states": [
        {"history": [0, -1], "starts": 3, "seconds": 0.5, "ran": [[0, 3]], "next": [[1, 2]]},
        {"history": [1, 0], "starts": 0, "seconds": 0.1, "ran": [[1, 2]], "next": [[2, 2]]},
        {"history": [0, 1], "starts": 0, "seconds": 0.1, "ran": [], "next": []},
    ],
}


def otlp(service="a"):
    span = {"traceId": "t", "spanId": "1", "name": "f", "startTimeUnixNano": "1", "endTimeUnixNano": "9"}
    file = {"key": "code.file.path", "value": {"stringValue": "/srv/b.py"}}
    inner = {
        **span,
        "spanId": "2",
        "parentSpanId": "1",
        "name": "g",
        "attributes": [file],
        "status": {"code": 2},
    }
    resource = {"attributes": [{"key": "service.name", "value": {"stringValue": service}}]}
    return {"resourceSpans": [{"resource": resource, "scopeSpans": [{"spans": [span, inner]}]}]}


CONSOLE = {
    "name": "f",
    "context": {"trace_id": "t", "span_id": "1"},
    "start_time": "2025-01-01T00:00:00.000001Z",
    "end_time": "2025-01-01T00:00:01.000000Z",
    "status": {"status_code": "OK"},
    "attributes": {"code.filepath": "a.py"},
    "resource": {"attributes": {"service.name": "a"}},
}


def places(value, place=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*place, key)
            yield from places(value[key], (*place, key))


def report_of(file, document):
    file.write_text(json.dumps(document))
    return assess(PROGRAM, ReliabilityOptions(traces=reading.read_traces([file], 2))).report


@pytest.mark.parametrize("document", [OURS, otlp(), CONSOLE], ids=["ours", "otlp", "console"])
@settings(max_examples=120, deadline=None, derandomize=True)
@given(st.data())
def test_one_wrong_value_never_crashes(tmp_path_factory, document, data):
    file = tmp_path_factory.getbasetemp() / "damaged.json"
    damaged = copy.deepcopy(document)
    *outer, key = data.draw(st.sampled_from(list(places(document))))
    owner = damaged
    for step in outer:
        owner = owner[step]
    owner[key] = data.draw(
        st.sampled_from([None, -1, 0, 1, 2, 50, 2**61, 1e300, "", "1", [], {}, [[]], True])
    )
    with contextlib.suppress(FaultcastError):
        assert 0 <= report_of(file, damaged).per_run <= 1


@pytest.mark.parametrize("document", [OURS, otlp(), CONSOLE], ids=["ours", "otlp", "console"])
def test_the_undamaged_ones_are_read(tmp_path, document):
    assert 0.99 < report_of(tmp_path / "trace.json", document).per_run < 1


def test_a_service_is_the_same_however_its_name_is_saved(tmp_path):
    file = tmp_path / "spans.jsonl"
    file.write_text(json.dumps(otlp("caf\u00e9")) + json.dumps(otlp(" cafe\u0301")).replace('"t"', '"u"'))
    (trace,) = reading.read_traces([file], 2)
    assert (trace.runs, trace.modules) == (2, ["caf\u00e9", "/srv/b.py"])


def test_limits(tmp_path, monkeypatch):
    with pytest.raises(LimitError, match="from 1 to 64"):
        assess(PROGRAM, ReliabilityOptions(order=65))
    timed = assess(PROGRAM, ReliabilityOptions()).timed
    monkeypatch.setattr(exports, "MAX_MATRIX_STATES", 2)
    with pytest.raises(LimitError, match="--format model"):
        exports.to_matrix(timed.states(), timed.start())
    monkeypatch.setattr(reading, "MAX_BYTES", 100)
    with pytest.raises(LimitError):
        report_of(tmp_path / "trace.json", OURS)
