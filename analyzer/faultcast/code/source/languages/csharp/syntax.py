"""The grammar of C#."""

import tree_sitter_c_sharp
from tree_sitter import Node

from faultcast.code.source.anonymous import own_or_anonymous_name
from faultcast.code.source.languages.c.preprocessor import settle_conditionals
from faultcast.code.source.syntax import Syntax, field_text, has_body, own_name


def _is_function(node: Node) -> bool:
    if node.type in ("property_declaration", "indexer_declaration"):
        value = node.child_by_field_name("value")
        return value is not None and value.type == "arrow_expression_clause"
    return has_body(node)


def _member_name(member: Node) -> str:
    return "this[]" if member.type == "indexer_declaration" else own_name(member)


def _function_name(function: Node) -> str:
    match function.type:
        case "accessor_declaration":
            member = function.parent.parent if function.parent else None
            return f"{_member_name(member)}.{own_name(function)}" if member else own_name(function)
        case "indexer_declaration":
            return _member_name(function)
        case "operator_declaration":
            return "operator" + field_text(function, "operator")
        case "conversion_operator_declaration":
            return "operator " + field_text(function, "type")
        case "destructor_declaration":
            return "~" + own_name(function)
    return own_or_anonymous_name(function)


def _is_catch_all(case: Node) -> bool:
    pattern = case.children[case.children[0].type == "case" and case.child_count > 1]
    return pattern.type in ("default", "discard") or (
        pattern.type in ("declaration_pattern", "var_pattern") and (pattern.text or b"").startswith(b"var ")
    )


SYNTAX = Syntax(
    grammar=tree_sitter_c_sharp.language,
    functions="method_declaration constructor_declaration destructor_declaration operator_declaration "
    "conversion_operator_declaration local_function_statement accessor_declaration "
    "property_declaration indexer_declaration",
    scopes="class_declaration struct_declaration interface_declaration record_declaration",
    lambdas="lambda_expression anonymous_method_expression",
    identifiers="identifier implicit_parameter",
    literals="string_literal verbatim_string_literal raw_string_literal character_literal boolean_literal "
    "integer_literal null_literal predefined_type",
    templates="interpolated_string_expression",
    interpolations="interpolation",
    comments="comment documentation_comment",
    ignored="preproc_region preproc_endregion preproc_pragma preproc_nullable interpolation_brace",
    annotations="attribute_list",
    ifs="if_statement",
    loops="for_statement foreach_statement while_statement do_statement",
    ternaries="conditional_expression",
    catches="catch_clause",
    switches="switch_statement switch_expression",
    cases="switch_section switch_expression_arm",
    guards="when_clause catch_filter_clause from_clause where_clause",
    short_circuits="&& || ??",
    short_circuit_tokens="??=",
    jumps="goto_statement",
    calls="invocation_expression",
    constructions="object_creation_expression",
    throws="throw_expression throw_statement",
    function_name=_function_name,
    is_function=_is_function,
    is_catch_all=_is_catch_all,
    prepare=settle_conditionals,
)
