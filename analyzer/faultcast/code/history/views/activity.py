"""Activity: trails summed to the commits that changed each function and each file."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from faultcast.code.history.mining.commits import MAIN_LINE
from faultcast.code.history.replay import trails
from faultcast.code.history.replay.history import COLUMNS, History, Integers
from faultcast.code.source.units import SourceFile

_OWN_BRANCH = 1


@dataclass(frozen=True)
class Rows:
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


@dataclass(frozen=True)
class Activity:
    """Functions are numbered through the files, in order."""

    history: History
    now: int
    commits: Mapping[str, Integers]
    """The history's columns."""
    functions: Rows
    files: Rows
    file_of_function: Integers


def line_owners(source: SourceFile) -> Integers:
    """For each line from 0, the innermost function that holds it, or -1."""
    last = max((function.end_line for function in source.functions), default=0)
    owners = np.full(last, -1, dtype=np.int64)
    for index, function in enumerate(source.functions):
        owners[function.start_line - 1 : function.end_line] = index
    return owners


def activity_of(history: History, files: Mapping[str, SourceFile]) -> Activity | None:
    """None where there is no history."""
    if not history:
        return None
    function_rows, file_rows, functions = [], [], 0
    for number, (path, source) in enumerate(files.items()):
        if packed := history.file(path):
            changes = np.frombuffer(packed.changes, dtype=np.int64)
            file_rows.append((np.full(len(changes), number), changes, np.ones(len(changes), dtype=bool)))
            if source.functions:
                owner, marks, on_code = _function_marks(packed, source)
                function_rows.append((owner + functions, marks, on_code))
        functions += len(source.functions)
    commits = {name: history.column(name) for name in COLUMNS}
    _mark_own_branch(history, commits["line_of_work"])
    by_function, by_file = _count_open_branches(history, files)
    return Activity(
        history=history,
        now=history.now,
        commits=commits,
        functions=replace(_summed(function_rows, functions), open_branches=by_function),
        files=replace(_summed(file_rows, len(files)), open_branches=by_file),
        file_of_function=file_numbers(files),
    )


def file_numbers(files: Mapping[str, SourceFile]) -> Integers:
    """For each function, the number of its file."""
    sizes = np.array([len(source.functions) for source in files.values()], dtype=np.int64)
    return np.repeat(np.arange(len(files)), sizes)


_Marks = tuple[Integers, Integers, NDArray[np.bool_]]


def _function_marks(packed: trails.PackedFile, source: SourceFile) -> _Marks:
    counts = np.frombuffer(packed.counts, dtype=np.uint32)
    marks = np.frombuffer(packed.marks, dtype=np.int64)
    owners = np.append(line_owners(source), -1)
    line = np.minimum(np.repeat(np.arange(len(counts)), counts), len(owners) - 1)
    kind, owner = marks & trails.KIND_MASK, owners[line]
    # A cut just above a function's first line was made in whatever surrounds the function.
    starts = np.array([function.start_line - 1 for function in source.functions] + [-1])
    parents = np.array([function.parent for function in source.functions] + [-1])
    owner = np.where((kind == trails.CUT_ABOVE) & (starts[owner] == line), parents[owner], owner)
    code = np.frombuffer(source.code_lines.ljust(len(owners), b"\1"), dtype=np.uint8)
    kept = (owner >= 0) & (marks & trails.INHERITED == 0)
    return owner[kept], marks[kept], ((code[line] > 0) | (kind >= trails.CUT_ABOVE))[kept]


def _summed(rows: list[_Marks], owners: int) -> Rows:
    empty: _Marks = (np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, bool))
    owner, marks, on_code = (np.concatenate(column) for column in zip(empty, *rows, strict=True))
    keys = owner << 32 | marks >> trails.COMMIT_SHIFT
    order = np.argsort(keys, kind="stable")
    keys, marks, on_code = keys[order], marks[order], on_code[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    weight = marks >> trails.WEIGHT_SHIFT & trails.WEIGHT_MASK
    reworked = on_code & ((marks & trails.KIND_MASK) != trails.WRITTEN)
    return Rows(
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


def _mark_own_branch(history: History, lines: Integers) -> None:
    """Direct commits on a branch that is not merged yet are that branch's, not the main line's."""
    own = set(history.open_work.own_commits)
    for number in np.flatnonzero(lines == MAIN_LINE).tolist() if own else ():
        if history.describe(number)[0] in own:
            lines[number] = _OWN_BRANCH


def _count_open_branches(history: History, files: Mapping[str, SourceFile]) -> tuple[Integers, Integers]:
    """How many unmerged branches change each function, and each file."""
    firsts = np.cumsum([0, *(len(source.functions) for source in files.values())])
    numbers = {path: number for number, path in enumerate(files)}
    by_function, by_file = np.zeros(firsts[-1], dtype=np.int64), np.zeros(len(files), dtype=np.int64)
    for branch in history.open_work.branches:
        for path, spans in branch.spans.items():
            if path in files:
                owners = np.append(line_owners(files[path]), -1)
                upper, lower = owners[np.minimum(np.array(spans).T, len(owners) - 1)]
                changed = list(set(upper[(upper == lower) & (upper >= 0)].tolist()))
                by_function[firsts[numbers[path]] + np.array(changed, dtype=np.int64)] += 1
                by_file[numbers[path]] += 1
    return by_function, by_file
