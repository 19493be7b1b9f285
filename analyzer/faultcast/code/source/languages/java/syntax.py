"""The grammar of Java."""

import tree_sitter_java
from tree_sitter import Node

from faultcast.code.source.anonymous import own_or_anonymous_name
from faultcast.code.source.lines import blanked
from faultcast.code.source.repairs import as_name, near_errors
from faultcast.code.source.syntax import Syntax, field_text, has_body, own_name


def _function_name(function: Node) -> str:
    return "(static)" if function.type == "static_initializer" else own_or_anonymous_name(function)


def _scope_name(scope: Node) -> str:
    """An anonymous class goes by the type that it extends."""
    if scope.type != "object_creation_expression":
        return own_name(scope)
    return field_text(scope, "type").partition("<")[0] if scope.children[-1].type == "class_body" else ""


def _is_catch_all(label: Node) -> bool:
    return any(child.text == b"default" for child in label.children)


_NEWER_SYNTAX = near_errors(
    (rb"(?:\bcase|[(,])\s*(final)\s", blanked),
    (rb"(?:\bcase|\binstanceof|[(,])\s*((?:\w+\.)+[A-Z]\w*)(?:<[^<>()]*>)?\(", as_name),
    (rb"\bcase [\w.]+ _((?:,\s*[\w.]+ _)+)", blanked),
    (rb"(@[\w.]+\s*)\.\.\.|\.(@\w+\s+)", blanked),
    (rb"[;}]\s*(super|this)\(", as_name),  # Statements may come before it.
    (rb"\bimport (module) \w", blanked),
)

SYNTAX = Syntax(
    grammar=tree_sitter_java.language,
    functions="method_declaration constructor_declaration compact_constructor_declaration static_initializer",
    scopes="class_declaration interface_declaration enum_declaration record_declaration enum_constant "
    "annotation_type_declaration object_creation_expression",
    lambdas="lambda_expression",
    identifiers="identifier type_identifier",
    literals="string_literal integral_type floating_point_type",
    comments="line_comment block_comment",
    annotations="annotation marker_annotation",
    ifs="if_statement",
    loops="for_statement enhanced_for_statement while_statement do_statement",
    ternaries="ternary_expression",
    catches="catch_clause",
    switches="switch_expression",
    cases="switch_label",
    guards="guard",
    jumps="break_statement continue_statement",
    statement_lists="block constructor_body",
    calls="method_invocation",
    constructions="object_creation_expression",
    function_name=_function_name,
    scope_name=_scope_name,
    is_function=lambda node: has_body(node) or node.type == "static_initializer",
    is_catch_all=_is_catch_all,
    repairs=(_NEWER_SYNTAX,),
)
