"""Guard clauses: conditions that lead straight to raising, rejecting, or returning with no result."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from tree_sitter import Node

from faultcast.code.source.languages import dialect_of
from faultcast.code.source.parsing import parse
from faultcast.code.source.syntax import Syntax, ancestors, is_a
from faultcast.code.source.versions import Version
from faultcast.code.source.walker import walker_for

_REJECTS = re.compile(
    rb"(?i)(await )?[\w.:$>-]*\b(raise|fail|abort|die|exit|panic|fatal\w*|bail|reject|deny|halt|throw\w*)\b"
)
_NO_RESULT = re.compile(
    rb"(?i:return\W*(none|nil|null(ptr)?|undefined|false|-? ?[01])?[^\w]*$|return (none|nil|null|false),"
    rb"|(?<!, )err|(nil|\"\"|0|false|}), err|fail|invalid|reject|den(y|ied)"
    rb"|forbid|unauthori|redirect|exception|bad_?request|not_?found)"
    rb"|\b[45]\d\d\b|(-|\b[A-Z]{1,4}_+)E[A-Z]{3,}"  # Such as 403, -EINVAL and UV_EINVAL.
)
_SAYS_NOTHING = re.compile(
    rb"(?i)return\W*(none|nil|null(ptr)?|undefined|false|0)?\b\W*$|return\W*$|return nil, nil$"
    rb"|return none,|[\w.]*exit[ (0);]*$"
)
_ASKS = re.compile(
    rb"(?i:check|verif|valid|ensure|require|assert|auth|allow|permi|match)|(\b|_)([iI]s|[hH]as|[cC]an)[_A-Z]"
)
_COMPLAINS = re.compile(
    rb"(?i)(await )?[\w.:$>*-]*(err|warn|log|fail|print|status|reject|abort|\(.*(err|\b[45]\d\d\b))"
)
_CALL = re.compile(rb"\w+\(")
_TAKES_STATUS = re.compile(rb"[\w ]:?= *[\w$.:>-]+\(|\) *(< *0|== *-1)\b")
_PASSES_ON = re.compile(rb"\b(err|errno|\w*LastError|abort)\b")
_MOST_STATEMENTS = 4


class Guard(NamedTuple):
    first: int
    last: int
    condition: bytes
    exit: bytes
    exit_line: int
    around: tuple[Node, ...]
    """The conditions of the `if` statements that hold it."""

    @property
    def is_quiet(self) -> bool:
        """It returns without a complaint, as a short cut would."""
        return _SAYS_NOTHING.match(self.exit) is not None

    @property
    def asks(self) -> bool:
        """Its condition is worded as a question."""
        return _ASKS.search(self.condition) is not None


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
        if not (0 < len(statements) <= _MOST_STATEMENTS and _refuses(last := statements[-1], syntax)):
            continue
        # Go's `if err := check(); err != nil` is about the call.
        start = node.child_by_field_name("initializer") or condition
        text = version.text[start.start_byte : condition.end_byte]
        text = text[1:-1] if condition.type in ("parenthesized_expression", "condition_clause") else text
        holders = (each for each in ancestors(node, parsed.tree.root_node) if is_a(each, syntax.ifs))
        around = tuple(filter(None, (each.child_by_field_name("condition") for each in holders)))
        end = max(condition.end_point[0], last.end_point[0]) + 1
        guard = Guard(first, end, text, last.text or b"", last.start_point[0] + 1, around)
        if _changes_nothing(node, statements):
            continue
        if not (_is_one_case(guard, statements[:-1], version) or _reports_failed_step(guard)):
            yield guard


def _changes_nothing(conditional: Node, statements: list[Node]) -> bool:
    """What follows it does the same."""
    following: list[bytes | None] = []
    node = conditional.next_named_sibling
    while node and len(following) < len(statements):
        following += [] if node.is_extra else [node.text]
        node = node.next_named_sibling
    return following == [each.text for each in statements]


def _is_one_case(guard: Guard, steps: list[Node], version: Version) -> bool:
    """A branch is one among others if it is later in a chain and returns, or does work and no complaining."""
    line = version.text.split(b"\n", guard.first)[guard.first - 1]
    if guard.exit.startswith(b"return") and re.match(rb"\W*el(se|s?if)", line):
        return True
    return guard.is_quiet and bool(steps) and not any(_COMPLAINS.match(step.text or b"") for step in steps)


def _reports_failed_step(guard: Guard) -> bool:
    """As in `if (close(fd)) return errno`: the condition does the work, and goes with it."""
    is_step = _TAKES_STATUS.search(guard.condition) or _PASSES_ON.search(guard.exit)
    call = _CALL.search(guard.condition)
    return bool(is_step and call and not _ASKS.search(call[0]))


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
