"""Finding the guard clauses that a patch deletes, and that nothing takes the place of."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tree_sitter import Node

from faultcast.code.hints.change import Change
from faultcast.code.history.git.patches import Hunk, Patch
from faultcast.code.results.check import Hint
from faultcast.code.source.languages import dialect_of
from faultcast.code.source.parsing import parse
from faultcast.code.source.syntax import Syntax, is_a
from faultcast.code.source.units import Function
from faultcast.code.source.versions import Version, can_trip
from faultcast.code.source.walker import walker_for

_NAME = re.compile(rb"[A-Za-z_]\w*")
_CALLED = re.compile(rb"([A-Za-z_]\w*)!?\s*\(")
_DECIDES = re.compile(
    rb"\b(if|unless|elif|elsif|else|match|switch|case|try|assert|while|and|or)\b|&&|\|\||\?"
)
_REJECTS = re.compile(
    rb"(?i)(await )?[\w.:$>-]*\b(raise|fail|abort|die|exit|panic|fatal\w*|bail|reject|deny|halt|throw\w*)\b"
)
_OF_THE_PLATFORM = re.compile(rb"(?i)version|\bPY\d|\b(TYPE_CHECKING|__name__)\b")
_NO_SUBJECT = frozenset(
    b"not and or is in None nil null undefined true false True False self this err".split()
)
_MOST_STATEMENTS, _LEAST_KEPT, _LONGEST_QUOTE = 4, 0.5, 70
_TELLING_BYTES = 24


class Guard(NamedTuple):
    first: int
    last: int
    condition: bytes
    exit: bytes
    exit_line: int


def removed_guards(change: Change, patch: Patch) -> Iterator[Hint]:
    old_path = patch.old_path or ""
    file = change.parse("before", [old_path]).get(old_path) if can_trip(old_path) else None
    if file is None or change.product[patch.path].damaged > file.damaged:
        return
    before = Version.of(old_path, change.read("before", old_path) or b"", file)
    after = Version.of(patch.path, change.read("after", patch.path) or b"", change.product[patch.path])
    hunks = {hunk.start + n: hunk for hunk in patch.hunks for n in range(1, len(hunk.removed) + 1)}
    added = _squeezed(
        b"".join(line for each in change.all_patches if _is_product(change, each) for line in _code(each))
    )
    told = 0
    for guard in _guards(before, sorted(hunks)):
        function = before.function_at(guard.first)
        now = after.counterpart(function, before) if function and not function.is_test else None
        if not (function and now) or guard.first <= told or guard.exit_line not in hunks:
            continue
        if _is_moved(guard, added) or _is_rewritten(
            guard, hunks[guard.first], patch, function, now, before, after
        ):
            continue
        told, hunk = guard.last, hunks[guard.first]
        line = min(max(hunk.new_start + 1, now.start_line), now.end_line)
        message = f"Deletes the check on `{_quoted(guard.condition)}`, which led to `{_quoted(guard.exit)}`"
        yield Hint("removed-guard", patch.path, line, message, function=now.name)


def _is_product(change: Change, patch: Patch) -> bool:
    return change.project.selection.is_product(patch.path)


def _code(patch: Patch) -> Iterator[bytes]:
    """The added lines. A check that is commented out has not moved."""
    lines = (line for hunk in patch.hunks for line in hunk.added)
    return (line for line in lines if not line.lstrip().startswith((b"#", b"//", b"/*", b"* ")))


def _guards(version: Version, removed: list[int]) -> Iterator[Guard]:
    """Those whose first line is among the `removed`, in order."""
    language, dialect = dialect_of(version.path, version.file.language, version.text)
    parsed = parse(walker_for(dialect or language), version.text)
    syntax, wanted = parsed.walker.syntax, set(removed)
    structures = (node for unit in parsed.walk.functions for node in unit.structures)
    for node in sorted(structures, key=lambda node: node.start_byte):
        condition = node.child_by_field_name("condition")
        if (
            condition is None
            or node.start_point[0] + 1 not in wanted
            or not is_a(node, syntax.ifs, syntax.else_ifs)
        ):
            continue
        statements = _statements(node, syntax)
        if 0 < len(statements) <= _MOST_STATEMENTS and _leaves(last := statements[-1], syntax):
            # Go's `if err := check(); err != nil` is about the call.
            start = node.child_by_field_name("initializer") or condition
            text = version.text[start.start_byte : condition.end_byte]
            text = text[1:-1] if condition.type in ("parenthesized_expression", "condition_clause") else text
            lines = node.start_point[0] + 1, last.end_point[0] + 1
            yield Guard(*lines, text, last.text or b"", last.start_point[0] + 1)


def _statements(conditional: Node, syntax: Syntax) -> list[Node]:
    body = conditional.child_by_field_name("consequence") or conditional.child_by_field_name("body")
    statements = [body] if body else []
    while len(statements) == 1 and is_a(statements[0], syntax.statement_lists):
        statements = [child for child in statements[0].named_children if not child.is_extra]
    return statements


def _leaves(statement: Node, syntax: Syntax) -> bool:
    inner = statement.named_children[0] if statement.type == "expression_statement" else statement
    return is_a(inner, syntax.returns, syntax.throws) or _REJECTS.match(inner.text or b"") is not None


def _is_moved(guard: Guard, added: bytes) -> bool:
    """Also with its condition turned round, or with only its message the same."""
    messages = re.findall(rb"""["'`]([^"'`{}%$]{15,})""", guard.exit)
    leaving = _squeezed(guard.exit)
    marks = [_squeezed(guard.condition).lstrip(b"!").removeprefix(b"not"), *map(_squeezed, messages)]
    marks += [leaving] if len(leaving) >= _TELLING_BYTES else []
    return any(
        re.search(rb"(?:if|unless|&&|\|\||and|or|not|!)\(*" * (len(mark) < 12) + re.escape(mark), added)
        for mark in marks
    )


def _is_rewritten(
    guard: Guard, hunk: Hunk, patch: Patch, function: Function, now: Function, before: Version, after: Version
) -> bool:
    """Or made needless: what it checked is gone, or is now checked or made in another way."""
    old_text, new_text = before.text_of(function), after.text_of(now)
    subjects = set(_NAME.findall(guard.condition)) - _NO_SUBJECT
    own = before.text.split(b"\n")[guard.first - 1 : guard.last]
    rest = old_text.replace(b"\n".join(own), b"", 1)
    if _OF_THE_PLATFORM.search(guard.condition) or subjects & (
        set(_NAME.findall(rest)) - set(_NAME.findall(new_text))
    ):
        return True
    lines, kept = (
        {line.strip() for line in rest.split(b"\n")} - {b""},
        {line.strip() for line in new_text.split(b"\n")},
    )
    if len(lines & kept) < _LEAST_KEPT * len(lines):
        return True
    known, old_lines = set(_CALLED.findall(rest)), {line.strip() for line in old_text.split(b"\n")}
    for each in patch.hunks:
        for number, line in enumerate(each.added, each.new_start + 1):
            is_new = now.start_line <= number <= now.end_line and line.strip() not in old_lines
            if is_new and after.file.code_lines[number - 1 : number] == b"\1":
                could_check = _DECIDES.search(line) or not known.issuperset(_CALLED.findall(line))
                is_about_it = not subjects.isdisjoint(_NAME.findall(line))
                if (could_check and (each is hunk or is_about_it)) or (
                    is_about_it and number == now.start_line
                ):
                    return True
    # The check of a result goes with the call that gave it, and a wrapped branch with its `else`.
    above = hunk.removed[: guard.first - hunk.start - 1]
    checked = set(_NAME.findall(guard.condition)) - {b"self", b"this"}
    return any(
        b"=" in line and not checked.isdisjoint(_NAME.findall(line.partition(b"=")[0])) and b"err" in checked
        for line in above
    )


def _squeezed(text: bytes) -> bytes:
    return re.sub(rb"[\s;]+", b"", text)


def _quoted(text: bytes) -> str:
    line = " ".join(text.decode(errors="replace").replace("`", "'").split()).removesuffix(";")
    return line if len(line) <= _LONGEST_QUOTE else line[: _LONGEST_QUOTE - 1] + "…"
