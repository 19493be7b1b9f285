"""Passes from coverage reports. They count calls, or only tell what ran, and never say who called."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from faultcast.code.calls.entries import outermost
from faultcast.code.calls.graph import CallGraph
from faultcast.code.chain.passes import Calls, Passes, bounded_passes
from faultcast.code.coverage.lines import FileCoverage
from faultcast.code.coverage.reading import read_coverage
from faultcast.code.project.files import Project
from faultcast.code.scanning.analysis import Analysis
from faultcast.code.source.units import Function
from faultcast.errors import FaultcastError
from faultcast.maths.arrays import Floats

RAN = -1.0
"""Stands for the count of a function that is only known to have run."""


@dataclass(frozen=True)
class Executions:
    counts: Floats
    """Parallel to `CallGraph.nodes`."""
    notices: list[str]


def read_executions(
    analysis: Analysis, rev: str | None, files: Sequence[str | os.PathLike[str]]
) -> Executions:
    counts: dict[str, list[float]] = {}
    with Project(analysis.root, rev) as project:
        coverage = read_coverage(project, files)
        for path, file in analysis.files.items():
            if coverage and (lines := coverage.of(path)) and lines.hits:
                counts[path] = _counts(file.functions, lines)
        notices = coverage.notices() if coverage else []
    found = np.array(
        [counts[n.path][n.index] if n.index >= 0 and n.path in counts else 0.0 for n in analysis.graph.nodes]
    )
    if not found.any():
        raise FaultcastError(" ".join(["By the coverage report, no function of this project ran.", *notices]))
    if missing := sorted(
        path for path, file in analysis.files.items() if file.functions and path not in counts
    ):
        notices.append(f"Files without coverage ({len(missing):,}, such as {missing[0]}) count as not run.")
    if (found == RAN).any():
        notices.append("The coverage report tells which functions ran, but not how often: that is estimated.")
    return Executions(found, notices)


def _counts(functions: Sequence[Function], lines: FileCoverage) -> list[float]:
    counts, taken = [0.0] * len(functions), set[int]()
    for index in reversed(range(len(functions))):  # A nested function comes after its parent.
        first, last = functions[index].start_line, functions[index].end_line
        own = [line for line in range(first, last + 1) if line not in taken]
        taken.update(own[1:] or own)
        # The heading may run when the function is defined, which says nothing of its body.
        body = [line for line in own if line in lines.hits and (line > first or first == last)]
        heading = range(first, max(first + 1, body[0] if body else last + 1))
        entered = next((lines.calls[line] for line in heading if line in lines.calls), None)
        if entered is None and body:
            entered = lines.hits[body[0]] or min(filter(None, map(lines.hits.get, body)), default=0)
        counts[index] = float(entered or 0) if lines.counted or not entered else RAN
    return counts


def covered_passes(graph: CallGraph, calls: Calls, counts: Floats) -> Passes:
    """All the reports together are one run. A function's calls are shared among its callers that ran."""
    is_top_level = np.array([node.index < 0 for node in graph.nodes])
    measured = {graph.nodes[node].path for node in np.flatnonzero(counts).tolist()}
    may_call = (counts != 0) | (is_top_level & np.array([node.path in measured for node in graph.nodes]))
    rows = may_call[calls.callers] & (counts[calls.callees] != 0)
    calls = Calls(calls.size, calls.callers[rows], calls.callees[rows], calls.weights[rows])
    callees: list[list[int]] = [[] for _ in graph.nodes]
    for caller, callee in zip(calls.callers.tolist(), calls.callees.tolist(), strict=True):
        callees[caller].append(callee)
    ran = np.union1d(np.flatnonzero(counts), calls.callers)
    roots = outermost(callees, ran.tolist())

    passes, starts = np.maximum(counts, 0), np.zeros(calls.size)
    uncounted = ran[counts[ran] <= 0]
    passes[uncounted] = np.maximum(len(roots) * bounded_passes(calls, roots)[uncounted], 1)
    starts[roots] = 1
    scale = np.zeros(calls.size)
    scale[ran] = passes[ran] / (starts + calls.received(passes))[ran]
    return Passes(replace(calls, weights=calls.weights * scale[calls.callees]), starts * scale, passes[None])
