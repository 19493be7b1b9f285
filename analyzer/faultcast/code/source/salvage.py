"""Finding what a grammar rejects, so that it costs that construct and not the functions around it.

Indentation cuts the text into statements. Each that an error touches is parsed alone, inside the bare
heads of the blocks around it, and the smallest part without which it parses is blanked.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from tree_sitter import Parser

from faultcast.code.source.lines import blank_spans
from faultcast.code.source.syntax import Span, Syntax

_LINE = re.compile(rb"^([ \t]*+)(\S[^\n]*+)\n?", re.MULTILINE)
_GOES_ON = re.compile(rb"[])}{:,.?|&=]|(?:else|elsif|catch|finally|where|end|when|in|rescue|ensure)\b")
_LABEL = re.compile(rb"(?:case\b.*|\w+(?: \w+)?)\s*:$")
_BRACKET = re.compile(rb"""[][(){}]|"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'""")
_OTHER_PARTS = re.compile(rb"(?<=\w)<[^\n;{]*>|(?<=\))[^\n(){;=]++(?=\{|=>)")
"""Type parameters, and a return type."""
_DEEPEST = 30
_MOST_PARTS = 12
_BUDGET_BYTES = 1_000_000


class _Line(NamedTuple):
    start: int
    end: int
    indent: int
    text: bytes


class Salvage:
    def __init__(self, parser: Parser, syntax: Syntax, code: bytes, errors: list[Span]) -> None:
        """`code` has no comments."""
        self._parser, self._syntax, self._code, self._errors = parser, syntax, code, errors
        self._budget = _BUDGET_BYTES

    def spans(self) -> list[Span]:
        """What to blank."""
        lines = [
            _Line(*found.span(), len(found[1]), found[2].rstrip()) for found in _LINE.finditer(self._code)
        ]
        return list(self._search(lines, self._syntax.opening, b"", 0))

    def _search(self, lines: list[_Line], before: bytes, after: bytes, depth: int) -> Iterator[Span]:
        for statement in self._statements(lines):
            start, end = statement[0].start, statement[-1].end
            if self._budget < 0 or not any(low <= end and start <= high for low, high in self._errors):
                continue
            if self._parses(before, self._code[start:end], after):
                continue
            bodies = list(self._bodies(statement)) if depth < _DEEPEST else []
            frame = blank_spans(
                self._code[start:end], [(b[0].start - start, b[-1].end - start) for b in bodies]
            )
            parts = self._faulty_parts(before, frame, after)
            if parts is None:
                yield from [] if bodies else [(start, end)]
                continue
            yield from ((start + low, start + high) for low, high in parts)
            frame = blank_spans(frame, parts)
            for body in bodies:
                head, tail = frame[: body[0].start - start], frame[body[-1].end - start :]
                yield from self._search(body, before + _squeezed(head), _squeezed(tail) + after, depth + 1)

    def _statements(self, lines: list[_Line]) -> Iterator[list[_Line]]:
        statement = lines[:1]
        for last, line in pairwise(lines):
            whole = last.text.endswith((b";", b"}")) or last.end < line.start or not self._syntax.semicolons
            level = line.indent <= statement[0].indent or _LABEL.match(statement[0].text)
            if whole and level and not _GOES_ON.match(line.text) and not last.text.endswith(b"{"):
                yield statement
                statement = []
            statement.append(line)
        if statement:
            yield statement

    def _bodies(self, statement: list[_Line]) -> Iterator[list[_Line]]:
        body: list[_Line] = []
        for last, line in pairwise(statement):
            inside = line.indent > statement[0].indent or _LABEL.match(line.text)
            if inside and (body or last.text.endswith(b"{") or self._syntax.blocks != "braces"):
                body.append(line)
            elif body:
                yield body
                body = []

    def _faulty_parts(self, before: bytes, text: bytes, after: bytes) -> list[Span] | None:
        """None if no choice of parts will do."""
        if self._parses(before, text, after):
            return []
        parts = [found.span() for found in _OTHER_PARTS.finditer(text)] + list(_bracketed(text))
        parts = sorted(
            (part for part in parts if text[slice(*part)].strip()), key=lambda part: part[1] - part[0]
        )
        heads = [part for part in parts if text[part[0] - 1 : part[0]] != b"{"]
        for choice in [*([part] for part in parts[-_MOST_PARTS:]), heads]:
            if self._parses(before, blank_spans(text, choice), after):
                return choice
        return None

    def _parses(self, before: bytes, text: bytes, after: bytes) -> bool:
        whole = before + _squeezed(text) + after + b"\n"
        self._budget -= len(whole)
        return not self._parser.parse(whole).root_node.has_error


def _squeezed(text: bytes) -> bytes:
    return re.sub(rb"\n\s++", b"\n", text)


def _bracketed(text: bytes) -> Iterator[Span]:
    """What lies between each pair of brackets."""
    opened: list[int] = []
    for found in _BRACKET.finditer(text):
        if found[0] in b"([{":
            opened.append(found.end())
        elif found[0] in b")]}" and opened:
            yield opened.pop(), found.start()
