"""The grammar of C++."""

import tree_sitter_cpp
from tree_sitter import Node

from faultcast.code.source.anonymous import anonymous_name
from faultcast.code.source.languages.c import syntax as c
from faultcast.code.source.languages.c.macros import tame_constructors
from faultcast.code.source.languages.c.repairs import MACRO_REPAIRS, NEWER_CPP
from faultcast.code.source.syntax import own_name


def _function_name(function: Node) -> str:
    return anonymous_name(function) if function.type == "lambda_expression" else c.function_name(function)


SYNTAX = c.SYNTAX._replace(
    grammar=tree_sitter_cpp.language,
    scopes="class_specifier struct_specifier union_specifier",
    lambdas="lambda_expression",
    identifiers=f"{c.SYNTAX.identifiers} namespace_identifier",
    literals=f"{c.SYNTAX.literals} raw_string_literal user_defined_literal",
    loops=f"{c.SYNTAX.loops} for_range_loop",
    catches=f"{c.SYNTAX.catches} catch_clause",
    short_circuits="&& || and or",
    constructions="new_expression",
    throws="throw_statement",
    prepare=lambda source: tame_constructors(c.prepare(source)),
    repairs=(NEWER_CPP, *MACRO_REPAIRS),
    function_name=_function_name,
    scope_name=lambda scope: c.plain_name(own_name(scope)),
)
