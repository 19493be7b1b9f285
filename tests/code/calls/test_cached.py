import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultcast.cache import Cache
from faultcast.code.calls import cached, resolve
from faultcast.code.calls.resolve import build_call_graph
from faultcast.code.source.parsers import Parsers
from tests.code.calls.graphs import read

PROJECT = {
    "pyproject.toml": '[project.scripts]\nshop = "shop:run"\n',
    "shop.py": "import db\n\ndef run(n):\n    if n > 1:\n        db.save(n)\n",
    "db.py": "def save(n):\n    return n\n\ndef load(n):\n    return n\n",
}


def graph(project, cache, pool=None):
    with cached.call_graph(*read(project), cache, pool) as wait:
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
    expected = build_call_graph(*read(PROJECT | more))
    if not more:
        monkeypatch.delattr(resolve, "resolve_calls")
    assert graph(PROJECT | more, Cache(tmp_path), Parsers(2)) == expected
    assert graph(PROJECT | more, Cache(tmp_path)) == expected


MIXED = {
    "a.py": "import z\ndef a0(): pass\ndef a1(): CALL\n",
    "b.js": "import * as z from './y.ts'\nfunction a0() {}\nfunction a1() { CALL }\n",
    "m.go": "package main\nfunc a0() {}\nfunc main() { CALL }\n",
    "y.ts": "export function f0() {}\nexport function f1() { CALL }\nf0()\n",
    "z.py": "def f0(): pass\ndef f1(): CALL\nf0()\n",
}


def with_calls(calls):
    return {path: text.replace("CALL", calls.get(path, "print()")) for path, text in MIXED.items()}


def named(whole):
    nodes = whole.nodes
    return {(nodes[c.caller], nodes[c.callee], c.weight, c.certain) for c in whole.calls + whole.imports}


@settings(max_examples=20, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.sampled_from(list(MIXED)), st.sampled_from(["a0()", "f0()", "z.f1()"])), max_size=4)
)
def test_after_any_edits_the_kept_parts_give_the_graph_of_a_full_resolution(tmp_path_factory, edits):
    cache, calls = Cache(tmp_path_factory.mktemp("cache")), {}
    for path, call in [("a.py", "a0()"), *edits]:
        calls[path] = call
        project = with_calls(calls)
        whole = graph(project, cache)
        assert whole == build_call_graph(*read(project))
        alone = [{p: project[p] for p in paths} for paths in (["a.py", "z.py"], ["b.js", "y.ts"], ["m.go"])]
        assert named(whole) == set().union(*(named(build_call_graph(*read(part))) for part in alone))


def test_a_new_call_resolves_only_its_own_family_of_languages(tmp_path, monkeypatch):
    graph(with_calls({}), Cache(tmp_path))
    resolved, whole = [], resolve.resolve_calls
    monkeypatch.setattr(
        resolve, "resolve_calls", lambda files, rest: resolved.extend(files) or whole(files, rest)
    )
    graph(with_calls({"y.ts": "f0()"}), Cache(tmp_path))
    assert resolved == ["b.js", "y.ts"]
