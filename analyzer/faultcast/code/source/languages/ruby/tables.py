"""Ruby, for mutants, refactoring and the early estimate."""

import re
from collections.abc import Callable

from tree_sitter import Node

from faultcast.code.source.syntax import field_text, text_of
from faultcast.code.source.tables import EstimateKinds, Layout, Mutation, Refactoring, required

_ITERATORS = re.compile(r"each(?:_\w+)?|times|upto|downto|step|loop|map|flat_map|select|reject|reduce|inject")


def _iterates(node: Node) -> bool:
    """Ruby loops with `each` and its like, and seldom with `for`."""
    call = node.parent if node.type in ("block", "do_block") else None
    return call is not None and _ITERATORS.fullmatch(field_text(call, "method")) is not None


def _imported(call: Node) -> list[str]:
    callee = call.child_by_field_name("method")
    path = required(call, callee, "require require_relative autoload import")
    return [f"./{path}" if path and (text_of(callee) == "require_relative" or "__dir__" in path) else path]


def _own_modules(layout: Layout) -> Callable[[str], bool]:
    known = layout.endings()
    return lambda module: f"lib/{module}.rb" in known


MUTATION = Mutation(
    constants="integer true false",
    containers="module program",
    parentheses="parenthesized_statements",
    carriers="",
    compile_error=rb"\.rb:\d+: syntax errors?\b",
    canary=b'abort "Faultcast broke this file on purpose"\n',
    nothing=b"nil",
)
REFACTORING = Refactoring(
    unmovable="redo retry super yield",
    clauses="block_parameters else empty_statement ensure rescue",
    members="call.method",
    declarations="for.pattern",
    updates="exception_variable",
    variables="function",
    inline_closures=True,
    last_is_value=True,
)
ESTIMATE = EstimateKinds(
    unary="unary",
    imports="call",
    imported=_imported,
    own_modules=_own_modules,
    loops_in=_iterates,
    is_transfer=lambda node: node.type == "identifier" and node.text == b"gets",
)
