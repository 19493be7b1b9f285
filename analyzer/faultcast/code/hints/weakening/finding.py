"""Comparing the tests of a file before and after a change."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from faultcast.code.hints.change import Change, Side
from faultcast.code.hints.edited import code_in, names_in
from faultcast.code.hints.weakening.excuses import Excuses
from faultcast.code.hints.weakening.suites import (
    ALWAYS_HOLDS,
    ASSIGNED,
    Suite,
    Test,
    asserts,
    indent_of,
    name_in,
)
from faultcast.code.history.git.patches import Patch
from faultcast.code.results.check import Hint
from faultcast.code.source.languages import knowledge_of, language_of
from faultcast.code.source.testing import Testing
from faultcast.code.source.units import SourceFile
from faultcast.output.terminal import first_few, plural


def weakened_tests(change: Change, patches: Sequence[Patch]) -> Iterator[Hint]:
    suspects = [(patch, testing) for patch in patches if (testing := _suspected(patch))]
    files: dict[Side, dict[str, SourceFile]] = {
        "before": change.parse("before", [patch.old_path for patch, _ in suspects if patch.old_path]),
        "after": change.parse("after", [patch.new_path for patch, _ in suspects if patch.new_path]),
    }
    excuses = Excuses(change)
    for patch, testing in suspects:
        old, new = files["before"].get(patch.old_path or ""), files["after"].get(patch.new_path or "")
        if patch.new_path and (new is None or new.damaged > bool(old and old.damaged)):
            continue  # Its tests may only be hidden by a syntax error.
        before = Suite(change.read("before", patch.old_path) if patch.old_path else None, old, testing)
        after = Suite(change.read("after", patch.path) if new else None, new, testing)
        added = change.added.get(patch.path, [])
        found = [
            *_focused(before, after, added, testing),
            *_skipped(before, after, added, testing, partial(excuses.cover_skip, path=patch.path)),
            *_deleted(before, after, patch, excuses),
            *_emptied(before, after, patch, excuses),
        ]
        yield from (Hint("weakened-test", patch.path, line, message) for line, message in sorted(found))


def _suspected(patch: Patch) -> Testing | None:
    """Most changes add to their tests or rewrite them, and those are not even parsed."""
    module = knowledge_of(language_of(patch.path) or "", "testing")
    if module is None:
        return None
    testing: Testing = module.TESTING
    marks = re.compile(rb"%s|%s|^\s*(?:%s)" % (testing.skipped, testing.focused, testing.skips))
    for hunk in patch.hunks:
        if any(map(marks.search, hunk.added)):
            return testing
        old, new = code_in(hunk.removed), code_in(hunk.added)
        # Any other new line may be a test's new form.
        is_cut = old and all(line in old or _is_idle(line) for line in new)
        if is_cut and (any(map(asserts, old)) or re.search(testing.test, b"\n".join(old), re.MULTILINE)):
            return testing
    return None


def _is_idle(line: bytes) -> bool:
    return line in (b"pass", b"...") or ALWAYS_HOLDS.search(line) is not None


def _focused(before: Suite, after: Suite, added: list[int], testing: Testing) -> Iterator[tuple[int, str]]:
    for number in _new_marks(before, after, added, testing.focused):
        yield number, "Focuses these tests, so that the others no longer run"


def _skipped(
    before: Suite, after: Suite, added: list[int], testing: Testing, is_excused: Callable[[Test], bool]
) -> Iterator[tuple[int, str]]:
    idle = {
        test.name for test in before.tests if not test.surely_runs or before.skip_line(test, testing.skips)
    }
    ran = {test.name: test for test in before.tests if test.name not in idle}
    for number in _new_marks(before, after, added, testing.skipped):
        # Not every test that is switched off still parses as one.
        named, test = re.search(testing.test, after.lines[number - 1]), after.test_at(number)
        name = name_in(named) if named else test.name if test else ""
        if name in ran and not (
            after.heads_helper(number) or after.is_conditional(number) or is_excused(ran[name])
        ):
            is_own = named or (test and _is_heading(after, number, test))
            what = f"the test `{_shown(name)}`" if is_own else f"the tests from `{_shown(name)}` on"
            yield number, f"Skips {what}"
    for test in (test for test in after.tests if test.name in ran):
        if (
            (line := after.skip_line(test, testing.skips))
            and line in added
            and not is_excused(ran[test.name])
        ):
            yield line, f"Ends the test `{_shown(test.name)}` before its assertions"


def _new_marks(before: Suite, after: Suite, added: list[int], mark: bytes) -> list[int]:
    if after.count(mark) <= before.count(mark):
        return []
    return [n for n in added if n <= len(after.lines) and re.search(mark, after.lines[n - 1])]


def _is_heading(file: Suite, line: int, test: Test) -> bool:
    """Whether the line is the test's own, and not its suite's."""
    return indent_of(file.lines[line - 1]) >= indent_of(file.lines[test.function.start_line - 1])


def _deleted(before: Suite, after: Suite, patch: Patch, excuses: Excuses) -> Iterator[tuple[int, str]]:
    """A file that also gains a test may have renamed them, and one successor may stand for them all."""
    lost = [test for test in before.tests if test.name not in after.names]
    if after.names - before.names or any(map(excuses.has_successor, lost)):
        return
    gone: list[tuple[int, Test]] = []
    for test in (test for test in lost if test.surely_runs and test.assertions):
        hunks = [
            h
            for h in patch.hunks
            if h.start < test.function.end_line and h.start + len(h.removed) >= test.first
        ]
        replaced = any(
            after.lines[h.new_start : h.new_start + len(h.added)].count(b"") < len(h.added) for h in hunks
        )
        if hunks and not (replaced or excuses.cover(test.body, test, patch.path)):
            gone.append((max(1, min(hunks[0].new_start + 1, len(after.lines))), test))
    if gone:
        names = first_few([f"`{_shown(test.name)}`" for _, test in gone], 3)
        what = "the test" if len(gone) == 1 else f"{plural(len(gone), 'test')}:"
        yield gone[0][0], f"Deletes {what} {names}"


def _emptied(before: Suite, after: Suite, patch: Patch, excuses: Excuses) -> Iterator[tuple[int, str]]:
    """A test that gains other lines may assert in a new way, as through a helper."""
    earlier = {
        test.name: test for test in before.tests if before.names[test.name] == after.names[test.name] == 1
    }
    for test in after.tests:
        if (was := earlier.get(test.name)) is None or test.assertions.total() >= was.assertions.total():
            continue
        lost = list((was.assertions - test.assertions).elements())
        if not all(map(_is_idle, set(test.body) - set(was.body))) or excuses.cover(lost, was, patch.path):
            continue
        gone = set(ASSIGNED.findall(b"\n".join(was.body))) - names_in(*test.body)
        if test.assertions and all(gone & names_in(line) for line in lost):
            continue  # They went with a variable of the test's own.
        first, last = test.function.start_line, test.function.end_line
        line = next(
            (h.new_start + 1 for h in patch.hunks if h.removed and first <= h.new_start <= last), first
        )
        what = plural(len(lost), "assertion") if test.assertions else "every assertion"
        yield min(line, last), f"Removes {what} from the test `{_shown(test.name)}`"


def _shown(name: str) -> str:
    return name.replace("`", "'")[:80]
