"""Where runs fail, and which fix would help most."""

from collections.abc import Callable, Sequence

import numpy as np

from faultcast.code.calls.graph import Node
from faultcast.code.chain.evaluation import Solution
from faultcast.code.chain.model import Chain, History
from faultcast.code.chain.shares import by_module, ten_digits
from faultcast.code.results.reliability import Gain, RiskyPath
from faultcast.maths.arrays import Floats

EXACT_GAINS = 20
"""So many are solved again without their risk. The gains of the rest are to first order."""
_NOISE = 1e-12


def rank_fixes(
    solution: Solution, nodes: Sequence[Node], lines: Sequence[int], risks: Floats, gamma: float, top: int
) -> tuple[list[Gain], list[Gain]]:
    """All modules that a fix could improve, and the `top` functions."""
    slopes, failure = solution.gains(risks, gamma), solution.failure(risks, gamma)
    passes = solution.passes(len(risks))
    exposure = passes * risks

    def gains(groups: list[list[int]]) -> list[Gain]:
        found = []
        for position, group in enumerate(groups):
            gain = float(slopes[group].sum())
            if position < EXACT_GAINS:
                fixed = risks.copy()
                fixed[group] = 0
                exact = failure - solution.failure(fixed, gamma)
                gain = exact if exact > _NOISE else gain
            best, share = nodes[group[0]], ten_digits(exposure[group].sum() / exposure.sum())
            found.append(
                Gain(
                    best.path,
                    ten_digits(gain),
                    best.name,
                    lines[group[0]],
                    share,
                    ten_digits(passes[group].sum()),
                )
            )
        return sorted(found, key=lambda item: -item.gain)

    riskiest = np.argsort(-exposure, kind="stable")[: min(top, np.count_nonzero(exposure))]
    return gains(by_module(nodes, exposure)), gains([[node] for node in riskiest.tolist()])


def riskiest_paths(
    chain: Chain, nodes: Sequence[Node], risks: Floats, top: int, route: Callable[[History, int], list[str]]
) -> list[RiskyPath]:
    """The states with most expected failures. `route` gives the way to one, and to its riskiest function."""
    exposure = chain.visits[chain.owners] * chain.passes * risks[chain.functions]
    by_state = np.bincount(chain.owners, exposure, len(chain.start))
    paths = []
    for state in np.argsort(-by_state, kind="stable")[: min(top, np.count_nonzero(by_state))].tolist():
        first, last = np.searchsorted(chain.owners, [state, state + 1])
        function = int(chain.functions[first + exposure[first:last].argmax()])
        modules, share = route(chain.histories[state], function), ten_digits(by_state[state] / by_state.sum())
        paths.append(RiskyPath(chain.state_name(state), modules, share, nodes[function].name))
    return paths
