"""The grammar of JavaScript, with JSX."""

import tree_sitter_javascript
from tree_sitter import Node

from faultcast.code.source.anonymous import bound_name, own_or_anonymous_name
from faultcast.code.source.lines import blanked
from faultcast.code.source.repairs import as_name, near_errors
from faultcast.code.source.syntax import Syntax, own_name


def _scope_name(scope: Node) -> str:
    name = own_name(scope) or bound_name(scope)
    return "" if name == "module.exports" else name


def _function_name(function: Node) -> str:
    return "(static)" if function.type == "class_static_block" else own_or_anonymous_name(function)


def _without_ampersands(text: bytes) -> bytes:
    return text.replace(b"&", b"|")


# Should a pattern take code for text, `|` stands wherever `&` can, and decides as much.
JSX_REPAIRS = (
    near_errors(
        (rb"(?:[^=\s]>|\}|\n\s*>)([^<>{}&]*+&[^<>{}]*+)(?=</?[\w>]|\{)", _without_ampersands),
        (rb"""\w=("[^"&]*+&[^"]*+"|'[^'&]*+&[^']*+')""", _without_ampersands),
        (rb"</?(this)\.", as_name),
        (rb"\s(class|in|for|default)(?==[\"'{])", as_name),
        (rb"[>}]\s*\{(\.\.\.)\w", blanked),
    ),
)

SYNTAX = Syntax(
    grammar=tree_sitter_javascript.language,
    functions="function_declaration function_expression generator_function generator_function_declaration "
    "arrow_function method_definition class_static_block",
    scopes="class_declaration class object",
    identifiers="identifier property_identifier private_property_identifier shorthand_property_identifier "
    "shorthand_property_identifier_pattern statement_identifier",
    literals="string number regex true false null undefined this super",
    templates="template_string",
    interpolations="template_substitution",
    comments="comment html_comment hash_bang_line",
    ignored="jsx_text jsx_closing_element empty_statement",
    annotations="decorator",
    ifs="if_statement",
    loops="for_statement for_in_statement while_statement do_statement",
    ternaries="ternary_expression",
    catches="catch_clause",
    switches="switch_statement",
    cases="switch_case",
    short_circuits="&& || ??",
    short_circuit_tokens="&&= ||= ??=",
    jumps="break_statement continue_statement",
    statement_lists="statement_block",
    constructions="new_expression",
    assignments="assignment_expression augmented_assignment_expression",
    function_name=_function_name,
    scope_name=_scope_name,
    repairs=JSX_REPAIRS,
    fallback="javascript.flow",
    semicolons=False,
)
