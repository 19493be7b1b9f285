"""Code in which a surviving mutant would tell a reviewer nothing: logging, messages, annotations, tuning."""

import re

from tree_sitter import Node

from faultcast.code.probe.mutation import nodes
from faultcast.code.probe.mutation.nodes import Grammar
from faultcast.code.source.syntax import is_a

_KINDS = re.compile(
    r"comment|string|heredoc|template_(?:argument|parameter)|annotation|decorator|^attribute_(?:list|item)"
    r"|^type$|_type$|^type_(?:alias|arguments|parameters|definition)|pattern$|^switch_label$|^token_tree$"
    r"|^(?:raise|throw|assert|echo|print)_(?:statement|expression)$|^static_assert|^import_|^ERROR$"
    r"|^enum_(?:spec|decl|item)|^array_declarator$|^bitfield|^sizeof|^preproc_(?:def|function_def|call)"
)
_MESSAGES = re.compile(
    rb"(?:^|[\W_])(?:log|logs|logger|logging|[kgsz]log|syslog|console|tracing|warnings|statsd|metrics"
    rb"|stderr|System\.(?:out|err)|Debug|Trace)(?:\(\))?(?:\.|::|->)"
    rb"|(?:^|[.>:])_*(?:(?:error_|sys)?log(?:_\w+|f|ln)?|(?:debug|trace|warn|warning|fatal|panic|deprecat\w+)f?"
    rb"|e?print(?:f|ln)?|puts|perror|raise|fail|abort|(?:debug_)?assert\w*|unreachable|u?sleep\w*)!?$"
    rb"|(?:error|errorf|exception|errors\.(?:new|wrapf?))$|^(?:info|error|bail)!$",
    re.IGNORECASE,
)
_MATHEMATICS = re.compile(rb"(?:math|np|numpy|torch|std)(?:\.|::)log$|^logf?$", re.IGNORECASE)
_TO_STDERR = re.compile(
    rb"(?:fprintf|fmt\.Fprint\w*)\s*\(\s*(?:os\.)?stderr|(?:std::)?c(?:err|log)\s*<<", re.I
)
_RELEASE = re.compile(rb"(?i)(?:^|[_.>:])(?:[xz]?free|dealloc\w*|reserve|shrink_to_fit)$")
_NOT_A_DECISION = re.compile(rb"__name__\s*==|TYPE_CHECKING|require\.main\s*==|sys\.version_info|NODE_ENV")
_TUNING = re.compile(rb"(?i)timeout|capacity|reserve|delay|interval|stacklevel|buf\w*size|version|\bmake\(")


def is_unproductive(grammar: Grammar, node: Node) -> bool:
    """True of a node if nothing inside it is worth mutating."""
    kind = node.type
    if _KINDS.search(kind):
        return True
    if grammar.is_call(node) or kind == "expression_statement":
        return _is_message(grammar, grammar.carried(node))
    parent = node.parent
    if parent is None or node != parent.child_by_field_name("condition"):
        return False
    return parent.type.startswith("preproc") or (grammar.is_if(parent) and only_reports(grammar, parent))


def only_reports(grammar: Grammar, conditional: Node) -> bool:
    """An `if` around logging, or around a script's start."""
    if _NOT_A_DECISION.search(nodes.text(grammar.condition_of(conditional))):
        return True
    body = [grammar.carried(statement) for statement in grammar.body_of(conditional)]
    return not nodes.has_else(conditional) and all(
        _is_message(grammar, s) and not leaves(grammar, s) for s in body
    )


def is_script_start(grammar: Grammar, node: Node) -> bool:
    return grammar.is_if(node) and bool(_NOT_A_DECISION.search(nodes.text(grammar.condition_of(node))))


def leaves(grammar: Grammar, statement: Node) -> bool:
    statement = grammar.carried(statement)
    if grammar.is_call(statement):
        return bool(
            re.search(
                rb"(?i)(?:^|\.)(?:raise|fail|panic|fatal|abort|exit|bail)\w*!?$", nodes.callee(statement)
            )
        )
    return is_a(statement, grammar.syntax.exits, "goto_statement")


def is_tuning(constant: Node) -> bool:
    """A size or a delay, whose exact value no test should pin."""
    holder = constant.parent
    if holder is not None and "argument" in holder.type and "keyword" not in holder.type:
        holder = holder.parent
    before = nodes.text(holder)[: constant.start_byte - holder.start_byte] if holder else b""
    return bool(_TUNING.search(before[-60:]))


def only_manages_memory(call: Node) -> bool:
    """No ordinary test can see that it is gone."""
    return bool(_RELEASE.search(nodes.callee(call)))


def picks_an_extreme(grammar: Grammar, comparison: Node, left: Node, right: Node) -> bool:
    """In `if a > b: b = a`, or `a if a > b else b`, nothing changes when the two are equal."""
    holder = comparison.parent
    while holder is not None and grammar.inner(holder) == comparison:
        holder = holder.parent
    if holder is None or grammar.condition_of(holder) != comparison:
        return False
    sides = {nodes.text(left), nodes.text(right)}
    if is_a(holder, grammar.syntax.ternaries):
        return sides <= set(map(nodes.text, nodes.parts(holder)))
    body = [nodes.text(statement).rstrip(b";") for statement in grammar.body_of(holder)]
    return len(body) == 1 and sides == {side.strip() for side in body[0].split(b"=")}


def _is_message(grammar: Grammar, expression: Node) -> bool:
    if _TO_STDERR.match(nodes.text(expression)[:60]):
        return True
    if not grammar.is_call(expression):
        return False
    name = nodes.callee(expression)
    is_value = expression.parent is not None and expression.parent.type != "expression_statement"
    return bool(_MESSAGES.search(name)) and not (is_value and _MATHEMATICS.search(name))
