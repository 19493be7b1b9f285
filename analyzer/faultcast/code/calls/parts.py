"""No call leaves its family of languages, so each family is resolved, and cached, by itself."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from faultcast.code.calls.graph import Call, CallGraph, Outline
from faultcast.code.source.languages import family_of, is_manifest_of


class Part(NamedTuple):
    outlines: dict[str, Outline]
    manifests: dict[str, bytes]


def split(outlines: Mapping[str, Outline], manifests: Mapping[str, bytes]) -> dict[str, Part]:
    families: dict[str, dict[str, Outline]] = defaultdict(dict)
    for path, outline in sorted(outlines.items()):
        families[family_of(outline.language)][path] = outline
    listed = sorted(manifests.items())
    return {
        family: Part(files, {path: content for path, content in listed if is_manifest_of(family, path)})
        for family, files in families.items()
    }


def join(graphs: Sequence[CallGraph]) -> CallGraph:
    if len(graphs) == 1:
        return graphs[0]
    nodes = sorted((node for graph in graphs for node in graph.nodes), key=attrgetter("path"))
    starts = {node.path: at for at, node in enumerate(nodes) if node.index < 0}
    whole = CallGraph(nodes, [], [], [], is_package=any(graph.is_package for graph in graphs))
    for graph in graphs:
        new = [starts[node.path] + 1 + node.index for node in graph.nodes]
        for calls, more in ((whole.calls, graph.calls), (whole.imports, graph.imports)):
            calls += [Call(new[c.caller], new[c.callee], c.weight, c.certain, c.as_script) for c in more]
            calls.sort(key=attrgetter("caller"))
        whole.entries = sorted([*whole.entries, *(new[node] for node in graph.entries)])
        whole.public = sorted([*whole.public, *(new[node] for node in graph.public)])
        whole.namesakes = sorted([*whole.namesakes, *(new[node] for node in graph.namesakes)])
        whole.overrides = sorted([*whole.overrides, *((new[a], new[b]) for a, b in graph.overrides)])
        whole.call_sites += graph.call_sites
        whole.resolved_sites += graph.resolved_sites
        whole.external_sites += graph.external_sites
        whole.languages = dict(sorted((whole.languages | graph.languages).items()))
    return whole
