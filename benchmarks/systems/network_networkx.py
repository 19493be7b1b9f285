"""The network solver's own graph algorithms beside NetworkX's, in CPU milliseconds.

python benchmarks/systems/network_networkx.py
"""

import importlib
import time
from collections.abc import Callable
from pathlib import Path

from faultcast.systems.network import read_network, solve_network
from faultcast.systems.network.maths.model import Link, Network
from faultcast.systems.network.maths.topology import biconnected_pieces, neighbours_of

EXAMPLE = Path(__file__).parents[2] / "examples" / "network" / "backbone.json"


def timed(work: Callable[[], object]) -> float:
    before = time.process_time()
    work()
    return 1000 * (time.process_time() - before)


def main() -> None:
    print(f"Solving {EXAMPLE.name}: {timed(lambda: solve_network(read_network(EXAMPLE))):.0f}")
    print(f"Importing NetworkX: {timed(lambda: importlib.import_module('networkx')):.0f}")
    import networkx as nx

    from faultcast.systems.network.maths import flows

    graph = nx.random_regular_graph(4, 300, seed=1)
    nx.set_edge_attributes(graph, 1, "capacity")
    network = Network(len(graph), tuple(Link(a, b, 0.9, 0.1) for a, b in graph.edges))
    pairs: dict[str, tuple[Callable[[], object], Callable[[], object]]] = {
        "Biconnected parts": (
            lambda: biconnected_pieces(neighbours_of(network)),
            lambda: list(nx.biconnected_components(graph)),
        ),
        "Fewest nodes": (lambda: flows.fewest_nodes(network), lambda: nx.minimum_node_cut(graph)),
        "Fewest links": (lambda: flows.fewest_links(network), lambda: nx.minimum_edge_cut(graph)),
        "Every pair's cut": (lambda: flows.likeliest_cuts(network), lambda: nx.gomory_hu_tree(graph)),
    }
    print(f"{'300 nodes, 600 links':<22}{'Faultcast':>10}{'NetworkX':>10}")
    for name, (ours, theirs) in pairs.items():
        print(f"{name:<22}{timed(ours):>10.1f}{timed(theirs):>10.1f}")


if __name__ == "__main__":
    main()
