"""Python."""

import tree_sitter_python
from tree_sitter import Node

from faultcast.code.source.languages._python_repairs import REPAIRS
from faultcast.code.source.syntax import Syntax, never


def _is_docstring(statement: Node) -> bool:
    first = statement.children[0]
    return (
        first.type in ("string", "concatenated_string")
        and statement.child_count == 1
        and not any(part.type == "interpolation" for part in first.children)
    )


def _is_catch_all(case: Node) -> bool:
    """`case _` and `case name`. A guard is a decision of its own."""
    patterns = [child for child in case.children if child.type == "case_pattern"]
    if len(patterns) != 1 or any(child.type == "," for child in case.children):
        return False
    text = patterns[0].text or b""
    return text.decode("utf-8", "replace").isidentifier() and text not in (b"None", b"True", b"False")


SYNTAX = Syntax(
    grammar=tree_sitter_python.language,
    functions="function_definition",
    scopes="class_definition",
    lambdas="lambda",
    stands_alone=never,
    identifiers="identifier",
    literals="integer float true false none ellipsis",
    templates="string",
    interpolations="interpolation",
    docstrings="expression_statement",
    ignored="line_continuation",
    ifs="if_statement",
    else_ifs="elif_clause",
    loops="for_statement while_statement",
    ternaries="conditional_expression",
    catches="except_clause",
    switches="match_statement",
    cases="case_clause",
    guards="for_in_clause if_clause",
    binaries="boolean_operator",
    short_circuits="and or",
    is_docstring=_is_docstring,
    repairs=REPAIRS,
    blocks="indentation",
    is_catch_all=_is_catch_all,
)
