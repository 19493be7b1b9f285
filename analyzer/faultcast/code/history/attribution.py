"""From trails on lines to the commits that changed each function and each file."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from faultcast.code.history import trails
from faultcast.code.history.ledger import COLUMNS, Ledger
from faultcast.code.source.units import SourceFile

Integers = NDArray[np.int64]
DAY = 86_400


@dataclass(frozen=True)
class Touches:
    """One row for each pair of an owner (a function or a file) and a commit, sorted by both."""

    owners: int
    owner: Integers
    commit: Integers
    churn: Integers
    rework: Integers
    """The part of the churn that altered or deleted existing lines of code."""
    on_code: NDArray[np.bool_]
    """False where only comments and blank lines changed."""
    open_branches: Integers | None = None
    """For each owner, the unmerged branches that change it."""

    def inherited(self, origins: Integers) -> "Touches":
        """The rows for new owners, each of which takes those of `origins[i]`, or none for -1."""
        first = np.searchsorted(self.owner, origins)
        counts = np.searchsorted(self.owner, origins, side="right") - first
        rows = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
        columns = (self.commit, self.churn, self.rework)
        commit, churn, rework = (column[rows] for column in columns)
        owner = np.repeat(np.arange(len(origins)), counts)
        return Touches(len(origins), owner, commit, churn, rework, self.on_code[rows])


@dataclass(frozen=True)
class Past:
    """Functions are numbered through the files, in order."""

    now: int
    commits: Mapping[str, Integers]
    """The ledger's columns."""
    functions: Touches
    files: Touches
    file_of_function: Integers


def line_owners(source: SourceFile) -> Integers:
    """For each line from 0, the innermost function that holds it, or -1."""
    last = max((function.end_line for function in source.functions), default=0)
    owners = np.full(last, -1, dtype=np.int64)
    for index, function in enumerate(source.functions):
        owners[function.start_line - 1 : function.end_line] = index
    return owners


def attribute(ledger: Ledger, files: Mapping[str, SourceFile]) -> Past:
    table = np.array(ledger.table, dtype=np.int64).reshape(-1, len(COLUMNS))
    function_rows, file_rows, functions = [], [], 0
    for number, (path, source) in enumerate(files.items()):
        if packed := ledger.file(path):
            changes = np.frombuffer(packed.changes, dtype=np.int64)
            file_rows.append((np.full(len(changes), number), changes, np.ones(len(changes), dtype=bool)))
            if source.functions:
                owner, events, on_code = _function_events(packed, source)
                function_rows.append((owner + functions, events, on_code))
        functions += len(source.functions)
    return Past(
        now=int(table[-1, 0]) if len(table) else 0,
        commits=dict(zip(COLUMNS, table.T, strict=True)),
        functions=_summed(function_rows, functions),
        files=_summed(file_rows, len(files)),
        file_of_function=file_numbers(files),
    )


def file_numbers(files: Mapping[str, SourceFile]) -> Integers:
    """For each function, the number of its file."""
    sizes = np.array([len(source.functions) for source in files.values()], dtype=np.int64)
    return np.repeat(np.arange(len(files)), sizes)


_Rows = tuple[Integers, Integers, NDArray[np.bool_]]


def _function_events(packed: trails.PackedFile, source: SourceFile) -> _Rows:
    counts = np.frombuffer(packed.counts, dtype=np.uint32)
    events = np.frombuffer(packed.events, dtype=np.int64)
    owners = np.append(line_owners(source), -1)
    line = np.minimum(np.repeat(np.arange(len(counts)), counts), len(owners) - 1)
    kind, owner = events & trails.KIND_MASK, owners[line]
    # A cut just above a function's first line was made in whatever surrounds the function.
    starts = np.array([function.start_line - 1 for function in source.functions] + [-1])
    parents = np.array([function.parent for function in source.functions] + [-1])
    owner = np.where((kind == trails.CUT_ABOVE) & (starts[owner] == line), parents[owner], owner)
    code = np.frombuffer(source.code_lines.ljust(len(owners), b"\1"), dtype=np.uint8)
    kept = owner >= 0
    return owner[kept], events[kept], ((code[line] > 0) | (kind >= trails.CUT_ABOVE))[kept]


def _summed(rows: list[_Rows], owners: int) -> Touches:
    empty: _Rows = (np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, bool))
    owner, events, on_code = (np.concatenate(column) for column in zip(empty, *rows, strict=True))
    keys = owner << 32 | events >> trails.COMMIT_SHIFT
    order = np.argsort(keys, kind="stable")
    keys, events, on_code = keys[order], events[order], on_code[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    weight = events >> trails.WEIGHT_SHIFT & trails.WEIGHT_MASK
    reworked = on_code & ((events & trails.KIND_MASK) != trails.WRITTEN)
    return Touches(
        owners,
        keys[starts] >> 32,
        keys[starts] & 0xFFFFFFFF,
        np.add.reduceat(weight, starts),
        np.add.reduceat(weight * reworked, starts),
        np.logical_or.reduceat(on_code, starts),
    )


def count_distinct(owner: Integers, values: Integers, owners: int) -> Integers:
    """How many different values, each below 2³², every owner has."""
    keys = np.sort(owner << 32 | values)
    return np.bincount(keys[np.diff(keys, prepend=-1) != 0] >> 32, minlength=owners)
