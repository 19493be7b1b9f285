"""What the rest of a change says of a test, or an assertion, that has gone."""

import posixpath
import re
from collections.abc import Sequence
from functools import cached_property

from faultcast.code.hints.change import Change
from faultcast.code.hints.edited import EditedProduct, code_in, names_in, names_of, words_in
from faultcast.code.hints.reach import Reach
from faultcast.code.hints.weakening.suites import ASSIGNED, Test, asserts
from faultcast.code.source.languages import knowledge_of, language_of
from faultcast.code.source.roles import role_of

_IN_ANY_NAME = words_in(b"test should when without that does work")
_CALLED = re.compile(rb"(\w+)[!?]?\(|\b([A-Z]\w+)(?:\.|::)")
_OF_A_FRAMEWORK = re.compile(rb"(?i)assert|expect|refute|test|^(it|describe|raises|to_?(be|equal|throw)\w*)$")
_LEAST_LINE, _MOVED_SHARE = 8, 0.5
_LEAST_CUT = 3
"""So many lines less in one place may have been a feature, and inside a function so may one."""
_LEAST_FEATURE = 10


class Excuses:
    def __init__(self, change: Change) -> None:
        self._change, self._product = change, EditedProduct(change)

    def cover(self, lines: Sequence[bytes], test: Test, path: str) -> bool:
        """The test's lost `lines` have moved, another test may do their work, or what they tested changes."""
        telling = [line for line in lines if len(line) >= _LEAST_LINE]
        if telling and sum(line in self._added for line in telling) >= _MOVED_SHARE * len(telling):
            return True
        return self._retires_code or self.has_successor(test) or self._loses_subject(test, path)

    def cover_skip(self, test: Test, path: str) -> bool:
        """Only a feature that goes: to skip the test that a small edit broke is the very thing to name."""
        cut = len(self._product.removed) - len(self._product.added)
        return cut >= _LEAST_FEATURE and self._loses_subject(test, path)

    def has_successor(self, test: Test) -> bool:
        """New test code bears its name, calls what it called, or speaks of the same."""
        if any(test.name.encode() in line for line in self._added):
            return True
        return bool(_calls(test.body) & _calls(self._new_tests) or _topic(test) & words_in(*self._new_tests))

    def _loses_subject(self, test: Test, path: str) -> bool:
        body = b"\n".join(test.body)
        names = names_in(body) - set(ASSIGNED.findall(body))
        if any(stem in names or stem in posixpath.basename(path).encode() for stem in self._other_files):
            return True
        edited = (*self._product.added, *self._product.removed)
        if names & names_in(*edited) or _topic(test) & words_in(*edited):
            return True
        return bool(names & self._edited_functions or _topic(test) & words_in(*self._edited_functions))

    @cached_property
    def _added(self) -> set[bytes]:
        patches = self._change.all_patches
        return {line for patch in patches for hunk in patch.hunks for line in code_in(hunk.added)}

    @cached_property
    def _new_tests(self) -> list[bytes]:
        """The lines of the hunks that gain a test or an assertion, and the names of new fixtures."""
        lines = []
        for patch in self._change.all_patches:
            module = knowledge_of(language_of(patch.path) or "", "testing")
            if module is None and patch.old_path is None and role_of(patch.path) == "test":
                lines.append(posixpath.basename(patch.path).encode(errors="replace"))
            for hunk in patch.hunks if module and role_of(patch.path) == "test" else ():
                old, new = code_in(hunk.removed), code_in(hunk.added)
                has_head = re.search(module.TESTING.test, b"\n".join(set(new) - set(old)), re.MULTILINE)
                if has_head or sum(map(asserts, new)) > sum(map(asserts, old)):
                    lines += new
        return lines

    @cached_property
    def _retires_code(self) -> bool:
        """A test may reach it in ways that no name shows."""
        for hunk in (hunk for patch in self._product.patches for hunk in patch.hunks):
            cut = len(code_in(hunk.removed)) - len(code_in(hunk.added))
            is_inside = cut > 0 and next(filter(bytes.strip, hunk.removed))[:1].isspace()
            if is_inside or cut >= _LEAST_CUT or b"deprecat" in b"".join(hunk.added).lower():
                return True
        return False

    @cached_property
    def _other_files(self) -> set[bytes]:
        """The stems of the files that go, and of edited ones that we cannot read, such as templates."""
        patches = (p for p in self._change.all_patches if p.old_path and role_of(p.old_path) != "test")
        paths = (p.path for p in patches if not (p.new_path and language_of(p.path)))
        return {posixpath.basename(path).partition(".")[0].encode(errors="replace") for path in paths} - {b""}

    @cached_property
    def _edited_functions(self) -> set[bytes]:
        """With their classes, and with their callers in the edited files."""
        lines = [*self._product.lines("before"), *self._product.lines("after")]
        reach = Reach(line.version for line in lines)
        callers = reach.with_callers(line.function for line in lines if line.function)
        constants = (name for line in lines if not line.function for name in ASSIGNED.findall(line.text))
        return set(constants).union(*map(names_of, callers))


def _calls(lines: Sequence[bytes]) -> set[bytes]:
    called = names_in(*(a or b for line in lines for a, b in _CALLED.findall(line)))
    return {name for name in called if not _OF_A_FRAMEWORK.search(name)}


def _topic(test: Test) -> set[bytes]:
    return words_in(test.name.encode()) - _IN_ANY_NAME
