"""What users stored with a release opens whole."""

import contextlib
import json
import shutil
import sqlite3
import tomllib

import msgspec
import pytest

from faultcast.cli.main import run
from faultcast.code.coverage.survivors import read_probe
from faultcast.code.training.corpus.manifest import read_manifest
from faultcast.settings import load_settings
from tests.release.project import CHIP, FLAGGING
from tests.release.surface import as_json, change_risk, keys_of
from tests.support import faultcast

FIGURES = (
    "mttf",
    "availability",
    "reliability",
    "probability",
    "cut_set_count",
    "stable",
    "states",
    "failures",
)


def test_settings(written, project):
    text = (written / "faultcast.toml").read_text()
    read = json.loads(msgspec.json.encode(load_settings({"faultcast.toml": text.encode()}.get)))
    for key, value in tomllib.loads(text).items():
        kept = read[key.replace("-", "_")]
        assert kept == (kept | value if key == "check" else value)
    project.write({"faultcast.toml": text})
    result = as_json("scan", project.path)
    assert [(f["name"], f["history"]["fixes"]) for f in result["functions"]] == [("bill", 2)]
    assert (result["threshold"], result["reliability"]["order"]) == (0.2, 1)


def test_a_baseline_still_accepts_its_function(written, project):
    project.commit("Add a chip", {"chip.js": CHIP, **FLAGGING})
    faultcast("check", "--all", cwd=project.path, expect=1)
    project.write({".faultcast/baseline.jsonl": (written / "baseline.jsonl").read_bytes()})
    findings = as_json("check --all", project.path)["findings"]
    assert {(each["function"], each["status"]) for each in findings} == {
        ("bill", "baselined"),
        ("Chip", "baselined"),
    }


def test_trained_models_give_the_same_risk(written, project):
    for name, risk in json.loads((written / "risks.json").read_text()).items():
        riskiest = as_json(["scan", "--model", written / name], project.path)["functions"][0]
        assert riskiest["risk"] == pytest.approx(risk, abs=1e-5)


def test_a_trace(written, project):
    result = as_json(["reliability", "--trace", written / "run.trace"], project.path)
    assert result["source"] != as_json("reliability", project.path)["source"]
    assert result["modules"][0]["path"] == "shop/billing.py"
    assert 0 < result["per_run"] < 1


def since(written, name):
    if not (written / name).exists():
        pytest.skip(f"{written.name} wrote no {name}")
    return written / name


def test_a_probes_result(written, project):
    probe = since(written, "probe.json")
    survivors = [fault for fault in json.loads(probe.read_text())["faults"] if fault["outcome"] == "survived"]
    hints = as_json(["check", "--base", "HEAD~1", "--warn-only", "--probe", probe], project.path)["hints"]
    assert survivors
    assert {hint["function"] for hint in hints if hint["kind"] == "survived"} == {"bill"}
    assert len(read_probe(probe).survivors) == len(survivors)


def test_a_trained_model_of_changes(written):
    folder = since(written, "changes")
    assert change_risk(folder) == pytest.approx(json.loads((folder / "log-odds.json").read_text()))


def test_a_corpus_manifest(written):
    listed = tomllib.loads((written / "corpus.toml").read_text())["repositories"]
    assert dict(read_manifest(written / "corpus.toml").repositories) == listed


def test_model_files_give_the_same_keys_and_figures(written, capsys):
    for name, then in json.loads((written / "solved.json").read_text()).items():
        times = ["--at", ";".join(map(str, then["times"]))] if then.get("times") else []
        assert run(["solve", name.partition("/")[0], str(written / name), *times, "--format", "json"]) == 0
        now = json.loads(capsys.readouterr().out)
        assert keys_of(then) - keys_of(now) == set(), name
        figures = [key for key in FIGURES if then.get(key) is not None]
        assert figures
        for key in figures:
            assert now[key] == pytest.approx(then[key], rel=1e-6), (name, key)


def test_the_workbenchs_database(written, tmp_path):
    pytest.importorskip("fastapi")
    from tests.web.serving import Server

    with contextlib.closing(
        sqlite3.connect(shutil.copy(written / "workbench.db", tmp_path / "then.db"))
    ) as then:
        drawings = then.execute("SELECT id, document FROM drawings").fetchall()
        results = then.execute("SELECT id, result FROM results").fetchall()
    assert (len(drawings), len(results)) == (3, 1)
    with Server(shutil.copy(written / "workbench.db", tmp_path / "now.db")) as server:
        for model_id, document in drawings:
            assert server.http.get(f"/workbench/models/{model_id}").json()["document"] == json.loads(document)
        for result_id, result in results:
            assert server.result(result_id)["result"] == json.loads(result)
