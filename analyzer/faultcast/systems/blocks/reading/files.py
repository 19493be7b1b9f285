"""A block model's file or text, as a document for `solve_blocks`."""

import os
import unicodedata
from typing import Any

from faultcast.documents.reading import MAX_BYTES, ModelError, naming, parse_document
from faultcast.systems.blocks.reading.model import read_model
from faultcast.systems.blocks.reading.table import table_document, table_place
from faultcast.tables import read_text, split_rows


def read_blocks(path: str | os.PathLike[str]) -> dict[str, Any]:
    text = read_text(path, max_bytes=MAX_BYTES)
    with naming(path):
        return parse_blocks(text, os.fspath(path))


def parse_blocks(text: str, file_name: str = "") -> dict[str, Any]:
    """JSON or YAML, or a table if the name ends in .csv, .tsv, .tab or .txt and it has no `blocks` key."""
    text = unicodedata.normalize("NFC", text)  # An accent can be typed in two ways; it is one node.
    suffix = os.path.splitext(file_name)[1].lower()
    if text.lstrip().startswith("<"):
        raise ModelError("this is XML. Solve an Open-PSA file with `faultcast solve tree`.")
    keyed = "blocks:" in text or '"blocks"' in text
    if suffix not in (".csv", ".tsv", ".tab") and (suffix != ".txt" or keyed):
        return parse_document(text, file_name)
    sheet = split_rows(text, file_name)
    document = table_document(sheet)
    try:
        read_model(document, None)  # Only here can a fault still be traced to its row.
    except ModelError as error:
        raise ModelError(table_place(sheet, error.problem), table_place(sheet, error.place)) from None
    return document
