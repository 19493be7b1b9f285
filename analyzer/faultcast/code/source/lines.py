"""Which lines of a file hold code, and which hold comments."""

import re
from bisect import bisect_right
from itertools import accumulate, pairwise, repeat
from operator import contains

from faultcast.code.source.units import Directive

_SPACES = bytes(byte if byte == ord("\n") else ord(" ") for byte in range(256))
_MARKS = _SPACES.replace(b" ", b"\v")
_UNMARKED = bytes.maketrans(b"\v", b" ")
_NEGATED = bytes.maketrans(b"\0\1", b"\1\0")
_DIRECTIVE = re.compile(rb"(?:^|[#/*;!%'-])[ \t]*faultcast:[ \t]*([^\n]*)", re.MULTILINE)
_STRING = re.compile(rb"\w*['\"]")
_CLOSING_MARKS = re.compile(rb"\*/|-->|\*\)|\]\]|\?>")


def blanked(text: bytes) -> bytes:
    """Spaces in place of everything but the line breaks."""
    return text.translate(_SPACES)


def blank_spans(source: bytes, spans: list[tuple[int, int]]) -> bytes:
    if not spans:
        return source
    result = bytearray(source)
    for start, end in spans:
        result[start:end] = source[start:end].translate(_SPACES)
    return bytes(result)


class Lines:
    """A source file with its comments known. Lines count from 1; places are byte offsets."""

    def __init__(self, source: bytes, comments: list[tuple[int, int]]) -> None:
        self._source = source
        self._comments = comments
        # A vertical tab stands for each byte of a comment: it can be found, and is white space too.
        marked = bytearray(source.replace(b"\v", b" "))
        for start, end in comments:
            marked[start:end] = source[start:end].translate(_MARKS)
        text = bytes(marked)
        lines = text.splitlines(keepends=True)
        self.code = text.translate(_UNMARKED)
        self.has_code = bytes(map(bytes.isspace, lines)).translate(_NEGATED)
        self.has_comment = bytes(map(contains, lines, repeat(ord("\v"))))
        self.starts = [0, *accumulate(map(len, lines))]

    def line_at(self, place: int) -> int:
        return bisect_right(self.starts, place)

    def trim(self, start: int, end: int) -> int:
        """Where a span's code or docstring ends. Python's blocks take in the comments that follow them."""
        if self.code[end - 1 : end] > b" ":
            return end
        code_end = start + max(1, len(self.code[start:end].rstrip()))
        following = self._comments[
            bisect_right(self._comments, (code_end, 0)) : bisect_right(self._comments, (end, 0))
        ]
        docstrings = [last for first, last in following if _STRING.match(self._source, first)]
        return max([code_end, *docstrings])

    def own_code_lines(self, start: int, end: int, nested: list[tuple[int, int]]) -> int:
        """The lines that hold code of a span, other than that of the spans nested in it."""
        pieces = []
        for (_, piece_start), (piece_end, next_start) in pairwise([(start, start), *nested, (end, end)]):
            pieces.append(self.code[piece_start:piece_end])
            if self.code.find(b"\n", piece_end, next_start) >= 0:
                pieces.append(b"\n")
        lines = b"".join(pieces).translate(None, b" \t\f").split(b"\n")
        return len(lines) - lines.count(b"")

    def directives(self) -> list[Directive]:
        if b"faultcast:" not in self._source:
            return []
        return [
            Directive(self.line_at(start + match.start(1)), directive_text(match[1]))
            for start, end in self._comments
            # A docstring that mentions a directive is not one.
            if not _STRING.match(self._source, start)
            for match in _DIRECTIVE.finditer(self._source[start:end])
        ]


def directive_text(rest_of_line: bytes) -> str:
    return _CLOSING_MARKS.split(rest_of_line)[0].decode("utf-8", "replace").strip()
