"""The solvers. A model is a file that `faultcast solve` reads, or a mapping with that file's keys."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from faultcast.systems.blocks.result import BlocksResult
    from faultcast.systems.growth.result import GrowthResult
    from faultcast.systems.markov.result import MarkovResult
    from faultcast.systems.network.result import NetworkResult
    from faultcast.systems.tree.result import StudyResult, TreeResult

Place = str | os.PathLike[str]
Model = Place | Mapping[str, Any]
Columns = Mapping[str, str] | None


def solve_markov(
    model: Model, *, times: Sequence[float] | None = None, order: int | None = None, columns: Columns = None
) -> MarkovResult:
    """Reliability over time and the mean time to failure of a Markov chain of any order.

    >>> result = faultcast.solve_markov("examples/markov/return-to-caller.json", times=[0])
    >>> result.reliability
    [1.0]
    """
    from faultcast.systems import markov

    return markov.solve_markov(_document(model, markov.read_markov, columns), times, order=order)


def solve_blocks(
    model: Model, *, times: Sequence[float] | None = None, columns: Columns = None
) -> BlocksResult:
    """Cut sets, availability, reliability and importance of a block diagram.

    >>> round(faultcast.solve_blocks("examples/blocks/two-pumps.yaml").mttf)
    270
    """
    from faultcast.systems import blocks

    folder = Path() if isinstance(model, Mapping) else Path(model).parent
    return blocks.solve_blocks(_document(model, blocks.read_blocks, columns), times, scan_from=folder)


def solve_tree(
    path: Place, *, times: Sequence[float] | None = None, top: str | None = None
) -> TreeResult | StudyResult:
    """The probability, cut sets and importance of an Open-PSA fault tree, or each sequence of event trees.

    >>> round(faultcast.solve_tree("examples/tree/cooling.xml", top="no-power").probability, 5)
    0.00462
    """
    from faultcast.systems import tree

    return tree.solve_tree(tree.read_tree(path, top=top), times)


def solve_network(
    model: Model, *, method: str = "auto", seed: int = 0, columns: Columns = None
) -> NetworkResult:
    """Connectivity, every pair's chance of being connected, and the verdict.

    >>> faultcast.solve_network("examples/network/office.csv").stable  # One link leads to the warehouse.
    False
    """
    from faultcast.systems import network

    return network.solve_network(_document(model, network.read_network, columns), method=method, seed=seed)


def solve_growth(
    model: Model, *, times: Sequence[float] | None = None, columns: Columns = None
) -> GrowthResult:
    """Defects left, the failure rate and the time to a target, from a record of failures.

    >>> faultcast.solve_growth("examples/growth/failure-times.csv").failures
    62
    """
    from faultcast.systems import growth

    return growth.solve_growth(_document(model, growth.read_growth, columns), times)


def _document(
    model: Model, read: Callable[[Place, Columns], Mapping[str, Any]], columns: Columns
) -> Mapping[str, Any]:
    return model if isinstance(model, Mapping) else read(model, columns)
