"""The grammar of Ruby."""

import tree_sitter_ruby
from tree_sitter import Node

from faultcast.code.source.repairs import as_name, near_errors
from faultcast.code.source.syntax import Syntax, always, field_text, own_name, text_of

# Blocks that do a method's job: routes, tasks and examples. Others, like `describe`, only group things.
_DEFINERS = frozenset(
    {
        "define_method",
        "define_singleton_method",
        "get",
        "post",
        "put",
        "patch",
        "delete",
        "task",
        "it",
        "test",
    }
)


def _stands_alone(block: Node) -> bool:
    call = block.parent
    return call is not None and field_text(call, "method") in _DEFINERS and not field_text(call, "receiver")


def _function_name(function: Node) -> str:
    call = function.parent if function.type.endswith("block") else None
    if call is None:
        return own_name(function)
    definer, arguments = field_text(call, "method"), call.child_by_field_name("arguments")
    first = arguments.named_child(0) if arguments else None
    title = text_of(first and (first.child_by_field_name("key") or first)).strip(":'\"")[:60]
    if first is not None and first.type == "simple_symbol" and definer.startswith("define_"):
        return title
    return f'({definer} "{title}")' if title else f"({definer})"


def _is_catch_all(case: Node) -> bool:
    pattern = case.child_by_field_name("pattern")
    return case.type == "in_clause" and pattern is not None and pattern.type == "identifier"


SYNTAX = Syntax(
    grammar=tree_sitter_ruby.language,
    functions="method singleton_method",
    scopes="class module",
    lambdas="block do_block",
    stands_alone=_stands_alone,
    identifiers="identifier constant instance_variable class_variable global_variable",
    literals="simple_symbol hash_key_symbol integer nil true false self",
    templates="string regex subshell delimited_symbol heredoc_body bare_string bare_symbol",
    interpolations="interpolation",
    comments="comment uninterpreted",
    ifs="if unless if_modifier unless_modifier",
    else_ifs="elsif",
    loops="for while until while_modifier until_modifier",
    ternaries="conditional",
    catches="rescue rescue_modifier",
    switches="case case_match",
    cases="when in_clause",
    guards="if_guard unless_guard",
    binaries="binary",
    short_circuits="&& || and or",
    short_circuit_tokens="&&= ||=",
    statement_lists="block block_body body_statement do else then",
    calls="call",
    operations="binary",
    assignments="assignment operator_assignment",
    returns="return",
    throws="",
    breaks="break",
    continues="next",
    function_name=_function_name,
    scope_name=lambda scope: own_name(scope).replace("::", ".").lstrip("."),
    is_function=always,
    repairs=(near_errors((rb":(\$\W)", as_name)),),  # A special variable's name as a symbol
    blocks="keywords",
    semicolons=False,
    is_catch_all=_is_catch_all,
)
