"""Why a network is or is not stable, in words."""

import math

from faultcast.systems.network.result import NetworkResult, Pair

_MOST_NAMED = 6


def explain(result: NetworkResult) -> str:
    weakest = result.weakest_pair
    chance = f"{weakest.source} and {weakest.target}, is connected with probability {_probability(weakest)}"
    if not result.exact:
        chance += " (estimated)"
    target = f"the target of {result.target_probability!r}"
    if result.stable is None:
        return (
            f"The samples cannot tell whether every pair meets {target}. The weakest pair, {chance}. "
            "Take more samples."
        )
    if result.stable:
        sound = "No single node or link splits the network"
        if result.target_probability is None:
            return f"{sound}. No target probability was given."
        return f"{sound}, and every pair meets {target}. The weakest pair, {chance}."
    faults = []
    if nodes := result.single_point_nodes:
        faults.append(f"Losing {_any_of('node', nodes)} splits the network.")
    elif result.vertex_connectivity < 2:
        faults.append("With two nodes, vertex connectivity cannot reach 2.")
    if links := [f"from {source} to {other}" for source, other in result.single_point_links]:
        faults.append(f"Losing {_any_of('link', links)} splits the network.")
    if count := result.pairs_below_target:
        verb = "is" if count == 1 else "are"
        faults.append(
            f"{count:,} of {len(result.pairs):,} pairs {verb} below {target}. The weakest, {chance}."
        )
    return " ".join(faults)


def _any_of(noun: str, names: list[str]) -> str:
    if len(names) == 1:
        return f"the {noun} {names[0]}"
    listed = ", ".join(names[:_MOST_NAMED]) + ", ..." * (len(names) > _MOST_NAMED)
    return f"any of {len(names):,} {noun}s ({listed})"


def _probability(pair: Pair) -> str:
    """With enough digits to show how far it is from 1."""
    if not 0 < pair.failure_probability < 0.5:
        return f"{pair.probability:.6g}"
    nines = -math.floor(math.log10(pair.failure_probability))
    return f"1 - {pair.failure_probability:.3g}" if nines > 9 else f"{pair.probability:.{max(6, nines + 2)}g}"
