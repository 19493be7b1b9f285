"""The grammar of Rust."""

import re
from itertools import pairwise

import tree_sitter_rust
from tree_sitter import Node

from faultcast.code.source.anonymous import own_or_anonymous_name
from faultcast.code.source.languages.rust.cfg_test import TEST_CONDITION
from faultcast.code.source.languages.rust.macros import open_macros
from faultcast.code.source.lines import blanked
from faultcast.code.source.repairs import as_name, near_errors
from faultcast.code.source.syntax import Syntax, field_text, own_name

_TEST_ATTRIBUTE = re.compile(rb"#!?\[\s*(?:(?:\w+::)*(?:test|bench|rstest|test_case)\b|%s)" % TEST_CONDITION)
_BEFORE_ITEM = ("attribute_item", "line_comment", "block_comment")
_AT_THE_TOP = ("inner_attribute_item", "line_comment", "block_comment")
_KEYWORD_DECISIONS = frozenset({"if", "while", "for", "loop"})
_OPERAND_ENDS = ("identifier", "literal", "token_tree", "self", "?")


def _scope_name(scope: Node) -> str:
    if scope.type != "impl_item":
        return own_name(scope)
    words = re.findall(r"\w+", field_text(scope, "type").partition("<")[0])
    return words[-1] if words else ""


def _is_catch_all(arm: Node) -> bool:
    """`_` or a binding. By convention, a constant or a variant starts with a capital."""
    pattern = arm.child_by_field_name("pattern")
    first = pattern.child(0) if pattern else None
    if first is None:
        return False
    return first.type == "_" or (first.type == "identifier" and not (first.text or b"")[:1].isupper())


def _extra_decisions(node: Node) -> int:
    if node.type == "let_declaration":
        return node.child_by_field_name("alternative") is not None
    if node.type == "match_pattern":
        return node.child_by_field_name("condition") is not None
    # A macro's arguments are only tokens, and `if let` chains are flat. `||` may also open a closure.
    kinds = [child.type for child in node.children]
    return sum(
        kind in _KEYWORD_DECISIONS
        or (kind in ("&&", "||") and (node.type == "let_chain" or before.endswith(_OPERAND_ENDS)))
        for before, kind in pairwise(kinds)
    )


def _is_test(item: Node) -> bool:
    """By an attribute before it, or by `#![cfg(test)]` at the top of its file or module."""
    node = item.parent.named_child(0) if item.parent else None
    while node is not None and node.type in _AT_THE_TOP:
        if _TEST_ATTRIBUTE.match(node.text or b""):
            return True
        node = node.next_named_sibling
    node = item.prev_named_sibling
    while node is not None and node.type in _BEFORE_ITEM:
        if _TEST_ATTRIBUTE.match(node.text or b""):
            return True
        node = node.prev_named_sibling
    return False


_NEWER_SYNTAX = near_errors(
    (rb"\b(safe) (?:fn|static)\b", blanked),
    (rb"[{,(]\s*(#\[[^][]*\])\s*(?:mut |ref )?\w+\s*[,}:]", blanked),  # On a field of a pattern
    (rb"\b(str|bool|char|[iuf]\d+)!(?!=)", as_name),
    (rb"\b(try|gen|raw)\b(?!\s*(?:\{|const\b|mut\b))", as_name),
)

SYNTAX = Syntax(
    grammar=tree_sitter_rust.language,
    functions="function_item",
    scopes="impl_item trait_item mod_item",
    lambdas="closure_expression",
    identifiers="identifier field_identifier type_identifier shorthand_field_identifier",
    literals="string_literal raw_string_literal char_literal integer_literal boolean_literal "
    "primitive_type self lifetime",
    comments="line_comment block_comment",
    ignored="attribute_item inner_attribute_item",
    ifs="if_expression",
    loops="for_expression while_expression loop_expression",
    switches="match_expression",
    cases="match_arm",
    irregular="let_declaration match_pattern let_chain token_tree",
    calls="call_expression macro_invocation",
    assignments="assignment_expression compound_assignment_expr",
    returns="return_expression",
    throws="",
    breaks="break_expression",
    continues="continue_expression",
    function_name=own_or_anonymous_name,
    scope_name=_scope_name,
    is_catch_all=_is_catch_all,
    is_test=_is_test,
    extra_decisions=_extra_decisions,
    reveal=open_macros,
    repairs=(_NEWER_SYNTAX,),
)
