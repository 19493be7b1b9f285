"""Networks in JSON, YAML, GraphML or a table, each turned into the same document."""

import os
from typing import Any

from faultcast.documents.files import form_of, read_with
from faultcast.documents.reading import parse_document
from faultcast.systems.network.reading.model import MAX_LINKS, check_size
from faultcast.systems.network.reading.table import table_document
from faultcast.tables import split_rows
from faultcast.tables.columns import NamedRoles

MAX_BYTES = 16 * 2**20


def read_network(path: str | os.PathLike[str], columns: NamedRoles | None = None) -> dict[str, Any]:
    return read_with(parse_network, path, columns, MAX_BYTES)


def parse_network(text: str, file_name: str = "", columns: NamedRoles | None = None) -> dict[str, Any]:
    text = text.lstrip("\ufeff")
    form = form_of(text, file_name, columns)
    if form == "xml":
        from faultcast.systems.network.reading.graphml import graphml_document

        return graphml_document(text, columns)
    if form == "keys":
        return parse_document(text, file_name)
    if text.count("\n") > 10 * MAX_LINKS:
        check_size(0, text.count("\n"))
    return table_document(split_rows(text, file_name or "The edge list", spaces=True), columns)
