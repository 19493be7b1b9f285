"""GraphML, as NetworkX, Gephi, igraph and yEd write it. The edges' attributes are read as a table's columns.

NetworkX's own reader names no line in its errors, and expands entities.
"""

from collections import Counter
from collections.abc import Iterator

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.documents.xml import Element, parse_xml
from faultcast.systems.network.reading.model import SETTINGS
from faultcast.systems.network.reading.table import ROLES, edge_list_document
from faultcast.tables import Row, Sheet, parse_number
from faultcast.tables.columns import NamedRoles, Table, TableDocument


def graphml_document(text: str, named_roles: NamedRoles | None) -> TableDocument:
    root = parse_xml(text, "")
    graphs = list(_all(root, "graph"))
    if len(graphs) != 1:
        raise ModelError(f"expected GraphML with one <graph>, found {len(graphs)}. Keep one, unnested.")
    for hyperedge in _all(root, "hyperedge"):
        raise hyperedge.fault("a hyperedge is not a link. Replace it with edges.")
    names = _node_names(list(_all(root, "node")), _keys(root, "node"))
    keys = _keys(root, "edge")
    header = Row(graphs[0].line, ["source", "target", *keys])
    rows = [
        Row(
            edge.line,
            [_end(edge, "source", names), _end(edge, "target", names), *_values(edge, keys).values()],
        )
        for edge in _all(root, "edge")
    ]
    table = Table(Sheet("The graph", [header, *rows], ","), ROLES, named_roles, header=[header])
    for column in table.columns[2:]:
        column.role = None if column.role in ("source", "target") else column.role
    document = edge_list_document(table)
    document["nodes"] = list(names.values())
    given = _values(graphs[0], _keys(root, "graph"))
    for name in filter(given.get, SETTINGS):
        try:
            document[name] = parse_number(given[name])
        except ValueError as error:
            raise graphs[0].fault(str(error)) from None
    return document


def _all(element: Element, tag: str) -> Iterator[Element]:
    for child in element.children:
        if child.tag == tag:
            yield child
        yield from _all(child, tag)


def _end(edge: Element, end: str, names: dict[str, str]) -> str:
    node = edge.attributes.get(end, "")
    if node not in names:
        advice = did_you_mean(node, names) or " Add a <node> with this id."
        raise edge.fault(f"the edge's {end} is an unknown node, {quoted(node)}.{advice}")
    return names[node]


def _keys(root: Element, kind: str) -> dict[str, Element]:
    """The attributes that such elements may have, by name. yEd's keys for graphics are none."""
    return {
        key.attributes.get("attr.name", key.attributes.get("id", "")).lower(): key
        for key in root.children
        if key.tag == "key"
        and key.attributes.get("for", "all") in (kind, "all")
        and "yfiles.type" not in key.attributes
    }


def _values(element: Element, keys: dict[str, Element]) -> dict[str, str]:
    data = {child.attributes.get("key"): child.text for child in element.children if child.tag == "data"}
    return {
        name: data.get(key.attributes.get("id")) or _text_of(key, "default") for name, key in keys.items()
    }


def _text_of(element: Element, tag: str) -> str:
    return next((found.text for found in _all(element, tag)), "")


def _node_names(nodes: list[Element], keys: dict[str, Element]) -> dict[str, str]:
    """By id: the label, if it is the node's alone, or else the id."""
    labels: dict[str, str] = {}
    for node in nodes:
        identity = node.attributes.get("id", "")
        if not identity.strip() or identity in labels:
            raise node.fault("each <node> needs an id of its own.")
        values = _values(node, keys)
        labels[identity] = (
            values.get("label") or values.get("name") or _text_of(node, "NodeLabel") or identity
        )
    counts = Counter(labels.values())
    return {node: label if counts[label] == 1 else f"{label} ({node})" for node, label in labels.items()}
