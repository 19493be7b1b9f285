"""Where runs fail, and which fix would help most."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph

from faultcast.code.calls.graph import Node
from faultcast.code.chain.evaluation import Evaluator
from faultcast.code.chain.model import START
from faultcast.code.chain.runs import Runs
from faultcast.code.results.reliability import Gain, RiskyPath
from faultcast.maths.arrays import Floats

EXACT_GAINS = 20
"""So many are solved again without their risk. The first-order gains of the rest are lower bounds."""


def rank_fixes(
    evaluator: Evaluator, nodes: Sequence[Node], lines: Sequence[int], risks: Floats, gamma: float, top: int
) -> tuple[list[Gain], list[Gain]]:
    """All modules that a fix could improve, and the `top` functions."""
    slopes = evaluator.gains(risks, gamma)
    failure = evaluator.failure(risks, gamma)
    ranked = [node for node in np.argsort(-slopes, kind="stable").tolist() if slopes[node] > 0]
    by_module: dict[str, list[int]] = {}
    for node in ranked:
        by_module.setdefault(nodes[node].path, []).append(node)

    def gains(groups: list[list[int]]) -> list[Gain]:
        found = []
        for position, group in enumerate(sorted(groups, key=lambda group: -slopes[group].sum())):
            gain = float(slopes[group].sum())
            if position < EXACT_GAINS:
                fixed = risks.copy()
                fixed[group] = 0
                gain = max(gain, failure - evaluator.failure(fixed, gamma))
            best = nodes[group[0]]
            found.append(Gain(best.path, float(f"{gain:.10g}"), best.name, lines[group[0]]))
        return sorted(found, key=lambda item: -item.gain)

    return gains(list(by_module.values())), gains([[node] for node in ranked[:top]])


def riskiest_paths(
    evaluator: Evaluator, nodes: Sequence[Node], risks: Floats, gamma: float, top: int
) -> list[RiskyPath]:
    """The states in which most runs fail, each with a way to it."""
    chain = evaluator.chain
    hazards = evaluator.hazards(risks, gamma)
    failing = evaluator.runs.arrivals(hazards) * -np.expm1(-hazards)
    before = _likeliest_predecessors(evaluator.runs) if chain.passes is None else None
    paths = []
    for state in np.argsort(-failing, kind="stable")[:top].tolist():
        if failing[state] <= 0:
            break
        members = chain.sets[chain.active[state]]
        weights = risks[members]
        if before is None:
            # Measured runs also return, so a longer route pieced together might be one that none took.
            route = [module for module in chain.histories[state] if module != START]
            weights = weights * (chain.passes or [])[chain.active[state]]
        else:
            route, step = [], state
            while step < len(failing):
                route.append(chain.histories[step][0])
                step = before[step]
        modules = [chain.modules[module] for module in reversed(route)]
        share = float(f"{failing[state] / failing.sum():.10g}")
        paths.append(
            RiskyPath(chain.state_name(state), modules, share, nodes[members[weights.argmax()]].name)
        )
    return paths


def _likeliest_predecessors(runs: Runs) -> list[int]:
    """On the likeliest way to each state, the one before it; one past the last state stands for the start."""
    size, starts = len(runs.start), np.flatnonzero(runs.start)
    # A certain move still needs a length above 0.
    lengths = 1e-9 - np.log(np.concatenate([runs.chances, runs.start[starts]]))
    ends = np.concatenate([runs.sources, np.full(len(starts), size)]), np.concatenate([runs.targets, starts])
    graph = scipy.sparse.csr_matrix((lengths, ends), shape=(size + 1, size + 1))
    return list(scipy.sparse.csgraph.dijkstra(graph, indices=size, return_predecessors=True)[1])
