import pytest

from faultcast.cache import Cache
from faultcast.code.calls import cached, resolve
from faultcast.code.calls.resolve import build_call_graph
from tests.code.calls.graphs import read

PROJECT = {
    "pyproject.toml": '[project.scripts]\nshop = "shop:run"\n',
    "shop.py": "import db\n\ndef run(n):\n    if n > 1:\n        db.save(n)\n",
    "db.py": "def save(n):\n    return n\n\ndef load(n):\n    return n\n",
}


def graph(project, cache, jobs=1):
    with cached.call_graph(*read(project), cache, jobs) as wait:
        return wait()


def edited(path, old, new):
    assert old in PROJECT[path]
    return PROJECT | {path: PROJECT[path].replace(old, new)}


@pytest.mark.parametrize(("old", "new"), [("n > 1", "n > 2"), ("import db\n", "# The shop.\nimport db\n\n")])
def test_an_edit_that_touches_no_name_resolves_nothing(tmp_path, monkeypatch, old, new):
    project = edited("shop.py", old, new)
    expected = build_call_graph(*read(project))
    graph(PROJECT, Cache(tmp_path))
    monkeypatch.delattr(resolve, "resolve_calls")
    assert graph(project, Cache(tmp_path)) == expected


@pytest.mark.parametrize(
    "edit",
    [
        ("shop.py", "db.save", "db.load"),
        ("shop.py", "if n > 1", "while n > 1"),
        ("db.py", "def load", "def fetch"),
        ("pyproject.toml", "shop:run", "db:load"),
    ],
)
def test_any_other_edit_gives_a_new_graph(tmp_path, monkeypatch, edit):
    monkeypatch.setattr(cached, "_SLOTS", 1)
    before = graph(PROJECT, Cache(tmp_path))
    assert before != graph(edited(*edit), Cache(tmp_path)) == build_call_graph(*read(edited(*edit)))


@pytest.mark.parametrize("more", [{}, {"caf\udce9.py": "def f():\n    pass\n"}])
def test_a_worker_gives_the_same_graph(tmp_path, monkeypatch, more):
    monkeypatch.setattr(cached, "WORKER_BYTES", 0)
    assert graph(PROJECT | more, Cache(tmp_path), jobs=2) == build_call_graph(*read(PROJECT | more))
