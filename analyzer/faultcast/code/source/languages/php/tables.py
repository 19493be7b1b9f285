"""PHP, for mutants, refactoring and the early estimate."""

import re

from tree_sitter import Node

from faultcast.code.source.syntax import text_of
from faultcast.code.source.tables import EstimateKinds, Layout, Mutation, Refactoring, dotted


def _imported(node: Node) -> list[str]:
    if node.type.endswith("_expression"):
        return ["./" + text_of(path).strip("()'\"") for path in node.named_children[-1:]]
    names = re.sub(r"^use\s+(?:function\s|const\s)?|\s+as\s+\w+|[;}]", "", text_of(node))
    prefix, _, listed = names.rpartition("{")
    return [dotted(prefix + name) for name in listed.split(",") if name.strip()]


MUTATION = Mutation(
    constants="integer boolean",
    containers="declaration_list program",
    compile_error=rb"Parse error: |ParseError: ",
    canary=b"<?php exit(1);\n",
)
REFACTORING = Refactoring(
    unmovable="function_static_declaration global_declaration goto_statement named_label_statement "
    "yield_expression",
    cases="case_statement default_statement",
    clauses="empty_statement",
    names="variable_name",
    members="member_access_expression.name argument.name",
    updates="update_expression",
    variables="function",
    continue_ends_switch=True,
    sets_whole=lambda node: node.type == "subscript_expression",
    sets=lambda parent, child: parent.type == "foreach_statement" and child != parent.named_children[0],
)
ESTIMATE = EstimateKinds(
    unary="unary_op_expression update_expression",
    imports="namespace_use_declaration use_declaration require_expression require_once_expression "
    "include_expression include_once_expression",
    imported=_imported,
    own_modules=Layout.by_vendor,
    namespaces="namespace_definition",
    declarations="const_element property_element static_variable_declaration",
    is_transfer=lambda node: node.type in ("echo_statement", "print_intrinsic"),
)
