"""Files that import one another, and the one import whose removal parts most of them."""

import graphlib
from collections.abc import Container, Mapping
from typing import TYPE_CHECKING

from faultcast.code.calls.imports import ImportEdge
from faultcast.code.results.plan import Step
from faultcast.output.terminal import first_few

if TYPE_CHECKING:
    import networkx as nx

_MOST_WORK = 300_000
"""Imports tried, times the imports in the cycle."""
_NAMES_SHOWN, _FILES_SHOWN = 3, 5

Imports = Mapping[tuple[str, str], ImportEdge]
"""By the paths of the importing file and the imported one."""


def cycle_steps(imports: Imports, paths: Container[str]) -> list[Step]:
    """For each cycle, an import in one of `paths`. The largest cycle comes first."""
    if not _has_cycle(imports):
        return []
    import networkx as nx

    graph = nx.DiGraph(list(imports))
    groups = [files for files in nx.strongly_connected_components(graph) if len(files) > 1]
    steps = []
    for files in sorted(groups, key=lambda files: (-len(files), min(files))):
        group = nx.DiGraph([(one, other) for one in sorted(files) for other in graph[one] if other in files])
        if choices := [pair for pair in group.edges if pair[0] in paths]:
            choices.sort(key=lambda pair: (_hardness(imports[pair]), pair))
            left = {pair: _left_in_cycles(group, pair) for pair in choices[: _MOST_WORK // group.size() + 1]}
            cut = min(left, key=left.__getitem__)
            steps.append(_step(imports[cut], nx.shortest_path(group, cut[1], cut[0]), len(files), left[cut]))
    return steps


def _has_cycle(imports: Imports) -> bool:
    """This spares most projects the loading of NetworkX."""
    order: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for pair in imports:
        order.add(*pair)
    try:
        order.prepare()
    except graphlib.CycleError:
        return True
    return False


def _hardness(found: ImportEdge) -> tuple[bool, int]:
    """A package has to import what it offers. Elsewhere, the fewer names the easier."""
    return found.is_by_package, len(found.names) or _NAMES_SHOWN


def _left_in_cycles(group: "nx.DiGraph[str]", pair: tuple[str, str]) -> int:
    import networkx as nx

    group.remove_edge(*pair)
    left = sum(len(files) for files in nx.strongly_connected_components(group) if len(files) > 1)
    group.add_edge(*pair)
    return left


def _step(cut: ImportEdge, way_back: list[str], files: int, left: int) -> Step:
    imported, *between, importer = way_back
    names, through = first_few(cut.names, _NAMES_SHOWN), first_few(between, _FILES_SHOWN)
    effect = f"{left} would still be" if left else "none would be"
    message = (
        f"Cut the import of {f'{names} from ' * bool(names)}{imported}, which imports this file"
        f"{f' through {through}' * bool(through)}. {files} files are in the cycle; without it, {effect}. "
        "Import from where a name is defined, or move what both need to a file of its own."
    )
    return Step("cycle", importer, None, cut.line, cut.line, message, partner=imported)
