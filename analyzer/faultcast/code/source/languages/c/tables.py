"""C, for mutants, refactoring and the early estimate."""

from collections.abc import Callable

from tree_sitter import Node

from faultcast.code.source.syntax import field_text
from faultcast.code.source.tables import RETURNING_MACRO, EstimateKinds, Layout, Mutation, Refactoring


def _hides_jump(call: Node) -> bool:
    called = field_text(call, "function")
    return called.isupper() and bool(RETURNING_MACRO.fullmatch(called))


def _imported(include: Node) -> list[str]:
    path = field_text(include, "path")
    return [path.strip("<> ") if path.startswith("<") else "./" + path.strip('"')]


def _own_modules(layout: Layout) -> Callable[[str], bool]:
    known = layout.endings()
    return lambda module: f"include/{module}" in known


MUTATION = Mutation(
    constants="number_literal true false",
    containers="declaration_list translation_unit",
    compile_error=rb"(?m):\d+:\d+: (?:fatal )?error: |: (?:fatal )?error C\d{4}"
    rb"|undefined reference to|^Undefined symbols",
    never=b"0 && (%s)",
)
REFACTORING = Refactoring(
    unmovable="goto_statement labeled_statement",
    cases="case_statement",
    declarations="declaration.declarator",
    updates="update_expression",
    most_results=1,
    hides_jump=_hides_jump,
    sets_whole=lambda node: node.type == "field_expression" and field_text(node, "operator") == ".",
)
ESTIMATE = EstimateKinds(
    unary="unary_expression update_expression",
    imports="preproc_include",
    imported=_imported,
    own_modules=_own_modules,
    declaration_lists="declaration field_declaration",
)
