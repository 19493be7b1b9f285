"""Parsing so that a syntax error costs as little of the file as it can."""

from typing import NamedTuple

from tree_sitter import Node, Tree

from faultcast.code.source.brackets import block_around, line_around, may_be_unbalanced, unpaired_brackets
from faultcast.code.source.lines import blank_spans
from faultcast.code.source.walker import Walk, Walker

_MOST_UNPAIRED = 8

Span = tuple[int, int]


class Parsed(NamedTuple):
    source: bytes
    """The text that was parsed: the file's, with some of it blanked."""
    tree: Tree
    walk: Walk
    errors: list[Span]

    def merit(self) -> tuple[int, bool]:
        """How many functions the parser found whole, and whether it took the whole text."""
        return sum(not unit.node.has_error for unit in self.walk.functions), not self.tree.root_node.has_error


def parse(walker: Walker, original: bytes) -> Parsed:
    source = walker.syntax.prepare(original)
    best = _attempt(walker, source)
    if not best.errors:
        return best
    if walker.syntax.repair:
        spread = any(source.find(b"\n", start, end) >= 0 for start, end in best.errors)
        if (repaired := walker.syntax.repair(original, source, spread)) != source:
            best = max(best, _attempt(walker, repaired), key=Parsed.merit)
    if best.errors and may_be_unbalanced(blank_spans(best.source, best.walk.comments)):
        return _without_unpaired(walker, best)
    return best


def _attempt(walker: Walker, source: bytes) -> Parsed:
    tree = walker.parser.parse(source)
    errors = [error.byte_range for error in errors_in(tree.root_node)]
    return Parsed(source, tree, walker.walk(tree.root_node, source), errors)


def _without_unpaired(walker: Walker, first: Parsed) -> Parsed:
    """Try again without the statements that hold an unpaired bracket, and keep what finds most."""
    places = unpaired_brackets(first.tree.root_node, first.source)
    if not 0 < len(places) <= _MOST_UNPAIRED:
        return first
    best = first
    tried = []
    for spans in (
        [block_around(first.source, place) for place in places],
        [line_around(first.source, place) for place in places],
        [(place, place + 1) for place in places],
    ):
        if spans not in tried:
            tried.append(spans)
            attempt = _attempt(walker, blank_spans(first.source, spans))
            if attempt.merit() > best.merit():
                best = attempt._replace(errors=attempt.errors + spans)
    return best


def errors_in(root: Node) -> list[Node]:
    """The outermost nodes that the parser could not place, and those that it had to make up."""
    errors = []
    pending = [root] if root.has_error else []
    while pending:
        node = pending.pop()
        inside = [] if node.is_error else [child for child in node.children if child.has_error]
        if inside:
            pending += inside
        else:
            errors.append(node)
    return errors
