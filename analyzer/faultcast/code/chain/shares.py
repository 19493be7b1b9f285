"""Where failures are to be expected. Gamma is a common factor of all the shares, so it drops out."""

from collections.abc import Iterable, Sequence

import numpy as np

from faultcast.code.calls.graph import Node
from faultcast.code.results.crashes import CrashedFunction
from faultcast.code.results.scan import Share
from faultcast.maths.arrays import Floats

PRIOR_CRASHES = 10
"""The estimate weighs as much as so many real crashes. It is assumed, not fitted."""


def ten_digits(value: float) -> float:
    """Without the last digits, which depend on the processor."""
    return float(f"{value:.10g}")


def ratio(values: Floats, bases: Floats) -> Floats:
    """0 where the base is."""
    return np.divide(values, bases, out=np.zeros(len(values)), where=bases > 0)


def function_shares(expected: Floats, crashes: Floats | None = None) -> Floats:
    """Of the `expected` failures. They are a Dirichlet prior, which the `crashes` of each function update."""
    shares: Floats = expected / (float(expected.sum()) or 1)
    if crashes is None or not crashes.any():
        return shares
    counts = PRIOR_CRASHES * shares + crashes
    return counts / float(counts.sum())


def crash_counts(crashed: Iterable[CrashedFunction], nodes: Sequence[Node], lines: Sequence[int]) -> Floats:
    counts = {own.place: own.count for own in crashed}
    return np.array(
        [counts.pop((n.path, n.name, line), 0) for n, line in zip(nodes, lines, strict=True)], float
    )


def by_module(nodes: Sequence[Node], shares: Floats) -> list[list[int]]:
    """The functions that have a share, the largest first."""
    ranked = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares)]
    groups: dict[str, list[int]] = {}
    for node in ranked.tolist():
        groups.setdefault(nodes[node].path, []).append(node)
    return sorted(groups.values(), key=lambda group: -shares[group].sum())


def module_shares(nodes: Sequence[Node], lines: Sequence[int], shares: Floats, top: int) -> list[Share]:
    return [
        Share(nodes[group[0]].path, ten_digits(shares[group].sum()), nodes[group[0]].name, lines[group[0]])
        for group in by_module(nodes, shares)[:top]
    ]
