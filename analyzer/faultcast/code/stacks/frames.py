"""A frame, and the functions that its name may stand for."""

import re
import zlib
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import unquote

TOP_LEVEL = "<module>"
CLOSURE = ".(closure)"
"""Follows a function's name, for a frame in some nameless function within it."""

_SEPARATORS = re.compile(r"\.|::|#|\\|/|\$|->|\s+")
_BRACKETS = re.compile(r"<[^<>]*>|\[[^\[\]]*\]")
_RECEIVER = re.compile(r"\(\*?(\w+)(?:\[[^\]]*\])?\)\.")
_URL = re.compile(r"(?:file|https?|app)://[^/]*(/[^?#]*)")
_STANDARD = frozenset({"std", "core", "alloc", "boost", "__gnu_cxx"})


class Frame(NamedTuple):
    function: str
    """Empty if it has no name."""
    file: str = ""
    line: int = 0
    """Any line of the function, from 1; 0 if it is not known."""
    column: int = 0
    """From 1. Only a source map needs it."""
    checksum: int = 0
    """Of the line's source text, where the trace shows it. It tells which version of the file ran."""


def checksum_of(source_line: str) -> int:
    return zlib.crc32(source_line.strip().encode(errors="replace"))


def file_of(location: str) -> str:
    """Of a URL, the path alone: the rest may be private."""
    url = _URL.match(location)
    return unquote(url[1]) if url else location


def name_parts(name: str) -> list[str]:
    """The words of a qualified name, without parameters and type arguments."""
    name = _RECEIVER.sub(r"\1.", name).replace("(anonymous namespace)", "").partition("(")[0]
    for _ in range(8):
        name = _BRACKETS.sub("", name)
    return [part for part in _SEPARATORS.split(name) if part] or [""]


class NameIndex:
    """For frames that name no file."""

    def __init__(self, functions: Sequence[tuple[str, str]]) -> None:
        """Each with its path and its name."""
        self._functions = functions
        self._by_last: dict[str, list[tuple[int, list[str]]]] = defaultdict(list)
        for position, (_, name) in enumerate(functions):
            if not name.endswith((")", TOP_LEVEL)):
                parts = name_parts(name)
                self._by_last[parts[-1]].append((position, parts))

    def find(self, function: str) -> list[int]:
        """The positions of those that fit best."""
        name = name_parts(function)
        scored: dict[int, list[int]] = defaultdict(list)
        for position, own in self._by_last.get(name[-1], ()):
            if own[-len(name) :] != name[-len(own) :]:
                continue
            outer, folders = name[: -len(own)], set(_SEPARATORS.split(self._functions[position][0]))
            # `runtime.main` is not the project's `main`, but a crate or a namespace need not be a folder.
            is_ours = not outer or len(own) > 1 or outer[-1] in folders or outer == ["main"]
            if (is_ours or "::" in function) and not _STANDARD.intersection(set(outer[:1]) - folders):
                scored[len(folders.intersection(outer)) + (len(own) <= len(name))].append(position)
        best = scored[max(scored)] if scored else []
        # Overloads share a file and a name, and the first stands for them.
        return list({self._functions[position]: position for position in reversed(best)}.values())
