"""The reliability figures of a scan. At the usual order they need no SciPy, since no chain is built."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from faultcast.code.calls.entries import choose_entries
from faultcast.code.calls.graph import CallGraph, Node
from faultcast.code.chain import model as limits
from faultcast.code.chain.exposure import ASSUMED, Exposure, Gamma
from faultcast.code.chain.passes import Calls, Passes, estimate_passes, modules_of
from faultcast.code.chain.product import Product
from faultcast.code.chain.shares import crash_counts, function_shares, module_shares, ten_digits
from faultcast.code.results.crashes import CrashedFunction
from faultcast.code.results.scan import ModuleLink, Reliability
from faultcast.maths.arrays import Floats

if TYPE_CHECKING:
    from faultcast.code.chain.evaluation import Solution

NO_ENTRY = "No function was found where a run could start."
SHARES = 10
_FEW_FUNCTIONS = 20
_COLLAPSED = 0.05
"""The share of functions below which a program's reach is not believed."""


def summarise(
    graph: CallGraph,
    risks: Sequence[float],
    lines: Sequence[int],
    *,
    order: int = 2,
    gamma: Gamma = ASSUMED,
    entries: Sequence[str] = (),
    crashes: Sequence[CrashedFunction] = (),
) -> Reliability:
    """`risks` and the first `lines` are parallel to `graph.nodes`."""
    calls, starts = Calls.of(graph), choose_entries(graph, entries)
    result = outline(graph, calls, order, gamma)
    if not starts:
        result.notice = NO_ENTRY
        return result
    passes = estimate_passes(Calls.of(graph, starts), starts)
    solution, result.order, result.states = solve(
        graph.nodes, passes, order, Exposure(gamma.levels_off, len(starts))
    )
    result.entry_points = len(starts)
    counts = crash_counts(crashes, graph.nodes, lines) if crashes else None
    add_failures(result, solution, graph.nodes, lines, np.array(risks, dtype=float), counts)
    result.usable, notice = judge_reach(graph, passes, is_named=bool(entries))
    result.notice = (result.usable and order_notice(order, result.order)) or notice
    return result


def outline(graph: CallGraph, calls: Calls, order: int, gamma: Gamma) -> Reliability:
    """What is known before any run is followed."""
    resolved = graph.resolved_sites + graph.external_sites
    return Reliability(
        order=order,
        states=0,
        per_run=None,
        gamma=gamma.value,
        levelled_gamma=gamma.value if gamma.levels_off else None,
        gamma_source="given" if gamma.is_given else "assumed",
        calls_resolved=round(resolved / graph.call_sites, 4) if graph.call_sites else None,
        links=_module_links(graph.nodes, calls),
    )


def add_failures(
    result: Reliability,
    solution: "Solution",
    nodes: Sequence[Node],
    lines: Sequence[int],
    risks: Floats,
    crashes: Floats | None,
) -> None:
    """Crashes move the shares. They do not say how many runs there were, so they leave the level as it is."""
    passes = solution.passes(len(risks))
    expected = solution.exposure.of(passes) * risks
    result.per_run = solution.per_run(risks, result.used_gamma)
    result.failures_per_run = ten_digits(result.used_gamma * expected.sum())
    result.shares = module_shares(nodes, lines, function_shares(expected, crashes), SHARES)
    if result.levelled_gamma is not None and result.gamma_source == "given":
        result.gamma = ten_digits(min(result.failures_per_run / (float(passes @ risks) or 1), 1))


def solve(
    nodes: Sequence[Node], passes: Passes, order: int, exposure: Exposure
) -> tuple["Solution", int, int]:
    """The solution at `order`, or at the highest order that fits; that order; and its number of states."""
    if order == 2 and (states := _states_at_order_2(nodes, passes)) <= limits.MAX_STATES:
        return Product(passes, exposure), order, states
    from faultcast.code.chain.static import ChainBuilder

    builder = ChainBuilder(nodes, passes)
    chain = builder.build_fitting(order)
    return builder.solution(chain, exposure), chain.order, len(chain.histories)


def _states_at_order_2(nodes: Sequence[Node], passes: Passes) -> int:
    """One for each module where a run starts, and for each pair with a call, one there and one back."""
    modules, module_of = modules_of(nodes, passes)
    callers, callees = module_of[passes.calls.callers], module_of[passes.calls.callees]
    pairs = np.minimum(callers, callees) * len(modules) + np.maximum(callers, callees)
    # A bare `np.unique` would load numpy.ma, which takes longer than this.
    return 2 * len(set(pairs[callers != callees].tolist())) + len(set(module_of[passes.starts > 0].tolist()))


def order_notice(wanted: int, used: int) -> str | None:
    if used >= wanted:
        return None
    return f"The chain is past the size limit at order {wanted}, so order {used} was used."


def judge_reach(graph: CallGraph, passes: Passes, *, is_named: bool) -> tuple[bool, str | None]:
    """Whether the estimate is usable, and what to say of its reach. A named function may reach little."""
    total, reached = sum(node.index >= 0 for node in graph.nodes), functions_reached(graph, passes.mean)
    starts = (graph.nodes[node] for node in np.flatnonzero(passes.starts).tolist())
    is_whole = not is_named or any(node.index < 0 or node.name.lower().endswith("main") for node in starts)
    if total < _FEW_FUNCTIONS or not is_whole or 4 * reached >= total:
        return True, None
    only = f"reach only {reached:,} of {total:,} functions"
    if reached >= _COLLAPSED * total:
        others = "Name others with the setting `entries` or `faultcast reliability --entry`."
        return True, None if is_named else f"The entry points {only}. {others}"
    return False, (
        f"The estimate is unusable: the entry points {only}, so the rest must be called in ways that the "
        "code does not show. Name the functions that a framework calls with --entry or the setting "
        "`entries`, or give `faultcast reliability` a real run with --trace or --coverage."
    )


def functions_reached(graph: CallGraph, passes: Floats) -> int:
    return sum(graph.nodes[node].index >= 0 for node in np.flatnonzero(passes[: len(graph.nodes)]).tolist())


def _module_links(nodes: Sequence[Node], calls: Calls) -> list[ModuleLink]:
    paths = sorted({node.path for node in nodes})
    numbers = {path: number for number, path in enumerate(paths)}
    module_of = np.array([numbers[node.path] for node in nodes], dtype=np.int64)
    pairs, rows = np.unique(
        module_of[calls.callers] * len(paths) + module_of[calls.callees], return_inverse=True
    )
    weights = np.round(np.bincount(rows, calls.weights, len(pairs)), 3).tolist()
    return [
        ModuleLink(paths[source], paths[target], weight)
        for (source, target), weight in zip(
            (divmod(pair, len(paths)) for pair in pairs.tolist()), weights, strict=True
        )
        if source != target
    ]
