"""The grammar of PHP."""

import tree_sitter_php
from tree_sitter import Node

from faultcast.code.source.anonymous import own_or_anonymous_name
from faultcast.code.source.syntax import Syntax, own_name, text_of


def _function_name(function: Node) -> str:
    if function.type != "property_hook":
        return own_or_anonymous_name(function)
    member = function.parent.prev_named_sibling if function.parent else None
    hook = next((child for child in function.children if child.type == "name"), None)
    return f"{own_name(member).lstrip('$') if member else ''}.{text_of(hook)}"


SYNTAX = Syntax(
    grammar=tree_sitter_php.language_php,
    functions="function_definition method_declaration anonymous_function arrow_function property_hook",
    scopes="class_declaration interface_declaration trait_declaration enum_declaration",
    identifiers="name variable_name",
    literals="string encapsed_string heredoc nowdoc integer boolean null primitive_type",
    ignored="php_tag php_end_tag text",
    annotations="attribute_list",
    ifs="if_statement",
    else_ifs="else_if_clause",
    loops="for_statement foreach_statement while_statement do_statement",
    ternaries="conditional_expression",
    catches="catch_clause",
    switches="switch_statement match_expression",
    cases="case_statement match_conditional_expression",
    short_circuits="&& || ?? and or",
    short_circuit_tokens="??=",
    jumps="goto_statement",
    statement_lists="compound_statement colon_block",
    calls="function_call_expression member_call_expression nullsafe_member_call_expression "
    "scoped_call_expression",
    constructions="object_creation_expression",
    assignments="assignment_expression augmented_assignment_expression reference_assignment_expression",
    throws="throw_expression",
    function_name=_function_name,
    opening=b"<?php\n",
)
