"""A function's syntax tree, seen as blocks of statements."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from tree_sitter import Node

from faultcast.code.source.decisions import Flow
from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.code.source.languages import dialect_of, is_notebook, language_of
from faultcast.code.source.lines import Lines
from faultcast.code.source.outline import Place, outline
from faultcast.code.source.parsing import Parsed, parse
from faultcast.code.source.walker import Unit, Walker, walker_for

BLOCKS = frozenset(
    {"block", "statement_block", "statement_list", "compound_statement", "constructor_body", "colon_block"}
    | {"body_statement", "block_body", "then", "else", "do"}
)
CASES = frozenset(
    {"switch_case", "switch_default", "case_statement", "default_statement", "switch_section"}
    | {"switch_block_statement_group"}
)
_CLAUSES = frozenset({"rescue", "ensure", "else", "block_parameters", "label", "empty_statement"})


@dataclass(frozen=True)
class Body:
    language: str
    name: str
    source: bytes
    lines: Lines
    walker: Walker
    unit: Unit

    @property
    def node(self) -> Node:
        return self.unit.node

    def first_line(self, node: Node) -> int:
        return self.lines.line_at(node.start_byte)

    def last_line(self, node: Node) -> int:
        return self.lines.line_at(self.lines.trim(*node.byte_range) - 1)

    def code_lines(self, first: int, last: int) -> int:
        return self.lines.has_code.count(1, first - 1, last)

    def is_one_of(self, node: Node, kinds: str) -> bool:
        """`kinds` as the language's `Syntax` lists them."""
        return node.is_named and node.type in kinds.split()

    def is_callable(self, node: Node) -> bool:
        syntax = self.walker.syntax
        return self.is_one_of(node, syntax.functions) or self.is_one_of(node, syntax.lambdas)

    def flow(self, start: int, end: int) -> Flow:
        """The complexity and nesting of the code between two bytes."""
        inside = [node for node in self.unit.structures if start <= node.start_byte and node.end_byte <= end]
        return self.walker.decisions.count(inside)

    def blocks(self) -> Iterator[list[Node]]:
        """The statements of each block, without those of nested functions."""
        pending = list(self.node.named_children)
        while pending:
            node = pending.pop()
            if not self.is_callable(node) and not self.is_one_of(node, self.walker.syntax.scopes):
                if (node.type in BLOCKS or node.type in CASES) and (found := statements_of(node)):
                    yield found
                pending += node.named_children


def statements_of(block: Node) -> list[Node]:
    children = block.children
    if block.type in CASES:
        colons = [place for place, child in enumerate(children) if child.type == ":"]
        children = children[colons[-1] + 1 :] if colons else []
    elif block.type not in BLOCKS:
        return [block]
    found = [
        child for child in children if child.is_named and not child.is_extra and child.type not in _CLAUSES
    ]
    return statements_of(found[0]) if len(found) == 1 and found[0].type == "statement_list" else found


def find_body(path: str, content: bytes, name: str, start_line: int) -> Body | None:
    """None for a notebook, a language with no syntax tree, or a function that did not parse whole."""
    if (file := _parse(path, content)) is None:
        return None
    language, source, lines, walker, parsed, places = file
    for unit, place in zip(parsed.walk.functions, places, strict=True):
        if place.name == name and lines.line_at(place.start) == start_line:
            damaged = any(start < place.end and place.start < end for start, end in parsed.errors)
            return None if damaged else Body(language, name, source, lines, walker, unit)
    return None


@lru_cache(maxsize=4)
def _parse(path: str, content: bytes) -> tuple[str, bytes, Lines, Walker, Parsed, list[Place]] | None:
    language = language_of(path)
    if language is None or is_notebook(path):
        return None
    try:
        source = to_utf8(content)
    except Unreadable:
        return None
    language, dialect = dialect_of(path, language, source)
    if dialect is None:
        return None
    walker = walker_for(dialect)
    parsed = parse(walker, source)
    lines = Lines(source, parsed.walk.comments)
    return language, source, lines, walker, parsed, outline(walker, parsed.walk, lines)


def descendants(node: Node) -> Iterator[Node]:
    """The node and all named ones in it, in the order of the text."""
    pending = [node]
    while pending:
        yield (node := pending.pop())
        pending += reversed(node.named_children)


def ancestors(node: Node, top: Node) -> Iterator[Node]:
    """From the node's parent up to `top`, which is the last."""
    while node != top and node.parent is not None:
        yield (node := node.parent)
