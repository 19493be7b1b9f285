import itertools
import json

import networkx as nx
import pytest
from hypothesis import given, settings

from faultcast.errors import LimitError
from faultcast.systems.network import read_network, solve_network
from faultcast.systems.network.maths import frontier
from faultcast.systems.network.maths.topology import biconnected_pieces, neighbours_of
from faultcast.systems.network.reading.model import build_network
from tests.support import shared
from tests.systems.network.graphs import apart, document, link_lists, uniform

EXACT = ("auto", "frontier", "enumeration", "factoring")
BRIDGE = [("1", "2", 0.5), ("1", "3", 0.5), ("2", "3", 0.5), ("2", "4", 0.5), ("3", "4", 0.5)]
TRIANGLE = [("1", "2", 0.9), ("2", "3", 0.8), ("1", "3", 0.7)]


def close(value):
    return pytest.approx(float(value), rel=1e-10, abs=0)


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("name", ["bridge", "path", "triangle"])
def test_reference_answers(name, method):
    expected = json.loads(shared(f"reference/network-{name}.expected.json").read_text())
    result = solve_network(read_network(shared(f"reference/network-{name}.json")), method=method)
    for key in ("stable", "vertex_connectivity", "edge_connectivity"):
        assert getattr(result, key) == expected[key]
    assert [(pair.source, pair.target, pair.probability) for pair in result.pairs] == [
        (pair["source"], pair["target"], close(pair["probability"])) for pair in expected["pairs"]
    ]


@given(link_lists())
def test_every_method_agrees_with_exact_fractions(links):
    truth = apart(links)
    for method in EXACT[1:]:
        for pair in solve_network(document(links), method=method, advice=False).pairs:
            expected = truth[frozenset((pair.source, pair.target))]
            assert (pair.failure_probability, pair.probability) == (close(expected), close(1 - expected))


@pytest.mark.parametrize(
    "graph", [nx.grid_2d_graph(4, 4), nx.petersen_graph(), nx.complete_graph(7)], ids=str
)
def test_the_sweep_agrees_with_factoring_on_wider_networks(graph):
    links = [(str(a), str(b), 0.5 + 0.02 * number) for number, (a, b) in enumerate(graph.edges)]
    ours, theirs = (solve_network(document(links), method=m, advice=False) for m in ("frontier", "factoring"))
    assert [pair.failure_probability for pair in ours.pairs] == [
        close(p.failure_probability) for p in theirs.pairs
    ]


def test_large_tables_take_another_route_to_the_same_answer(monkeypatch):
    grid = uniform(nx.grid_2d_graph(4, 5))
    usual = [close(pair.failure_probability) for pair in solve_network(grid, advice=False).pairs]
    monkeypatch.setattr(frontier, "_FEW_CELLS", 0)
    assert [pair.failure_probability for pair in solve_network(grid, advice=False).pairs] == usual


@settings(max_examples=150)
@given(link_lists(most_nodes=9, most_extra=25))
def test_connectivity_agrees_with_networkx_and_the_cuts_do_cut(links):
    result = solve_network(document(links), advice=False)
    multigraph = nx.MultiGraph(link[:2] for link in links)
    graph = nx.Graph((a, b, {"weight": multigraph.number_of_edges(a, b)}) for a, b, _ in links)
    pieces = biconnected_pieces(neighbours_of(build_network(document(links)).network))
    named = [sorted(result.nodes[node] for node in piece) for piece in pieces]
    assert sorted(named) == sorted(map(sorted, nx.biconnected_components(graph)))
    assert result.vertex_connectivity == nx.node_connectivity(graph)
    assert result.edge_connectivity == nx.stoer_wagner(graph)[0]
    assert not result.cut_nodes or not nx.is_connected(nx.restricted_view(graph, result.cut_nodes, []))
    multigraph.remove_edges_from(result.cut_links)
    assert not nx.is_connected(multigraph)


@pytest.mark.parametrize("method", EXACT)
def test_tiny_probabilities_keep_their_digits(method):
    edges = [{"source": a, "target": b, "failure_probability": 1e-15} for a, b in ("ab", "bc", "ca")]
    assert solve_network({"edges": edges}, method=method).weakest_pair.failure_probability == close(2e-30)
    single = solve_network(document([("a", "b", 0.999999999999999)]), method=method)
    assert single.weakest_pair.failure_probability == close(1e-15)


@pytest.mark.parametrize(
    ("links", "target", "stable", "reason"),
    [
        (TRIANGLE, 0.5, True, "every pair meets the target of 0.5"),
        (TRIANGLE, 0.916, True, "probability 0.916"),
        (TRIANGLE, 0.917, False, "1 of 3 pairs is below"),
        (TRIANGLE, None, True, "No target probability"),
        (BRIDGE, 0.6, False, "The weakest, 1 and 4"),
        (TRIANGLE[:2], 0.5, False, "any of 2 links (from 1 to 2, from 2 to 3)"),
        ([*TRIANGLE, ("3", "4", 1), ("4", "5", 1), ("5", "3", 1)], 0.5, False, "Losing the node 3"),
        ([("a", "b", 0.9)] * 2, 0.5, False, "With two nodes"),
    ],
)
def test_the_verdict_gives_its_reason(links, target, stable, reason):
    result = solve_network(document(links, target_probability=target))
    assert result.stable is stable
    assert reason in result.reason


@settings(max_examples=20)
@given(link_lists(most_extra=2))
def test_importance_is_the_share_of_disconnections_that_a_perfect_link_prevents(links):
    total = sum(apart(links).values())
    expected = []
    for number, (a, b, p) in enumerate(links):
        left = sum(apart([*links[:number], (a, b, 1), *links[number + 1 :]]).values())
        expected.append((a, b, p, float(1 - left / total) if total else 0))
    rated = solve_network(document(links)).weakest_links
    assert [link.importance for link in rated] == sorted((link.importance for link in rated), reverse=True)
    assert sorted((link.source, link.target, link.probability, link.importance) for link in rated) == [
        (*link[:3], pytest.approx(link[3], abs=1e-6)) for link in sorted(expected)
    ]


@settings(max_examples=20)
@given(link_lists(most_extra=2))
def test_no_new_link_does_better_than_the_one_named(links):
    best = solve_network(document(links, new_link_probability=0.8)).best_new_link
    graph = nx.Graph(link[:2] for link in links)
    merits = []
    for a, b in nx.non_edges(graph):
        chances = apart([*links, (a, b, 0.8)])
        merits.append(
            (not nx.is_biconnected(nx.Graph([*graph.edges, (a, b)])), sum(chances.values()) / len(chances))
        )
    if merits:
        assert (not best.stable, best.mean_failure_probability) == (min(merits)[0], close(min(merits)[1]))
    else:
        assert best is None


@pytest.mark.parametrize("method", ["auto", "sampling"])
def test_a_link_that_makes_a_large_network_stable_is_found(method):
    # The spur hardly ever fails, so any link across the ring would prevent more disconnections.
    links = [*((str(a), str(b), 0.9) for a, b in nx.cycle_graph(40).edges), ("0", "spur", 0.999999)]
    best = solve_network(document(links), method=method, samples=2000).best_new_link
    assert best.stable
    assert "spur" in (best.source, best.target)


def test_a_thorough_search_tries_every_link():
    ring = uniform(nx.cycle_graph(14))
    quick, thorough = (solve_network(ring, thorough=flag).best_new_link for flag in (False, True))
    assert quick.tried < thorough.tried == thorough.candidates == 77


@pytest.mark.parametrize(
    ("graph", "method", "message"),
    [
        (nx.path_graph(1001), "auto", "1,001 nodes"),
        (nx.complete_graph(143), "auto", "10,153 links"),
        (nx.cycle_graph(25), "enumeration", "25 links"),
        (nx.cycle_graph(61), "factoring", "one of 61"),
        (nx.grid_2d_graph(6, 6), "factoring", "500,000 splits"),
        (nx.complete_graph(25), "frontier", "25 nodes and 300 links is too dense"),
        (nx.complete_graph(16), "frontier", "outgrew its limits"),
    ],
    ids=itertools.count(),
)
def test_a_network_past_a_limit_is_refused_with_its_size(graph, method, message):
    with pytest.raises(LimitError, match=message):
        solve_network(uniform(graph), method=method)
