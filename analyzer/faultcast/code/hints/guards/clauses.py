"""Guard clauses: conditions that lead straight to raising, rejecting, or returning with no result."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from tree_sitter import Node

from faultcast.code.source.languages import dialect_of
from faultcast.code.source.parsing import parse
from faultcast.code.source.syntax import Syntax, is_a
from faultcast.code.source.versions import Version
from faultcast.code.source.walker import walker_for

_REJECTS = re.compile(
    rb"(?i)(await )?[\w.:$>-]*\b(raise|fail|abort|die|exit|panic|fatal\w*|bail|reject|deny|halt|throw\w*)\b"
)
_NO_RESULT = re.compile(
    rb"(?i:return\W*(none|nil|null(ptr)?|undefined|false|-? ?[01])?[^\w]*$|return (none|nil|null|false),"
    rb"|err|fail|invalid|reject|den(y|ied)|forbid|unauthori|redirect|exception|bad_?request|not_?found)"
    rb"|\b[45]\d\d\b|[-_]E[A-Z]{3,}"
)
_MOST_STATEMENTS = 4


class Guard(NamedTuple):
    first: int
    last: int
    condition: bytes
    exit: bytes
    exit_line: int


def guards_at(version: Version, lines: Collection[int]) -> Iterator[Guard]:
    """Those that start on one of the lines, in order."""
    language, dialect = dialect_of(version.path, version.file.language, version.text)
    parsed = parse(walker_for(dialect or language), version.text)
    syntax = parsed.walker.syntax
    structures = (node for unit in parsed.walk.functions for node in unit.structures)
    for node in sorted(structures, key=lambda node: node.start_byte):
        first, condition = node.start_point[0] + 1, node.child_by_field_name("condition")
        if condition is None or first not in lines or not is_a(node, syntax.ifs, syntax.else_ifs):
            continue
        statements = _statements(node, syntax)
        if 0 < len(statements) <= _MOST_STATEMENTS and _refuses(last := statements[-1], syntax):
            # Go's `if err := check(); err != nil` is about the call.
            start = node.child_by_field_name("initializer") or condition
            text = version.text[start.start_byte : condition.end_byte]
            text = text[1:-1] if condition.type in ("parenthesized_expression", "condition_clause") else text
            yield Guard(first, last.end_point[0] + 1, text, last.text or b"", last.start_point[0] + 1)


def _statements(conditional: Node, syntax: Syntax) -> list[Node]:
    body = conditional.child_by_field_name("consequence") or conditional.child_by_field_name("body")
    statements = [body] if body else []
    while len(statements) == 1 and is_a(statements[0], syntax.statement_lists):
        statements = [child for child in statements[0].named_children if not child.is_extra]
    return statements


def _refuses(statement: Node, syntax: Syntax) -> bool:
    """A branch that returns a result of its own is one case among others, and guards nothing."""
    is_wrapped = statement.type == "expression_statement" and statement.named_child_count
    inner = statement.named_children[0] if is_wrapped else statement
    if is_a(inner, syntax.returns):
        return _NO_RESULT.search(inner.text or b"") is not None
    return is_a(inner, syntax.throws) or _REJECTS.match(inner.text or b"") is not None
