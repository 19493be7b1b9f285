"""The kinds of node that matter here, in all the grammars, and how to read them."""

from tree_sitter import Node


def _kinds(names: str) -> frozenset[str]:
    return frozenset(names.split())


BINARIES = _kinds(
    "binary_expression binary binary_operator boolean_operator comparison_operator augmented_assignment "
    "augmented_assignment_expression assignment_expression assignment_statement compound_assignment_expr "
    "operator_assignment"
)
IFS = _kinds(
    "if_statement if_expression if unless if_modifier unless_modifier elif_clause elsif else_if_clause"
)
TERNARIES = _kinds("ternary_expression conditional_expression conditional")
CALLS = _kinds(
    "call call_expression method_invocation invocation_expression function_call_expression macro_invocation "
    "member_call_expression scoped_call_expression nullsafe_member_call_expression new_expression "
    "object_creation_expression"
)
BLOCKS = _kinds(
    "block statement_block compound_statement statement_list body_statement then else do block_body "
    "constructor_body module program source_file translation_unit class_body declaration_list "
    "switch_block_statement_group switch_section"
)
EXITS = _kinds(
    "return_statement return_expression return raise_statement throw_statement throw_expression break "
    "break_statement break_expression continue_statement continue_expression next goto_statement"
)
INTEGERS = _kinds("integer number int_literal integer_literal decimal_integer_literal number_literal")
BOOLEANS = _kinds("true false boolean_literal boolean")
_WRAPPERS = _kinds("parenthesized_expression parenthesized_statements condition_clause")
_CARRIERS = _kinds("expression_statement await await_expression try_expression")


def text(node: Node | None) -> bytes:
    return (node.text if node else None) or b""


def parts(node: Node) -> list[Node]:
    return [child for child in node.named_children if "comment" not in child.type]


def inner(node: Node, kinds: frozenset[str] = _WRAPPERS) -> Node:
    while node.type in kinds and len(held := parts(node)) == 1:
        node = held[0]
    return node


def carried(statement: Node) -> Node:
    """The expression that a statement is made of."""
    return inner(statement, _CARRIERS)


def operands(node: Node) -> tuple[Node, Node, Node] | None:
    """The left side, the operator and the right side."""
    children = [child for child in node.children if "comment" not in child.type]
    if node.type not in BINARIES or len(children) != 3:
        return None
    return children[0], children[1], children[2]


def condition_of(node: Node) -> Node | None:
    condition = node.child_by_field_name("condition")
    if condition is None and node.type in TERNARIES and len(held := parts(node)) == 3:
        condition = held[1]  # Python's stands in the middle, with no name.
    return inner(condition) if condition else None


def body_of(conditional: Node) -> list[Node]:
    body = conditional.child_by_field_name("consequence") or conditional.child_by_field_name("body")
    statements = [body] if body else []
    while len(statements) == 1 and statements[0].type in BLOCKS:
        statements = parts(statements[0])
    return statements


def has_else(conditional: Node) -> bool:
    return conditional.child_by_field_name("alternative") is not None


def callee(call: Node) -> bytes:
    """All that stands before the arguments, or the end of it."""
    arguments = call.child_by_field_name("arguments") or call.children[-1]
    is_list = "argument" in arguments.type or arguments.type in ("token_tree", "generator_expression")
    name = text(call)[: arguments.start_byte - call.start_byte] if is_list else text(call)
    return name[-120:].strip()
