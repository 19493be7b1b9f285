"""A function's syntax tree, seen as blocks of statements."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate

from tree_sitter import Node

from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.code.source.languages import dialect_of, is_notebook, knowledge_of, language_of
from faultcast.code.source.lines import Lines
from faultcast.code.source.outline import Place, outline
from faultcast.code.source.parsing import Parsed, parse
from faultcast.code.source.syntax import Syntax, descendants, is_a
from faultcast.code.source.tables import Refactoring
from faultcast.code.source.walker import CodeUnit, Walker, walker_for


@dataclass(frozen=True)
class Body:
    language: str
    name: str
    source: bytes
    lines: Lines
    walker: Walker
    unit: CodeUnit
    table: Refactoring

    @property
    def node(self) -> Node:
        return self.unit.node

    @property
    def syntax(self) -> Syntax:
        return self.walker.syntax

    def first_line(self, node: Node) -> int:
        return self.lines.line_at(node.start_byte)

    def last_line(self, node: Node) -> int:
        return self.lines.line_at(self.lines.trim(*node.byte_range) - 1)

    def code_lines(self, first: int, last: int) -> int:
        return self.lines.has_code.count(1, first - 1, last)

    def is_callable(self, node: Node) -> bool:
        return is_a(node, self.syntax.functions, self.syntax.lambdas)

    @cached_property
    def structures(self) -> list[Node]:
        """In the order of the text, each before those inside it."""
        return sorted(self.unit.structures, key=lambda node: (node.start_byte, -node.end_byte))

    def nesting_of(self, structures: list[Node]) -> int:
        return self.walker.decisions.count(structures).nesting

    def decisions_in(self, start: int, end: int) -> int:
        """In the statement or function between two bytes."""
        starts, sums = self._decisions
        first = bisect_left(starts, start)
        while first < len(starts) and starts[first] == start and self.structures[first].end_byte > end:
            first += 1
        return sums[bisect_left(starts, end)] - sums[first]

    @cached_property
    def _decisions(self) -> tuple[list[int], list[int]]:
        """Where each structure starts, and the decisions before it."""
        own = (self.walker.decisions.count([node]).decisions for node in self.structures)
        return [node.start_byte for node in self.structures], list(accumulate(own, initial=0))

    def parent_of(self, node: Node) -> Node | None:
        """None for the function. A node's own `parent` searches from the root each time."""
        return self._parents.get(node.id)

    def around(self, node: Node, top: Node | None = None) -> Iterator[Node]:
        """From the node's parent up to `top`, or to the function."""
        while node != top and (parent := self.parent_of(node)):
            yield (node := parent)

    @cached_property
    def _parents(self) -> dict[int, Node]:
        return {child.id: node for node in descendants(self.node) for child in node.named_children}

    def blocks(self) -> Iterator[list[Node]]:
        """The statements of each block, without those of nested functions."""
        pending = list(self.node.named_children)
        while pending:
            node = pending.pop()
            if not self.is_callable(node) and not is_a(node, self.syntax.scopes):
                holds_statements = is_a(node, self.syntax.statement_lists, self.table.cases)
                if holds_statements and (found := self.statements_of(node)):
                    yield found
                pending += node.named_children

    def statements_of(self, block: Node) -> list[Node]:
        children = block.children
        if is_a(block, self.table.cases):
            colons = [place for place, child in enumerate(children) if child.type == ":"]
            children = children[colons[-1] + 1 :] if colons else []
        elif not is_a(block, self.syntax.statement_lists):
            return [block]
        found = [
            each
            for each in children
            if each.is_named and not (each.is_extra or is_a(each, self.table.clauses))
        ]
        return (
            self.statements_of(found[0]) if len(found) == 1 and found[0].type == "statement_list" else found
        )


def find_body(path: str, content: bytes, name: str, start_line: int) -> Body | None:
    """None for a notebook, a language with no syntax tree, or a function that did not parse whole."""
    if (file := _parse(path, content)) is None:
        return None
    language, source, lines, walker, parsed, places = file
    for unit, place in zip(parsed.walk.functions, places, strict=True):
        if place.name == name and lines.line_at(place.start) == start_line:
            damaged = any(start < place.end and place.start < end for start, end in parsed.errors)
            table = knowledge_of(language, "tables").REFACTORING
            return None if damaged else Body(language, name, source, lines, walker, unit, table)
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
