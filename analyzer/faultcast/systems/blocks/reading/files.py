"""A block model's file or text, as a document for `solve_blocks`."""

import os
import unicodedata
from typing import Any

from faultcast.documents.files import form_of, read_with
from faultcast.documents.model_error import ModelError
from faultcast.documents.reading import parse_document
from faultcast.systems.blocks.reading.model import named_entries
from faultcast.systems.blocks.reading.table import table_document
from faultcast.tables import split_rows
from faultcast.tables.columns import NamedRoles


def read_blocks(path: str | os.PathLike[str], columns: NamedRoles | None = None) -> dict[str, Any]:
    return read_with(parse_blocks, path, columns)


def parse_blocks(text: str, file_name: str = "", columns: NamedRoles | None = None) -> dict[str, Any]:
    text = unicodedata.normalize("NFC", text)  # An accent can be typed in two ways; it is one node.
    form = form_of(text, file_name, columns)
    if form == "xml":
        raise ModelError("this is XML. Solve an Open-PSA file with `faultcast solve tree`.")
    if form == "table":
        return table_document(split_rows(text, file_name or "The table"), columns)
    document = parse_document(text, file_name)
    if isinstance(document.get("blocks"), list):
        named_entries(document["blocks"])  # An editor could keep only one of two values for a block.
    return document
