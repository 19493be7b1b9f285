"""YAML to plain values, built from the parser's events so that no tag can construct anything.

Scalars follow YAML 1.2: `1e-9` is a number, and `on`, `no` and `2024-01-01` are text.
"""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from faultcast.documents.model_error import ModelError, quoted
from faultcast.errors import LimitError

MAX_DEPTH = 100
MAX_ALIASED_VALUES = 1_000_000

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False, ".inf": float("inf")}
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,300})")
_PADDED = re.compile(r"0[0-9]+")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "map", "seq"))}


def parse_yaml(text: str) -> Any:
    try:
        events = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        builder = _Builder(events)
        documents = [builder.value(event, "", 0) for event in events if isinstance(event, yaml.NodeEvent)]
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        where = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        raise ModelError(
            f"{where}not valid YAML: {error.problem}. Check the indentation and quotes."
        ) from error
    except (yaml.YAMLError, UnicodeError) as error:
        raise ModelError("not valid YAML: it holds control characters. Is it a text file?") from error
    documents = [document for document in documents if document is not None]
    if len(documents) > 1:
        raise ModelError("it holds several YAML documents. Keep one model in each file.")
    return documents[0] if documents else None


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._count = 0
        self._aliased = 0

    def value(self, event: Any, place: str, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, place)
        if event.tag not in _PLAIN_TAGS:
            raise _fault(event, place, f"the YAML tag {quoted(event.tag)} is not supported. Remove it.")
        if depth > MAX_DEPTH:
            raise LimitError(f"The model is nested more than {MAX_DEPTH} levels deep. Flatten it.")
        before = self._count
        self._count += 1
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(self._events), yaml.SequenceEndEvent):
                value.append(self.value(item, f"{place}[{len(value)}]", depth + 1))
        else:
            value = self._mapping(place, depth)
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _alias(self, event: Any, place: str) -> Any:
        if event.anchor not in self._anchors:
            raise _fault(event, place, f"the alias {quoted(event.anchor)} names no finished anchor above it.")
        value, size = self._anchors[event.anchor]
        self._count += size
        self._aliased += size
        if self._aliased > MAX_ALIASED_VALUES:
            raise LimitError(f"The model's aliases expand to over {MAX_ALIASED_VALUES:,} values. Use fewer.")
        return value

    def _mapping(self, place: str, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            named = self.value(event, place, depth + 1)
            if isinstance(named, list | dict):
                raise _fault(event, place, "a key must be a plain name.")
            key = event.value if isinstance(event, yaml.ScalarEvent) else str(named)
            inside = f"{place}.{key}" if place else key
            if key in own:
                raise _fault(event, inside, f"the key {quoted(key)} is given twice. Remove one.")
            own[key] = self.value(next(self._events), inside, depth + 1)
        merged = own.pop("<<", [])
        for defaults in merged if isinstance(merged, list) else [merged]:
            if not isinstance(defaults, dict):
                raise _fault(event, place, "`<<` merges mappings only.")
            own.update({key: value for key, value in defaults.items() if key not in own})
        return own


def _scalar(event: Any) -> Any:
    text: str = event.value
    is_number = event.tag is not None and event.tag.endswith((":int", ":float"))
    if not is_number and (event.style or event.tag):
        return text
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _FLOAT.fullmatch(text) and not _PADDED.fullmatch(text) else text


def _fault(event: Any, place: str, problem: str) -> ModelError:
    return ModelError(f"line {event.start_mark.line + 1}: {problem}", place)
