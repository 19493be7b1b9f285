"""The guards that a patch deletes, and that nothing takes the place of."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from faultcast.code.hints.change import Change
from faultcast.code.hints.guards.clauses import Guard, guards_at
from faultcast.code.history.git.patches import Hunk, Patch
from faultcast.code.results.check import Hint
from faultcast.code.source.units import Function
from faultcast.code.source.versions import Version, can_trip

_NAME = re.compile(rb"[A-Za-z_]\w*")
_DEFINED = re.compile(rb"(?m)\b(?:def|function|fn|func|class|define) +(\w+)|^(?:\w+ )*([A-Z_]\w+) *=[^=]")
_COMPOUND = re.compile(rb"[A-Za-z]_[A-Za-z]|[a-z][A-Z]")
_DECIDES = re.compile(rb"\b(if|unless|elif|elsif|elseif|assert\w*)\b")
_RETURNS_NOTHING = re.compile(rb"return\W*(None|nil|null|undefined)?\W*")
_OPENS_CONDITION = rb"(?:if|unless|&&|\|\||and|or|not|!)\(*"
_MESSAGE = re.compile(rb"""["'`]([^"'`{}%$]{15,})""")
_OF_THE_PLATFORM = re.compile(rb"(?i)version|\bPY\d|\b(TYPE_CHECKING|__name__)\b")
_NO_SUBJECT = frozenset(
    b"not and or is in None nil null NULL undefined true false True False self this err".split()
)
_LEAST_KEPT = 0.5
"""Of a function's other lines. With fewer, it is written anew."""
_TELLING_CONDITION, _TELLING_EXIT = 12, 24
"""In bytes. Shorter text may stand anywhere by chance."""
_MOST_GONE_WITH_IT = 6
_LONGEST_QUOTE = 70


def removed_guards(change: Change, patch: Patch) -> Iterator[Hint]:
    old_path = patch.old_path or ""
    file = change.parse("before", [old_path]).get(old_path) if can_trip(old_path) else None
    if file is None or change.product[patch.path].damaged > file.damaged:
        return
    before = Version.of(old_path, change.read("before", old_path) or b"", file)
    after = Version.of(patch.path, change.read("after", patch.path) or b"", change.product[patch.path])
    hunks = {hunk.start + n: hunk for hunk in patch.hunks for n in range(1, len(hunk.removed) + 1)}
    added, told = _squeezed(b"".join(_added_code(change))), 0
    for guard in guards_at(before, hunks):
        was = before.function_at(guard.first)
        now = after.counterpart(was, before) if was and not was.is_test else None
        is_gone = guard.exit_line in hunks and not _is_moved(guard, added)
        if not (was and now and is_gone) or guard.first <= told:
            continue
        hunk = hunks[guard.first]
        removal = _Removal(guard, hunk, patch, before, was, after, now)
        if not (removal.is_needless() or removal.is_replaced() or _is_seen_to_elsewhere(change, guard)):
            told, line = guard.last, min(max(hunk.new_start + 1, now.start_line), now.end_line)
            condition, leaving = _quoted(guard.condition), _quoted(guard.exit)
            message = f"Deletes the check on `{condition}`, which led to `{leaving}`"
            yield Hint("removed-guard", patch.path, line, message, function=now.name)


def _added_code(change: Change) -> Iterator[bytes]:
    """In any product file. A check that is commented out has not moved."""
    patches = (patch for patch in change.all_patches if change.project.selection.is_product(patch.path))
    lines = (line for patch in patches for hunk in patch.hunks for line in hunk.added)
    return (line for line in lines if not line.lstrip().startswith((b"#", b"//", b"/*", b"* ")))


def _is_moved(guard: Guard, added: bytes) -> bool:
    """Also with its condition turned round, or with only its message the same."""
    marks = [_squeezed(guard.condition).lstrip(b"!").removeprefix(b"not")]
    marks += map(_squeezed, _MESSAGE.findall(guard.exit))
    if len(leaving := _squeezed(guard.exit)) >= _TELLING_EXIT:
        marks.append(leaving)
    patterns = (_OPENS_CONDITION * (len(mark) < _TELLING_CONDITION) + re.escape(mark) for mark in marks)
    return any(re.search(pattern, added) for pattern in patterns)


def _is_seen_to_elsewhere(change: Change, guard: Guard) -> bool:
    """The change has a new condition on what the guard tests, or deletes the definition of that."""
    subjects = set(_NAME.findall(guard.condition)) - _NO_SUBJECT
    telling = {name for name in subjects if _COMPOUND.search(name)}
    conditions = [line for line in _added_code(change) if _DECIDES.search(line)]
    if not telling.isdisjoint(_NAME.findall(b" ".join(conditions))):
        return True
    for patch in (patch for patch in change.all_patches if change.project.selection.is_product(patch.path)):
        removed = b"\n".join(line for hunk in patch.hunks for line in hunk.removed)
        defined = subjects.intersection(a or b for a, b in _DEFINED.findall(removed))
        if defined and defined.difference(_NAME.findall(change.read("after", patch.path) or b"")):
            return True
    return False


@dataclass
class _Removal:
    """A guard that is gone, in its function before and after."""

    guard: Guard
    hunk: Hunk
    patch: Patch
    before: Version
    was: Function
    after: Version
    now: Function

    @cached_property
    def _subjects(self) -> set[bytes]:
        return set(_NAME.findall(self.guard.condition)) - _NO_SUBJECT

    @cached_property
    def _rest(self) -> bytes:
        """The old function without the guard."""
        own = self.before.text.split(b"\n")[self.guard.first - 1 : self.guard.last]
        return self.before.text_of(self.was).replace(b"\n".join(own), b"", 1)

    def is_needless(self) -> bool:
        """What it checked is gone, or what it guarded."""
        below = self.hunk.removed[self.guard.last - self.hunk.start :]
        if sum(bool(_NAME.search(line)) for line in below) > _MOST_GONE_WITH_IT:
            return True
        lost = set(_NAME.findall(self._rest)) - set(_NAME.findall(self.after.text_of(self.now)))
        if _OF_THE_PLATFORM.search(self.guard.condition) or self._subjects & lost:
            return True
        # The check of an error goes with the call that gave it.
        above = self.hunk.removed[: self.guard.first - self.hunk.start - 1]
        assigned = {name for line in above if b"=" in line for name in _NAME.findall(line.partition(b"=")[0])}
        return b"err" in assigned.intersection(_NAME.findall(self.guard.condition))

    def is_replaced(self) -> bool:
        """The function is written anew, or has a new line in its place or about its subject."""
        if _RETURNS_NOTHING.fullmatch(self.guard.exit) and any(hunk.added for hunk in self.patch.hunks):
            return True  # Often a mere short cut, which any caller can take over.
        others = _lines(self._rest)
        if len(others & _lines(self.after.text_of(self.now))) < _LEAST_KEPT * len(others):
            return True
        return any(
            hunk is self.hunk or not self._subjects.isdisjoint(_NAME.findall(line))
            for hunk, line in self._new_lines()
        )

    def _new_lines(self) -> Iterator[tuple[Hunk, bytes]]:
        old, now = _lines(self.before.text_of(self.was)), self.now
        for hunk in self.patch.hunks:
            for number, line in enumerate(hunk.added, hunk.new_start + 1):
                is_code = self.after.file.code_lines[number - 1 : number] == b"\1"
                if is_code and now.start_line <= number <= now.end_line and line.strip() not in old:
                    yield hunk, line


def _lines(text: bytes) -> set[bytes]:
    return {line.strip() for line in text.split(b"\n")} - {b""}


def _squeezed(text: bytes) -> bytes:
    return re.sub(rb"[\s;]+", b"", text)


def _quoted(text: bytes) -> str:
    line = " ".join(text.decode(errors="replace").replace("`", "'").split()).removesuffix(";")
    return line if len(line) <= _LONGEST_QUOTE else line[: _LONGEST_QUOTE - 1] + "…"
