"""Reading the project files that say where modules live and which of them are programs."""

import json
import posixpath
import re
import tomllib
from collections.abc import Iterator
from typing import Any

MAX_MANIFEST_BYTES = 1_000_000

_STRING_OR_COMMENT = re.compile(r'("(?:[^"\\\n]|\\.)*")|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
_STRING_OR_LAST_COMMA = re.compile(r'("(?:[^"\\\n]|\\.)*")|,(?=\s*[}\]])')


def manifest_text(content: bytes) -> str:
    if len(content) > MAX_MANIFEST_BYTES:
        return ""
    text = content.decode(json.detect_encoding(content), errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_toml(content: bytes) -> dict[str, Any]:
    """A damaged manifest counts as empty: it only costs some resolved calls."""
    try:
        return tomllib.loads(manifest_text(content))
    except (tomllib.TOMLDecodeError, RecursionError):
        return {}


def read_json(content: bytes) -> dict[str, Any]:
    """Comments and trailing commas are allowed, as in tsconfig.json."""
    text = _STRING_OR_COMMENT.sub(lambda match: match[1] or "", manifest_text(content))
    try:
        found = json.loads(_STRING_OR_LAST_COMMA.sub(lambda match: match[1] or "", text))
    except (ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) else {}


def table(data: Any, *keys: str) -> dict[str, Any]:
    for key in keys:
        data = data.get(key) if isinstance(data, dict) else None
    return data if isinstance(data, dict) else {}


def strings(data: Any) -> list[str]:
    """Every string among the values of nested tables and lists."""
    found, stack = [], [data]
    while stack:
        value = stack.pop()
        if isinstance(value, str):
            found.append(value)
        elif isinstance(value, dict | list):
            stack += reversed(value.values() if isinstance(value, dict) else value)
    return found


def joined(folder: str, *paths: str) -> str:
    """From the project's root, which is the empty path."""
    path = posixpath.normpath(posixpath.join(folder, *paths).replace("\\", "/"))
    return "" if path == "." else path


def folders_above(path: str) -> Iterator[str]:
    """The nearest first."""
    while path.strip("/"):
        yield (path := posixpath.dirname(path))
