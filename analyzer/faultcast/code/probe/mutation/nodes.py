"""Reading a syntax tree of any language, by its tables."""

from typing import NamedTuple

from tree_sitter import Node

from faultcast.code.source.syntax import Syntax, is_a
from faultcast.code.source.tables import Mutation


def text(node: Node | None) -> bytes:
    return (node.text if node else None) or b""


def parts(node: Node) -> list[Node]:
    return [child for child in node.named_children if "comment" not in child.type]


def has_else(conditional: Node) -> bool:
    return conditional.child_by_field_name("alternative") is not None


def callee(call: Node) -> bytes:
    """All that stands before the arguments, or the end of it."""
    arguments = call.child_by_field_name("arguments") or call.children[-1]
    is_list = "argument" in arguments.type or arguments.type in ("token_tree", "generator_expression")
    name = text(call)[: arguments.start_byte - call.start_byte] if is_list else text(call)
    return name[-120:].strip()


class Grammar(NamedTuple):
    syntax: Syntax
    table: Mutation

    def is_if(self, node: Node) -> bool:
        return is_a(node, self.syntax.ifs, self.syntax.else_ifs)

    def is_call(self, node: Node) -> bool:
        return is_a(node, self.syntax.calls, self.syntax.constructions)

    def is_block(self, node: Node) -> bool:
        return is_a(node, self.syntax.statement_lists, self.table.containers)

    def inner(self, node: Node) -> Node:
        return _unwrapped(node, self.table.parentheses)

    def carried(self, statement: Node) -> Node:
        """The expression that a statement is made of."""
        return _unwrapped(statement, self.table.carriers)

    def operands(self, node: Node) -> list[Node]:
        """The left side, the operator and the right side, or nothing."""
        children = [child for child in node.children if "comment" not in child.type]
        is_binary = is_a(node, self.syntax.operations, self.syntax.assignments)
        return children if is_binary and len(children) == 3 else []

    def condition_of(self, node: Node) -> Node | None:
        condition = node.child_by_field_name("condition")
        if condition is None and is_a(node, self.syntax.ternaries) and len(held := parts(node)) == 3:
            condition = held[1]  # Python's stands in the middle, with no name.
        return self.inner(condition) if condition else None

    def body_of(self, conditional: Node) -> list[Node]:
        body = conditional.child_by_field_name("consequence") or conditional.child_by_field_name("body")
        statements = [body] if body else []
        while len(statements) == 1 and self.is_block(statements[0]):
            statements = parts(statements[0])
        return statements


def _unwrapped(node: Node, kinds: str) -> Node:
    while is_a(node, kinds) and len(held := parts(node)) == 1:
        node = held[0]
    return node
