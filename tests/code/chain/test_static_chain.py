import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.code.calls.entries import choose_entries
from faultcast.code.chain import model as limits
from faultcast.code.chain.evaluation import ChainEvaluator, Estimated
from faultcast.code.chain.exposure import HALF_WAY, Exposure
from faultcast.code.chain.passes import FREE_PASSES, share_through, ways_to
from faultcast.code.chain.product import Product
from faultcast.code.chain.static import ChainBuilder
from tests.code.chain.graphs import (
    NAMES,
    call_tables,
    graph_of,
    names,
    passes_of,
    risk_tables,
    risks_of,
    summary,
    weights,
)

SHOP = {
    ("main.run", "web.serve"): 4.0,
    ("main.run", "batch.run"): 0.5,
    ("web.serve", "db.read"): 1.0,
    ("batch.run", "db.migrate"): 1.0,
    ("db.migrate", "db.lock"): 1.0,
}
both_models = pytest.mark.parametrize("levels_off", [True, False])
orders = st.integers(1, 3)
gammas = st.sampled_from([1e-6, 0.005, 0.5])
starts = st.lists(names, min_size=1, max_size=10, unique=True)


def chain_of(graph, order, module_orders=None):
    return ChainBuilder(graph.nodes, passes_of(graph)).build(order, module_orders)


def running(graph, chain):
    found = {chain.state_name(state): set() for state in range(len(chain.histories))}
    for state, function in zip(chain.owners, chain.functions, strict=True):
        found[chain.state_name(state)].add(graph.nodes[function].name)
    return found


def moves(chain):
    steps = zip(chain.sources, chain.targets, chain.chances, strict=True)
    return {(chain.state_name(a), chain.state_name(b)): pytest.approx(chance) for a, b, chance in steps}


def test_the_caller_narrows_down_which_functions_run():
    graph = graph_of(SHOP, ["main.run"], others=["db.unused"])
    assert running(graph, chain_of(graph, 1))["db.py"] == {"read", "migrate", "lock"}
    second = running(graph, chain_of(graph, 2))
    assert (second["db.py<-web.py"], second["db.py<-batch.py"]) == ({"read"}, {"migrate", "lock"})


def test_from_order_2_a_shared_module_returns_to_its_caller():
    graph = graph_of(SHOP, ["main.run"])
    assert moves(chain_of(graph, 1))["db.py", "batch.py"] == 0.5 / 4.5
    assert moves(chain_of(graph, 2))["db.py<-web.py", "web.py<-db.py"] == 1


def test_each_module_may_have_its_own_order():
    graph = graph_of(SHOP, ["main.run"])
    assert set(running(graph, chain_of(graph, 1, {"db.py": 2}))) == {
        "main.py", "web.py", "batch.py", "db.py<-web.py", "db.py<-batch.py"
    }  # fmt: skip


@given(st.lists(st.tuples(st.integers(0, 99), st.floats(0.01, 1)), min_size=1, max_size=60), gammas, orders)
def test_a_straight_line_program_fails_as_the_product_says(functions, gamma, order):
    """Any tree of calls, each function in a module of its own."""
    calls = {(f"m{caller % (n + 1)}.f", f"m{n + 1}.f"): 1.0 for n, (caller, _) in enumerate(functions)}
    risks = {f"m{n + 1}.f": risk for n, (_, risk) in enumerate(functions)}
    graph, exact = graph_of(calls, ["m0.f"]), math.prod(1 - gamma * risk for risk in risks.values())
    if order == 1:
        assert summary(graph, risks, order=1).failures_per_run == pytest.approx(0.005 * sum(risks.values()))
        return
    chain = ChainEvaluator(chain_of(graph, order))
    for per_run in (
        summary(graph, risks, order=order, gamma=gamma).per_run,
        chain.per_run(np.array(risks_of(graph, risks)), gamma),
    ):
        assert 1 - per_run == pytest.approx(1 - exact, rel=1e-4)


@pytest.mark.parametrize("count", [8, 12])
def test_even_order_1_is_near_the_product_for_a_main_that_calls_modules_in_turn(count):
    graph = graph_of({("main.run", f"m{n}.f"): 1.0 for n in range(count)}, ["main.run"])
    failure = 1 - summary(graph, {}, default=0.5, order=1).per_run
    assert failure == pytest.approx(1 - (1 - 0.005 * 0.5) ** (count + 1), rel=0.03)


@given(call_tables, starts)
def test_passes_solve_the_linear_system_while_within_their_bound(calls, entries):
    graph = graph_of({(a, b): min(weight, 0.5) for (a, b), weight in calls.items() if a < b}, entries[:1])
    matrix = np.zeros((len(graph.nodes),) * 2)
    for call in graph.calls:
        matrix[call.callee, call.caller] = call.weight
    passes = passes_of(graph)
    assert passes.mean == pytest.approx(np.linalg.solve(np.eye(len(matrix)) - matrix, passes.starts))


@given(call_tables, starts, st.integers(1, 4))
def test_a_run_through_the_chain_makes_the_estimated_passes(calls, entries, order):
    graph = graph_of(calls, entries)
    chain, expected = chain_of(graph, order), passes_of(graph).mean
    steps = np.zeros((len(chain.start),) * 2)
    steps[chain.targets, chain.sources] = chain.chances
    visits = np.linalg.solve(np.eye(len(steps)) - steps, chain.start)
    made = np.bincount(chain.functions, chain.passes * visits[chain.owners], len(expected))
    assert made == pytest.approx(expected, rel=1e-4)
    if order < 3:
        assert summary(graph, {}, order=order).states == len(chain.start)


@given(call_tables, starts, risk_tables, orders)
def test_a_chain_agrees_with_a_dense_solution(calls, entries, risks, order):
    graph = graph_of(calls, entries)
    chain, values = chain_of(graph, order), risks_of(graph, risks)
    steps, passing = np.zeros((len(chain.start),) * 2), np.ones(len(chain.start))
    steps[chain.sources, chain.targets] = chain.chances
    for state, function, passes in zip(chain.owners, chain.functions, chain.passes, strict=True):
        passing[state] *= (1 - 0.3 * values[function]) ** int(passes) * (
            1 - passes % 1 * 0.3 * values[function]
        )
    clean = np.linalg.solve(np.eye(len(steps)) - passing[:, None] * steps, passing * (1 - steps.sum(axis=1)))
    assert ChainEvaluator(chain).per_run(np.array(values), 0.3) == pytest.approx(
        chain.start @ clean, abs=1e-9
    )


@given(call_tables, starts, risk_tables, st.integers(2, 3))
def test_a_chain_is_scaled_to_fail_as_the_passes_say(calls, entries, risks, order):
    graph = graph_of(calls, entries)
    values = np.maximum(risks_of(graph, risks), 0.01)
    evaluator, failure = Estimated(chain_of(graph, order)), Product(passes_of(graph)).failure(values, 0.005)
    assert evaluator.runs.failure(evaluator.hazards_for(values, 0.005, failure)) == pytest.approx(failure)


@both_models
@given(call_tables, starts, risk_tables, orders, gammas, names)
def test_more_risk_never_raises_reliability(levels_off, calls, entries, risks, order, gamma, riskier):
    graph = graph_of(calls, entries)
    before, after = (
        summary(graph, each, order=order, gamma=gamma, levels_off=levels_off)
        for each in (risks, {**risks, riskier: 1.0})
    )
    assert after.per_run <= before.per_run + 1e-12


@both_models
@given(call_tables, starts, risk_tables, orders, gammas, st.tuples(names, names), weights)
def test_one_more_call_never_raises_reliability(
    levels_off, calls, entries, risks, order, gamma, call, weight
):
    more = {**calls, call: calls.get(call, 0) + weight}
    before, after = (
        summary(graph_of(each, entries, others=NAMES), risks, order=order, gamma=gamma, levels_off=levels_off)
        for each in (calls, more)
    )
    assert after.per_run <= before.per_run + 1e-12
    assert after.failures_per_run >= before.failures_per_run * (1 - 1e-9)


@both_models
@given(call_tables, starts, risk_tables, orders, st.lists(names, max_size=6), st.booleans())
def test_unreachable_code_changes_nothing(levels_off, calls, roots, risks, order, called, is_library):
    dead = {(caller, callee): 2.0 for caller in ("a.dead", "bb.dead") for callee in called}
    role = {"public": roots} if is_library else {"entries": roots}
    graphs = graph_of(calls, **role), graph_of({**calls, **dead}, **role)
    before, after = (
        summary(graph, risks, default=1.0, order=order, levels_off=levels_off) for graph in graphs
    )
    assert (after.per_run, after.states) == (pytest.approx(before.per_run, rel=1e-12), before.states)


@pytest.mark.parametrize(("passes", "shape"), [(0.01, 1), (3, 2), (5000, 4)])
def test_exposure_is_what_a_defect_that_has_survived_is_expected_to_do(passes, shape):
    """Its chance per pass is gamma-distributed, and it has not shown in so many runs."""
    runs, chances = 50, np.geomspace(1e-12, 10, 5000)
    prior = chances ** (shape - 1) * np.exp(-runs * HALF_WAY * chances)

    def failures(passes):
        def moment(power):
            return np.trapezoid(chances**power * prior * np.exp(-runs * passes * chances), chances)

        return passes * moment(1) / moment(0)

    assert Exposure().of(np.array([passes]))[0] == pytest.approx(failures(passes) / failures(1), rel=1e-3)


def test_a_busy_helper_no_longer_outweighs_riskier_code_but_new_lines_in_it_do():
    graph = graph_of({("m.f", "helper.get"): 200.0, ("m.f", "core.work"): 1.0}, ["m.f"])
    risks = {"helper.get": 0.05, "core.work": 0.5}
    for order in (1, 2, 3):
        levelled, per_call = (summary(graph, risks, order=order, levels_off=own) for own in (True, False))
        assert (levelled.shares[0].path, per_call.shares[0].path) == ("core.py", "helper.py")
        assert 1 - levelled.per_run == pytest.approx(0.005 * (0.5 + 0.05 * (1 + HALF_WAY)), rel=0.01)
    passes = np.array([200, 200, 200, 0.01])
    old, new = Exposure().of(passes), Exposure(written=np.array([0, 0.5, 1, 1])).of(passes)
    assert new == pytest.approx([old[0], (old[0] + 200) / 2, 200, old[3]])


def test_loops_and_recursion_are_bounded_and_a_rare_one_stays_rare():
    cycle = {("a.f", "b.f"): 9.0, ("b.f", "a.f"): 9.0, ("a.f", "a.f"): 2.0}
    often, seldom = (passes_of(graph_of({("m.f", "a.f"): w, **cycle}, ["m.f"])).mean[0] for w in (1, 0.01))
    assert FREE_PASSES < often < 10 * FREE_PASSES
    assert seldom < often / 10


def test_the_ways_to_a_function_and_its_share_of_a_run():
    graph = graph_of({**SHOP, ("cron.run", "db.migrate"): 1.0}, ["main.run", "cron.run"])
    named = [f"{node.path[:-3]}.{node.name}" for node in graph.nodes]
    passes, migrate = passes_of(graph), [named.index("db.migrate")]
    assert [(way.chance, [named[node] for node in way.path]) for way in ways_to(passes, migrate)] == [
        (1, ["cron.run", "db.migrate"]),
        (0.5, ["main.run", "batch.run", "db.migrate"]),
    ]
    # With db.lock, 1 of main's 10.5 passes and 2 of cron's 3.
    assert share_through(passes, migrate) == pytest.approx(3 / 13.5)


def test_no_code_gives_no_figure():
    result = summary(graph_of({}), {})
    assert (result.per_run, result.states) == (None, 0)
    assert result.notice


def test_a_figure_for_a_small_part_of_the_code_says_so():
    graph = graph_of({}, ["cli.main"], others=[f"lib.f{number}" for number in range(30)])
    assert "only 1 of 31 functions" in summary(graph, {}).notice
    assert not summary(graph, {}, entries=["cli.py::main"]).usable
    assert choose_entries(graph) == [0]


def test_past_the_limit_a_scan_drops_to_the_order_that_fits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_STATES", 4)
    result = summary(graph_of(SHOP, ["main.run"]), {}, default=0.1, order=3)
    assert (result.order, result.states) == (1, 4)
    assert "order 1 was used" in result.notice


def test_a_scan_does_not_load_scipy():
    program = (
        "import sys; from faultcast.code.chain.summary import summarise;"
        "from faultcast.code.calls.graph import *;"
        "calls = [Call(0, 1, 1e9), Call(1, 0, 1e9)];"
        "summarise(CallGraph([Node('a', 'f', 0), Node('b', 'f', 0)], calls, [0], []), [1e-9, 0], [1, 1]);"
        "assert 'scipy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
