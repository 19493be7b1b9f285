"""Where failures are to be expected. Gamma is a common factor of all the shares, so it drops out."""

from collections.abc import Sequence

import numpy as np

from faultcast.code.calls.graph import Node
from faultcast.code.results.scan import Share
from faultcast.maths.arrays import Floats


def ten_digits(value: float) -> float:
    """Without the last digits, which depend on the processor."""
    return float(f"{value:.10g}")


def by_module(nodes: Sequence[Node], exposure: Floats) -> list[list[int]]:
    """The functions with any `exposure`, which is passes times risk. The most exposed come first."""
    ranked = np.argsort(-exposure, kind="stable")[: np.count_nonzero(exposure)]
    groups: dict[str, list[int]] = {}
    for node in ranked.tolist():
        groups.setdefault(nodes[node].path, []).append(node)
    return sorted(groups.values(), key=lambda group: -exposure[group].sum())


def module_shares(nodes: Sequence[Node], lines: Sequence[int], exposure: Floats, top: int) -> list[Share]:
    total = exposure.sum()
    return [
        Share(
            nodes[group[0]].path,
            ten_digits(exposure[group].sum() / total),
            nodes[group[0]].name,
            lines[group[0]],
        )
        for group in by_module(nodes, exposure)[:top]
    ]
