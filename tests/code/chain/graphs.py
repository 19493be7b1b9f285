"""Call graphs written by hand or drawn at random."""

from hypothesis import strategies as st

from faultcast.code.calls.entries import choose_entries
from faultcast.code.calls.graph import Call, CallGraph, Node
from faultcast.code.chain.exposure import Gamma
from faultcast.code.chain.passes import Calls, estimate_passes
from faultcast.code.chain.summary import summarise


def graph_of(calls, entries=(), public=(), others=()):
    """Functions are named `module.function`; `calls` maps (caller, callee) to a weight."""
    names = sorted({*(name for pair in calls for name in pair), *entries, *public, *others})
    at = {name: position for position, name in enumerate(names)}
    nodes = [Node(f"{name.split('.')[0]}.py", name.split(".")[1], at[name]) for name in names]
    edges = [Call(at[caller], at[callee], weight) for (caller, callee), weight in sorted(calls.items())]
    return CallGraph(nodes, edges, [at[name] for name in entries], [at[name] for name in public])


def risks_of(graph, risks, default=0.0):
    return [risks.get(f"{node.path[:-3]}.{node.name}", default) for node in graph.nodes]


def passes_of(graph):
    return estimate_passes(Calls.of(graph), choose_entries(graph))


def summary(graph, risks, default=0.0, gamma=0.005, levels_off=True, **options):
    values, lines = risks_of(graph, risks, default), [1] * len(graph.nodes)
    return summarise(graph, values, lines, gamma=Gamma(gamma, levels_off), **options)


NAMES = [f"{module}.{function}" for module in "abcd" for function in "fgh"]
names = st.sampled_from(NAMES)
weights = st.sampled_from([0.1, 0.5, 1.0, 4.0])
call_tables = st.dictionaries(st.tuples(names, names), weights, max_size=30)
risk_tables = st.fixed_dictionaries({name: st.just(0.0) | st.floats(1e-6, 1) for name in NAMES})
