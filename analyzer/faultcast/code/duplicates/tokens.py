"""A file as a row of tokens, without its comments and layout. With no parser, this is quick."""

import functools
import re
import sys
import zlib
from array import array
from itertools import accumulate, chain

import msgspec

from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.code.source.languages import comment_marks, language_of

WINDOW = 30
"""Two places are compared if so many tokens have the same shape in both, from the start of a line."""
NAME, LITERAL = 1, 2
_DECIDING = b"if elif elsif elseif unless for foreach while until switch match catch except rescue"
_OTHER_KEYWORDS = (
    b"else case when try finally do end return raise throw break continue yield await with in and or not "
    b"new def fn func function class import goto"
)
_KEYWORDS = {word: shape for shape, word in enumerate((_DECIDING + b" " + _OTHER_KEYWORDS).split(), 128)}
DECISIONS = bytes(_KEYWORDS[word] for word in _DECIDING.split())
IMPORT, CASE = _KEYWORDS[b"import"], _KEYWORDS[b"case"]
_CONTINUING = frozenset(b")]}.:?&|+" + bytes([_KEYWORDS[b"end"]]))
_TOKEN = re.compile(rb"[\w$\x80-\xff]+|[^\s,;]")
"""Formatters add and drop commas and semicolons."""
# An escaped quote opens nothing, or each of a long row would be followed to the end.
_STRINGS = (
    rb'""".*?"""',
    rb"'''.*?'''",
    rb"`(?<!\\`)(?:[^`\\]|\\.){0,4000}+`",
    rb'"(?<!\\")(?:[^"\\\n]|\\.)*+"',
    # After `&` or `<`, an apostrophe starts one of Rust's lifetimes.
    rb"'(?:(?<![\w&<\\]')|(?<=\b[bfruBFRUL]'))(?:[^'\\\n]|\\.)*+'",
)
_LOW_BYTE = 0 if sys.byteorder == "little" else 3


class PackedTokens(msgspec.Struct, array_like=True, gc=False):
    values: bytes
    starts: bytes
    window_starts: bytes
    shape_hashes: bytes


class Tokens:
    def __init__(self, path: str, content: bytes) -> None:
        try:
            source = to_utf8(content)
        except Unreadable:
            source = b""
        code = _comments_and_strings(language_of(path) or "").sub(_blanked, source)
        lines = list(map(_TOKEN.findall, code.split(b"\n")))
        self.values = array("I", map(_VALUES.__getitem__, chain.from_iterable(lines)))
        """Equal for equal tokens. The lowest byte is the shape."""
        self.starts = array("I", accumulate(map(len, lines), initial=0))
        """Line `n` has the tokens from `starts[n - 1]` up to `starts[n]`."""

    def pack(self) -> PackedTokens:
        rows = self.values, self.starts, array("I", self.window_starts), self.shape_hashes
        return PackedTokens(*(row.tobytes() for row in rows))

    @classmethod
    def unpack(cls, packed: PackedTokens) -> "Tokens":
        tokens = cls.__new__(cls)
        tokens.values, tokens.starts = array("I", packed.values), array("I", packed.starts)
        tokens.window_starts = array("I", packed.window_starts).tolist()
        tokens.shape_hashes = array("I", packed.shape_hashes)
        return tokens

    @functools.cached_property
    def shapes(self) -> bytes:
        """A byte for each token, which is the same for all names, and for all literals."""
        return self.values.tobytes()[_LOW_BYTE::4]

    @functools.cached_property
    def window_starts(self) -> list[int]:
        shapes, last = self.shapes, len(self.shapes) - WINDOW
        return [at for at in dict.fromkeys(self.starts) if at <= last and shapes[at] not in _CONTINUING]

    @functools.cached_property
    def shape_hashes(self) -> "array[int]":
        shapes = self.shapes
        return array("I", [zlib.crc32(shapes[at : at + WINDOW]) for at in self.window_starts])

    def text_hashes(self) -> "array[int]":
        values = self.values
        return array("I", [zlib.crc32(values[at : at + WINDOW]) for at in self.window_starts])


class _Values(dict[bytes, int]):
    _MOST = 200_000

    def __missing__(self, token: bytes) -> int:
        if len(self) > self._MOST:
            self.clear()
        first = token[:1]
        is_word = first.isalpha() or first in b"_$" or not first.isascii()
        shape = _KEYWORDS.get(token) or (NAME if is_word else LITERAL if first.isdigit() else token[0])
        value = self[token] = zlib.crc32(token) & 0xFFFFFF00 | shape
        return value


_VALUES = _Values()


@functools.cache
def _comments_and_strings(language: str) -> re.Pattern[bytes]:
    opening, closing = (re.escape(mark).encode() for mark in comment_marks(language))
    comment = opening + (rb".*?(?:" + closing + rb"|\Z)" if closing else rb"[^\n]*+")
    if opening in (b"//", rb"/\*"):
        comment = rb"//[^\n]*+|/\*.*?(?:\*/|\Z)"
    return re.compile(b"|".join((comment, *_STRINGS)), re.DOTALL)


def _blanked(found: re.Match[bytes]) -> bytes:
    """A string becomes a number, whichever quotes it has. One in triple quotes is most often a docstring."""
    text = found[0]
    breaks = b"\n" * text.count(b"\n")
    if text[0] in b"\"'`" and not text.startswith((b'"""', b"'''")):
        return b" %d %b" % (zlib.crc32(text[1:-1]), breaks)
    return breaks or b" "
