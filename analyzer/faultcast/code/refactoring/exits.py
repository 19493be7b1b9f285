"""The ways in which control leaves a run of statements."""

from collections.abc import Sequence

from tree_sitter import Node

from faultcast.code.refactoring.body import Body
from faultcast.code.source.syntax import descendants, is_a
from faultcast.code.source.tables import Exit


def exit_of(body: Body, run: Sequence[Node]) -> Exit | None:
    """None if a jump would lose its target in a new function."""
    syntax, returns, passes_errors = body.syntax, [], False
    for statement in run:
        for node in descendants(statement):
            if is_a(node, syntax.returns) and _leaves_function(body, node, statement):
                returns.append(node)
            elif node.type == "try_expression" and _leaves_function(body, node, statement):
                passes_errors = True
            elif _is_stuck(body, node, statement):
                return None
    if returns and is_a(unwrapped(run[-1]), syntax.returns, syntax.throws):
        return "result"
    if not all(body.table.returns_error(node, body.node) for node in returns):
        return None
    return "error" if returns or passes_errors else "none"


def always_leaves(body: Body, block: Node) -> bool:
    """Whether its last statement is a jump, so that what follows needs no `else`."""
    statements = body.statements_of(block)
    return bool(statements) and is_a(unwrapped(statements[-1]), body.syntax.exits)


def unwrapped(statement: Node) -> Node:
    wraps = statement.type == "expression_statement" and statement.named_child_count
    return statement.named_children[0] if wraps else statement


def _leaves_function(body: Body, node: Node, statement: Node) -> bool:
    return body.table.inline_closures or not any(map(body.is_callable, body.around(node, statement)))


def _is_stuck(body: Body, node: Node, statement: Node) -> bool:
    syntax, table = body.syntax, body.table
    if is_a(node, syntax.breaks, syntax.continues):
        stops_at_switch = node.type == "break_statement" or table.continue_ends_switch
        targets = syntax.loops, syntax.lambdas, syntax.switches if stops_at_switch else ""
        names_target = node.type.endswith("_statement") and node.named_child_count > 0
        return names_target or not any(is_a(outer, *targets) for outer in body.around(node, statement))
    if is_a(node, syntax.calls):
        return table.hides_jump(node)
    uses_arguments = node.type in ("identifier", "name") and node.text in (b"arguments", b"func_get_args")
    return uses_arguments or node.type.startswith("preproc_") or is_a(node, table.unmovable)
