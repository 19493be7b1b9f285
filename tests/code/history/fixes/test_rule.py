import pytest

from faultcast.code.history.fixes.rule import FixRule
from faultcast.code.history.fixes.sign_weights import WEIGHTS
from faultcast.code.history.fixes.wording import named_causes, purpose_of, read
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
    "Fix --watch ignoring new files",
    "Fix crash in document cleanup",
    "🐛 Keep the cart after login",
    ":bug: Keep the cart after login",
    "Keep the cart after login\n\nFixes SHOP-12",
    "SHOP-12 fix: keep the cart",
    "[Fix #12] Fix a syntax error in `Lint/SafeNavigation`",
    "Fix #7178: autodoc: TypeError is raised on fetching type annotations",
    "Fix #1428",
    "Merge commit from fork",
    "Remove a race in shutdown",
    "Login fix",
    "Fix type error on upgrade",
    "Add a guard against the crash on exit",
    "Fix a false positive in the unused-name warning",
    "fix: suppress the warning about a closed socket",
    "Suppress the crash on exit",
    "Mutex is leaked after a warning",
    'Revert "Merge pull request #7 from someone/cache_the_parser"',
    "Merge pull request #7 from someone/fix_empty-totals",
]
OTHERS = [
    "Silence false-positive warning",
    "Suppress a bogus overflow warning",
    "Quiet a false positive of gcc",
    'Revert "Merge pull request #1926 from someone/Update_type_hints"',
    "Revert \"Merge branch 'docs/cache'\"",
    "Merge pull request #7 from someone/fix_typo",
    "Merge branch 'fix-tests'",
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
    "✨ Add crash reporter",
    "SHOP-12 refactor: rename the leak detector",
    "Remove support for sync process_spider_output()",
    "Remove the leak detector",
    "[pre-commit.ci] auto fixes from pre-commit.com hooks",
    'Revert "docs: explain the cache"',
    "Fix windows build",
    "Fix a conversion warning in MSVC",
    "Document the deadlock",
    "Improve performance of the parser. Fixes #12",
    "Carts by the dozen (#9)\n\n* start\n* more\n* mend (fix #4)\n* tests",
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


def test_wording_that_only_hints_at_a_fix_needs_a_second_sign():
    title = "Do not reuse a closed socket"
    assert purpose_of(title, lines=60) == "correction"
    assert purpose_of(title, lines=4) == "fix"
    assert purpose_of(title, ["tests/test_pool.py"], lines=40) == "fix"
    assert purpose_of(f"{title}\n\nThe next request failed.", lines=60) == "fix"
    assert purpose_of(f"{title}\n\nIt is faster.", lines=20) == "correction"
    assert purpose_of("Reuse sockets\n\nCloses #12", lines=4) == "other"


def test_being_small_and_tested_makes_no_fix():
    assert purpose_of("Work on the parser with Ann", ["tests/test_parser.py"], lines=1) == "other"


@pytest.mark.parametrize("lines", [1, 100])
def test_a_link_to_what_it_fixes_is_enough_under_any_plain_title(lines):
    assert purpose_of("Cart totals\n\nFixes SHOP-12", ["docs/cart.md"], lines) == "fix"


def test_the_weights_were_fitted_to_todays_signs():
    assert read("Reuse sockets", [], 10).keys() == WEIGHTS.keys()


@pytest.mark.parametrize(
    ("body", "causes"),
    [
        ('Fixes: 54a4f0239f2e ("net: share buffers")', ["54a4f0239f2e"]),
        ("This reverts commit 0316198dc2511e34.", ["0316198dc2511e34"]),
        ("Regression from e91e48161, and broken by commit 1234abc", ["e91e48161", "1234abc"]),
        ("Introduced in https://example.org/a/b/commit/fbc6efa", ["fbc6efa"]),
        ("Fixes #1234567. See also 54a4f0239f2e; broken by defaced input", []),
    ],
)
def test_a_message_can_name_its_cause(body, causes):
    assert named_causes(f"Keep the cart\n\n{body}") == causes


def test_listed_commits_that_the_history_lacks_are_named():
    (notice,) = FixRule(commits=("abc123", "def456")).notices(["abc1234567", "0123456789"])
    assert "def456" in notice
    assert "abc123" not in notice
