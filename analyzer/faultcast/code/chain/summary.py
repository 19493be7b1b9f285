"""The reliability line of a scan."""

from collections import defaultdict
from collections.abc import Sequence

from faultcast.code.calls.graph import CallGraph
from faultcast.code.chain.evaluation import DEFAULT_GAMMA, Evaluator
from faultcast.code.chain.model import Chain
from faultcast.code.chain.static import build_chain
from faultcast.code.results.scan import ModuleLink, Reliability

_FEW_FUNCTIONS = 20


def summarise(
    graph: CallGraph,
    risks: Sequence[float],
    *,
    order: int = 2,
    gamma: float = DEFAULT_GAMMA,
    entries: Sequence[str] = (),
    chain: Chain | None = None,
) -> Reliability:
    """`risks` is parallel to `graph.nodes`. Pass `chain` if `build_chain`'s result is at hand."""
    if chain is None:
        chain = build_chain(graph, order=order, entries=entries)
    notice = None
    if not chain.histories:
        notice = "No function was found where a run could start."
    elif chain.order < order:
        notice = f"The chain is past the size limit at order {order}, so order {chain.order} was used."
    elif not entries and chain.passes is None:
        notice = _reach_notice(graph, chain)
    return Reliability(
        order=chain.order,
        states=len(chain.histories),
        per_run=Evaluator(chain).per_run(risks, gamma),
        gamma=gamma,
        entry_points=chain.entry_points,
        calls_resolved=share_resolved(graph),
        links=module_links(graph),
        notice=notice,
    )


def _reach_notice(graph: CallGraph, chain: Chain) -> str | None:
    """A library's small script would otherwise pass for the whole of it."""
    total = sum(node.index >= 0 for node in graph.nodes)
    reached = functions_reached(graph, chain)
    if total < _FEW_FUNCTIONS or 4 * reached >= total:
        return None
    return (
        f"The entry points reach only {reached:,} of {total:,} functions. "
        "For a library, pass its folder to `faultcast reliability --entry`, or set `entries`."
    )


def functions_reached(graph: CallGraph, chain: Chain) -> int:
    members = set[int]().union(*chain.sets)
    return sum(node < len(graph.nodes) and graph.nodes[node].index >= 0 for node in members)


def share_resolved(graph: CallGraph) -> float | None:
    if not graph.call_sites:
        return None
    return round((graph.resolved_sites + graph.external_sites) / graph.call_sites, 4)


def module_links(graph: CallGraph) -> list[ModuleLink]:
    paths = [node.path for node in graph.nodes]
    weights: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for call in graph.calls:
        weights[paths[call.caller]][paths[call.callee]] += call.weight
    return [
        ModuleLink(source, target, round(targets[target], 3))
        for source, targets in sorted(weights.items())
        for target in sorted(targets)
        if source != target
    ]
