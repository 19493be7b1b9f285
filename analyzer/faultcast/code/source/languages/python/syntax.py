"""The grammar of Python."""

import re
import warnings
from itertools import accumulate

import tree_sitter_python
from tree_sitter import Node

from faultcast.code.source.lines import blanked
from faultcast.code.source.repairs import near_errors
from faultcast.code.source.syntax import Span, Syntax, never

# Python that CPython accepts and the grammar rejects.
_TOKEN = (
    rb'''(?s)#[^\n]*+|"""(?:[^"\\]|\\.|"(?!""))*+"""|"(?:[^"\\\n]|\\.)*+"|'''
    rb"""'''(?:[^'\\]|\\.|'(?!''))*+'''|'(?:[^'\\\n]|\\.)*+'|\\\n|[][(){}\n]"""
)


def _join_lines(source: bytes, _errors: list[Span]) -> bytes:
    """Within brackets indentation means nothing, but the grammar may end a block at it."""
    text, depth = bytearray(source), 0
    for token in re.finditer(_TOKEN, source):
        mark = token[0]
        depth += (mark in (b"(", b"[", b"{")) - (mark in (b")", b"]", b"}"))
        if depth > 0 and mark.startswith((b"#", b"\n", b"\\")):
            text[token.start() : token.end()] = b" " * len(mark)
    return source if depth else bytes(text)


_NEWER_SYNTAX = near_errors(
    (
        rb"\b(?:def|class|type)\s+\w+\s*(\[(?:[^][]|\[(?:[^][]|\[[^][]*\])*\])*\])",
        lambda text: b" " * len(text),
    ),
    (rb"(?m)^(lazy )(?:import|from)\b", lambda _: b"pass;"),
    (rb"(?:[=,[(]|\b(?:return|yield|in))\s*(\*)(?=[({['\"]|[\w.]+ for\b)", blanked),
)


def _without_odd_expressions(source: bytes, errors: list[Span]) -> bytes:
    """If CPython takes the file, a name stands in for each expression that the grammar does not."""
    import ast

    from faultcast.code.source.walker import walker_for

    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source.decode())
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return source
    starts = [0, 0, *accumulate(map(len, source.splitlines(keepends=True)))]
    parser, text = walker_for("python").parser, bytearray(source)
    pending: list[ast.AST] = [tree]
    while pending:
        node = pending.pop()
        if not isinstance(node, ast.expr):
            pending += ast.iter_child_nodes(node)
            continue
        start = starts[node.lineno] + node.col_offset
        end = starts[node.end_lineno or 0] + (node.end_col_offset or 0)
        alone = b"(%s)" % source[start:end] if b"\n" in source[start:end] else b"_ = " + source[start:end]
        if (
            any(low <= end and start <= high for low, high in errors)
            and parser.parse(alone).root_node.has_error
        ):
            text[start:end] = b"_".ljust(end - start)
    return bytes(text)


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
    calls="call",
    operations="binary_operator boolean_operator comparison_operator",
    assignments="assignment augmented_assignment named_expression",
    throws="raise_statement",
    is_docstring=_is_docstring,
    repairs=(_NEWER_SYNTAX, _join_lines, _without_odd_expressions),
    blocks="indentation",
    is_catch_all=_is_catch_all,
)
