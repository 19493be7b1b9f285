"""A model's file holds keys with values, a table or XML. Every kind tells them apart in the same way."""

import os
import re
from collections.abc import Callable
from typing import Any, Literal

from faultcast.documents.model_error import ModelError
from faultcast.documents.reading import MAX_BYTES, naming
from faultcast.tables import read_text
from faultcast.tables.columns import NamedRoles

Form = Literal["keys", "table", "xml"]
Parser = Callable[[str, str, NamedRoles | None], dict[str, Any]]

_FORMS: dict[str, Form] = {
    **dict.fromkeys((".json", ".yaml", ".yml"), "keys"),
    **dict.fromkeys((".xml", ".graphml"), "xml"),
}
_MAIN_KEY = re.compile(
    r"^\W?(blocks|transitions|edges|links|failure_times|intervals|counts|stages|error_types)\W? *:",
    re.MULTILINE,
)
_TABLES = (".csv", ".tsv", ".tab")
_YAML_LINE = re.compile(r"\s*(- |---|#|[\w$]+:|$)")


def form_of(text: str, file_name: str, columns: NamedRoles | None = None) -> Form:
    """By the text's first character, the name's ending, or else its keys. `columns` needs a table."""
    start, suffix = text.lstrip("\ufeff \t\n")[:1], os.path.splitext(file_name)[1].lower()
    form: Form = "table"
    if start == "<":
        form = "xml"
    elif suffix in _FORMS:
        form = _FORMS[suffix]
    elif start in ("{", "") or _MAIN_KEY.search(text) or (suffix not in _TABLES and _is_yaml(text)):
        form = "keys"
    if columns and form == "keys":
        raise ModelError("this is no table, so it has no columns to name. Leave out --column.")
    return form


def _is_yaml(text: str) -> bool:
    """Even if it lacks its main key, so that the error can say so."""
    return all(map(_YAML_LINE.match, text[:10_000].split("\n")[:20]))


def read_with(
    parse: Parser, path: str | os.PathLike[str], columns: NamedRoles | None, max_bytes: int = MAX_BYTES
) -> dict[str, Any]:
    text = read_text(path, max_bytes=max_bytes)
    with naming(path):
        return parse(text, os.fspath(path), columns)
