import pytest

from faultcast.code.history.fixes import purpose_of
from tests.code.history.samples import module, pasts

FIXES = [
    "Fix crash on empty input",
    "fix(parser): keep the last token",
    "BUG: wrong dtype after merge",
    "[FIXED] Memory leak on close",
    "Fixed #123 -- Kept the order of fields.",
    'Revert "Cache the parser"',
    "Handle a closed socket\n\nFixes #41",
    "Stop the deadlock in shutdown",
    "Merge pull request #9 from someone/work\n\nFix the wrong total",
    "Merge branch 'hotfix/totals'",
    "Fix format string handling of braces",
]
OTHERS = [
    "Fix typo",
    "docs: fix the example",
    "fix(tests): wait longer",
    "Fix flaky test",
    "Fix failing tests on Windows",
    "Fix mypy errors",
    "fix formatting",
    "Add a prefix option",
    "Add fixtures for the parser",
    "Use fixed-width integers",
    "Add support for TOML\n\nFixes #12",
    "feat: retry on failure",
    "fixup! Add the parser",
    "Merge branch 'main' into work",
]


@pytest.mark.parametrize("message", FIXES)
def test_a_fix_is_recognised(message):
    assert purpose_of(message, []) == "fix"


@pytest.mark.parametrize("message", OTHERS)
def test_other_work_is_not(message):
    assert purpose_of(message, []) != "fix"


def test_a_release_note_can_mark_a_fix():
    assert purpose_of("Keep the order", ["changelog/12.bugfix.rst"]) == "fix"
    assert purpose_of("Keep the order", ["changelog/12.feature.rst"]) != "fix"


def test_a_sweeping_commit_is_no_fix(repo):
    repo.commit("Start", {f"m{n}.py": module(alpha=1) for n in range(20)})
    repo.commit("Fix all the callers", {f"m{n}.py": module(alpha=2) for n in range(20)})
    assert (pasts(repo)["alpha"].commits, pasts(repo)["alpha"].fixes) == (2, 0)
