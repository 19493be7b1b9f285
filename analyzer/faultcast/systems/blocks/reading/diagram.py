"""The nodes and connections of a block model."""

from collections.abc import Mapping
from typing import Any

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.documents.reading import as_mapping, as_name, as_whole
from faultcast.maths.logic.formula import Formula
from faultcast.systems.blocks.maths.paths import DirectedBlock, connection, reachable

_MOST_NOTICES = 5


def read_diagram(
    document: Mapping[str, Any],
    names: list[str],
    entries: list[tuple[str, Mapping[str, Any]]],
    notices: list[str],
) -> Formula:
    for key in ("source", "sink"):
        if document.get(key) is None:
            raise ModelError(f"`{key}` is missing. Name its node, or give a `works_when` formula.", key)
    source, sink = (as_name(document[key], key) for key in ("source", "sink"))
    if source == sink:
        raise ModelError("the source and the sink are the same node. Name two.", "sink")

    links, first_seen = _links(names, entries)
    given = as_mapping(document.get("at_least") or {}, "at_least")
    votes = {str(node): as_whole(count, f"at_least.{node}", least=1) for node, count in given.items()}
    for place, node in (("source", source), ("sink", sink), *((f"at_least.{node}", node) for node in votes)):
        if node not in first_seen:
            advice = did_you_mean(node, first_seen) or " Name a node from a block's `from` or `to`."
            raise ModelError(f"no block touches node {quoted(node)}.{advice}", place)

    ahead, behind = reachable(links, source), reachable(links, sink, backwards=True)
    if sink not in ahead:
        last = str(list(ahead)[-1])
        raise ModelError(
            f"no path leads from the source {quoted(source)} to the sink {quoted(sink)}: it ends at node "
            f"{quoted(last)}.{did_you_mean(last, map(str, behind))} Check the names and directions there.",
            first_seen[last],
        )
    stray = dict.fromkeys(node for node in first_seen if node not in ahead or node not in behind)
    for node in stray:
        if node in votes:
            raise ModelError(f"node {quoted(node)} is on no path from source to sink.", f"at_least.{node}")
    if source in votes:
        raise ModelError("the source needs nothing delivered to it. Name another node.", f"at_least.{source}")
    notices += [
        f"{first_seen[node]}: node {quoted(node)} is on no path from the source to the sink."
        + did_you_mean(node, (other for other in first_seen if other not in stray))
        for node in list(stray)[:_MOST_NOTICES]
    ]
    return connection(len(names), links, source, sink, votes)


def _links(
    names: list[str], entries: list[tuple[str, Mapping[str, Any]]]
) -> tuple[list[DirectedBlock], dict[str, str]]:
    """With the place where each node is first named."""
    numbers = {name: number for number, name in enumerate(names)}
    links, first_seen = [], dict[str, str]()
    for position, (name, entry) in enumerate(entries):
        place = f"blocks[{position}]"
        start, end = (_node(entry, key, place, first_seen) for key in ("from", "to"))
        if start == end:
            raise ModelError(f"block {quoted(name)} leads from node {quoted(end)} to itself.", f"{place}.to")
        links.append(DirectedBlock(numbers[name], start, end))
        both_ways = entry.get("both_ways", False)
        if not isinstance(both_ways, bool):
            raise ModelError(f"expected true or false, found {quoted(both_ways)}.", f"{place}.both_ways")
        if both_ways:
            links.append(DirectedBlock(numbers[name], end, start))
    return links, first_seen


def _node(entry: Mapping[str, Any], key: str, place: str, first_seen: dict[str, str]) -> str:
    if entry.get(key) is None:
        raise ModelError(f"`{key}` is missing. Name the node at each end of the block.", f"{place}.{key}")
    node = as_name(entry[key], f"{place}.{key}")
    first_seen.setdefault(node, f"{place}.{key}")
    return node
