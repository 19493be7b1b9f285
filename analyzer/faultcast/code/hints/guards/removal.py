"""Whether a deleted guard still had work to do, and nothing in the change can have taken it over."""

import re
from dataclasses import dataclass
from functools import cached_property

from faultcast.code.hints.edited import EditedLine, EditedProduct, code_in, names_in, words_in
from faultcast.code.hints.guards.clauses import Guard
from faultcast.code.hints.reach import Reach
from faultcast.code.history.git.patches import Hunk
from faultcast.code.source.units import Function
from faultcast.code.source.versions import Version

_DECIDES = re.compile(
    rb"\b(if|unless|elif|elsif|elseif|case|when|catch|except|rescue|raise|throw)\b|&&|\|\|| \? "
    rb"|(?i:assert|check|valid|verif|ensure|require\w|err(or)?f?\()"
)
_MEMBER = re.compile(rb"(?=\b(\w+(?:\.|->)(\w+)))")
_COMPOUND = re.compile(rb"_[A-Za-z]|[a-z][A-Z]")
_IMPORTS = re.compile(rb"(import|from|use|using|require)\b")
_NOT_LOCAL = re.compile(rb"(?:\.|->|@|\b(?:def|function|fn|func) +|\b(?=\w*_))(\w+)")
_MESSAGE = re.compile(rb"""["'`]([^"'`{}%$]{15,})""")
_OPENS_CONDITION = rb"(?:if|unless|&&|\|\||and|or|not|!)\(*"
_OF_THE_PLATFORM = re.compile(rb"(?i)version|\bPY\d|\b(TYPE_CHECKING|__name__)\b")
_LEAST_KEPT = 0.5
"""Of a function's other lines. With fewer, it is written anew."""
_TELLING_CONDITION, _TELLING_EXIT = 12, 24
"""In bytes. Shorter text may stand anywhere by chance."""
_MOST_DECORATORS = 3
_MOST_BESIDE_QUIET = 10
"""New lines. More may hold another way to pass over a case, which needs no condition or exit."""


@dataclass
class Removal:
    """A guard that is gone, in its function before and after."""

    guard: Guard
    hunk: Hunk
    before: Version
    was: Function
    after: Version
    now: Function
    product: EditedProduct

    def is_certain(self) -> bool:
        doubts = (self._is_needless, self._is_moved, self._is_rewritten, self._may_be_taken_over)
        return not any(doubt() for doubt in doubts)

    @cached_property
    def _conditions(self) -> bytes:
        """With those around it that go too."""
        around = (node.text or b"" for node in self.guard.around if node.start_point[0] >= self.hunk.start)
        return re.sub(rb"""(["']).*?\1""", b"", b" ".join([self.guard.condition, *around]))

    @cached_property
    def _subjects(self) -> set[bytes]:
        return names_in(self._conditions) - {b"err"}

    @cached_property
    def _called(self) -> set[bytes]:
        return names_in(*re.findall(rb"(\w+)\(", self._conditions))

    @cached_property
    def _outer(self) -> set[bytes]:
        """What it tests that is not the function's own: members, functions and constants."""
        members = names_in(*(name for _, name in _MEMBER.findall(self._conditions)))
        return members | self._called | (self._subjects - names_in(*self._rest) - self._assigned)

    @cached_property
    def _assigned(self) -> set[bytes]:
        return names_in(
            *(line.partition(b"=")[0] for line in self.hunk.removed if re.search(rb" :?= ", line))
        )

    @cached_property
    def _rest(self) -> list[bytes]:
        """The old function without the hunk."""
        lines, hunk = self.before.text.split(b"\n"), self.hunk
        below = lines[hunk.start + len(hunk.removed) : self.was.end_line]
        return code_in(lines[self.was.start_line - 1 : hunk.start] + below)

    def _is_needless(self) -> bool:
        """What it checked goes too, changes elsewhere, or is checked twice."""
        old, new = self.before.text_of(self.was), self.after.text_of(self.now)
        lost = names_in(*self._rest) - names_in(*code_in(new.split(b"\n")))
        if self.now.metrics.parameters < self.was.metrics.parameters:  # Its name may live on as a keyword.
            lost |= names_in(old.partition(b")")[0]) - names_in(new.partition(b")")[0])
        if _OF_THE_PLATFORM.search(self.guard.condition) or names_in(self._conditions) & lost:
            return True
        return self._is_still_checked() or not self._outer.isdisjoint(self._edited_elsewhere())

    def _edited_elsewhere(self) -> set[bytes]:
        """The members, functions and constants on other edited lines, but for imports and deleted checks."""
        own = set(code_in(self.hunk.removed))
        removed = (line for line in self.product.removed if line not in own and not _DECIDES.search(line))
        lines = (*self.product.added, *removed, *self.product.generated)
        text = b"\n".join(line for line in lines if not _IMPORTS.match(line))
        return {name for name in names_in(text) if not name.islower()}.union(_NOT_LOCAL.findall(text))

    def _is_still_checked(self) -> bool:
        """The function has the same condition twice. A mere variable may have another value there."""
        mark = _squeezed(self.guard.condition).lstrip(b"!")
        lines = self._rest if self.guard.is_quiet else filter(_DECIDES.search, self._rest)
        return bool(self._outer) and any(mark in _squeezed(line) for line in lines)

    def _is_moved(self) -> bool:
        """Also with its condition turned round, or with only its message the same."""
        guard, added = self.guard, _squeezed(b"".join(self.product.added))
        marks = [_squeezed(guard.condition).lstrip(b"!").removeprefix(b"not")]
        marks += map(_squeezed, _MESSAGE.findall(guard.exit))
        if len(leaving := _squeezed(guard.exit)) >= _TELLING_EXIT:
            marks.append(leaving)
        patterns = (_OPENS_CONDITION * (len(mark) < _TELLING_CONDITION) + re.escape(mark) for mark in marks)
        if any(re.search(pattern, added) for pattern in patterns):
            return True
        # A short name means something else in another function, but these mean the same everywhere.
        conditions = b"\n".join(filter(_DECIDES.search, self.product.added))
        compounds = set(filter(_COMPOUND.search, self._subjects)) & names_in(*self.product.added)
        if compounds or not _telling(self._conditions).isdisjoint(_telling(conditions)):
            return True
        return not words_in(*self._outer).isdisjoint(words_in(conditions))

    def _is_rewritten(self) -> bool:
        kept = set(self._rest).intersection(code_in(self.after.text_of(self.now).split(b"\n")))
        return len(kept) < _LEAST_KEPT * len(set(self._rest))

    def _may_be_taken_over(self) -> bool:
        """By a new line on the way to the function or from it."""
        lines = self.product.lines("after")
        if not lines or any(map(self._wraps, lines)):
            return bool(lines)
        if self.guard.is_quiet and len(lines) > _MOST_BESIDE_QUIET:
            return True
        reach = Reach([self.after, *(line.version for line in lines)])
        linked = set(map(id, reach.with_callers([self.now]) + reach.with_callees([self.now])))
        # Any new line can do for a quiet return, which is often a mere short cut.
        return any(
            self.guard.is_quiet or _DECIDES.search(line.text) or self._subjects & names_in(line.text)
            for line in lines
            if id(line.function) in linked
        )

    def _wraps(self, line: EditedLine) -> bool:
        """It is the function's decorator, or names the function outside any, as a table of routes does."""
        if line.version is self.after and 0 < self.now.start_line - line.number <= _MOST_DECORATORS:
            return line.text.startswith((b"@", b"[", b"#["))
        name = self.now.name.rpartition(".")[2].encode(errors="replace")
        return line.function is None and name in names_in(line.text)


def _telling(text: bytes) -> set[bytes]:
    """Names of several words, and members with their owners."""
    return {*filter(_COMPOUND.search, names_in(text)), *(whole for whole, _ in _MEMBER.findall(text))}


def _squeezed(text: bytes) -> bytes:
    return re.sub(rb"[\s;]+", b"", text)
