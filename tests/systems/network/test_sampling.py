import networkx as nx
import pytest

from faultcast.errors import LimitError
from faultcast.systems.network import solve_network
from faultcast.systems.network.reports.formats import network_csv
from faultcast.systems.network.reports.text import network_text
from tests.systems.network.graphs import uniform


def sampled(network, seed=0, **options):
    return solve_network(network, method="sampling", samples=2000, seed=seed, **options)


@pytest.mark.parametrize("probability", [0.5, 0.9, 0.999999])
def test_intervals_hold_the_exact_answer(probability):
    grid = uniform(nx.grid_2d_graph(3, 4), probability)
    truth = [pair.failure_probability for pair in solve_network(grid, advice=False).pairs]
    runs = [sampled(grid, seed, advice=False).pairs for seed in range(30)]
    found = [(pair, exact) for pairs in runs for pair, exact in zip(pairs, truth, strict=True)]
    held = sum(pair.failure_interval[0] <= exact <= pair.failure_interval[1] for pair, exact in found)
    assert held / len(found) > 0.92
    # Plain sampling would see no failure at all of the most reliable grid.
    assert sum(pair.failure_probability for pair, _ in found) == pytest.approx(
        30 * sum(truth), rel=0.05, abs=0
    )


def test_the_seed_fixes_the_estimate():
    ring = uniform(nx.cycle_graph(6))
    assert sampled(ring, 1) == sampled(ring, 1)
    assert sampled(ring, 1).pairs != sampled(ring, 2).pairs


def test_past_the_exact_limit_the_answer_is_an_estimate_and_says_so():
    result = solve_network(uniform(nx.complete_graph(25), 0.2), samples=2000)
    assert (result.method, result.exact, result.vertex_connectivity) == ("sampling", False, 24)
    assert "estimates" in result.notices[0]
    assert "ESTIMATED from 2,000 samples (seed 0)" in network_text(result)
    assert network_csv(result).splitlines()[1].split(",")[4] == "false"
    assert all(pair.interval[0] <= pair.probability <= pair.interval[1] for pair in result.pairs)


def test_a_target_inside_an_interval_leaves_the_verdict_open():
    # Opposite nodes of this ring are connected with probability 0.9639.
    verdicts = [sampled(uniform(nx.cycle_graph(4), target_probability=p)).stable for p in (0.9, 0.9639, 0.99)]
    assert verdicts == [True, None, False]


def test_samples_rank_the_links_as_the_exact_method_does():
    network = uniform(nx.lollipop_graph(4, 3))
    exact, estimate = solve_network(network), solve_network(network, method="sampling", samples=50_000)
    assert [link.importance for link in estimate.weakest_links] == pytest.approx(
        [link.importance for link in exact.weakest_links], abs=0.02
    )


def test_too_many_samples_are_refused():
    with pytest.raises(LimitError, match="Ask for at most"):
        solve_network(uniform(nx.cycle_graph(4)), samples=10**10)
