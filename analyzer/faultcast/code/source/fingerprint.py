"""A number for a function's body that survives reformatting, new comments and renaming the function."""

import zlib

from faultcast.code.source.walker import Unit

# What formatters add, drop and swap.
_LAYOUT = b" \t\n\f\v,;'\"\\"
_NOT_IN_WORDS = bytes(byte for byte in range(128) if not chr(byte).isalnum() and chr(byte) != "_")
_MOST_BLOCKS = 50


def body_hash(unit: Unit, name: bytes, code: bytes, span: tuple[int, int], *, indented: bool) -> int:
    """`code` is the file without its comments."""
    tokens = _bare(code[span[0] : span[1]], name)
    shape = [len(tokens), zlib.adler32(tokens)]
    if indented:
        # Moving a statement out of a Python block changes nothing in the text but its layout.
        blocks = [node for node in unit.structures if node.type.endswith("_statement")][:_MOST_BLOCKS]
        shape += [len(_bare(code[node.start_byte : node.end_byte], name)) for node in blocks]
    return zlib.crc32(tokens) << 31 ^ zlib.crc32(b"%r" % shape)


def _bare(code: bytes, name: bytes) -> bytes:
    """The code without its layout, and without `name` wherever that is not part of a longer word."""
    first, *pieces = code.split(name or b"\0")
    parts = [first]
    for piece in pieces:
        if (parts[-1][-1:] + piece[:1]).translate(None, _NOT_IN_WORDS):
            parts.append(name)
        parts.append(piece)
    return b"".join(parts).translate(None, _LAYOUT)
