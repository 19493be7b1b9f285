"""GraphML, as NetworkX, Gephi, igraph and yEd write it. Entities are refused, never expanded."""

import io
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.sax import make_parser

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.systems.network.reading.model import SETTINGS
from faultcast.tables import parse_number

_CHANCES = {
    "probability": "probability",
    "reliability": "probability",
    "availability": "probability",
    "failure_probability": "failure_probability",
    "unavailability": "failure_probability",
}
_READ = frozenset({*_CHANCES, *SETTINGS, "weight", "label", "name"})


@dataclass
class _Element:
    line: int
    attributes: dict[str, str]
    data: dict[str, str] = field(default_factory=dict)


class _Reader(ContentHandler):
    def __init__(self) -> None:
        super().__init__()
        self.parser = make_parser()
        self.parser.setContentHandler(self)
        self.found: dict[str, list[_Element]] = {"key": [], "graph": [], "node": [], "edge": []}
        self._open: list[_Element] = []
        self._key = ""
        self._text: list[str] = []

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        name, line = name.rpartition(":")[2], self.parser.getLineNumber()
        if name == "hyperedge":
            raise ModelError("a hyperedge is not a link. Replace it with edges.", f"line {line}")
        if name in self.found:
            self._open.append(_Element(line, dict(attrs.items())))
            self.found[name].append(self._open[-1])
        elif name in ("data", "default", "NodeLabel"):
            self._key, self._text = attrs.get("key", name), []

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        name = name.rpartition(":")[2]
        if name in self.found:
            self._open.pop()
        elif name in ("data", "default", "NodeLabel") and self._open:
            self._open[-1].data.setdefault(self._key, "".join(self._text).strip())


class GraphML(NamedTuple):
    nodes: list[str]
    edges: list[tuple[int, dict[str, Any]]]
    """Each with its line."""
    settings: dict[str, Any]
    """The graph's own attributes, as keys of a document."""


def parse_graphml(text: str) -> GraphML:
    found = _read(text)
    if len(found["graph"]) != 1:
        raise ModelError(
            f"expected GraphML with one <graph>, found {len(found['graph'])}. Keep one, unnested."
        )
    names = _node_names(found["node"], _keys(found["key"], "node"))
    keys = _keys(found["key"], "edge")
    chances = _CHANCES if keys.keys() & _CHANCES else {"weight": "probability"}
    edges = []
    for element in found["edge"]:
        place = f"line {element.line}"
        edge: dict[str, Any] = {}
        for end in ("source", "target"):
            node = element.attributes.get(end, "")
            if node not in names:
                advice = did_you_mean(node, names) or " Add a <node> with this id."
                raise ModelError(f"the edge's {end} is an unknown node, {quoted(node)}.{advice}", place)
            edge[end] = names[node]
        values = _values(element, keys)
        for name, role in chances.items():
            if values.get(name):
                edge.setdefault(role, _number(values[name], place))
        edges.append((element.line, edge))
    (graph,) = found["graph"]
    given = _values(graph, _keys(found["key"], "graph"))
    settings = {name: _number(given[name], f"line {graph.line}") for name in SETTINGS if given.get(name)}
    return GraphML(list(names.values()), edges, settings)


def _number(text: str, place: str) -> float:
    try:
        return parse_number(text)
    except ValueError as error:
        raise ModelError(str(error), place) from None


def _read(text: str) -> dict[str, list[_Element]]:
    reader = _Reader()
    # The text is decoded already, whatever its declaration says.
    bare = re.sub(r"\A\s*<\?xml[^>]*>", lambda found: "\n" * found[0].count("\n"), text)
    try:
        reader.parser.parse(io.BytesIO(bare.encode(errors="replace")))
    except SAXParseException as error:
        place = f"line {error.getLineNumber()}, column {(error.getColumnNumber() or 0) + 1}"
        raise ModelError(f"not valid XML: {error.getMessage()}. Export the graph again.", place) from None
    except DefusedXmlException:
        raise ModelError(
            "XML entities and external references are never expanded. Remove the DOCTYPE.",
            f"line {reader.parser.getLineNumber()}",
        ) from None
    return reader.found


def _keys(keys: list[_Element], kind: str) -> dict[str, _Element]:
    """The attributes that matter here, by name."""
    usable = [key for key in keys if key.attributes.get("for", "all") in (kind, "all")]
    named = {key.attributes.get("attr.name", key.attributes.get("id", "")).lower(): key for key in usable}
    return {name: key for name, key in named.items() if name in _READ}


def _values(element: _Element, keys: dict[str, _Element]) -> dict[str, str]:
    return {
        name: element.data.get(key.attributes.get("id", "")) or key.data.get("default", "")
        for name, key in keys.items()
    }


def _node_names(nodes: list[_Element], keys: dict[str, _Element]) -> dict[str, str]:
    """By id: the label, if it is the node's alone, or else the id."""
    labels: dict[str, str] = {}
    for node in nodes:
        identity = node.attributes.get("id", "")
        if not identity.strip() or identity in labels:
            raise ModelError("each <node> needs an id of its own.", f"line {node.line}")
        values = _values(node, keys)
        labels[identity] = values.get("label") or values.get("name") or node.data.get("NodeLabel") or identity
    counts = Counter(labels.values())
    return {node: label if counts[label] == 1 else f"{label} ({node})" for node, label in labels.items()}
