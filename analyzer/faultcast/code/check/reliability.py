"""A change within the whole program: which runs reach it, and what it does to their failures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from faultcast.code.calls.cached import call_graph
from faultcast.code.calls.entries import callees_of, choose_entries, reach, within_project
from faultcast.code.calls.graph import CallGraph
from faultcast.code.chain.exposure import Exposure, Gamma
from faultcast.code.chain.passes import Calls, Passes, Way, estimate_passes, share_through, ways_to
from faultcast.code.chain.summary import judge_reach, solve
from faultcast.code.check.pairs import Scores
from faultcast.code.check.scored import Files, ScoredChange
from faultcast.code.check.sides import Sides
from faultcast.code.history.git.diffs import added_lines
from faultcast.code.results.check import Reach, ReliabilityChange
from faultcast.code.source.languages import is_manifest
from faultcast.code.source.roles import role_of
from faultcast.maths.arrays import Floats

MOST_REACHES = 20
NOTABLE = 0.1
"""Estimated counts are rough, so a smaller relative change in failures says nothing."""


class _Side(NamedTuple):
    graph: CallGraph
    risks: Floats
    entries: list[int]


def reliability_change(change: ScoredChange) -> tuple[ReliabilityChange | None, list[Reach]]:
    """None if a side has no code to run."""
    sides, listing = change.sides, change.sides.base_listing
    earlier = {path: sides.read_blob(blob) for path, blob in listing.items() if _counts(path)}
    later = earlier | {path: sides.read_changed(path) for path in sides.touched if _counts(path)}
    both = zip(change.files, change.scores, (earlier, later), strict=True)
    before, after = (_read_side(sides, *side) for side in both)
    if not after.entries:
        return None, []
    passes = estimate_passes(Calls.of(after.graph, after.entries), after.entries)
    edited = {pair.place for pair in change.pairs if pair.function.change != "unchanged"}
    changed = [at for at, node in enumerate(after.graph.nodes) if (node.path, node.index) in edited]
    certain = ways_to(replace(passes, calls=Calls.of(after.graph, after.entries, only_certain=True)), changed)
    sure = {way.path[0] for way in certain}
    ways = certain + [way for way in ways_to(passes, changed) if way.path[0] not in sure]
    reaches = [_reach(way, after.graph, change.scores[1], way.path[0] in sure) for way in ways[:MOST_REACHES]]
    is_named = bool(sides.project.settings.entries)
    if not before.entries or not judge_reach(after.graph, passes, is_named=is_named)[0]:
        return None, reaches

    # Where a call was not resolved, finding no way does not show that there is none.
    is_known = ways or reach(callees_of(after.graph), after.graph.namesakes).isdisjoint(changed)
    old_entries = _same_entries(change, before, after)
    old_passes = estimate_passes(Calls.of(before.graph, old_entries), old_entries)
    settings = sides.project.settings
    gamma = Gamma.of(settings.gamma, settings.levelled_gamma, settings.per_call)
    old = Exposure(gamma.levels_off, len(after.entries))
    new = Exposure(gamma.levels_off, len(after.entries), _written(change, after.graph))
    was, now = float(old.of(old_passes.mean) @ before.risks), float(new.of(passes.mean) @ after.risks)
    relative = round(now / was - 1, 6) if was else None
    return ReliabilityChange(
        _per_run(before, old_passes, settings.order, old, gamma),
        _per_run(after, passes, settings.order, new, gamma),
        failures_change=relative,
        matters=relative is not None and abs(relative) >= NOTABLE,
        entry_points=len(after.entries),
        entry_points_reaching=len(ways),
        share_of_run=round(share_through(passes, changed), 6) if changed and is_known else None,
    ), reaches


def _counts(path: str) -> bool:
    return is_manifest(path) and role_of(path) == "product"


def _read_side(sides: Sides, files: Files, scores: Scores, manifests: Mapping[str, bytes | None]) -> _Side:
    files = {path: file for path, file in files.items() if sides.is_handwritten(path, file)}
    with call_graph(files, {path: text for path, text in manifests.items() if text}, sides.cache) as wait:
        graph = wait()
    risks = [scores[node.path][node.index].risk if node.index >= 0 else 0.0 for node in graph.nodes]
    entries = choose_entries(graph, within_project(sides.project.settings.entries, files))
    return _Side(graph, np.array(risks), entries)


def _same_entries(change: ScoredChange, before: _Side, after: _Side) -> Sequence[int]:
    """The base is run from today's entry points, so that a new choice of them does not pass for a change."""
    positions = {(node.path, node.index): at for at, node in enumerate(before.graph.nodes)}
    earlier = []
    for entry in (after.graph.nodes[entry] for entry in after.entries):
        origins, place = change.matching.origins.get(entry.path), (entry.path, entry.index)
        if place not in change.matching.extracted:
            earlier.append(origins[entry.index] if origins and entry.index >= 0 else place)
    return sorted({positions[place] for place in earlier if place in positions}) or before.entries


def _written(change: ScoredChange, graph: CallGraph) -> Floats:
    """The share of each function's lines of code that are new. Code that only moved has been in use."""
    added = {patch.path: added_lines(patch) for patch in change.sides.patches}
    shares = {}
    for (path, index), _, function in change.pairs:
        if function.change in ("new", "edited"):
            code, own = change.files[1][path].code_lines, range(function.start_line, function.end_line + 1)
            lines = sum(any(code[line - 1 : line]) for line in added.get(path, ()) if line in own)
            shares[path, index] = lines / max(sum(code[own.start - 1 : own.stop - 1]), 1)
    return np.array([shares.get((node.path, node.index), 0.0) for node in graph.nodes])


def _per_run(side: _Side, passes: Passes, order: int, exposure: Exposure, gamma: Gamma) -> float:
    return solve(side.graph.nodes, passes, min(order, 2), exposure)[0].per_run(side.risks, gamma.value)


def _reach(way: Way, graph: CallGraph, scores: Scores, certain: bool) -> Reach:
    steps = [graph.nodes[node] for node in way.path]
    entry = steps[0]
    line = scores[entry.path][entry.index].start_line if entry.index >= 0 else 1
    call_path = [f"{step.path}::{step.name}" for step in steps]
    return Reach(entry.path, entry.name, float(f"{way.chance:.4g}"), line, call_path, certain)
