"""Shares of failures mean what they say, and whatever plays no part is marked."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

from faultcast.documents.model_error import ModelError
from faultcast.maths.transient import exit_shares
from faultcast.systems.blocks import solve_blocks
from faultcast.systems.markov import solve_markov
from faultcast.systems.network import solve_network
from faultcast.systems.network.reports.text import network_text
from tests.systems.blocks.oracle import Oracle
from tests.systems.blocks.test_against_oracle import evaluate, random_system
from tests.systems.network.graphs import document as network


def shares(result):
    return {part.name: part.share for part in result.failure_shares}


def marks(result):
    return {(item.place, item.reason) for item in result.unused}


def diagram(*blocks):
    listed = [dict(zip(("name", "from", "to"), block.split(), strict=True)) for block in blocks]
    return {"source": "in", "sink": "out", "blocks": listed}


def chain(*moves, **keys):
    listed = [{"from": source, "to": target, "rate": rate} for source, target, rate in moves]
    return {"start": "A", "transitions": listed, "failure_rates": {"A": 0.001, "B": 0.002, "C": 0.05}} | keys


LOOP = [("A", "B", 9), ("B", "A", 4), ("B", "C", 1), ("C", "A", 5)]


def test_a_load_balancers_share_is_its_rate_times_the_mean_life():
    blocks = [{"name": name, "failure_rate": rate} for name, rate in (("lb", 1e-4), ("a", 1e-3), ("b", 1e-3))]
    found = shares(
        solve_blocks({"works_when": "lb and (a or b)", "blocks": blocks, "defaults": {"repairs": 0}})
    )
    own = 1e-4 * (2 / 0.0011 - 1 / 0.0021)
    assert found == pytest.approx({"lb": own, "a": (1 - own) / 2, "b": (1 - own) / 2})


@pytest.mark.parametrize("seed", range(30))
def test_blocks_shares_against_all_states(seed):
    document, names = random_system(random.Random(seed))
    oracle = Oracle(document, lambda up: evaluate(document["works_when"], up, names))
    working = np.flatnonzero(oracle.working)
    spent = np.linalg.solve(-oracle.generator[working][:, working].T, working == 0)
    expected = dict.fromkeys(names, 0.0)
    for state, time in zip(working, spent, strict=True):
        for target in np.flatnonzero((oracle.generator[state] > 0) & ~oracle.working):
            (name,) = oracle.ups[state] - oracle.ups[target]
            expected[name] += time * oracle.generator[state, target]
    assert shares(solve_blocks(document, [1])) == pytest.approx(expected, abs=1e-7)


def test_a_state_that_is_soon_left_can_end_most_runs():
    moves = [("A", "B", 1.0)]
    result = solve_markov(chain(*moves, failure_rates={"A": 5, "B": 1e-3}))
    assert shares(result) == pytest.approx({"A": 5 / 6, "B": 1 / 6})
    assert shares(solve_markov(chain(*moves, failure_rates={"A": 5, "B": 0}))) == {"A": 1, "B": 0}


def test_shares_of_a_large_chain_against_a_linear_system():
    draw, size = np.random.default_rng(0), 700
    rates = draw.random((size, size)) * (draw.random((size, size)) < 0.02) * ~np.eye(size, dtype=bool)
    exits = draw.random((size, 3)) * [1e-5, 1e-4, 1e-3]
    spent = np.linalg.solve((np.diag(rates.sum(1) + exits.sum(1)) - rates).T, np.arange(size) == 0)
    assert exit_shares(rates, 0, exits) == pytest.approx(spent @ exits, rel=1e-7)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (chain(*LOOP), set()),
        (chain(*LOOP, ("C<-A", "A", 1)), {("transitions[4]", "impossible")}),
        (chain(*LOOP, ("B<-A", "C", 1), order=1), {("transitions[4]", "too-long")}),
        (chain(*LOOP, ("A", "B", 1)), {("transitions[4]", "doubled")}),
        (chain(*LOOP, ("B<-A", "C", 1)), {("transitions[1]", "replaced"), ("transitions[2]", "replaced")}),
        (chain(*LOOP[:2], LOOP[3]), {("transitions[2]", "unreachable"), ("failure_rates.C", "unreachable")}),
    ],
)
def test_what_a_chain_does_not_use(model, expected):
    result = solve_markov(model)
    assert marks(result) == expected
    assert bool(result.notices) == bool(expected)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (diagram("A in out", "B in out"), set()),
        (diagram("A in out", "B out in"), {("blocks[1]", "ignored")}),
        (diagram("A in m", "B m n", "A n m", "C n out"), {("blocks[2]", "ignored")}),
        (
            {"works_when": "A", "blocks": [{"name": "A", "mttr": 4, "repairs": 0}]},
            {("blocks[0].mttr", "no-repairs")},
        ),
    ],
)
def test_what_a_diagram_does_not_use(model, expected):
    result = solve_blocks(model)
    assert marks(result) == expected
    assert bool(result.notices) == bool(expected)
    assert result.automatic_times and not solve_blocks(model, [1]).automatic_times


@pytest.mark.parametrize("seed", range(15))
def test_single_points_of_failure_against_networkx(seed):
    graph = nx.random_labeled_tree(6, seed=seed)
    graph.add_edges_from(random.Random(seed).sample(sorted(nx.non_edges(graph)), seed % 3))
    result = solve_network(network([(a, b, 0.9) for a, b in graph.edges]), advice=False)
    assert set(map(int, result.single_point_nodes)) == set(nx.articulation_points(graph))
    bridges = {frozenset(map(int, link)) for link in result.single_point_links}
    assert bridges == set(map(frozenset, nx.bridges(graph)))
    additions = (more for count in range(6) for more in itertools.combinations(nx.non_edges(graph), count))
    enough = next(more for more in additions if nx.is_biconnected(nx.Graph([*graph.edges, *more])))
    assert result.links_needed == len(enough)


def test_one_link_cannot_lift_a_stars_weakest_pair():
    result = solve_network(network([("hub", leaf, 0.9) for leaf in "abcde"]))
    link = result.best_new_link
    assert not link.lifts_weakest
    assert (link.joined_before, link.joined_after) == pytest.approx((0.81, 0.981))
    assert "It takes 4 new links" in network_text(result)


def test_the_main_piece_of_a_split_network_is_the_largest():
    with pytest.raises(ModelError) as raised:
        solve_network(network([("x", "y", 0.9), ("a", "b", 0.9), ("b", "c", 0.9)]))
    assert raised.value.details == {"pieces": [["a", "b", "c"], ["x", "y"]]}
