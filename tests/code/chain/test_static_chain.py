import math
import subprocess
import sys

import msgspec
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.code.calls.entries import choose_entries
from faultcast.code.chain import model as limits
from faultcast.code.chain.evaluation import Evaluator
from faultcast.code.chain.model import Chain
from faultcast.code.chain.static import build_chain
from faultcast.code.chain.summary import summarise
from faultcast.errors import FaultcastError
from tests.code.chain.graphs import call_tables, graph_of, names, risk_tables, risks_of

SHOP = {
    ("main.run", "web.serve"): 4.0,
    ("main.run", "batch.run"): 0.5,
    ("web.serve", "db.read"): 1.0,
    ("batch.run", "db.migrate"): 1.0,
    ("db.migrate", "db.lock"): 1.0,
}
orders = st.integers(1, 3)
starts = st.lists(names, min_size=1, max_size=4, unique=True)


def active_sets(graph, chain):
    return {
        chain.state_name(state): {graph.nodes[node].name for node in chain.sets[members]}
        for state, members in enumerate(chain.active)
    }


def test_the_caller_narrows_down_which_functions_run():
    graph = graph_of(SHOP, ["main.run"], others=["db.unused"])
    assert active_sets(graph, build_chain(graph, order=1))["db.py"] == {"read", "migrate", "lock"}
    second = active_sets(graph, build_chain(graph, order=2))
    assert second["db.py<-web.py"] == {"read"}
    assert second["db.py<-batch.py"] == {"migrate", "lock"}
    assert len(second) == 5


def test_per_run_by_hand():
    graph = graph_of(SHOP, ["main.run"])
    risks = risks_of(graph, {"db.migrate": 0.8, "db.lock": 0.4})
    to_batch, to_db = 0.95 * 0.5 / 4.75, 0.95 / 1.25
    failing = 1 - (1 - 0.005 * 0.8) * (1 - 0.005 * 0.4)
    assert 1 - summarise(graph, risks).per_run == pytest.approx(to_batch * to_db * failing)
    assert 1 - summarise(graph, risks, order=1).per_run == pytest.approx(9 * to_batch * to_db * failing)


def test_each_module_may_have_its_own_order():
    graph = graph_of(SHOP, ["main.run"])
    chain = build_chain(graph, order=1, module_orders={"db.py": 2})
    assert set(active_sets(graph, chain)) == {
        "main.py", "web.py", "batch.py", "db.py<-web.py", "db.py<-batch.py"
    }  # fmt: skip


@given(call_tables, starts, risk_tables, orders)
def test_agrees_with_a_dense_solution(calls, entries, risks, order):
    graph = graph_of(calls, entries)
    chain, values = build_chain(graph, order=order), risks_of(graph, risks)
    moves = np.zeros((len(chain.start),) * 2)
    moves[chain.sources, chain.targets] = chain.chances
    passing = np.array([math.prod(1 - 0.3 * values[node] for node in chain.sets[s]) for s in chain.active])
    clean = np.linalg.solve(np.eye(len(moves)) - passing[:, None] * moves, passing * (1 - moves.sum(axis=1)))
    assert Evaluator(chain).per_run(values, 0.3) == pytest.approx(chain.start @ clean, abs=1e-12)


@given(call_tables, starts, risk_tables, orders, names)
def test_more_risk_never_raises_reliability(calls, entries, risks, order, riskier):
    graph = graph_of(calls, entries)
    before = summarise(graph, risks_of(graph, risks), order=order).per_run
    assert summarise(graph, risks_of(graph, {**risks, riskier: 1.0}), order=order).per_run <= before


@given(call_tables, starts, risk_tables, orders, st.lists(names, max_size=6), st.booleans())
def test_unreachable_code_changes_nothing(calls, roots, risks, order, called, is_library):
    dead = {(caller, callee): 2.0 for caller in ("a.dead", "bb.dead") for callee in called}
    role = {"public": roots} if is_library else {"entries": roots}
    graphs = graph_of(calls, **role), graph_of({**calls, **dead}, **role)
    before, after = (summarise(graph, risks_of(graph, risks, 1.0), order=order) for graph in graphs)
    assert (after.per_run, after.states) == (before.per_run, before.states)


@given(call_tables, starts, risk_tables)
def test_a_stored_chain_gives_the_same_result(calls, entries, risks):
    graph = graph_of(calls, entries)
    stored = msgspec.msgpack.decode(msgspec.msgpack.encode(build_chain(graph)), type=Chain)
    values = risks_of(graph, risks)
    assert summarise(graph, values, chain=stored) == summarise(graph, values)


def test_a_tight_cycle_still_ends():
    graph = graph_of({("a.f", "b.f"): 1e9, ("b.f", "a.f"): 1e9, ("a.f", "a.f"): 1.0}, ["a.f"])
    assert 0.9 < summarise(graph, [1.0, 1.0]).per_run < 0.91
    assert summarise(graph, [0.0, 0.0]).per_run == 1


def test_a_library_starts_at_public_functions_that_nobody_calls():
    calls = {("z.outer", "a.inner"): 1.0, ("p.ping", "p.pong"): 1.0, ("p.pong", "p.ping"): 1.0}
    graph = graph_of(calls, public=["z.outer", "a.inner", "p.ping", "p.pong"])
    assert [graph.nodes[node].name for node in choose_entries(graph)] == ["ping", "outer"]


def test_release_scripts_do_not_stand_for_a_library():
    calls = {
        ("scripts/release.main", "scripts/release.tag"): 1.0,
        ("tools/generate.main", "lib/api.get"): 1.0,
    }
    chores = ["scripts/release.main", "tools/generate.main"]

    def chosen(graph, *named):
        return [graph.nodes[node].path for node in choose_entries(graph, named)]

    assert chosen(graph_of(calls, chores, public=["lib/api.get"])) == ["lib/api.py"]
    calls["scripts/serve.main", "lib/api.get"] = 1.0
    graph = graph_of(calls, [*chores, "scripts/serve.main"], public=["lib/api.get"])
    assert chosen(graph) == ["scripts/serve.py"]
    assert chosen(graph, "lib/") == ["lib/api.py"]
    assert chosen(graph_of({}, chores)) == ["scripts/release.py", "tools/generate.py"]


@pytest.mark.parametrize("script", ["sandbox/server", "cmake/probe", "build-packages", "src/io-fixture"])
def test_other_housekeeping_is_no_entry_point(script):
    graph = graph_of({(f"{script}.main", "lib/api.get"): 1.0}, [f"{script}.main"], public=["lib/api.get"])
    assert [graph.nodes[node].path for node in choose_entries(graph)] == ["lib/api.py"]


def test_a_figure_for_a_small_part_of_the_code_says_so():
    graph = graph_of({}, ["cli.main"], others=[f"lib.f{number}" for number in range(30)])
    assert "only 1 of 31 functions" in summarise(graph, [0.1] * 31).notice
    assert summarise(graph, [0.1] * 31, entries=["cli.py::main"]).notice is None


def test_no_code_gives_no_figure():
    result = summarise(graph_of({}), [])
    assert (result.per_run, result.states) == (None, 0)
    assert result.notice


def test_named_entries_win_and_misspelt_ones_get_a_suggestion():
    graph = graph_of(SHOP, ["main.run"])
    assert len(build_chain(graph, entries=["./web.py::serve"]).histories) == 2
    with pytest.raises(FaultcastError, match="Did you mean serve"):
        build_chain(graph, entries=["web.py::serv"])
    with pytest.raises(FaultcastError, match=r"Did you mean web\.py"):
        build_chain(graph, entries=["wbe.py::serve"])


def test_past_the_limit_a_scan_drops_to_the_order_that_fits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_STATES", 4)
    graph = graph_of(SHOP, ["main.run"])
    result = summarise(graph, risks_of(graph, {}, 0.1), order=3)
    assert (result.order, result.states) == (1, 4)
    assert "order 1 was used" in result.notice


def test_a_scan_does_not_load_scipy():
    program = (
        "import sys; from faultcast.code.chain.summary import summarise;"
        "from faultcast.code.calls.graph import *;"
        "calls = [Call(0, 1, 1e9), Call(1, 0, 1e9)];"
        "summarise(CallGraph([Node('a', 'f', 0), Node('b', 'f', 0)], calls, [0], []), [1e-9, 0]);"
        "assert 'scipy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
