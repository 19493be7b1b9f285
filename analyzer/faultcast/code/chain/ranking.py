"""Where runs fail, and which fix would help most."""

from collections.abc import Callable, Sequence

import numpy as np

from faultcast.code.calls.graph import Node
from faultcast.code.chain.evaluation import Solution
from faultcast.code.chain.model import Chain, History
from faultcast.code.chain.shares import by_module, function_shares, ten_digits
from faultcast.code.results.reliability import Gain, RiskyPath
from faultcast.maths.arrays import Floats

EXACT_GAINS = 20
"""So many are solved again without their risk. The gains of the rest are to first order."""
_NOISE = 1e-12


def rank_fixes(
    solution: Solution,
    nodes: Sequence[Node],
    lines: Sequence[int],
    risks: Floats,
    gamma: float,
    top: int,
    crashes: Floats | None = None,
) -> tuple[list[Gain], list[Gain]]:
    """All modules that a fix could improve, and the `top` functions."""
    slopes, failure = solution.gains(risks, gamma), solution.failure(risks, gamma)
    passes = solution.passes(len(risks))
    shares = function_shares(solution.exposure.of(passes) * risks, crashes)
    exactly = EXACT_GAINS
    if crashes is not None and crashes.any():
        # Crashes may lie where no run was thought to get, so the whole gain is shared out anew.
        slopes, exactly = shares * slopes.sum(), 0

    def gains(groups: list[list[int]]) -> list[Gain]:
        found = []
        for position, group in enumerate(groups):
            gain = float(slopes[group].sum())
            if position < exactly:
                fixed = risks.copy()
                fixed[group] = 0
                exact = failure - solution.failure(fixed, gamma)
                gain = exact if exact > _NOISE else gain
            best, (share, calls) = nodes[group[0]], (ten_digits(own[group].sum()) for own in (shares, passes))
            found.append(Gain(best.path, ten_digits(gain), best.name, lines[group[0]], share, calls))
        return sorted(found, key=lambda item: -item.gain)

    riskiest = np.argsort(-shares, kind="stable")[: min(top, np.count_nonzero(shares))]
    return gains(by_module(nodes, shares)), gains([[node] for node in riskiest.tolist()])


def riskiest_paths(
    chain: Chain,
    nodes: Sequence[Node],
    per_pass: Floats,
    top: int,
    route: Callable[[History, int], list[str]],
) -> list[RiskyPath]:
    """The states with most expected failures, of which each pass of a function has the share `per_pass`.

    `route` gives the way to a state, and to its riskiest function.
    """
    shares = chain.visits[chain.owners] * chain.passes * per_pass[chain.functions]
    by_state = np.bincount(chain.owners, shares, len(chain.start))
    paths = []
    for state in np.argsort(-by_state, kind="stable")[: min(top, np.count_nonzero(by_state))].tolist():
        first, last = np.searchsorted(chain.owners, [state, state + 1])
        function = int(chain.functions[first + shares[first:last].argmax()])
        modules, share = route(chain.histories[state], function), ten_digits(by_state[state])
        paths.append(RiskyPath(chain.state_name(state), modules, share, nodes[function].name))
    return paths
