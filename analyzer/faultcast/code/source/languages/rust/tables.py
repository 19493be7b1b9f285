"""Rust, for mutants, refactoring and the early estimate."""

import re
from collections.abc import Callable

from tree_sitter import Node

from faultcast.code.source.syntax import descendants, field_text, text_of
from faultcast.code.source.tables import RETURNING_MACRO, EstimateKinds, Layout, Mutation, Refactoring


def _hides_jump(call: Node) -> bool:
    if call.type != "macro_invocation":
        return False
    tokens = (token.type for part in descendants(call) for token in part.children)
    jumps = not {"return", "break", "continue", "?"}.isdisjoint(tokens)
    return jumps or bool(RETURNING_MACRO.fullmatch(field_text(call, "macro")))


def _imported(node: Node) -> list[str]:
    if node.type == "mod_item":
        return [] if node.child_by_field_name("body") else ["." + field_text(node, "name")]
    if node.type == "extern_crate_declaration":
        return [field_text(node, "name")]
    modules = []
    for path in _paths(node.child_by_field_name("argument")):
        # Modules are in lower case. A function is too, so only the first two names are taken for one.
        names = [name for name in path[:2] if name[:1].islower()]
        if names and names[0] == path[0]:
            is_own = names[0] in ("crate", "self", "super")
            modules.append("." + names[-1] if is_own else "::".join(names).removesuffix("::self"))
    return modules


def _paths(argument: Node | None) -> list[list[str]]:
    """`a::{b, c::d}` is a::b and a::c::d."""
    paths: list[list[str]] = []
    waiting = [("", argument)] if argument else []
    while waiting:
        prefix, node = waiting.pop()
        if node.type == "use_list":
            waiting += [(prefix, child) for child in node.named_children if not child.is_extra]
        elif inner := node.child_by_field_name("list"):
            waiting.append((f"{prefix}{field_text(node, 'path')}::", inner))
        else:
            paths.append(re.findall(r"\w+", prefix + text_of(node).partition(" as ")[0]))
    return paths


def _own_modules(layout: Layout) -> Callable[[str], bool]:
    crates = {
        name.replace("-", "_") for name in layout.named_in("Cargo.toml", rb'(?m)^\s*name\s*=\s*"([^"]+)"')
    }
    return lambda module: module.partition("::")[0] in crates


MUTATION = Mutation(
    constants="integer_literal boolean_literal",
    containers="declaration_list source_file",
    carriers="expression_statement await_expression try_expression",
    compile_error=rb"error: could not compile|error: aborting due to",
    never=b"false && (%s)",
)
REFACTORING = Refactoring(
    unmovable="function_item label super yield_expression",
    clauses="empty_statement label",
    names="identifier shorthand_field_identifier",
    members="scoped_identifier.name",
    declarations="let_declaration.pattern let_condition.pattern for_expression.pattern match_arm.pattern",
    variables="shadowing",
    last_is_value=True,
    hides_jump=_hides_jump,
    returns_error=lambda statement, _: text_of(next(iter(statement.named_children), None)).startswith("Err("),
    sets=lambda parent, _: parent.type == "reference_expression" and b"mut " in (parent.text or b"")[:5],
)
ESTIMATE = EstimateKinds(
    unary="unary_expression",
    imports="use_declaration extern_crate_declaration mod_item",
    imported=_imported,
    own_modules=_own_modules,
    chains="let_chain",
    declarations="let_declaration const_item static_item",
    declaration_lists="field_declaration",
)
