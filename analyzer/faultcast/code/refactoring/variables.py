"""A function's local variables, and where each is read and set."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain

from tree_sitter import Node

from faultcast.code.refactoring.body import Body
from faultcast.code.refactoring.exits import exit_of
from faultcast.code.source.syntax import descendants, field_text, is_a, text_of
from faultcast.code.source.tables import Refactoring, SignatureSyntax

_HEADS = ("parameters", "parameter", "receiver", "result", "declarator")
_NOT_DECLARED = frozenset({"value", "type", "right", "default_value", "condition", "size"})
_ASSIGNS = re.compile(r"\w*assignment\w*|compound_assignment_expr|for_in_statement|range_clause")
_PATTERNS = re.compile(r"\w*(?:pattern|_list|_literal|tuple_expression)|pair|parenthesized_expression")


@dataclass(eq=False)
class _Variable:
    name: str
    start: int
    scope: Node
    uses: list[int] = field(default_factory=list)
    writes: list[int] = field(default_factory=list)
    captured: list[int] = field(default_factory=list)
    """The uses in nested functions."""


class Variables:
    def __init__(self, body: Body) -> None:
        self._body = body
        self._variables: list[_Variable] = []
        declared: dict[int, Node] = {}
        by_name: dict[str, list[_Variable]] = {}
        self._callables = [body.node]
        """Those around the node that is being read."""
        for node in descendants(body.node):
            while len(self._callables) > 1 and self._callables[-1].end_byte <= node.start_byte:
                self._callables.pop()
            if body.is_callable(node):
                self._callables.append(node)
            declared |= {name.id: scope for name, scope in self._declared_by(node)}
            if is_a(node, body.table.names) and not _is_member(node, body):
                self._note(node, declared.get(node.id), by_name.setdefault(text_of(node), []))

    def signature(self, run: Sequence[Node]) -> SignatureSyntax | None:
        """None unless the statements can move to a function of their own."""
        body, (start, end) = self._body, (run[0].start_byte, run[-1].end_byte)
        if (leaves := exit_of(body, run)) is None:
            return None
        around = list(body.around(run[0]))
        loops = [node for node in around if is_a(node, body.syntax.loops)]
        inputs, outputs = [], []
        for variable in self._variables:
            if not _has_within(variable.uses, start, end):
                continue
            changed = _has_within(variable.writes, start, end)
            if _is_shared_with_closure(variable, start, end, changed):
                return None
            inputs += [variable.name] * (variable.start < start)
            repeats = any(
                variable.start < loop.start_byte or body.table.variables == "function" for loop in loops
            )
            used_later = variable.uses[-1] >= end or (repeats and variable.start < start)
            outputs += [variable.name] * (changed and used_later and leaves != "result")
        # After an exception, a handler would miss what the lines had set so far.
        guarded = any(node.type.startswith(("try_", "begin")) for node in around)
        if (outputs and guarded) or len(outputs) > body.table.most_results:
            return None
        return (
            None if self._is_value(run, outputs) else SignatureSyntax(tuple(inputs), tuple(outputs), leaves)
        )

    def _is_value(self, run: Sequence[Node], outputs: list[str]) -> bool:
        """Where a block's last statement is its value, it cannot give others as well."""
        following = run[-1].next_named_sibling
        is_last = following is None or following.is_extra
        return bool(outputs) and is_last and self._body.table.last_is_value

    def _note(self, name: Node, scope: Node | None, namesakes: list[_Variable]) -> None:
        body, place = self._body, name.start_byte
        known = next((each for each in reversed(namesakes) if place < each.scope.end_byte), None)
        written = _is_written(name, body)
        if scope is None and known is None and written and body.table.variables == "function":
            scope = self._callables[-1]
        # Go's `:=` and JavaScript's `var` reuse a variable of the same scope; Rust's `let` hides it.
        if scope is not None and (
            known is None or known.scope != scope or body.table.variables == "shadowing"
        ):
            namesakes.append(known := _Variable(text_of(name), place, scope))
            self._variables.append(known)
        if known is None:
            return
        known.uses.append(place)
        known.writes += [place] * (written or scope is not None)
        if not body.table.inline_closures and self._callables[-1].start_byte > known.start:
            known.captured.append(place)

    def _declared_by(self, node: Node) -> Iterator[tuple[Node, Node]]:
        """Each name that the node declares, and its scope."""
        body, table = self._body, self._body.table
        if body.is_callable(node):
            own = node.child_by_field_name("declarator")
            called = own.child_by_field_name("declarator") if own else None
            heads = [part for head in _HEADS for part in node.children_by_field_name(head)]
            yield from ((name, node) for part in heads for name in _bound(part, table) if name != called)
        elif (declaring := _fields(table.declarations).get(node.type)) and not _only_assigns(node):
            parts = node.children_by_field_name(declaring)
            yield from ((name, self._scope_of(node)) for part in parts for name in _bound(part, table))

    def _scope_of(self, declaration: Node) -> Node:
        body, syntax, table = self._body, self._body.syntax, self._body.table
        is_var = declaration.parent is not None and text_of(declaration.parent.child(0)) == "var"
        hoisted = table.variables == "function" or (is_var and table.variables == "var")
        headed = "" if table.conditions_leak else f"{syntax.ifs} {syntax.switches} match_arm"
        for outer in chain([declaration], body.around(declaration)):
            is_block = is_a(outer, syntax.statement_lists, syntax.loops, syntax.catches, headed)
            if body.is_callable(outer) or (is_block and not hoisted):
                return outer
        return body.node


def _has_within(places: list[int], start: int, end: int) -> bool:
    return bisect_left(places, start) < bisect_left(places, end)


def _is_shared_with_closure(variable: _Variable, start: int, end: int, changed: bool) -> bool:
    """A copy in a new function would part ways with the variable that a nested function sees."""
    if changed and any(not start <= use < end for use in variable.captured if use < start):
        return True
    set_by_closure = any(write in variable.captured and not start <= write < end for write in variable.writes)
    captured_here = any(start <= use < end for use in variable.captured)
    return set_by_closure or (captured_here and any(write >= end for write in variable.writes))


def _only_assigns(node: Node) -> bool:
    if node.type in ("range_clause", "receive_statement"):
        return not any(child.type == ":=" for child in node.children)
    return node.type == "for_in_statement" and not field_text(node, "kind")


def _bound(pattern: Node, table: Refactoring) -> Iterator[Node]:
    if is_a(pattern, table.names):
        yield pattern
        return
    for place, child in enumerate(pattern.children):
        is_initial_value = place > 0 and pattern.children[place - 1].type == "="
        if (
            child.is_named
            and pattern.field_name_for_child(place) not in _NOT_DECLARED
            and not is_initial_value
        ):
            yield from (name for name in _bound(child, table) if not _is_variant(name))


def _is_variant(name: Node) -> bool:
    """Rust's `None` in a pattern."""
    parent = name.parent
    return (
        parent is not None
        and parent.type in ("match_pattern", "scoped_identifier")
        and text_of(name)[0].isupper()
    )


@cache
def _fields(listed: str) -> dict[str, str]:
    return dict(pair.split(".") for pair in listed.split())


def _is_member(name: Node, body: Body) -> bool:
    parent = body.parent_of(name)
    member = _fields(body.table.members).get(parent.type) if parent else None
    return name.text == b"_" or bool(parent and member and parent.child_by_field_name(member) == name)


def _is_written(name: Node, body: Body) -> bool:
    node, parent, table = name, body.parent_of(name), body.table
    while parent is not None and _passes_write_on(parent, node, table):
        node, parent = parent, body.parent_of(parent)
    if parent is None:
        return False
    if _ASSIGNS.fullmatch(parent.type):
        return parent.child_by_field_name("left") == node
    marks = {child.type for child in parent.children if not child.is_named}
    by_address = "&" in marks and parent.type in ("pointer_expression", "unary_expression")
    is_marked = by_address or bool(marks & {"++", "--", "ref", "out"})
    return is_marked or is_a(parent, table.updates, "catch_clause") or table.sets(parent, node)


def _passes_write_on(parent: Node, child: Node, table: Refactoring) -> bool:
    """Whether setting `parent` sets `child`."""
    if _PATTERNS.fullmatch(parent.type):
        return parent.type != "argument_list"
    return child == parent.named_children[0] and table.sets_whole(parent)
