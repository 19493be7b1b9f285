"""Small networks, and their answers by a route that shares nothing with the engine."""

import itertools
from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st


def document(links, **settings):
    return {"edges": [{"source": a, "target": b, "probability": p} for a, b, p in links], **settings}


def uniform(graph, probability=0.9, **settings):
    return document([(str(a), str(b), probability) for a, b in graph.edges], **settings)


def apart(links):
    """Each pair's chance of being apart, in exact fractions, from every state of the links."""
    nodes = {end for link in links for end in link[:2]}
    chances = dict.fromkeys(map(frozenset, itertools.combinations(nodes, 2)), Fraction(0))
    for states in itertools.product((True, False), repeat=len(links)):
        chance, groups = Fraction(1), nx.utils.UnionFind(nodes)
        for (a, b, p), works in zip(links, states, strict=True):
            chance *= Fraction(str(p)) if works else 1 - Fraction(str(p))
            if works:
                groups.union(a, b)
        for pair in chances:
            if len({groups[node] for node in pair}) == 2:
                chances[pair] += chance
    return chances


@st.composite
def link_lists(draw, most_nodes=6, most_extra=3):
    """A random tree and some more links, which may repeat one."""
    size = draw(st.integers(2, most_nodes))
    ends = [(draw(st.integers(0, node - 1)), node) for node in range(1, size)]
    ends += draw(st.lists(st.sampled_from(list(itertools.combinations(range(size), 2))), max_size=most_extra))
    chances = st.sampled_from([0.9, 0.5, 0.99, 0.3, 1.0, 0.999999999, 1e-6])
    return [(f"n{a}", f"n{b}", draw(chances)) for a, b in draw(st.permutations(ends))]
