"""A function's local variables, and where each is read and set. For every language but Python."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from tree_sitter import Node

from faultcast.code.refactoring.body import BLOCKS, Body, ancestors, descendants
from faultcast.code.refactoring.exits import exit_of
from faultcast.code.refactoring.signature import Signature
from faultcast.code.source.syntax import field_text, text_of

_NAMES = frozenset(
    {"identifier", "variable_name", "implicit_parameter", "shorthand_field_identifier"}
    | {"shorthand_property_identifier", "shorthand_property_identifier_pattern"}
)
_MEMBERS = {
    "field_access": "field",
    "method_invocation": "name",
    "member_access_expression": "name",
    "member_binding_expression": "name",
    "argument": "name",
    "call": "method",
    "scoped_identifier": "name",
    "qualified_identifier": "name",
}
"""For a kind of node, the field in which a name is no variable."""
_DECLARES = {
    **dict.fromkeys(("variable_declarator", "var_spec", "const_spec", "enhanced_for_statement"), "name"),
    **dict.fromkeys(("catch_formal_parameter", "catch_declaration", "resource"), "name"),
    **dict.fromkeys(("declaration_expression", "declaration_pattern", "instanceof_expression"), "name"),
    **dict.fromkeys(("declaration", "for_range_loop"), "declarator"),
    **dict.fromkeys(("short_var_declaration", "range_clause", "receive_statement"), "left"),
    **dict.fromkeys(("for_in_statement", "foreach_statement"), "left"),
    **dict.fromkeys(("let_declaration", "let_condition", "for_expression", "match_arm", "for"), "pattern"),
    "type_switch_statement": "alias",
    "catch_clause": "parameter",
}
_HEADS = ("parameters", "parameter", "receiver", "result", "declarator")
_NOT_DECLARED = frozenset({"value", "type", "right", "default_value", "condition", "size"})
_ASSIGNS = re.compile(r"\w*assignment\w*|compound_assignment_expr|for_in_statement|range_clause")
_STEPS = frozenset({"update_expression", "inc_statement", "dec_statement", "exception_variable"})
_PATTERNS = re.compile(r"\w*(?:pattern|_list|_literal|tuple_expression)|pair|parenthesized_expression")
_FUNCTION_WIDE = ("ruby", "php")
_ONE_RESULT = ("java", "c", "cpp", "csharp")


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
        for node in descendants(body.node):
            declared |= {name.id: scope for name, scope in self._declared_by(node)}
            if node.type in _NAMES and not _is_member(node):
                self._note(node, declared.get(node.id), by_name.setdefault(text_of(node), []))

    def signature(self, run: Sequence[Node]) -> Signature | None:
        """None unless the statements can move to a function of their own."""
        body, (start, end) = self._body, (run[0].start_byte, run[-1].end_byte)
        if (leaves := exit_of(body, run)) is None:
            return None
        around = list(ancestors(run[0], body.node))
        loops = [node for node in around if body.is_one_of(node, body.walker.syntax.loops)]
        inputs, outputs = [], []
        for variable in self._variables:
            if not any(start <= use < end for use in variable.uses):
                continue
            changed = any(start <= write < end for write in variable.writes)
            if _is_shared_with_closure(variable, start, end, changed):
                return None
            inputs += [variable.name] * (variable.start < start)
            repeats = any(
                variable.start < loop.start_byte or body.language in _FUNCTION_WIDE for loop in loops
            )
            used_later = variable.uses[-1] >= end or (repeats and variable.start < start)
            outputs += [variable.name] * (changed and used_later and leaves != "result")
        # After an exception, a handler would miss what the lines had set so far.
        guarded = any(node.type.startswith(("try_", "begin")) for node in around)
        if (outputs and guarded) or len(outputs) > (1 if body.language in _ONE_RESULT else 2):
            return None
        return None if self._is_value(run, outputs) else Signature(tuple(inputs), tuple(outputs), leaves)

    def _is_value(self, run: Sequence[Node], outputs: list[str]) -> bool:
        """In Rust and Ruby a block's last statement is its value, so it cannot give others as well."""
        following = run[-1].next_named_sibling
        is_last = following is None or following.is_extra
        return bool(outputs) and is_last and self._body.language in ("rust", "ruby")

    def _note(self, name: Node, scope: Node | None, namesakes: list[_Variable]) -> None:
        body, place = self._body, name.start_byte
        known = next((each for each in reversed(namesakes) if place < each.scope.end_byte), None)
        written = _is_written(name, body.language)
        if scope is None and known is None and written and body.language in _FUNCTION_WIDE:
            blocks = (outer for outer in ancestors(name, body.node) if body.is_callable(outer))
            scope = next(blocks, body.node)
        # Go's `:=` and JavaScript's `var` reuse a variable of the same scope; Rust's `let` hides it.
        if scope is not None and (known is None or known.scope != scope or body.language == "rust"):
            namesakes.append(known := _Variable(text_of(name), place, scope))
            self._variables.append(known)
        if known is None:
            return
        known.uses.append(place)
        known.writes += [place] * (written or scope is not None)
        if body.language != "ruby" and any(
            body.is_callable(outer) and outer.start_byte > known.start for outer in ancestors(name, body.node)
        ):
            known.captured.append(place)

    def _declared_by(self, node: Node) -> Iterator[tuple[Node, Node]]:
        """Each name that the node declares, and its scope."""
        body = self._body
        if body.is_callable(node):
            own = node.child_by_field_name("declarator")
            called = own.child_by_field_name("declarator") if own else None
            heads = [part for head in _HEADS for part in node.children_by_field_name(head)]
            yield from ((name, node) for part in heads for name in _bound(part) if name != called)
        elif node.type in _DECLARES and not _only_assigns(node):
            parts = node.children_by_field_name(_DECLARES[node.type])
            yield from ((name, self._scope_of(node)) for part in parts for name in _bound(part))

    def _scope_of(self, declaration: Node) -> Node:
        body, syntax = self._body, self._body.walker.syntax
        is_var = declaration.parent is not None and text_of(declaration.parent.child(0)) == "var"
        hoisted = body.language in _FUNCTION_WIDE or (
            is_var and body.language in ("javascript", "typescript")
        )
        headed = f"{syntax.loops} {syntax.ifs} {syntax.switches} {syntax.catches} match_arm"
        if body.language == "csharp":
            headed = f"{syntax.loops} {syntax.catches}"  # `out var` in a condition outlives its `if`.
        for outer in (declaration, *ancestors(declaration, body.node)):
            is_block = outer.type in BLOCKS or body.is_one_of(outer, headed)
            if body.is_callable(outer) or (is_block and not hoisted):
                return outer
        return body.node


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


def _bound(pattern: Node) -> Iterator[Node]:
    if pattern.type in _NAMES:
        yield pattern
        return
    for place, child in enumerate(pattern.children):
        is_initial_value = place > 0 and pattern.children[place - 1].type == "="
        if (
            child.is_named
            and pattern.field_name_for_child(place) not in _NOT_DECLARED
            and not is_initial_value
        ):
            yield from (name for name in _bound(child) if not _is_variant(name))


def _is_variant(name: Node) -> bool:
    """Rust's `None` in a pattern."""
    parent = name.parent
    return (
        parent is not None
        and parent.type in ("match_pattern", "scoped_identifier")
        and text_of(name)[0].isupper()
    )


def _is_member(name: Node) -> bool:
    parent = name.parent
    member = _MEMBERS.get(parent.type) if parent else None
    return name.text == b"_" or bool(parent and member and parent.child_by_field_name(member) == name)


def _is_written(name: Node, language: str) -> bool:
    node, parent = name, name.parent
    while parent is not None and _passes_write_on(parent, node, language):
        node, parent = parent, parent.parent
    if parent is None:
        return False
    if _ASSIGNS.fullmatch(parent.type):
        return parent.child_by_field_name("left") == node
    if parent.type == "foreach_statement":
        return language == "php" and node != parent.named_children[0]
    marks = {child.type for child in parent.children if not child.is_named}
    by_address = "&" in marks and parent.type in ("pointer_expression", "unary_expression")
    borrowed = parent.type == "reference_expression" and b"mut " in (parent.text or b"")[:5]
    is_caught = parent.type == "catch_clause"
    return (
        parent.type in _STEPS
        or by_address
        or borrowed
        or is_caught
        or bool(marks & {"++", "--", "ref", "out"})
    )


def _passes_write_on(parent: Node, child: Node, language: str) -> bool:
    """Whether setting `parent` sets `child`: in a pattern, a struct held by value, or one of PHP's arrays."""
    if _PATTERNS.fullmatch(parent.type):
        return parent.type != "argument_list"
    if child != parent.named_children[0]:
        return False
    if language in ("c", "cpp"):
        return parent.type == "field_expression" and field_text(parent, "operator") == "."
    return language == "php" and parent.type == "subscript_expression"
