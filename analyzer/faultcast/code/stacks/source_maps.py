"""From a place in compiled or bundled JavaScript to its place in the source."""

import base64
import os
import posixpath
import re
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, unquote_to_bytes

import msgspec

from faultcast.code.stacks.frames import Frame, file_of
from faultcast.code.stacks.paths import FramePathIndex, is_runtime

MAX_BYTES = 100 * 2**20
SCRIPTS = (".js", ".mjs", ".cjs")

_DIGITS = {
    digit: value
    for value, digit in enumerate("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/")
}
_LINK = re.compile(rb"//[#@] ?sourceMappingURL=(\S+)")
_BUNDLER = re.compile(r"[\w-]+://[^/]*/+(?:\./)?")
"""As in `webpack://shop/./src/cart.ts`, where the rest starts at the root of the build."""


class Original(NamedTuple):
    file: str
    line: int
    text: str | None
    """The file as it was compiled, if the map holds it."""


class _Offset(msgspec.Struct):
    line: int
    column: int


class _Section(msgspec.Struct):
    offset: _Offset
    map: "_Document"


class _Document(msgspec.Struct, rename="camel"):
    version: int
    mappings: str = ""
    sources: list[str | None] = []
    source_root: str | None = None
    sources_content: list[str | None] | None = None
    sections: list[_Section] = []


class SourceMap:
    def __init__(self, content: bytes, folder: str) -> None:
        """`folder` is where its sources are counted from. Raises ValueError if it is damaged."""
        self._folder = folder
        self._sources: list[tuple[str, str | None]] = []
        self._places, self._source_numbers, self._lines = array("q"), array("q"), array("q")
        try:
            self._add(msgspec.json.decode(content.lstrip(b"\xef\xbb\xbf)]}'"), type=_Document), 0, 0)
        except (msgspec.DecodeError, LookupError, OverflowError, RecursionError) as error:
            raise ValueError from error

    def original(self, line: int, column: int) -> Original | None:
        """Both count from 1."""
        at = bisect_right(self._places, _place(line - 1, max(column - 1, 0))) - 1
        if at < 0 or self._places[at] < _place(line - 1, 0):
            at += 1  # Before the line's first segment, as in its indentation.
        if at == len(self._places) or self._places[at] >= _place(line, 0) or self._source_numbers[at] < 0:
            return None
        file, text = self._sources[self._source_numbers[at]]
        return Original(file, self._lines[at] + 1, text)

    def _add(self, document: _Document, first_line: int, first_column: int) -> None:
        for section in document.sections:
            self._add(section.map, first_line + section.offset.line, section.offset.column)
        texts = dict(enumerate(document.sources_content or []))
        numbers = range(len(self._sources), len(self._sources) + len(document.sources))
        for number, name in enumerate(document.sources):
            file = file_of(posixpath.join(document.source_root or "", name or ""))
            if bundler := _BUNDLER.match(file):
                file = "/" + file[bundler.end() :]
            self._sources.append((posixpath.normpath(posixpath.join(self._folder, file)), texts.get(number)))
        source = source_line = 0
        for line, segments in enumerate(document.mappings.split(";")):
            column = 0 if line else first_column
            for segment in filter(None, segments.split(",")):
                steps = _numbers(segment)
                column += steps[0]
                if len(steps) > 1:
                    source, source_line = source + steps[1], source_line + steps[2]
                self._places.append(_place(first_line + line, column))
                self._source_numbers.append(numbers[source] if len(steps) > 1 else -1)
                self._lines.append(source_line)


def _place(line: int, column: int) -> int:
    return (line << 32) + column


@lru_cache(2**16)
def _numbers(segment: str) -> list[int]:
    """Base 64 VLQ: five bits to a digit, lowest first, and the sign in the lowest bit."""
    numbers, value, shift = [], 0, 0
    for digit in segment[:64]:
        value |= (_DIGITS[digit] & 31) << shift
        shift += 5
        if _DIGITS[digit] < 32:
            numbers.append(-(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
    return numbers


class SourceMaps:
    """Those that lie beside the files that were given, or in the project's folder, ignored by git or not."""

    def __init__(self, root: Path, given: Iterable[str | os.PathLike[str]]) -> None:
        self._root, self._beside = root, list(dict.fromkeys(Path(file).parent for file in given))
        self._damaged: set[str] = set()
        self._find = lru_cache(4096)(self._location)
        self._read = lru_cache(16)(self._map)

    def original(self, frame: Frame) -> Original | None:
        if not (frame.line and frame.file.endswith(SCRIPTS)) or is_runtime(frame.file):
            return None
        found = self._find(frame.file.replace("\\", "/"))
        source_map = self._read(*found) if found else None
        return source_map.original(frame.line, frame.column) if source_map else None

    def notices(self) -> list[str]:
        return [
            f"The source map of {name} is damaged or over {MAX_BYTES >> 20} MB, so it was not followed."
            for name in sorted(self._damaged)
        ]

    def _location(self, file: str) -> tuple[Path, str] | None:
        """The map, or the script that links to it, and the folder that its sources are counted from."""
        folder, name = posixpath.split(file)
        for place in self._beside if "node_modules/" not in file else ():
            if os.path.isfile(place / f"{name}.map"):
                return place / f"{name}.map", folder
        paths = self._built.find(file).paths
        if len(paths) != 1:
            return None
        script = self._root / paths[0]
        own = script.with_name(f"{script.name}.map")
        return own if os.path.isfile(own) else script, posixpath.dirname(paths[0])

    @cached_property
    def _built(self) -> FramePathIndex:
        return FramePathIndex(sorted(set(self._scripts())), self._root.name)

    def _scripts(self) -> Iterator[str]:
        for folder, subfolders, names in os.walk(self._root):
            subfolders[:] = [name for name in subfolders if name not in ("node_modules", ".git", ".venv")]
            prefix = Path(folder).relative_to(self._root)
            scripts = (name.removesuffix(".map") for name in names)
            yield from ((prefix / name).as_posix() for name in scripts if name.endswith(SCRIPTS))

    def _map(self, file: Path, folder: str) -> SourceMap | None:
        try:
            content = _content(file)
            if file.suffix == ".map":
                return SourceMap(content, folder)
            if not (links := _LINK.findall(content)):
                return None
            link = links[-1].decode()
            if link.startswith("data:"):
                kind, _, data = link.partition(",")
                return SourceMap(
                    base64.b64decode(data) if "base64" in kind else unquote_to_bytes(data), folder
                )
            linked = Path(os.path.realpath(file.parent / unquote(link)))
            if not (linked.is_relative_to(self._root) and os.path.isfile(linked)):
                return None
            return SourceMap(_content(linked), linked.parent.relative_to(self._root).as_posix())
        except (OSError, ValueError):
            self._damaged.add(file.name.removesuffix(".map"))
            return None


def _content(file: Path) -> bytes:
    if not file.is_file() or file.stat().st_size > MAX_BYTES:
        raise ValueError
    return file.read_bytes()
