"""Where each function lies, what it lies in, and what it is called."""

from bisect import bisect_left
from typing import NamedTuple

from tree_sitter import Node

from faultcast.code.source.lines import Lines
from faultcast.code.source.walker import Walk, Walker

ANONYMOUS = "(anonymous)"
_LONGEST_PART = 120
_LONGEST_PREFIX = 300


class Place(NamedTuple):
    name: str
    start: int
    end: int
    parent: int
    is_test: bool
    nested: list[tuple[int, int]]
    """The spans of the functions directly inside."""


class _Enclosure(NamedTuple):
    end: int
    prefix: str
    function: int
    is_test: bool


def outline(walker: Walker, walk: Walk, lines: Lines) -> list[Place]:
    """One place for each of `walk.functions`."""
    syntax = walker.syntax
    annotations = frozenset(syntax.annotations.split())
    starts = [unit.node.start_byte for unit in walk.functions]
    nodes = [(unit.node, True) for unit in walk.functions] + [
        (node, False)
        for node in walk.scopes
        if bisect_left(starts, node.start_byte) < bisect_left(starts, node.end_byte)
    ]
    nodes.sort(key=lambda entry: (entry[0].start_byte, -entry[0].end_byte, entry[1]))
    may_hold_tests = syntax.test_word in lines.code
    places: list[Place] = []
    around = [_Enclosure(len(lines.code) + 1, "", -1, False)]
    for node, is_function in nodes:
        start, end = node.byte_range
        while around[-1].end <= start:
            around.pop()
        _, prefix, parent, in_test = around[-1]
        is_test = in_test or (may_hold_tests and syntax.is_test(node))
        part = (syntax.function_name(node) or ANONYMOUS) if is_function else syntax.scope_name(node)
        name = prefix + (part if part.isidentifier() else " ".join(part.split()))[:_LONGEST_PART]
        if is_function:
            span = _start_after(node, annotations) if annotations else start, lines.trim(start, end)
            if parent >= 0:
                places[parent].nested.append(span)
            places.append(Place(name, *span, parent, is_test, []))
            parent = len(places) - 1
        if part and len(name) < _LONGEST_PREFIX:
            prefix = f"{name}."
        around.append(_Enclosure(end, prefix, parent, is_test))
    return places


def _start_after(function: Node, annotations: frozenset[str]) -> int:
    for child in function.children:
        for part in child.children if child.type == "modifiers" else (child,):
            if part.type not in annotations and not part.is_extra:
                return part.start_byte
    return function.start_byte
