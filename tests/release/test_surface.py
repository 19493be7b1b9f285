"""A program written against a release keeps working."""

import json

import pytest

from tests.code.training.projects import troubled_project
from tests.release import surface
from tests.release.project import shop


def lost(written, part, today):
    promised = json.loads((written / "surface.json").read_text())[part]
    gone = [name for name in promised if name not in today]
    return gone + [
        (name, item) for name in promised for item in promised[name] if item not in today.get(name, ())
    ]


def test_python_names_keep_their_parameters_in_order_and_require_no_more(written):
    today = surface.python_names()
    assert lost(written, "python", today) == []
    for name, promised in json.loads((written / "surface.json").read_text())["python"].items():
        assert today[name][:1] == promised[:1]
        if name.islower():
            assert all(parameter.endswith("=") for parameter in set(today[name]) - set(promised)), name
        else:
            assert today[name][: len(promised)] == promised


def test_commands_keep_their_flags(written):
    assert lost(written, "flags", surface.flags()) == []


@pytest.fixture(scope="module")
def todays_keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    return surface.json_keys(shop(folder / "shop"), troubled_project(folder / "troubled"))


def test_results_keep_their_keys(written, todays_keys):
    assert lost(written, "json", todays_keys) == []


def test_the_rest_api_keeps_its_routes(written, tmp_path):
    pytest.importorskip("fastapi")
    from tests.web.serving import Server

    with Server(tmp_path / "workbench.db") as server:
        assert lost(written, "routes", surface.routes(server)) == []
