"""From a file as people save it to UTF-8 with plain line breaks, or to the reason why not."""

import codecs
import re

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COOKIE = re.compile(rb"(?:[^\n]*\n)??[ \t\f]*(?:#|//|/\*)[^\n]*?coding[:=][ \t]*([-\w.]+)")
_LFS_POINTER = b"version https://git-lfs.github.com/spec/"
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), 28, 29, 30, 31])
_SAMPLE_BYTES = 8000
_ASCII = bytes(range(128))


class Unreadable(Exception):
    """The file is skipped. The message is the reason."""


def to_utf8(content: bytes) -> bytes:
    if content.startswith(_LFS_POINTER):
        raise Unreadable("a Git LFS pointer, not the file itself; run `git lfs pull`")
    if wide := _wide_encoding(content):
        content = content.decode(wide, "replace").encode()
    elif content.startswith(codecs.BOM_UTF8):
        content = content[len(codecs.BOM_UTF8) :]
    sample = content[:_SAMPLE_BYTES]
    controls = len(sample) - len(sample.translate(None, _CONTROL_BYTES))
    # Real source has the odd NUL or escape in a string.
    if controls * (200 if b"\0" in sample else 20) > len(sample):
        raise Unreadable("a binary file")
    if not content.isascii():
        content = _from_code_page(content)
    if b"\r" in content:
        # Beside line feeds, a lone CR ends no line for git, and history is attached by line.
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b" " if b"\n" in content else b"\n")
    return content.removesuffix(b"\x1a").replace(b"\0", b" ")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, mostly-ASCII UTF-16 shows as a NUL in every other place.
    sample = content[:2000]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 4 > len(sample) and min(even, odd) * 50 < len(sample):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _from_code_page(content: bytes) -> bytes:
    try:
        content.decode()
    except UnicodeDecodeError:
        pass
    else:
        # Even against a cookie: editors convert a file and leave the cookie behind.
        return content
    if cookie := _COOKIE.match(content[:500]):
        try:
            encoding = cookie[1].decode()
            if b"def f():\n".decode(encoding) == "def f():\n":
                return content.decode(encoding).encode()
        except (LookupError, ValueError):
            pass
    return _guess(content).encode()


def _guess(content: bytes) -> str:
    """Code pages agree on ASCII, so a wrong guess can misspell a name but changes no count."""
    mostly_utf8 = content.decode("utf-8", "replace")
    broken = mostly_utf8.count("\ufffd")
    if len(mostly_utf8) - len(content.translate(None, bytes(range(128, 256)))) > 2 * broken:
        return mostly_utf8
    high = len(content.translate(None, _ASCII))
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", content)))
    if len(re.findall(rb"[\x81-\x83]", content)) * 5 > high:
        # Kana. The second byte of a Shift JIS character may look like a backslash.
        return content.decode("cp932", "replace")
    # Whole words outside ASCII are Cyrillic more often than Western.
    return content.decode("cp1251" if in_runs * 2 > high else "cp1252", "replace")
