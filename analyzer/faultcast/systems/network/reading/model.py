"""From a network's document to the numbered network that the mathematics takes."""

import unicodedata
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from faultcast.documents.model_error import ModelError, did_you_mean, quoted, some_of
from faultcast.documents.reading import as_list, as_mapping, as_name, as_number, check_keys, check_version
from faultcast.errors import LimitError
from faultcast.systems.network.maths.model import Chance, Link, Network
from faultcast.systems.network.maths.topology import connected_pieces, neighbours_of
from faultcast.tables.columns import notices_of

MAX_NODES = 1_000
MAX_LINKS = 10_000
SETTINGS = ("target_probability", "link_probability", "new_link_probability")

_NETWORKX_KEYS = ("directed", "multigraph", "graph")


class NetworkModel(NamedTuple):
    names: list[str]
    network: Network
    target: Chance | None
    new_link: Chance
    notices: list[str]


def build_network(document: Mapping[str, Any]) -> NetworkModel:
    check_version(
        check_keys(
            document, "", (), ("nodes", "edges", "links", "method", "layout", *SETTINGS, *_NETWORKX_KEYS)
        )
    )
    if document.get("directed"):
        raise ModelError("links work both ways here. Remove this key if yours do.", "directed")
    if "edges" in document and "links" in document:
        raise ModelError("`edges` and `links` are the same list. Keep one.", "links")
    key = "links" if "links" in document else "edges"
    edges = as_list(document.get(key) or [], key)
    listed = as_list(document.get("nodes") or [], "nodes")
    check_size(len(listed), len(edges))
    if not edges:
        raise ModelError(
            "the network has no links. Add some, each with a source, target and probability.", key
        )
    # NetworkX keeps a graph's own attributes under `graph`.
    given = {**as_mapping(document.get("graph") or {}, "graph"), **document}
    target, usual, new_link = (
        None if given.get(name) is None else _chance(given[name], name) for name in SETTINGS
    )
    numbers = _number_nodes(listed)
    links = []
    for position, edge in enumerate(edges):
        place = f"{key}[{position}]"
        ends, chance = read_link(edge, place, usual)
        for name, end in zip(ends, ("source", "target"), strict=True):
            if listed and name not in numbers:
                advice = did_you_mean(name, numbers) or " Add it to the nodes."
                raise ModelError(f"unknown node {quoted(name)}.{advice}", f"{place}.{end}")
            numbers.setdefault(name, len(numbers))
        links.append(Link(numbers[ends[0]], numbers[ends[1]], *chance))
    check_size(len(numbers), len(links))
    names, network = list(numbers), Network(len(numbers), tuple(links))
    _check_connected(names, network, "nodes" if listed else "")
    chances = sorted((Chance(link.works, link.fails) for link in links), key=lambda each: -each.fails)
    median = chances[(len(chances) - 1) // 2]
    notices = list(dict.fromkeys([*notices_of(document), *_repeats(names, links), *lookalikes(names)]))
    return NetworkModel(names, network, target, new_link or median, notices)


def check_size(nodes: int, links: int) -> None:
    for count, limit, what in ((nodes, MAX_NODES, "nodes"), (links, MAX_LINKS, "links")):
        if count > limit:
            raise LimitError(
                f"The network has {count:,} {what}, and the limit is {limit:,}. Solve it in parts."
            )


def read_link(edge: object, place: str, usual: Chance | None) -> tuple[tuple[str, str], Chance]:
    edge = check_keys(edge, place, ("source", "target"), ("probability", "failure_probability", "id", "key"))
    ends = _name(edge["source"], f"{place}.source"), _name(edge["target"], f"{place}.target")
    if ends[0] == ends[1]:
        raise ModelError(f"the link joins {quoted(ends[0])} to itself. Change one end.", f"{place}.target")
    works, fails = edge.get("probability"), edge.get("failure_probability")
    if works is not None and fails is not None:
        raise ModelError("give `probability` or `failure_probability`, not both.", f"{place}.probability")
    if fails is not None:
        return ends, _chance(fails, f"{place}.failure_probability", of_failure=True)
    if works is not None:
        return ends, _chance(works, f"{place}.probability")
    if usual is None:
        raise ModelError(
            f"the link from {quoted(ends[0])} to {quoted(ends[1])} has no probability. Add one, or give "
            "`link_probability` (--link-probability) for all such links.",
            f"{place}.probability",
        )
    return ends, usual


def _name(value: object, place: str) -> str:
    """An accent is the same whether it was saved in its letter or after it."""
    return unicodedata.normalize("NFC", as_name(value, place))


def _chance(value: object, place: str, *, of_failure: bool = False) -> Chance:
    number = as_number(value, place, least=-1e100)
    if not 0 <= number <= 1 or number == float(of_failure):
        span = "from 0 to just below 1" if of_failure else "above 0 and at most 1"
        hint = f" For {number:g}%, write {Decimal(repr(number)) / 100:f}." if 1 < number <= 100 else ""
        raise ModelError(f"{quoted(value)} is out of range. Give a probability {span}.{hint}", place)
    # In decimal, 1 − 0.999999999999999 is 1e-15. In binary it is 9.992e-16.
    complement = float(1 - Decimal(repr(number)))
    return Chance(complement, number) if of_failure else Chance(number, complement)


def _number_nodes(listed: list[Any]) -> dict[str, int]:
    numbers: dict[str, int] = {}
    for position, node in enumerate(listed):
        place = f"nodes[{position}]"
        if isinstance(node, Mapping):
            if "probability" in node or "failure_probability" in node:
                raise ModelError("only links fail in a network. For nodes that fail, use blocks.", place)
            node = node.get("id", node.get("name"))
        name = _name(node, place)
        if name in numbers:
            raise ModelError(f"the node {quoted(name)} is listed twice. Remove one.", place)
        numbers[name] = position
    return numbers


def _check_connected(names: list[str], network: Network, key: str) -> None:
    degrees = Counter(node for link in network.links for node in link[:2])
    main, *others = sorted(
        connected_pieces(neighbours_of(network)),
        key=lambda piece: (-len(piece), -sum(degrees[node] for node in piece)),
    )
    if not others:
        return
    stray = others[0]
    listed = some_of([names[node] for node in stray])
    raise ModelError(
        f"the network is disconnected, in {len(others) + 1} pieces: no path leads from {listed} "
        f"to {quoted(names[main[0]])}. Add a link, or check the spelling of the names.",
        key and f"{key}[{stray[0]}]",
        pieces=[[names[node] for node in piece] for piece in (main, *others)],
    )


def lookalikes(names: list[str]) -> list[str]:
    """A slip in a name makes a new node."""
    seen: dict[str, str] = {}
    for name in dict.fromkeys(unicodedata.normalize("NFC", name) for name in names):
        folded = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".,;")
        if (other := seen.setdefault(folded, name)) != name:
            return [
                f"{quoted(other)} and {quoted(name)} count as two nodes. If they are one, spell it one way."
            ]
    return []


def _repeats(names: list[str], links: list[Link]) -> list[str]:
    counts = Counter((min(link.a, link.b), max(link.a, link.b)) for link in links)
    repeated = [pair for pair, count in counts.items() if count > 1]
    if not repeated:
        return []
    first, second = (quoted(names[node]) for node in repeated[0])
    more = f", as do {len(repeated) - 1:,} more of the pairs" if len(repeated) > 1 else ""
    return [
        f"{first} and {second} have several links{more}. They count as separate links that fail "
        "independently. A link works both ways, so list it once."
    ]
