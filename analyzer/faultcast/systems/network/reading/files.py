"""Networks in JSON, YAML, GraphML or an edge list, each turned into the same document."""

import os
import re
from typing import Any

from faultcast.documents.model_error import ModelError
from faultcast.documents.reading import naming, parse_document
from faultcast.systems.network.maths.model import Chance
from faultcast.systems.network.reading.model import MAX_LINKS, check_size, read_link
from faultcast.tables import Row, Sheet, is_number, read_text, split_rows

MAX_BYTES = 16 * 2**20

_HEADINGS = {
    "source": "source src from node1 nodea a u start sourcenode fromnode",
    "target": "target dst dest destination to node2 nodeb b v end targetnode tonode",
    "probability": "probability prob p reliability availability linkprobability",
    "failure_probability": "failureprobability q unavailability unreliability",
}
_ROLES = {word: role for role, words in _HEADINGS.items() for word in words.split()}


def read_network(path: str | os.PathLike[str]) -> dict[str, Any]:
    text = read_text(path, max_bytes=MAX_BYTES)
    with naming(path):
        return parse_network(text, os.fspath(path))


def parse_network(text: str, file_name: str = "") -> dict[str, Any]:
    """The format is told by the name's ending, or else by the text."""
    text = text.lstrip("\ufeff")
    suffix = os.path.splitext(file_name)[1].lower()
    start = text.lstrip()[:1]
    if suffix in (".graphml", ".xml") or start == "<":
        from faultcast.systems.network.reading.graphml import parse_graphml

        graph = parse_graphml(text)
        return {"nodes": graph.nodes, "edges": _checked(graph.edges), **graph.settings}
    is_document = start in ("{", "") or re.search(r"^(edges|links) *:", text, re.MULTILINE)
    if suffix in (".json", ".yaml", ".yml") or is_document:
        return parse_document(text, file_name)
    if text.count("\n") > 10 * MAX_LINKS:
        check_size(0, text.count("\n"))
    return {"edges": _checked(_edge_list(split_rows(text, file_name or "The edge list", spaces=True)))}


def _checked(edges: list[tuple[int, dict[str, Any]]]) -> list[dict[str, Any]]:
    """Check each link while its line is still known."""
    check_size(0, len(edges))
    for line, edge in edges:
        try:
            read_link(edge, "", usual=Chance(1, 0))  # The real default may be given later.
        except ModelError as error:
            raise ModelError(error.problem, f"line {line}") from None
    return [edge for _, edge in edges]


def _edge_list(sheet: Sheet) -> list[tuple[int, dict[str, Any]]]:
    columns, rows = _columns(sheet)
    edges = []
    for row in rows:
        edge: dict[str, Any] = {}
        for role, column in columns.items():
            if row.cells[column]:
                edge[role] = row.cells[column] if role in ("source", "target") else sheet.number(row, column)
        edges.append((row.line, edge))
    return edges


def _columns(sheet: Sheet) -> tuple[dict[str, int], list[Row]]:
    first, *rest = sheet.rows
    place = f"line {first.line}"
    if len(first.cells) < 2:
        raise ModelError("expected an edge list, with the columns source, target and probability.", place)
    words = [re.sub(r"\(.*\)|[\W_]", "", cell.casefold()) for cell in first.cells]
    named = [(_ROLES[word], column) for column, word in enumerate(words) if word in _ROLES]
    columns = dict(named)
    in_order = dict(zip(_HEADINGS, range(min(3, len(words))), strict=False))
    # A first link from "a" to "b" is no header.
    has_header = not any(map(is_number, first.cells)) and (
        any(len(words[column]) > 1 for _, column in named)
        or (len(words) > 2 and all(first.cells) and any(is_number(row.cells[-1]) for row in rest))
    )
    if has_header and any("%" in cell for cell in first.cells):
        raise ModelError("write probabilities as 0.99 or as 99%, with no % in the heading.", place)
    if has_header and len(columns) < len(named):
        raise ModelError("two columns mean the same. Keep source, target and one probability.", place)
    if has_header and "source" in columns and "target" in columns:
        if len(columns) == 2 and len(words) == 3 and words[2] == "weight":
            columns["probability"] = 2  # As graph libraries export it.
        return columns, rest
    if len(words) > 3 or any(
        column != min(list(_HEADINGS).index(role), 2) for role, column in named if has_header
    ):
        raise ModelError("cannot tell the columns apart. Head them source, target and probability.", place)
    if has_header and "failure_probability" in columns:
        in_order["failure_probability"] = in_order.pop("probability")
    return in_order, rest if has_header else sheet.rows
