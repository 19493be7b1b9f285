"""A number for a function's own code that survives reformatting, new comments and renaming the function."""

import re
import zlib

from faultcast.code.source.outline import Place
from faultcast.code.source.walker import CodeUnit

# What formatters add, drop and swap. Within a literal it counts: see `_literal`.
_LAYOUT = b" \t\n\f\v;'\"\\"
_NOT_IN_WORDS = bytes(byte for byte in range(128) if not chr(byte).isalnum() and chr(byte) != "_")
_OPTIONAL_COMMA = re.compile(rb",(?:(?=[)\]}>])|(?<=\},))")  # The comma first, which is found quickly.
_TUPLE_OF_ONE = re.compile(rb"(?<![\w)\]])\((?:[^(),]|\([^()]*\))+,\s*\)")
_ESCAPED_QUOTE = re.compile(rb"\\(\\)|\\(['\"])")
_EITHER_QUOTE = ("python", "javascript", "typescript")
_EITHER_QUOTE_IF_PLAIN = ("ruby", "php")
_LINES_END_STATEMENTS = ("javascript", "typescript", "go", "ruby")
_BARE_JUMP = re.compile(rb"(?:return|yield|break|continue)[ \t]*[;}\n]")
_MOST_BLOCKS = 50


def body_hash(unit: CodeUnit, place: Place, code: bytes, language: str) -> int:
    """`code` is the file without its comments. Nested functions answer for their own edits."""
    name, start = place.name.rpartition(".")[2].encode(), place.start
    own = _without_nested(code, place)
    tokens = bare(own, name)
    # Moving a statement out of a Python block, or a `;` after `if (a)`, changes nothing but layout.
    blocks = [node for node in unit.structures if node.type.endswith("_statement")][:_MOST_BLOCKS]
    shape = [len(bare(own[node.start_byte - start : node.end_byte - start], name)) for node in blocks]
    shape += [len(tokens), len(unit.operators), len(unit.identifiers)]
    if language == "python" and b",)" in own.translate(None, _LAYOUT):
        shape += [-1] * len(_TUPLE_OF_ONE.findall(own))
    if language in _LINES_END_STATEMENTS:
        shape += [-2] * len(_BARE_JUMP.findall(own))
    literals = b"\0".join(filter(None, (_literal(text, language) for text in unit.literals if text != name)))
    return zlib.crc32(tokens) << 31 ^ zlib.crc32(literals, zlib.crc32(b"%r" % shape))


def bare(code: bytes, name: bytes) -> bytes:
    """The code without its layout, and without `name` wherever that is not part of a longer word."""
    first, *pieces = code.split(name or b"\0")
    parts = [first]
    for piece in pieces:
        if (parts[-1][-1:] + piece[:1]).translate(None, _NOT_IN_WORDS):
            parts.append(name)
        parts.append(piece)
    return _OPTIONAL_COMMA.sub(b"", b"".join(parts).translate(None, _LAYOUT))


def _without_nested(code: bytes, place: Place) -> bytes:
    """Each nested function becomes one mark and spaces, so that offsets hold."""
    own = bytearray(code[place.start : place.end])
    for start, end in place.nested:
        own[start - place.start : end - place.start] = b"\1".ljust(end - start)
    return bytes(own)


def _literal(text: bytes, language: str) -> bytes:
    """A string as it is, whichever quotes it has where they mean the same; other text without its layout."""
    quote = text[-1:]
    if quote not in b"'\"":
        return text if quote == b"`" else b" ".join(text.split())
    plain = language in _EITHER_QUOTE_IF_PLAIN and not any(mark in text for mark in (b"\\", b"$", b"#"))
    if not plain and language not in _EITHER_QUOTE:
        return text
    width = 3 if len(text) > 5 and text.endswith(quote * 3) else 1
    opening = text.index(quote)
    content = text[opening + width : -width]
    if b"\\" in content:
        content = _ESCAPED_QUOTE.sub(lambda found: found[2] or found[0], content)
    return text[:opening].lower() + b'"' + content
