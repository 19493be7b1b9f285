"""The pairs of files that are worth comparing, as far as a time in proportion to the project allows."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from faultcast.code.duplicates.alignment import MOST_COPIES
from faultcast.code.duplicates.index import Windows

_NEIGHBOURS = 3
"""Of the files that share a window, each is compared with so many. Those with the same text come first."""
FREE_COMPARISONS, COMPARISONS_A_WINDOW = 3_000_000, 20
"""Of one window with another. Files of functions that all look alike would take hours."""

_Numbers = NDArray[np.int64]


class Candidates(NamedTuple):
    pairs: list[tuple[str, str]]
    """The files that share a window, the later first. A file may be paired with itself."""
    repetitive: list[str]
    """The files that were left out, the most repetitive first."""


def choose_candidates(windows: Mapping[str, Windows]) -> Candidates:
    paths, every = list(windows), windows.values()
    shapes = np.frombuffer(b"".join(each.shapes for each in every), np.uint32).astype(np.uint64)
    hashes = shapes << np.uint64(32) | np.frombuffer(b"".join(each.texts for each in every), np.uint32)
    order = np.argsort(hashes, kind="stable")
    sizes = np.array([len(each.shapes) // 4 for each in every], dtype=np.int64)
    ordered, files = shapes[order].astype(np.int64), np.repeat(np.arange(len(paths)), sizes)[order]
    pairs = _pairs(ordered, files, len(paths))
    costs = _comparisons(ordered, files, np.bincount(pairs.ravel(), minlength=len(paths)))
    cheapest = np.argsort(costs / np.maximum(sizes, 1), kind="stable")
    repetitive = cheapest[np.cumsum(costs[cheapest]) > FREE_COMPARISONS + COMPARISONS_A_WINDOW * len(files)]
    kept = pairs[~np.isin(pairs, repetitive).any(axis=1)]
    return Candidates(
        [(paths[one], paths[other]) for one, other in kept.tolist()], [paths[n] for n in repetitive[::-1]]
    )


def _pairs(shapes: _Numbers, files: _Numbers, count: int) -> _Numbers:
    """A row for each pair of files that are neighbours at some window."""
    found = []
    for step in range(1, _NEIGHBOURS + 1):
        same = shapes[step:] == shapes[:-step]
        one, other = files[step:][same], files[:-step][same]
        found.append(np.maximum(one, other) * count + np.minimum(one, other))
    return np.column_stack(np.divmod(_tally(np.concatenate(found))[0], max(count, 1)))


def _comparisons(shapes: _Numbers, files: _Numbers, partners: _Numbers) -> _Numbers:
    """For each file, about how many windows of its partners its own windows have to be compared with."""
    cells, own = _tally(shapes * len(partners) + files)
    shape, file = np.divmod(cells, max(len(partners), 1))
    holders = _tally(shape)[1]
    kind = np.repeat(np.arange(len(holders)), holders)
    in_a_holder = np.bincount(kind, np.minimum(own, MOST_COPIES)) / holders
    others = np.minimum(holders[kind], partners[file]) * in_a_holder[kind] - 1
    return np.bincount(file, own * (own <= MOST_COPIES) * np.maximum(others, 0), len(partners)).astype(
        np.int64
    )


def _tally(values: _Numbers) -> tuple[_Numbers, _Numbers]:
    """The distinct values in order, and how often each occurs."""
    return np.unique(values, return_counts=True)
