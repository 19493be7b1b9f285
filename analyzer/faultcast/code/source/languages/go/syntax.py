"""The grammar of Go."""

import re

import tree_sitter_go
from tree_sitter import Node

from faultcast.code.source.anonymous import own_or_anonymous_name
from faultcast.code.source.lines import blanked
from faultcast.code.source.repairs import as_name, near_errors
from faultcast.code.source.syntax import Syntax, field_text

_RECEIVER_TYPE = re.compile(r"(\w+)\s*(?:\[.*\])?[\s,)]*$", re.DOTALL)


def _function_name(function: Node) -> str:
    receiver = _RECEIVER_TYPE.search(field_text(function, "receiver")[:300])
    name = own_or_anonymous_name(function)
    return f"{receiver[1]}.{name}" if receiver else name


def _count_parameters(function: Node) -> int:
    """`a, b int` is two."""
    parameters = function.child_by_field_name("parameters")
    groups = parameters.named_children if parameters else []
    return sum(max(1, len(group.children_by_field_name("name"))) for group in groups if not group.is_extra)


_NEWER_SYNTAX = near_errors(
    (rb"\b(new|make)\((?![][*]|map\[|chan\b|struct\b|func\b|interface\b)", as_name),  # Given a value
    (rb"\bfunc ?\([^()]*\) ?\w+(\[(?:[^][]|\[[^][]*\])*\])\(", blanked),  # A generic method
)

SYNTAX = Syntax(
    grammar=tree_sitter_go.language,
    functions="function_declaration method_declaration func_literal",
    identifiers="identifier field_identifier type_identifier package_identifier label_name",
    literals="interpreted_string_literal raw_string_literal rune_literal int_literal nil true false",
    ifs="if_statement",
    loops="for_statement",
    switches="expression_switch_statement type_switch_statement select_statement",
    cases="expression_case type_case communication_case",
    jumps="goto_statement break_statement continue_statement",
    statement_lists="block statement_list",
    assignments="assignment_statement short_var_declaration",
    throws="",
    function_name=_function_name,
    count_parameters=_count_parameters,
    # The grammar wants a line break after the last declaration.
    prepare=lambda source: source if source.endswith(b"\n") or not source else source + b"\n",
    repairs=(_NEWER_SYNTAX,),
    semicolons=False,
)
