"""Solving a network: from a document to its result."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from faultcast.documents.model_error import quoted
from faultcast.documents.reading import as_whole
from faultcast.errors import FaultcastError, LimitError
from faultcast.maths.arrays import Floats
from faultcast.systems.network.maths import enumeration, factoring, new_link, sampling
from faultcast.systems.network.maths.cuts import (
    links_needed,
    single_points,
    smallest_link_cut,
    smallest_node_cut,
)
from faultcast.systems.network.maths.model import Pairs
from faultcast.systems.network.maths.parts import ExactSolver, NetworkPart, combine, split
from faultcast.systems.network.maths.sampling import SampledEstimate
from faultcast.systems.network.reading.model import NetworkModel, build_network
from faultcast.systems.network.result import NetworkResult, NewLink, Pair, RatedLink
from faultcast.systems.network.verdict import explain

METHODS = ("auto", "frontier", "enumeration", "factoring", "sampling")


def solve_network(
    document: Mapping[str, Any],
    *,
    method: str = "auto",
    advice: bool = True,
    thorough: bool = False,
    samples: int | None = None,
    seed: int = 0,
) -> NetworkResult:
    """Connectivity, every pair's chance of being connected, and the verdict.

    `auto` is the document's `method`, or else the exact `frontier`, or `sampling` past its limit. With
    `advice`, the result also ranks the links and names the best new one; `thorough` lets that search run for
    about a minute.
    """
    model = build_network(document)
    if method == "auto":
        method = document.get("method") or "auto"
    if method not in METHODS:
        raise FaultcastError(f"Unknown method {quoted(method)}. The methods are {', '.join(METHODS)}.")
    seed = as_whole(seed, "seed")
    names, network = model.names, model.network
    asked = None if samples is None else as_whole(samples, "samples", least=sampling.MIN_SAMPLES)
    samples = sampling.sample_count(network, asked)
    parts, solver = split(network), ExactSolver()
    notices = list(model.notices)
    estimate = None
    pairs = _exact_pairs(network.size, parts, method, solver)
    if pairs is None:
        if method == "auto":
            notices.append("The network is too dense to solve exactly, so the figures are estimates.")
        estimate = sampling.estimate_pairs(network, samples, seed)
        pairs = estimate.pairs
    best, worst = (estimate.best, estimate.worst) if estimate else (pairs, pairs)
    cut_nodes = smallest_node_cut(network, parts)
    cut_links = smallest_link_cut(network, parts)
    single_nodes, single_links = single_points(parts)
    edges = [(names[link.a], names[link.b]) for link in network.links]
    result = NetworkResult(
        schema=1,
        stable=new_link.is_stable(parts, best, worst, model.target),
        reason="",
        vertex_connectivity=network.size - 1 if cut_nodes is None else len(cut_nodes),
        edge_connectivity=len(cut_links),
        cut_nodes=[names[node] for node in cut_nodes or ()],
        cut_links=[edges[link] for link in cut_links],
        single_point_nodes=[names[node] for node in single_nodes],
        single_point_links=[edges[link] for link in single_links],
        links_needed=links_needed(parts),
        target_probability=model.target.works if model.target else None,
        method="sampling" if estimate else "frontier" if method == "auto" else method,
        exact=estimate is None,
        samples=samples if estimate else None,
        seed=seed if estimate else None,
        nodes=names,
        edges=edges,
        weakest_pair=_pair(names, pairs, *pairs.weakest(), estimate),
        pairs_below_target=int(pairs.below(model.target).sum()) // 2 if model.target else 0,
        mean_failure_probability=pairs.mean_apart(),
        weakest_links=[],
        best_new_link=None,
        notices=notices,
        pairs=[
            _pair(names, pairs, a, b, estimate) for a in range(len(names)) for b in range(a + 1, len(names))
        ],
    )
    result.reason = explain(result)
    if advice:
        gains = (
            estimate.gains[tuple(network.ends())] if estimate else solver.link_gains(network, parts, pairs)
        )
        result.weakest_links = _ranked_links(model, pairs, gains)
        work = new_link.THOROUGH_WORK if thorough else new_link.QUICK_WORK
        result.best_new_link = _best_new_link(model, pairs, solver, work, estimate, samples, seed)
    return result


def _exact_pairs(size: int, parts: list[NetworkPart], method: str, solver: ExactSolver) -> Pairs | None:
    if method == "sampling":
        return None
    networks = [part.network for part in parts]
    if method == "enumeration":
        enumeration.check_size(networks)
        return combine(size, parts, functools.cache(enumeration.enumerate_pairs))
    if method == "factoring":
        factoring.check_size(networks)
        return combine(size, parts, functools.cache(factoring.Factoring().pairs))
    try:
        return solver.pairs(size, parts)
    except LimitError:
        if method == "frontier":
            raise
        return None


def _pair(names: list[str], pairs: Pairs, a: int, b: int, estimate: SampledEstimate | None = None) -> Pair:
    pair = Pair(names[a], names[b], pairs.together.item(a, b), pairs.apart.item(a, b))
    if estimate:
        pair.interval = estimate.worst.together.item(a, b), estimate.best.together.item(a, b)
        pair.failure_interval = estimate.best.apart.item(a, b), estimate.worst.apart.item(a, b)
    return pair


def _ranked_links(model: NetworkModel, pairs: Pairs, gains: Floats) -> list[RatedLink]:
    # Rounding keeps links that are equal by symmetry in the file's order.
    shares = np.round(np.minimum(gains / (pairs.apart.sum() / 2 or 1), 1), 12)
    rated = [
        RatedLink(model.names[link.a], model.names[link.b], link.works, float(share))
        for link, share in zip(model.network.links, shares, strict=True)
    ]
    return sorted(rated, key=lambda link: -link.importance)


def _best_new_link(
    model: NetworkModel,
    pairs: Pairs,
    solver: ExactSolver,
    work: int,
    estimate: SampledEstimate | None,
    samples: int,
    seed: int,
) -> NewLink | None:
    found = None
    if estimate is None:
        try:
            found = new_link.search_exactly(model.network, pairs, model.new_link, model.target, solver, work)
        except LimitError:
            estimate = sampling.estimate_pairs(model.network, samples, seed)
    if estimate is not None:
        found = new_link.search_samples(model.network, estimate, model.new_link, model.target, seed)
    if found is None:
        return None
    # A gain that lies within the interval of an estimate may be luck.
    least_now = (estimate.best if estimate else pairs).apart.max()
    return NewLink(
        source=model.names[found.link.a],
        target=model.names[found.link.b],
        probability=found.link.works,
        stable=found.stable,
        weakest_pair=_pair(model.names, found.pairs, *found.pairs.weakest()),
        lifts_weakest=bool(found.pairs.apart.max() < least_now * (1 - 1e-9)),
        joined_before=pairs.together.item(found.link[:2]),
        joined_after=found.pairs.together.item(found.link[:2]),
        mean_failure_probability=found.pairs.mean_apart(),
        exact=not found.estimated,
        tried=found.tried,
        candidates=found.candidates,
    )
