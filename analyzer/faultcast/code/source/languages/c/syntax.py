"""The grammar of C."""

import re

import tree_sitter_c
from tree_sitter import Node

from faultcast.code.source.languages.c.macros import join_definition_arguments, tame_macros
from faultcast.code.source.languages.c.preprocessor import mend_defines, settle_conditionals
from faultcast.code.source.languages.c.repairs import MACRO_REPAIRS, OLD_STYLE
from faultcast.code.source.syntax import Syntax, field_text, has_body, text_of

_MACRO = re.compile(r"[A-Z][A-Z0-9_]{2,}")
_TEST_MACRO = re.compile(r"(?:TYPED_|START_|BOOST_\w+_)?TEST(?:_[FP]|_CASE)?\(")
_TEMPLATE_ARGUMENTS = re.compile(r"<[^<>]*>")
_IN_CLASS = ("field_declaration_list", "template_declaration")
_STATEMENT = re.compile(r"if|for|while|switch|catch|return|[A-Z_]*(?:CATCH|FOR_?EACH)[A-Z_]*")


def _signature(function: Node) -> Node | None:
    """The innermost function declarator: the outer ones belong to a returned function pointer."""
    found = None
    node = function.child_by_field_name("declarator")
    while node is not None:
        if node.type == "operator_cast":
            return node
        if node.type in ("function_declarator", "abstract_function_declarator"):
            found = node
        if node.type in ("reference_declarator", "parenthesized_declarator"):
            node = node.named_children[-1] if node.named_child_count else None
        elif node.type == "attributed_declarator":
            node = node.child(0)
        elif node.type == "qualified_identifier" and b"operator " in (node.text or b"") and not found:
            return node
        else:
            node = node.child_by_field_name("declarator")
    return found


def _is_function(node: Node) -> bool:
    if not has_body(node) and node.children[-1].type != "try_statement":
        return False
    signature = _signature(node)
    if signature is None:
        if field_text(node, "type") == "_":
            return True
        # `MACRO(name) {` defines a function at the margin, and is a loop elsewhere.
        declarator = node.child_by_field_name("declarator")
        at_margin = node.start_point[1] == 0
        return at_margin and declarator is not None and declarator.type == "parenthesized_declarator"
    if node.child_by_field_name("type") is None and _parent_kind(node) == "compound_statement":
        return False
    name = signature.child_by_field_name("declarator")
    return not _STATEMENT.fullmatch(text_of(name))


def function_name(function: Node) -> str:
    signature = _signature(function)
    if signature is None:
        return field_text(function, "type").removesuffix("_") + re.sub(
            "__+", ", ", field_text(function, "declarator")
        )
    if signature.type != "function_declarator":
        return plain_name(text_of(signature).partition("(")[0])
    name = field_text(signature, "declarator")
    if (
        _MACRO.fullmatch(name)
        and function.child_by_field_name("type") is None
        and _parent_kind(function) not in _IN_CLASS
    ):
        return text_of(signature).partition(";")[0]
    return plain_name(name[1:-1] if name.startswith("(") else name)


def _parent_kind(node: Node) -> str:
    return parent.type if (parent := node.parent) else ""


def plain_name(name: str) -> str:
    """`Stack<T>::push` is `Stack.push`."""
    if name.isidentifier():
        return name
    owner, keyword, operator = name[:500].partition("operator")
    count = 1
    while count:
        owner, count = _TEMPLATE_ARGUMENTS.subn("", owner)
    return "".join(owner.split()).replace("::", ".").lstrip(".") + keyword + operator


def _count_parameters(function: Node) -> int:
    signature = _signature(function)
    parameters = signature.child_by_field_name("parameters") if signature else None
    listed = parameters.named_children if parameters else []
    return sum(not parameter.is_extra and parameter.text != b"void" for parameter in listed)


def _is_test(node: Node) -> bool:
    return _TEST_MACRO.match(text_of(node.child(0))[:40] + "(") is not None


def prepare(source: bytes) -> bytes:
    return tame_macros(mend_defines(settle_conditionals(source)))


SYNTAX = Syntax(
    grammar=tree_sitter_c.language,
    functions="function_definition",
    identifiers="identifier field_identifier type_identifier statement_identifier",
    literals="string_literal char_literal number_literal primitive_type null true false",
    ifs="if_statement",
    loops="for_statement while_statement do_statement",
    ternaries="conditional_expression",
    catches="seh_except_clause",
    switches="switch_statement",
    cases="case_statement",
    jumps="goto_statement",
    statement_lists="compound_statement",
    throws="",
    function_name=function_name,
    is_function=_is_function,
    is_test=_is_test,
    test_word=b"TEST",
    count_parameters=_count_parameters,
    # Macros cause errors in sound code.
    error_tolerance=0.5,
    repairs=(OLD_STYLE, *MACRO_REPAIRS),
    prepare=lambda source: join_definition_arguments(prepare(source)),
)
