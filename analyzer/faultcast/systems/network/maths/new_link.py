"""The one new link that helps most.

A link that makes the network stable beats any that does not. After that, the best is the one that
leaves the fewest pairs apart on average.
"""

from typing import NamedTuple

import numpy as np

from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats, Indices
from faultcast.systems.network.maths.model import Chance, Link, Network, Pairs
from faultcast.systems.network.maths.parts import ExactSolver, NetworkPart, split
from faultcast.systems.network.maths.sampling import SampledEstimate, estimate_pairs

QUICK_WORK, THOROUGH_WORK = 250_000, 50_000_000
"""In `ExactSolver.work`: the search for a link stops here, within a second or after about a minute."""

_MOST_RANKED_CELLS = 20_000_000
_MOST_MENDING = 3


class SuggestedLink(NamedTuple):
    link: Link
    pairs: Pairs
    """Of the network with the link."""
    stable: bool | None
    estimated: bool
    tried: int
    candidates: int


def is_stable(parts: list[NetworkPart], best: Pairs, worst: Pairs, target: Chance | None) -> bool | None:
    """None if the pairs' intervals leave it open. One part of three or more nodes is doubly connected."""
    if len(parts) > 1 or len(parts[0].nodes) < 3 or (target and best.below(target).any()):
        return False
    return None if target and worst.below(target).any() else True


def search_exactly(
    network: Network, pairs: Pairs, chance: Chance, target: Chance | None, solver: ExactSolver, work: int
) -> SuggestedLink | None:
    """Solve the network with each candidate, the most promising first, until the work is spent.

    Raises LimitError if the first candidate takes the network past the exact limit.
    """
    candidates = _unlinked(network)
    queue = [(int(a), int(b)) for a, b in _by_promise(candidates, pairs.apart)]
    if pairs.weakest() in queue[1:]:
        queue.remove(pairs.weakest())
        queue.insert(1, pairs.weakest())
    mending = _by_promise(_mending(network, candidates), pairs.apart)[:_MOST_MENDING]
    queue = list(dict.fromkeys([*((int(a), int(b)) for a, b in mending), *queue]))
    best: SuggestedLink | None = None
    tried, started = 0, solver.work
    for a, b in queue:
        link = Link(a, b, *chance)
        parts = split(network.with_link(link))
        try:
            after = solver.pairs(network.size, parts)
        except LimitError:
            if best is None:
                raise
            break
        tried += 1
        found = SuggestedLink(link, after, is_stable(parts, after, after, target), False, 0, len(candidates))
        if best is None or _beats(found, best):
            best = found
        if solver.work - started > work:
            break
    return best and best._replace(tried=tried)


def search_samples(
    network: Network, estimate: SampledEstimate, chance: Chance, target: Chance | None, seed: int
) -> SuggestedLink | None:
    """The samples rate every candidate at once. Fresh ones measure the best, to avoid selection bias."""
    candidates = _unlinked(network)
    if not len(candidates):
        return None

    def measure_best(among: Indices) -> SuggestedLink:
        a, b = among[estimate.gains[tuple(among.T)].argmax()]
        link = Link(int(a), int(b), *chance)
        improved = network.with_link(link)
        after = estimate_pairs(improved, estimate.samples, seed + 1)
        stable = is_stable(split(improved), after.best, after.worst, target)
        return SuggestedLink(link, after.pairs, stable, True, len(candidates), len(candidates))

    mending = _mending(network, candidates)
    found = measure_best(mending) if len(mending) else None
    return found if found and found.stable else measure_best(candidates)


def _beats(found: SuggestedLink, best: SuggestedLink) -> bool:
    if found.stable != best.stable:
        return bool(found.stable)
    return found.pairs.mean_apart() < best.pairs.mean_apart() * (1 - 1e-12)


def _unlinked(network: Network) -> Indices:
    return np.argwhere(np.triu(~network.adjacency(), 1))


def _mending(network: Network, candidates: Indices) -> Indices:
    """Those that leave no single point of failure. The parts must form a chain whose ends they join."""
    parts = split(network)
    is_joint = np.bincount(np.concatenate([part.nodes for part in parts])) > 1
    ends = [part.nodes[~is_joint[part.nodes]] for part in parts if is_joint[part.nodes].sum() == 1]
    if len(ends) != 2:
        return candidates[:0]
    return candidates[np.isin(candidates, ends[0]).any(axis=1) & np.isin(candidates, ends[1]).any(axis=1)]


def _by_promise(candidates: Indices, apart: Floats) -> Indices:
    """A link from a to b helps s and t about as much as apart(·, a) − apart(·, b) differs between them."""
    size = len(apart)
    farthest = np.argsort(-_rounded(apart[tuple(candidates.T)]), kind="stable")
    candidates = candidates[farthest[: _MOST_RANKED_CELLS // size]]
    leaning = apart[candidates[:, 0]]
    leaning -= apart[candidates[:, 1]]
    leaning.sort(axis=1)
    promise = leaning @ np.arange(1.0 - size, size, 2)  # The sum of all the differences.
    return candidates[np.argsort(-_rounded(promise), kind="stable")]


def _rounded(values: Floats) -> Floats:
    """So that candidates which are equal by symmetry keep their order on every machine."""
    return (values / (float(values.max(initial=0)) or 1)).round(10)
