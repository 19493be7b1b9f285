"""Go, for mutants, refactoring and the early estimate."""

from collections.abc import Callable

from tree_sitter import Node

from faultcast.code.source.syntax import ancestors, field_text, text_of
from faultcast.code.source.tables import EstimateKinds, Layout, Mutation, Refactoring


def _returns_error(statement: Node, function: Node) -> bool:
    values = statement.named_children
    if not values or not field_text(function, "result").rstrip(") ").endswith("error"):
        return False
    *others, last = values[0].named_children
    empty = all(text_of(other) in ("nil", '""', "0", "false") for other in others)
    if last.type == "identifier":
        # A bare `return err` may be a success, unless it is known not to be nil.
        test = next((outer for outer in ancestors(statement, function) if outer.type == "if_statement"), None)
        return empty and test is not None and field_text(test, "condition") == f"{text_of(last)} != nil"
    return empty and "err" in field_text(last, "function").lower()


def _own_modules(layout: Layout) -> Callable[[str], bool]:
    prefixes = tuple(f"{name}/" for name in layout.named_in("go.mod", rb'(?m)^\s*module\s+"?([^\s"]+)'))
    return lambda module: f"{module}/".startswith(prefixes)


MUTATION = Mutation(
    constants="int_literal true false",
    containers="source_file",
    compile_error=rb"\[build failed\]|(?m:^\S+\.go:\d+:\d+: )",
    never=b"false && (%s)",
)
REFACTORING = Refactoring(
    unmovable="defer_statement fallthrough_statement function_declaration goto_statement labeled_statement",
    clauses="empty_statement",
    declarations="var_spec.name const_spec.name short_var_declaration.left range_clause.left "
    "receive_statement.left type_switch_statement.alias",
    updates="inc_statement dec_statement",
    checks_errors=True,
    returns_error=_returns_error,
)
ESTIMATE = EstimateKinds(
    unary="unary_expression inc_statement dec_statement",
    imports="import_spec",
    imported=lambda node: [field_text(node, "path").strip('"`')],
    own_modules=_own_modules,
    declaration_lists="const_spec var_spec field_declaration",
)
