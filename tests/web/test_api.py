import json
import math

import pytest

from tests.support import ROOT, shared
from tests.systems.support import faultcast_json
from tests.web.serving import BRIDGE, DENSE, ENDLESS, SLOW, until


@pytest.mark.parametrize("method", ["auto", "frontier", "enumeration", "factoring"])
def test_a_network_by_the_method_of_choice(server, method):
    response = server.solve("network", BRIDGE, method=method)
    record = response.json()
    assert (response.status_code, record["status"], record["kind"]) == (201, "done", "network")
    assert record["result"]["method"] == method.replace("auto", "frontier")
    pairs = {pair["source"] + pair["target"]: pair["probability"] for pair in record["result"]["pairs"]}
    assert (pairs["14"], pairs["23"]) == pytest.approx((1 / 2, 23 / 32))
    assert record["seconds"] > 0
    assert server.http.get(response.headers["location"]).json() == record


@pytest.mark.parametrize(
    "name",
    [
        "blocks/web-shop.yaml",
        "markov/service.csv",
        "network/ring.graphml",
        "tree/cooling.xml",
        "growth/weekly-counts.csv",
    ],
)
def test_a_file_sent_as_it_is_gives_what_the_command_line_gives(server, name):
    kind, path = name.partition("/")[0], ROOT / "examples" / name
    record = server.http.post(f"/api/v1/solve/{kind}", content=path.read_bytes()).json()
    assert record["result"] == faultcast_json("solve", kind, path)


def test_the_reference_answers(server):
    for path in sorted(shared("reference").glob("*.expected.json")):
        expected = json.loads(path.read_text())
        model = json.loads(path.with_name(path.name.replace(".expected", "")).read_text())
        at = {"at": ",".join(map(str, expected["times"]))} if "times" in expected else {}
        result = server.solve(path.name.partition("-")[0], model, **at).json()["result"]
        for key in expected.keys() & {"reliability", "mttf", "stable", "vertex_connectivity"}:
            assert result[key] == pytest.approx(expected[key], rel=1e-6), path.name


def test_a_file_from_windows(server):
    model = "\ufeffstart: вхід\r\ntransitions: []\r\nfailure_rates: {вхід: 0.5}\r\n".encode("utf-16-le")
    result = server.http.post("/api/v1/solve/markov?at=2", content=model).json()["result"]
    assert result["reliability"] == pytest.approx([math.exp(-1)])


def test_a_column_in_doubt_is_asked_about_and_can_be_named(server):
    def send(**query):
        return server.http.post("/api/v1/solve/network", content="from,to,x\na,b,0.25\n", params=query).json()

    assert "'x'" in send()["error"]["message"]
    assert send(column="x=failure_probability")["result"]["weakest_pair"]["probability"] == 0.75


def test_listing_and_deleting(server):
    chain = {"start": "a", "transitions": [], "failure_rates": {"a": 1}}
    older, newer = (server.solve("markov", chain).json()["id"] for _ in range(2))
    server.solve("network", BRIDGE)

    def listed(**query):
        return server.http.get("/api/v1/results", params={"kind": "markov", **query}).json()

    before = listed(limit=2)
    assert [each["id"] for each in before["results"]] == [newer, older]
    assert "result" not in before["results"][0]
    assert listed(offset=1)["results"][0]["id"] == older
    assert server.http.delete(f"/api/v1/results/{newer}").status_code == 204
    assert server.http.delete(f"/api/v1/results/{newer}").status_code == 404
    assert server.result(newer)["error"]["code"] == "not_found"
    assert listed()["total"] == before["total"] - 1


@pytest.mark.parametrize(
    ("content", "query", "code", "place"),
    [
        (
            '{"edges": [{"source": "a", "target": "b", "probability": 7}]}',
            {},
            "invalid_model",
            "edges[0].probability",
        ),
        ('{"edges": [', {}, "invalid_model", ""),
        ("", {}, "invalid_model", ""),
        ('{"\\ud800": 1}', {}, "invalid_model", "\\ud800"),
        (json.dumps(DENSE), {"method": "enumeration"}, "model_limit", ""),
        (json.dumps(BRIDGE), {"method": "guess"}, "bad_request", "method"),
        (json.dumps(BRIDGE), {"metod": "auto"}, "bad_request", "metod"),
        (json.dumps(BRIDGE), {"wait": "nan"}, "bad_request", "wait"),
    ],
    ids=range(8),
)
def test_a_mistake_is_named_with_its_place(server, content, query, code, place):
    response = server.http.post("/api/v1/solve/network", content=content, params=query)
    error = response.json()["error"]
    assert (response.status_code, error["code"], error["place"]) == (422, code, place)
    assert error["message"]


def test_slow_work_is_accepted_and_fetched_later(server):
    response = server.solve("network", DENSE, **SLOW, wait=0)
    assert (response.status_code, response.json()["result"]) == (202, None)
    record = server.result(response.json()["id"], wait=100)
    assert (record["status"], record["result"]["samples"]) == ("done", SLOW["samples"])


def test_long_work_shows_progress_blocks_nothing_and_can_be_cancelled(server):
    first, second = server.start_endless(), server.start_endless()
    assert server.solve("network", BRIDGE).status_code == 201
    record = server.result(first)
    assert (record["status"], record["progress"]["stage"]) == ("running", "solving")
    assert server.http.post(f"/api/v1/results/{first}/cancel").json()["status"] == "cancelled"
    assert server.http.delete(f"/api/v1/results/{second}").status_code == 204
    until(lambda: not server.slow_workers())
    assert server.result(first)["status"] == "cancelled"


def test_an_editor_that_hangs_up_stops_its_work(server):
    with server.http.stream("POST", "/workbench/solve/network", json=DENSE, params=ENDLESS):
        until(server.slow_workers)
    until(lambda: not server.slow_workers(), seconds=30)


def test_a_worker_that_dies_fails_its_own_job_only(server):
    result_id = server.start_endless()
    (worker,) = server.slow_workers()
    worker.kill()
    assert server.result(result_id, wait=60)["status"] == "failed"
    assert server.solve("network", BRIDGE).status_code == 201


def test_a_saved_drawing_is_not_overwritten_unseen(server):
    address = f"/workbench/models/{'a' * 24}"

    def save(revision, name):
        return server.http.put(
            address, json={"kind": "network", "name": name, "revision": revision, "document": BRIDGE}
        )

    assert [save(0, "one").json(), save(1, "two").json()] == [{"revision": 1}, {"revision": 2}]
    assert save(1, "stale").status_code == 409
    assert server.http.get(address).json() == {
        "kind": "network",
        "name": "two",
        "revision": 2,
        "document": BRIDGE,
    }
    server.http.delete(address)
    assert server.http.get(address).status_code == 404


def test_a_cancelled_scan_leaves_the_last_report(server):
    server.http.post("/workbench/repository/scan")
    assert server.http.get("/workbench/repository/report").status_code == 200
    with server.http.stream("POST", "/workbench/repository/scan?again=true&full=true"):
        server.http.delete("/workbench/repository/scan")
    assert server.http.get("/workbench/repository/report").status_code == 200
