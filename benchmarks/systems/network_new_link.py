"""How often the quick search for a new link finds the one that trying them all finds.

python benchmarks/systems/network_new_link.py --networks 30

The baseline is a link between the two unlinked nodes that are most often apart.
"""

import argparse
import random
import time
from typing import Any

import networkx as nx

from faultcast.systems.network import solve_network


def network(seed: int) -> dict[str, Any]:
    """16 to 20 nodes: a rewired ring, a grid, or a tree with some more links."""
    draw = random.Random(seed)
    size = draw.randint(16, 20)
    if seed % 3 == 0:
        graph = nx.connected_watts_strogatz_graph(size, 4, 0.2, seed=seed)
    elif seed % 3 == 1:
        graph = nx.grid_2d_graph(4, size // 4)
    else:
        graph = nx.Graph((node, draw.randrange(node)) for node in range(1, size))
        graph.add_edges_from(draw.sample(range(size), 2) for _ in range(8))
    return {
        "edges": [
            {"source": str(a), "target": str(b), "probability": draw.uniform(0.8, 0.999)}
            for a, b in graph.edges
        ]
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=int, default=30)
    count = parser.parse_args().networks
    shares: dict[str, list[float]] = {"quick search": [], "baseline": []}
    seconds = {False: 0.0, True: 0.0}
    for seed in range(count):
        document, results = network(seed), {}
        for thorough in seconds:
            started = time.process_time()
            results[thorough] = solve_network(document, thorough=thorough)
            seconds[thorough] += time.process_time() - started
        result, quick, best = results[True], results[False].best_new_link, results[True].best_new_link
        assert quick and best and best.tried == best.candidates
        linked = set(map(frozenset, result.edges))
        unlinked = (pair for pair in result.pairs if frozenset((pair.source, pair.target)) not in linked)
        far = max(unlinked, key=lambda pair: pair.failure_probability)
        link = {"source": far.source, "target": far.target, "probability": best.probability}
        simple = solve_network({"edges": [*document["edges"], link]}, advice=False)
        before = result.mean_failure_probability
        for label, after in zip(shares, (quick, simple), strict=True):
            gain = before - after.mean_failure_probability
            shares[label].append(gain / (before - best.mean_failure_probability))
    for label, found in shares.items():
        hits = sum(abs(share - 1) < 1e-9 for share in found)
        print(f"{label}: the best link in {hits} of {count}; at worst {min(found):.1%} of its gain")
    print(f"CPU a network: quick {seconds[False] / count:.2f} s, thorough {seconds[True] / count:.2f} s")


if __name__ == "__main__":
    main()
