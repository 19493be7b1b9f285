"""The ways in which control leaves a run of statements."""

import re
from collections.abc import Sequence

from tree_sitter import Node

from faultcast.code.refactoring.body import Body, ancestors, descendants, statements_of
from faultcast.code.refactoring.signature import Exit
from faultcast.code.source.syntax import field_text, text_of

_RETURNS = frozenset({"return_statement", "return_expression", "return"})
_THROWS = frozenset({"throw_statement", "throw_expression", "raise_statement"})
_BREAKS = frozenset({"break_statement", "break_expression", "break"})
_CONTINUES = frozenset({"continue_statement", "continue_expression", "next"})
# Each of these means something else in another function.
_BOUND_TO_FUNCTION = re.compile(
    r"goto_statement|labeled_statement|named_label_statement|label|yield\w*|co_\w+|defer_statement"
    r"|fallthrough_statement|redo|retry|preproc_\w+|explicit_constructor_invocation|global_declaration"
    r"|function_static_declaration|function_declaration|function_item|local_function_statement|super"
)
_RETURNING_MACRO = re.compile(r"(?i)(?:\w*_)?(?:return|bail|ensure|ready|try|goto)(?:_\w*)?")
_GO_ERROR = re.compile(r"(?i)err")


def exit_of(body: Body, run: Sequence[Node]) -> Exit | None:
    """None if a jump would lose its target in a new function."""
    returns, passes_errors = [], False
    for statement in run:
        for node in descendants(statement):
            if node.type in _RETURNS and _leaves_function(body, node, statement):
                returns.append(node)
            elif node.type == "try_expression" and _leaves_function(body, node, statement):
                passes_errors = True
            elif _is_stuck(body, node, statement):
                return None
    if returns and _unwrapped(run[-1]).type in _RETURNS | _THROWS:
        return "result"
    if not all(_returns_error(body, node) for node in returns):
        return None
    return "error" if returns or passes_errors else "none"


def always_leaves(block: Node) -> bool:
    """Whether its last statement is a jump, so that what follows needs no `else`."""
    statements = statements_of(block)
    return bool(statements) and _unwrapped(statements[-1]).type in _RETURNS | _THROWS | _BREAKS | _CONTINUES


def _unwrapped(statement: Node) -> Node:
    wraps = statement.type == "expression_statement" and statement.named_child_count
    return statement.named_children[0] if wraps else statement


def _leaves_function(body: Body, node: Node, statement: Node) -> bool:
    # In Ruby, `return` in a block leaves the method.
    return body.language == "ruby" or not any(map(body.is_callable, ancestors(node, statement)))


def _is_stuck(body: Body, node: Node, statement: Node) -> bool:
    syntax = body.walker.syntax
    if node.type in _BREAKS or node.type in _CONTINUES:
        stops_at_switch = node.type == "break_statement" or body.language == "php"
        targets = f"{syntax.loops} {syntax.lambdas} {syntax.switches if stops_at_switch else ''}"
        names_target = node.type.endswith("_statement") and node.named_child_count > 0
        return names_target or not any(body.is_one_of(outer, targets) for outer in ancestors(node, statement))
    if node.type == "macro_invocation":
        return bool(_RETURNING_MACRO.fullmatch(field_text(node, "macro"))) or any(
            token.type in ("return", "break", "continue", "?")
            for part in descendants(node)
            for token in part.children
        )
    if node.type == "call_expression" and body.language in ("c", "cpp"):
        called = field_text(node, "function")
        return called.isupper() and bool(_RETURNING_MACRO.fullmatch(called))
    uses_arguments = node.type in ("identifier", "name") and node.text in (b"arguments", b"func_get_args")
    return uses_arguments or bool(_BOUND_TO_FUNCTION.fullmatch(node.type))


def _returns_error(body: Body, node: Node) -> bool:
    values = node.named_children
    if body.language == "rust":
        return bool(values) and text_of(values[0]).startswith("Err(")
    if (
        body.language != "go"
        or not values
        or not field_text(body.node, "result").rstrip(") ").endswith("error")
    ):
        return False
    *others, last = values[0].named_children
    empty = all(text_of(other) in ("nil", '""', "0", "false") for other in others)
    if last.type == "identifier":
        # A bare `return err` may be a success, unless it is known not to be nil.
        test = next((outer for outer in ancestors(node, body.node) if outer.type == "if_statement"), None)
        return empty and test is not None and field_text(test, "condition") == f"{text_of(last)} != nil"
    return empty and bool(_GO_ERROR.search(field_text(last, "function")))
