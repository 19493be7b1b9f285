"""Parsing so that a syntax error costs as little of the file as it can."""

import functools
import re

from tree_sitter import Node, Tree

from faultcast.code.source.brackets import block_around, line_around, may_be_unbalanced, unpaired_brackets
from faultcast.code.source.lines import blank_spans
from faultcast.code.source.walker import Walk, Walker, walker_for

_MOST_UNPAIRED = 8
_MOST_ROUNDS = 4
_UNCHANGED_RUN = 40
"""Edits that lie closer count as one."""


class Parsed:
    def __init__(self, walker: Walker, source: bytes, earlier: "Parsed | None" = None) -> None:
        """`earlier` is a parse of nearly the same text, most of which is then reused."""
        self.walker = walker
        self.source = source
        """The text that was parsed: the file's, with some of it blanked or respelt."""
        parser = walker.parser
        self.tree: Tree = parser.parse(source, _edited(earlier, source)) if earlier else parser.parse(source)
        self.errors = [error.byte_range for error in errors_in(self.tree.root_node)]

    @functools.cached_property
    def walk(self) -> Walk:
        return self.walker.walk(self.tree.root_node, self.source)

    @functools.cached_property
    def code(self) -> bytes:
        return blank_spans(self.source, self.walk.comments)

    @functools.cached_property
    def is_unbalanced(self) -> bool:
        return may_be_unbalanced(self.code)

    def beats(self, other: "Parsed") -> bool:
        return not self.tree.root_node.has_error or self._merit > other._merit

    @functools.cached_property
    def _merit(self) -> tuple[int, int]:
        """How many functions the parser found, the whole ones twice, and how little it could not place."""
        found = sum(
            2 - node.has_error for node in self.walker.outermost_functions(self.tree.root_node, self.source)
        )
        return found, -sum(1 + end - start for start, end in self.errors)


def _edited(parsed: Parsed, source: bytes) -> Tree:
    """A copy of the tree that knows where `source` differs."""
    old, tree = parsed.source, parsed.tree.copy()
    difference = (int.from_bytes(old) ^ int.from_bytes(source)).to_bytes(len(source))
    differs = difference.translate(b"\0" + b"\1" * 255) + bytes(_UNCHANGED_RUN)
    done, point = 0, (0, 0)
    while (start := differs.find(1, done)) >= 0:
        end = differs.index(bytes(_UNCHANGED_RUN), start)
        point = _advanced(point, source[done:start])
        old_end, new_end = _advanced(point, old[start:end]), _advanced(point, source[start:end])
        tree.edit(start, end, end, point, old_end, new_end)
        done, point = end, new_end
    return tree


def _advanced(point: tuple[int, int], text: bytes) -> tuple[int, int]:
    rows = text.count(b"\n")
    return (point[0] + rows, len(text) - text.rfind(b"\n") - 1) if rows else (point[0], point[1] + len(text))


def parse(walker: Walker, original: bytes) -> Parsed:
    first = _opened(Parsed(walker, walker.syntax.prepare(original)))
    if not first.errors:
        return first
    best = _repaired(first)
    if best.errors and (fallback := walker.syntax.fallback):
        other = _repaired(Parsed(walker_for(fallback), first.source))
        best = other if other.beats(best) else best
    if best.errors and best.is_unbalanced:
        best = _without_unpaired(best)
    if best.errors and best.walker.syntax.blocks != "indentation":
        best = _salvaged(best)
    if any(best.source.count(mark) < first.source.count(mark) for mark in (b"#", b"//", b"/*")):
        lost = [span for span in first.walk.comments if best.source[span[0]] != first.source[span[0]]]
        best.walk.comments = sorted(best.walk.comments + lost)
    return best


def _opened(parsed: Parsed) -> Parsed:
    reveal = parsed.walker.syntax.reveal
    for _ in range(_MOST_ROUNDS):
        if not reveal or not (spans := reveal(parsed.tree.root_node, parsed.source, parsed.walker.parser)):
            break
        parsed = Parsed(parsed.walker, blank_spans(parsed.source, spans))
    return parsed


def _repaired(best: Parsed) -> Parsed:
    """One error may hide the next, so the repairs are tried for as long as they help."""
    tried = {best.source}
    for _ in range(_MOST_ROUNDS):
        start = best
        for repair in best.walker.syntax.repairs:
            if best.errors and (source := repair(best.source, best.errors)) not in tried:
                tried.add(source)
                attempt = Parsed(best.walker, source, best)
                best = attempt if attempt.beats(best) else best
        if best is start:
            break
    return best


def _salvaged(first: Parsed) -> Parsed:
    """Blanking loses code that the parser's own recovery keeps, so it has to bring a function back."""
    from faultcast.code.source.salvage import Salvage

    errors = [error for error in first.errors if _may_cost_a_function(first, *error)]
    spans = errors and Salvage(first.walker.parser, first.walker.syntax, first.code, errors).spans()
    if not spans:
        return first
    attempt = Parsed(first.walker, blank_spans(first.source, spans))
    before, after = ({unit.node.end_byte for unit in each.walk.functions} for each in (first, attempt))
    if after <= before or len(after) < len(before):
        return first
    attempt.errors += spans
    return attempt


def _may_cost_a_function(parsed: Parsed, start: int, end: int) -> bool:
    """With braces, only if the error holds one or lies in the head of a block."""
    if parsed.walker.syntax.blocks != "braces" or start == end:
        return True
    return re.compile(rb"[{}]").search(parsed.code, start, end) is not None or (
        re.compile(rb"[^;{}]*+\{").match(parsed.code, end) is not None
    )


def _without_unpaired(first: Parsed) -> Parsed:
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
            attempt = Parsed(first.walker, blank_spans(first.source, spans))
            if _wholeness(attempt) > _wholeness(best):
                best = attempt
                best.errors += spans
    return best


def _wholeness(parsed: Parsed) -> tuple[int, bool]:
    return sum(not unit.node.has_error for unit in parsed.walk.functions), not parsed.tree.root_node.has_error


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
