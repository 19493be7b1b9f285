"""What the rest of a change says of a test, or an assertion, that has gone."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from faultcast.code.hints.change import Change
from faultcast.code.hints.weakening.suites import Test
from faultcast.code.history.git.patches import Patch
from faultcast.code.source.languages import knowledge_of, language_of
from faultcast.code.source.roles import role_of

_NAME = re.compile(rb"[A-Za-z_]\w{2,}")
_OF_A_VERSION = re.compile(rb"(?is)skip.*(version|\bPY\d)")
_COMMENT = (b"#", b"//", b"/*", b"*")
_LEAST_LINE, _MOVED_SHARE = 8, 0.5
_LEAST_CUT = 3
"""So many lines less in one place may have been a feature."""


class Excuses:
    def __init__(self, change: Change) -> None:
        self._change = change

    def cover(self, lines: Sequence[bytes], test: Test) -> bool:
        """The test's lost `lines` have moved, or what they tested may be gone or on its way out."""
        telling = [line for line in lines if len(line) >= _LEAST_LINE]
        if telling and sum(line in self._added for line in telling) >= _MOVED_SHARE * len(telling):
            return True
        text = b"\n".join([test.name.encode(), *test.body])
        return self._retires_code or not self._gone_names.isdisjoint(_NAME.findall(text))

    def cover_deletion(self, test: Test) -> bool:
        """Also if another test may take its place, or it ran only on some versions of the platform."""
        if self._gains_test or any(test.name.encode() in line for line in self._added):
            return True
        return bool(_OF_A_VERSION.search(test.head)) or self.cover(test.body, test)

    @cached_property
    def _gains_test(self) -> bool:
        for patch in self._change.all_patches:
            if module := knowledge_of(language_of(patch.path) or "", "testing"):
                added = b"\n".join(line for hunk in patch.hunks for line in hunk.added)
                if role_of(patch.path) == "test" and re.search(module.TESTING.test, added, re.MULTILINE):
                    return True
        return False

    @cached_property
    def _added(self) -> set[bytes]:
        patches = self._change.all_patches
        return {line for patch in patches for hunk in patch.hunks for line in _code(hunk.added)}

    @cached_property
    def _product(self) -> list[Patch]:
        is_product = self._change.project.selection.is_product
        return [patch for patch in self._change.all_patches if patch.old_path and is_product(patch.old_path)]

    @cached_property
    def _retires_code(self) -> bool:
        return any(
            len([*_code(hunk.removed)]) - len([*_code(hunk.added)]) >= _LEAST_CUT
            or b"deprecat" in b"".join(hunk.added).lower()
            for patch in self._product
            for hunk in patch.hunks
        )

    @cached_property
    def _gone_names(self) -> set[bytes]:
        """The names that product files have lost."""
        gone = set[bytes]()
        for patch in self._product:
            removed = b"\n".join(line for hunk in patch.hunks for line in hunk.removed)
            kept = self._change.read("after", patch.path) if patch.new_path else None
            gone |= set(_NAME.findall(removed)).difference(_NAME.findall(kept or b""))
            if kept is None:
                gone.add(posixpath.basename(patch.path).partition(".")[0].encode(errors="replace"))
        return gone


def _code(lines: Sequence[bytes]) -> Iterator[bytes]:
    return (line for line in map(bytes.strip, lines) if line and not line.startswith(_COMMENT))
