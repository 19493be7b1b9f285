"""Finding the bracket that was left open, or closed once too often, with the help of indentation.

A parser pairs brackets by count, so one that is missing spoils the rest of the file.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tree_sitter import Node

_OPENER_OF = {")": "(", "]": "[", "}": "{"}
_INDENT = re.compile(rb"[ \t]*")
_STRING = re.compile(rb""""(?:[^"\\\n]++|\\.)*+"|'\\?.'""")
_LOOK_BACK = 20
_LONGEST_LINE = 2000


class _Opener(NamedTuple):
    bracket: str
    place: int
    indent: int


def may_be_unbalanced(code: bytes) -> bool:
    """A quick look at code without comments. Only simple strings are told apart."""
    return _counts_differ(code) and _counts_differ(_STRING.sub(b"", code))


def _counts_differ(code: bytes) -> bool:
    return any(code.count(pair[0]) != code.count(pair[1]) for pair in (b"()", b"[]", b"{}"))


def unpaired_brackets(root: Node, source: bytes) -> list[int]:
    """Their places in `source`."""
    unpaired: list[int] = []
    stack: list[_Opener] = []
    last_closed = _Opener("", -1, 0)
    for bracket, place in _brackets(root):
        line_start = source.rfind(b"\n", max(0, place - _LONGEST_LINE), place) + 1
        indent = _indent(source, line_start)
        if bracket not in _OPENER_OF:
            # The `{` after a condition of several lines belongs to the line on which that began.
            stack.append(
                _Opener(bracket, place, last_closed.indent if last_closed.place >= line_start else indent)
            )
            continue
        depths = range(len(stack) - 1, max(-1, len(stack) - _LOOK_BACK), -1)
        candidates = [depth for depth in depths if stack[depth].bracket == _OPENER_OF[bracket]]
        if line_start + indent == place and candidates:
            aligned = [depth for depth in candidates if stack[depth].indent == indent]
            too_deep = bracket == "}" and stack[candidates[0]].indent < indent
            candidates = aligned or ([] if too_deep else candidates)
        if not candidates:
            unpaired.append(place)
            continue
        unpaired += [opener.place for opener in stack[candidates[0] + 1 :]]
        last_closed = stack[candidates[0]]._replace(place=place)
        del stack[candidates[0] :]
    return unpaired + [opener.place for opener in stack]


def line_around(source: bytes, place: int) -> tuple[int, int]:
    end = source.find(b"\n", place)
    return source.rfind(b"\n", 0, place) + 1, len(source) if end < 0 else end


def block_around(source: bytes, place: int) -> tuple[int, int]:
    """The line, and those after it that are indented further."""
    start, end = line_around(source, place)
    deeper = re.compile(rb"(?:\n(?:[ \t]{%d}[^\n]*+|[ \t]*+(?=\n)))*+" % (_indent(source, start) + 1))
    rest = deeper.match(source, end)
    return start, rest.end() if rest else end


def _indent(source: bytes, line_start: int) -> int:
    match = _INDENT.match(source, line_start)
    return match.end() - line_start if match else 0


def _brackets(root: Node) -> Iterator[tuple[str, int]]:
    pending = [root]
    while pending:
        node = pending.pop()
        if node.child_count:
            pending += reversed(node.children)
        elif not node.is_named and not node.is_missing and node.type[-1:] in ("(", "[", "{", ")", "]", "}"):
            # `${`, `%w(` and `()` are tokens too.
            yield from ((mark, node.end_byte - 1) for mark in node.type if mark in "([{}])")
