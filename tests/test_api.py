"""The public API gives what the command line gives."""

import doctest
import json
import os
import shutil
import subprocess
import sys

import msgspec
import pytest

import faultcast
from tests.code.review import shop as review_shop
from tests.code.training.projects import function, tangled
from tests.release.project import shop as billing
from tests.support import ROOT, faultcast_json


def as_json(result):
    return json.loads(msgspec.json.encode(result))


def test_importing_is_light_and_every_name_is_there():
    code = "import sys, faultcast; print(sorted({'numpy', 'scipy', 'click'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
    assert all(getattr(faultcast, name) for name in faultcast.__all__)


@pytest.mark.parametrize(
    ("kind", "example", "key"),
    [
        ("markov", "return-to-caller.json", "reliability"),
        ("blocks", "two-pumps.yaml", "availability"),
        ("tree", "cooling.xml", "probability"),
        ("network", "office.csv", "pairs"),
        ("growth", "failure-times.csv", "defects_left"),
    ],
)
def test_solvers(kind, example, key):
    path = ROOT / "examples" / kind / example
    assert as_json(getattr(faultcast, f"solve_{kind}")(path))[key] == faultcast_json("solve", kind, path)[key]


def test_a_model_may_be_a_mapping():
    path = ROOT / "examples/markov/return-to-caller.json"
    assert faultcast.solve_markov(json.loads(path.read_text()), times=[2]) == faultcast.solve_markov(
        path, times=[2]
    )
    with pytest.raises(faultcast.FaultcastError):
        faultcast.solve_blocks({"blocks": []})


def test_repository_functions(repo):
    repo.commit("Start", {"a.py": function("a", 5), "main.py": "from a import a\n\ndef main():\n    a(1)\n"})
    repo.commit("Fix a", {"a.py": function("a", 5, 1)})
    assert as_json(faultcast.scan(repo.path)) == faultcast_json("scan", repo.path)
    assert faultcast.explain(f"{repo.path}/a.py::a").functions[0].fixes[0].title == "Fix a"
    assert (
        faultcast.assess_reliability(repo.path).per_run == faultcast_json("reliability", repo.path)["per_run"]
    )
    assert as_json(faultcast.estimate(repo.path)) == faultcast_json("estimate", repo.path)
    repo.write({"knot.py": tangled("knot")})
    repo.git("add", "-A")
    assert faultcast.check(repo.path, staged=True).verdict == "fail"


@pytest.fixture(scope="module")
def examples_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("api")
    review_shop.shop(folder / "shop")
    review_shop.claim(folder / "claims/empty-cart")
    billing(folder / "billing")
    shutil.copytree(ROOT / "examples", folder / "examples")
    return folder


@pytest.mark.parametrize("name", [name for name in faultcast.__all__ if name[0].islower()])
def test_each_function_has_an_example_that_runs(name, examples_folder, monkeypatch):
    monkeypatch.chdir(examples_folder)
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    example = doctest.DocTestParser().get_doctest(
        getattr(faultcast, name).__doc__, {"faultcast": faultcast}, name, None, 0
    )
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
