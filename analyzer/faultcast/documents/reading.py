"""Model files, in JSON or YAML, and the checks that every kind of model shares."""

import contextlib
import json
import math
import os
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.errors import LimitError
from faultcast.tables import read_text

__all__ = [
    "ModelError",
    "as_list",
    "as_mapping",
    "as_name",
    "as_number",
    "as_whole",
    "check_keys",
    "check_times",
    "check_version",
    "naming",
    "parse_document",
    "read_document",
]

VERSION = 1
MAX_BYTES = 64 * 2**20
MAX_TIMES = 10_000
MAX_NUMBER = 1e100
_NOTES = frozenset(
    {"version", "name", "title", "description", "comment", "note", "notes", "remarks", "$schema"}
)


def read_document(path: str | os.PathLike[str]) -> dict[str, Any]:
    text = read_text(path, max_bytes=MAX_BYTES)
    with naming(path):
        return parse_document(text, os.fspath(path))


def parse_document(text: str, file_name: str = "") -> dict[str, Any]:
    """JSON or YAML, by the name's ending or else by the first character."""
    if len(text) > MAX_BYTES:
        raise LimitError(f"The model is past the limit of {MAX_BYTES >> 20} MB. Split it.")
    text = text.lstrip("\ufeff")
    suffix = os.path.splitext(file_name)[1].lower()
    if not text.strip():
        raise ModelError("the file is empty.")
    if suffix == ".json" or (suffix not in (".yaml", ".yml") and text.lstrip().startswith("{")):
        document = _parse_json(text)
    else:
        from faultcast.documents.yaml_values import parse_yaml

        document = parse_yaml(text)
    if not isinstance(document, dict):
        raise ModelError("expected a model in JSON or YAML: keys with values at the top level.")
    check_version(document)
    return document


@contextlib.contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put the file's name in front of any `ModelError` raised inside."""
    try:
        yield
    except ModelError as error:
        error.source = error.source or os.fspath(path)
        raise


def check_version(document: Mapping[str, Any], newest: int = VERSION) -> int:
    version = as_whole(document.get("version", 1), "version", least=1)
    if version > newest:
        raise ModelError(
            f"this is format {version}, and this Faultcast reads up to {newest}. Upgrade Faultcast.",
            "version",
        )
    return version


def check_keys(
    value: object, place: str, required: Collection[str] = (), optional: Collection[str] = ()
) -> Mapping[str, Any]:
    """A mapping with no misspelt or missing key. Notes, such as `description`, may stand anywhere."""
    mapping = as_mapping(value, place)
    prefix = f"{place}." if place else ""
    for key in mapping:
        if key not in required and key not in optional and key not in _NOTES:
            known = [*required, *optional]
            advice = did_you_mean(str(key), known) or f" The keys are {', '.join(known)}."
            raise ModelError(f"unknown key {quoted(key)}.{advice}", f"{prefix}{key}")
    for key in required:
        if mapping.get(key) is None:
            raise ModelError(f"{quoted(key)} is missing. Add it.", f"{prefix}{key}")
    return mapping


def as_mapping(value: object, place: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise ModelError(f"expected keys with values, found {_describe(value)}.", place)
    return value


def as_list(value: object, place: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise ModelError(f"expected a list, found {_describe(value)}.", place)
    return list(value)


def as_name(value: object, place: str) -> str:
    """Text without the space around it. A whole number is a name too."""
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str) or not value.strip():
        raise ModelError(f"expected a name in quotes, found {_describe(value)}.", place)
    return value.strip()


def as_number(value: object, place: str, *, least: float = 0, most: float = MAX_NUMBER) -> float:
    """A finite number in a range, also when it was saved in quotes."""
    if isinstance(value, str):
        with contextlib.suppress(ValueError):
            value = float(value.replace("\N{MINUS SIGN}", "-"))
    if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
        raise ModelError(f"expected a number such as 0.5 or 1e-6, found {_describe(value)}.", place)
    if value < least:
        fault = "is negative" if least == 0 else "is too small"
        raise ModelError(f"{quoted(value)} {fault}. Give {least:g} or more.", place)
    if value > most or value == math.inf:
        raise ModelError(f"{quoted(value)} is too large. Give {most:g} or less.", place)
    return float(value) + 0.0  # Turns −0 into 0.


def as_whole(value: object, place: str, *, least: int = 0, most: float = 1e15) -> int:
    number = as_number(value, place, least=least, most=most)
    if not number.is_integer():
        raise ModelError(f"expected a whole number, found {quoted(value)}.", place)
    return int(number)


def check_times(times: object, place: str = "times") -> list[float]:
    values = as_list(times, place)
    if len(values) > MAX_TIMES:
        raise LimitError(f"{len(values):,} times are past the limit of {MAX_TIMES:,}. Ask for fewer.")
    return [as_number(value, place and f"{place}[{position}]") for position, value in enumerate(values)]


def _describe(value: object) -> str:
    if value is None:
        return "nothing"
    if isinstance(value, Mapping):
        return "keys with values"
    return "a list" if isinstance(value, list) else quoted(value)


def _parse_json(text: str) -> Any:
    repeats: list[tuple[dict[str, Any], str]] = []

    def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            seen: set[str] = set()
            for key, _ in pairs:
                if key in seen:
                    repeats.append((mapping, key))
                    break
                seen.add(key)
        return mapping

    try:
        document = json.loads(text, object_pairs_hook=build)
    except json.JSONDecodeError as error:
        raise ModelError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg.removesuffix(' at')}. "
            "JSON allows no comments, curly or single quotes, or comma before a closing bracket."
        ) from error
    except RecursionError:
        raise LimitError("The model is nested too deeply. Flatten it.") from None
    except ValueError as error:
        raise ModelError("a number in it has thousands of digits. Shorten it.") from error
    if repeats:
        # The last to be finished cannot have been overwritten by a repeat further out.
        mapping, key = repeats[-1]
        raise ModelError(
            f"the key {quoted(key)} is given twice. Remove one.", _place_of(mapping, key, document)
        )
    return document


def _place_of(mapping: object, key: str, document: object) -> str:
    waiting = [("", document)]
    while waiting:
        place, value = waiting.pop()
        if value is mapping:
            return f"{place}.{key}".removeprefix(".")
        if isinstance(value, dict):
            waiting += [(f"{place}.{name}", item) for name, item in value.items()]
        elif isinstance(value, list):
            waiting += [(f"{place}[{position}]", item) for position, item in enumerate(value)]
    return key
