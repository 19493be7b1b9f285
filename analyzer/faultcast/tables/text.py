"""Text in whatever encoding it was saved."""

import codecs
import os
import re
from collections.abc import Generator

from faultcast.errors import FaultcastError, LimitError

MAX_BYTES = 50 * 2**20
PIECE_BYTES = 2**18

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CODE_PAGES = ["cp1251", "cp1252", "cp1253", "cp932", "gbk", "cp949", "big5"]


def read_text(path: str | os.PathLike[str], *, max_bytes: int = MAX_BYTES) -> str:
    """The file's text in whatever encoding it was saved, with `\\n` ending every line."""
    try:
        with open(path, "rb") as stream:
            too_large = os.fstat(stream.fileno()).st_size > max_bytes
            content = b"" if too_large else stream.read(max_bytes + 1)
    except OSError as error:
        raise FaultcastError(f"Cannot read {path}: {error.strerror or error}.") from error
    if too_large or len(content) > max_bytes:
        raise _too_large(path, max_bytes)
    return decode_text(content, str(path))


def stream_text(path: str | os.PathLike[str], *, max_bytes: int) -> Generator[str]:
    """As `read_text`, in pieces that may end inside a line. Raises OSError."""
    with open(path, "rb") as stream:
        size, total, rest = os.fstat(stream.fileno()).st_size, 0, b""
        piece = stream.read(PIECE_BYTES)
        wide = _wide_encoding(piece)
        widened = codecs.getincrementaldecoder(wide)("replace") if wide else None
        while piece:
            if max(size, total := total + len(piece)) > max_bytes:
                raise _too_large(path, max_bytes)
            content = rest + (widened.decode(piece).encode() if widened else piece)
            piece = stream.read(PIECE_BYTES)
            # No character of any code page ends in one of these.
            end = piece and (content.rfind(b"\n") + 1 or max(map(content.rfind, b"> ,")) + 1)
            content, rest = (content[:end], content[end:]) if end else (content, b"")
            is_plain = content.isascii() and not any(mark in content for mark in b"\0\r\x1a`\3")
            yield content.decode() if is_plain else decode_text(content, str(path))


def _too_large(path: str | os.PathLike[str], max_bytes: int) -> LimitError:
    return LimitError(f"{path} is larger than {max_bytes / 2**20:.3g} MB, the limit for this kind of file.")


def decode_text(content: bytes, name: str) -> str:
    """As `read_text`, for bytes already in hand; `name` stands for them in messages."""
    if content.startswith(_WORKBOOKS):
        raise FaultcastError(f"{name} is a workbook or an archive, not text. Save it as CSV (UTF-8).")
    try:
        encoding = _encoding(content)
        text = content.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
    except UnicodeDecodeError as error:
        raise FaultcastError(f"{name} is cut short or in an unknown encoding. Save it as UTF-8.") from error
    # A stray legacy byte in UTF-8 was typed in another editor.
    text = re.sub("[\udc80-\udcff]", lambda stray: chr(ord(stray[0]) - 0xDC00), text)
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise FaultcastError(f"{name} is not a text file: line {line} holds a NUL. Save it as text in UTF-8.")
    text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    # Text copied from a README brings its code fence; blanking it keeps the line numbers.
    if text.lstrip().startswith("```") and text.rstrip().endswith("\n```"):
        text = re.sub(r"```.*", "", text.rstrip()[:-3], count=1)
    return text


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4096].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 20 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _encoding(content: bytes) -> str:
    if wide := _wide_encoding(content):
        return wide
    text = content.decode(errors="replace")
    broken = text.count("\ufffd") - content.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return "utf-8" if sound >= 3 * broken else _code_page(content)


def _code_page(content: bytes) -> str:
    """A guess, which changes how names are spelt and never a number."""
    western = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", content) else "cp1252"
    # Western words hold a stray accent or two; other scripts come in runs.
    if not re.search(rb"[\x80-\xff]{3}", content):
        return western
    import charset_normalizer

    guess = charset_normalizer.from_bytes(content, cp_isolation=_CODE_PAGES).best()
    return guess.encoding if guess else western
