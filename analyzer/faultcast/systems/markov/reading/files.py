"""A Markov model in JSON, YAML or a matrix of rates, as a document for `solve_markov`."""

import os
from typing import Any

from faultcast.documents.files import form_of, read_with
from faultcast.documents.reading import parse_document
from faultcast.systems.markov.reading.matrix import matrix_document
from faultcast.tables import split_rows
from faultcast.tables.columns import NamedRoles


def read_markov(path: str | os.PathLike[str], columns: NamedRoles | None = None) -> dict[str, Any]:
    return read_with(parse_markov, path, columns)


def parse_markov(text: str, file_name: str = "", columns: NamedRoles | None = None) -> dict[str, Any]:
    if form_of(text, file_name, columns) == "table":
        return matrix_document(split_rows(text, file_name or "The matrix"), columns)
    return parse_document(text, file_name)
