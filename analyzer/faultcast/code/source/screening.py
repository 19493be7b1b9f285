"""Telling minified code from code that people read."""

MINIFIED_LINE_BYTES = 1000


def is_minified(source: bytes) -> bool:
    """Most of the file lies on very long lines, packed with code rather than with one long string."""
    if len(source) < MINIFIED_LINE_BYTES or source.count(b"\n") * 100 > len(source):
        return False
    packed = b"".join(line for line in source.split(b"\n") if len(line) >= MINIFIED_LINE_BYTES // 2)
    punctuation = len(packed) - len(packed.translate(None, b";{}()"))
    return len(packed) * 2 > len(source) and punctuation * 50 > len(packed)
