"""The mutations that fit a node. Each is a slip that people make, and stays on one line."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tree_sitter import Node

from faultcast.code.probe.mutation import nodes, unproductive
from faultcast.code.probe.mutation.nodes import Grammar
from faultcast.code.results.probe import FaultKind
from faultcast.code.source.syntax import is_a

_PAIRS: dict[FaultKind, str] = {
    "boundary": "< <=, > >=",
    "and-or": "&& ||, and or",
    "negation": "== !=, === !==",
    "arithmetic": "+ -, * /, += -=, *= /=",
}
_SWAPS: dict[str, tuple[FaultKind, str]] = {
    old: (kind, new)
    for kind, pairs in _PAIRS.items()
    for pair in pairs.split(", ")
    for old, new in (pair.split(), pair.split()[::-1])
} | {
    "is": ("negation", "is not"),
    "is not": ("negation", "is"),
    "not in": ("negation", "in"),
    "%": ("arithmetic", "/"),
    "//": ("arithmetic", "*"),
}
_OPPOSITES = {
    "true": "false",
    "false": "true",
    "True": "False",
    "False": "True",
    "TRUE": "FALSE",
    "FALSE": "TRUE",
}
_NOT_A_NUMBER = re.compile(r"string|^(?:list|tuple|array|set)(?:_comprehension|_creation_expression)?$")
_LONGEST_NAME = 40


class Edit(NamedTuple):
    kind: FaultKind
    node: Node
    replacement: bytes
    change: str
    site: Node


def edits_of(grammar: Grammar, node: Node) -> Iterator[Edit]:
    kind = node.type
    if sides := grammar.operands(node):
        yield from _swap(grammar, node, *sides)
    elif grammar.is_if(node) or is_a(node, grammar.syntax.ternaries):
        yield from _condition(grammar, node)
    elif is_a(node, grammar.table.constants):
        yield from _constant(node)
    elif kind == "expression_statement" or (kind == "call" and _is_ruby_statement(grammar, node)):
        yield from _dropped_call(grammar, node)


def _swap(grammar: Grammar, node: Node, left: Node, operator: Node, right: Node) -> Iterator[Edit]:
    old = b" ".join(nodes.text(operator).split()).decode(errors="replace")
    if old not in _SWAPS:
        return
    kind, new = _SWAPS[old]
    if kind == "boundary" and unproductive.picks_an_extreme(grammar, node, left, right):
        return
    if kind == "arithmetic" and _joins_text(grammar, node):
        return
    # An assignment is no expression in Python, but its right side is.
    site = right if "assignment" in node.type else node
    yield Edit(kind, operator, new.encode(), f"`{old}` becomes `{new}`", site)


def _joins_text(grammar: Grammar, node: Node) -> bool:
    pending = [node]
    while pending:
        part = grammar.inner(pending.pop())
        if sides := grammar.operands(part):
            pending += sides[::2]
        elif _NOT_A_NUMBER.search(part.type):
            return True
    return False


def _condition(grammar: Grammar, conditional: Node) -> Iterator[Edit]:
    condition = grammar.condition_of(conditional)
    if condition is None or (grammar.is_if(conditional) and unproductive.only_reports(grammar, conditional)):
        return
    old = nodes.text(condition)
    if condition.type.startswith(("let_", "condition_", "declaration")) or b":=" in old:
        return  # It binds a name that the body needs.
    body = grammar.body_of(conditional) if grammar.is_if(conditional) else []
    if body and unproductive.leaves(grammar, body[-1]) and not nodes.has_else(conditional):
        never = b"true" if conditional.type.startswith("unless") else grammar.table.never
        yield Edit("guard", condition, never.replace(b"%s", old), "this guard is dropped", condition)
    is_negated = condition.child_count == 2 and condition.children[0].type in ("!", "not")
    negated = nodes.text(condition.children[1]) if is_negated else grammar.table.negation % old
    yield Edit("negation", condition, negated, "this condition is negated", condition)


def _constant(node: Node) -> Iterator[Edit]:
    old = nodes.text(node).decode(errors="replace")
    is_decimal = old.isascii() and old.isdigit() and len(old) < 10 and str(int(old)) == old
    new = str(int(old) + 1) if is_decimal else _OPPOSITES.get(old)
    if new and node.is_named and not unproductive.is_tuning(node):
        yield Edit("constant", node, new.encode(), f"`{old}` becomes `{new}`", node)


def _is_ruby_statement(grammar: Grammar, call: Node) -> bool:
    """The last one of a block is its value."""
    parent = call.parent
    return parent is not None and grammar.is_block(parent) and nodes.parts(parent)[-1] != call


def _dropped_call(grammar: Grammar, statement: Node) -> Iterator[Edit]:
    call, parent = grammar.carried(statement), statement.parent
    if not grammar.is_call(call) or parent is None or _is_outside_functions(parent):
        return
    name = b"".join(nodes.callee(call).split()).decode(errors="replace")
    name = name if len(name) <= _LONGEST_NAME and "`" not in name else ""
    if name != "super" and not unproductive.only_manages_memory(call):
        nothing = grammar.table.nothing or (b"" if grammar.is_block(parent) else b"{}")
        what = f"the call of `{name}`" if name else "this call"
        yield Edit("call", statement, nothing, f"{what} is dropped", statement.children[0])


def _is_outside_functions(block: Node) -> bool:
    """There a call declares or registers something, as `require` and `attr_reader` do."""
    return block.parent is None or block.parent.type in ("class", "module")
