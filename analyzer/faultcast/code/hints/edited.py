"""The product code that a change writes or deletes, with the functions around it."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from faultcast.code.hints.change import Change, Side
from faultcast.code.history.git.patches import Patch
from faultcast.code.source.roles import role_of
from faultcast.code.source.units import Function
from faultcast.code.source.versions import Version, can_trip

_NAME = re.compile(rb"[A-Za-z_]\w*")
_WORD = re.compile(rb"[A-Za-z][a-z]{3,}")
_COMMENT = re.compile(rb"#(?!\[)|//|/\*|\*(/|\s|$)")
_KEYWORDS = frozenset(
    b"""and as assert async await bool boolean break case catch char class const continue def do elif else
    elseif elsif end except false False final finally fn for from func function if import in instanceof int is
    isinstance len length let mut new nil None not null NULL nullptr of or pass private protected pub public
    raise return self static str string String struct this throw throws true True try typeof undefined unless
    var void while with yield""".split()
)


def names_in(*texts: bytes) -> set[bytes]:
    return set(_NAME.findall(b" ".join(texts))) - _KEYWORDS


def words_in(*texts: bytes) -> set[bytes]:
    """The longer words that names are made of, in the singular."""
    words = {word.lower() for word in _WORD.findall(b" ".join(texts))} - _KEYWORDS
    return {word.removesuffix(b"s") for word in words}


def code_in(lines: Iterable[bytes]) -> list[bytes]:
    """Stripped, and without the lines that look like comments."""
    return [line for line in map(bytes.strip, lines) if line and not _COMMENT.match(line)]


def names_of(function: Function) -> set[bytes]:
    """Its own and its class's."""
    return names_in(function.name.encode(errors="replace"))


class EditedLine(NamedTuple):
    text: bytes
    number: int
    version: Version
    function: Function | None


class EditedProduct:
    """Also the files that are not judged. Only `lines` and `version` parse anything."""

    def __init__(self, change: Change) -> None:
        self._change = change
        self.patches = [p for p in change.all_patches if change.project.selection.is_product(p.path)]
        self._versions: dict[tuple[Side, str], Version | None] = {}
        self._lines: dict[Side, list[EditedLine]] = {}

    @cached_property
    def added(self) -> list[bytes]:
        return code_in(line for patch in self.patches for hunk in patch.hunks for line in hunk.added)

    @cached_property
    def removed(self) -> list[bytes]:
        return code_in(line for patch in self.patches for hunk in patch.hunks for line in hunk.removed)

    @cached_property
    def generated(self) -> list[bytes]:
        """The edited lines of generated files, where fields are declared too."""
        patches = (patch for patch in self._change.all_patches if role_of(patch.path) == "generated")
        return code_in(line for patch in patches for h in patch.hunks for line in (*h.removed, *h.added))

    def version(self, side: Side, path: str) -> Version | None:
        if (side, path) not in self._versions:
            file = self._change.parse(side, [path]).get(path) if can_trip(path) else None
            content = self._change.read(side, path) or b""
            self._versions[side, path] = Version.of(path, content, file) if file else None
        return self._versions[side, path]

    def lines(self, side: Side) -> list[EditedLine]:
        """The lines of code that only this side has."""
        if side not in self._lines:
            self._lines[side] = [line for patch in self.patches for line in self._lines_of(patch, side)]
        return self._lines[side]

    def _lines_of(self, patch: Patch, side: Side) -> Iterator[EditedLine]:
        for hunk in patch.hunks:
            path, start, own, other = (
                (patch.new_path, hunk.new_start, hunk.added, hunk.removed)
                if side == "after"
                else (patch.old_path, hunk.start, hunk.removed, hunk.added)
            )
            if (wanted := set(code_in(own)) - set(code_in(other))) and (
                file := self.version(side, path or "")
            ):
                for number, text in enumerate(map(bytes.strip, own), start + 1):
                    if text in wanted and file.file.code_lines[number - 1 : number] == b"\1":
                        yield EditedLine(text, number, file, file.function_at(number))
