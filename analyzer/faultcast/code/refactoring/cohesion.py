"""Whether a run of statements belongs together, so that a function made of it could be named.

Names are read from the text, which serves every language. That can only cost a step, never make one unsafe.
"""

import functools
import re
from collections.abc import Sequence

from tree_sitter import Node

from faultcast.code.refactoring.body import Body
from faultcast.code.refactoring.exits import unwrapped
from faultcast.code.source.syntax import descendants, is_a

_NAME = rb"[$@]?[^\W\d]\w*"
_PATH = re.compile(rb"(?<![\w.>$@])(%b)(?:(?:\.|->)(\w+))?" % _NAME)
"""A variable, and perhaps one member of it."""
_MUTATOR = re.compile(
    rb"(?:\.|->)(?:[aA]ppend|[aA]dd|[eE]xtend|[uU]pdate|[iI]nsert|[pP]ush|[pP]ut|[sS]et|[wW]rite|unshift|emplace)\w*\("
)
_SETS = re.compile(r"\w*(?:assignment\w*|_declarator)|(?:short_var|let)_declaration|var_spec")
_TARGETS = ("left", "name", "pattern", "declarator")
_TYING_NOTHING = frozenset({b"self", b"this", b"$this", b"cls", b"err", b"ok", b"_"})


class UsedNames:
    """Those of one statement. A member is named with its owner, as `self.total`."""

    def __init__(self, body: Body, statement: Node) -> None:
        self.mentioned = _mentioned(body.lines.code[statement.start_byte : statement.end_byte])
        self.set: set[bytes] = set()
        self.filled: set[bytes] = set()
        """The variables whose content it changes in place."""
        for node in descendants(statement):
            if _SETS.fullmatch(node.type):
                target = next(filter(None, map(node.child_by_field_name, _TARGETS)), None)
                self._note_target((target and target.text) or b"")
            elif is_a(node, body.syntax.calls) and (found := _PATH.match(text := node.text or b"")):
                if _MUTATOR.match(text, found.end(1)):
                    self._note_filled(found[1], None)
                elif _MUTATOR.match(text, found.end()):
                    self._note_filled(found[1], found[2])
        self.set -= _TYING_NOTHING

    def _note_target(self, text: bytes) -> None:
        first = _PATH.match(text)
        if first and (first[2] or text[first.end() :].startswith(b"[")):
            self._note_filled(first[1], first[2])
        else:
            self.set |= _mentioned(text)

    def _note_filled(self, owner: bytes, member: bytes | None) -> None:
        self.set.add(owner + b"." + member if member else owner)
        self.filled |= {owner} - _TYING_NOTHING


def _mentioned(text: bytes) -> set[bytes]:
    paths = _PATH.findall(text)
    return {owner for owner, _ in paths} | {owner + b"." + member for owner, member in paths if member}


class StatementBlock:
    """The statements of one block. A run of them is given by its first index, and the one after its last."""

    def __init__(self, body: Body, statements: Sequence[Node]) -> None:
        self._body, self.statements = body, statements
        self.firsts = [body.first_line(each) for each in statements]
        self.lasts = [body.last_line(each) for each in statements]
        self.gaps = [2, *(first - last for first, last in zip(self.firsts[1:], self.lasts, strict=False)), 2]
        """Before each statement: 0 on one line, 1 on the next, more after a blank line or a comment."""
        self._names_at = functools.cache(lambda at: UsedNames(body, statements[at]))

    def belongs_together(self, start: int, end: int) -> bool:
        """As a paragraph does, or statements that are tied by what they set, or a row of checks."""
        gaps = self.gaps
        is_paragraph = min(gaps[start], gaps[end]) > 1 and max(gaps[start + 1 : end], default=1) == 1
        if is_paragraph or end - start in (1, len(self.statements)):
            return True
        if self._are_alike(start - 1, start) or self._are_alike(end - 1, end):
            return False
        reached, pending = {start}, [start]
        while pending:
            at = pending.pop()
            tied = [
                other for other in range(start, end) if other not in reached and self._are_tied(at, other)
            ]
            reached.update(tied)
            pending += tied
        return len(reached) == end - start

    def _are_tied(self, one: int, other: int) -> bool:
        ours, theirs = self._names_at(one), self._names_at(other)
        if not (ours.set.isdisjoint(theirs.mentioned) and theirs.set.isdisjoint(ours.mentioned)):
            return True
        first, second = min(one, other), max(one, other)
        is_test = is_a(unwrapped(self.statements[second]), self._body.syntax.ifs)
        follows = is_test and second == first + 1 and self.gaps[second] == 1
        # Go's `if err != nil` goes with the call before it.
        is_error_check = b"err" in ours.mentioned & theirs.mentioned
        return follows and (is_error_check or self.statements[first].type == self.statements[second].type)

    def _are_alike(self, one: int, other: int) -> bool:
        """Neighbours in a list such as `self.a = a`, `self.b = b`, which is not to be cut in two."""
        if one < 0 or other == len(self.statements) or self.gaps[other] > 1:
            return False
        nodes = self.statements[one], self.statements[other]
        if not all(is_a(unwrapped(node), self._body.syntax.assignments) for node in nodes):
            return False
        first, second = (_PATH.match(node.text or b"") for node in nodes)
        return bool(first and second and first[2] and second[2] and first[1] == second[1])

    def filled_in(self, start: int, end: int) -> set[str]:
        return {name.decode() for at in range(start, end) for name in self._names_at(at).filled}

    def leaves_creation_behind(self, start: int, variable: str) -> bool:
        """Whether all that comes of it before the run is its creation, so that the run could return it."""
        name = variable.encode()
        latest = next((at for at in reversed(range(start)) if name in self._names_at(at).mentioned), None)
        if latest is None or self._body.decisions_in(*self.statements[latest].byte_range):
            return False
        return name in self._names_at(latest).set - self._names_at(latest).filled
