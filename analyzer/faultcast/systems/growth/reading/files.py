"""Test results in a table, JSON or YAML, each turned into the same document."""

import os
from typing import Any

from faultcast.documents.files import form_of, read_with
from faultcast.documents.reading import parse_document
from faultcast.systems.growth.reading.record import MAX_ROWS, check_rows
from faultcast.systems.growth.reading.table import table_document
from faultcast.tables import split_rows
from faultcast.tables.columns import NamedRoles

MAX_BYTES = 16 * 2**20


def read_growth(path: str | os.PathLike[str], columns: NamedRoles | None = None) -> dict[str, Any]:
    return read_with(parse_growth, path, columns, MAX_BYTES)


def parse_growth(text: str, file_name: str = "", columns: NamedRoles | None = None) -> dict[str, Any]:
    text = text.lstrip("\ufeff")
    if form_of(text, file_name, columns) != "table":
        return parse_document(text, file_name)
    if (lines := text.rstrip().count("\n") + 1) > MAX_ROWS + 100:  # Some may be titles and notes.
        check_rows(lines)
    return table_document(split_rows(text, file_name or "The table"), columns)
