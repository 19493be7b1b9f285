"""Spacing that changes the syntax tree is a change, and only the tree can say that nothing changed."""

import pytest

from faultcast.code.changes.trees import has_same_tree
from faultcast.code.history.git.diffs import content_diff
from tests.code.changes.scored import score

GRANT = "def f(user):\n    if user.is_admin:\n        log(user)\n        grant(user)\n    check(user)\n"
TWO_SPACES, TABS = GRANT.replace("    ", "  "), GRANT.replace("    ", "\t")
RETURN = "function f(a) {\n  return a.total;\n}\n"


def same(path, before, after):
    (patch,) = content_diff({path: before.encode()}, {path: after.encode()})
    return has_same_tree(patch, after.encode())


@pytest.mark.parametrize(
    ("path", "before", "after", "line"),
    [
        ("a.py", GRANT, GRANT.replace("        grant", "    grant"), 4),
        ("a.py", GRANT, GRANT.replace("        grant(user)", "\n    grant(user)  # Always."), 5),
        ("a.py", GRANT, GRANT.replace("    check", "        check"), 5),
        ("a.py", TWO_SPACES, TWO_SPACES.replace("    grant", "  grant"), 4),
        ("a.py", TABS, TABS.replace("\tgrant", "grant"), 4),
        ("a.js", RETURN, RETURN.replace("return ", "return\n    "), 3),
        ("a.ts", RETURN.replace("return ", "return\n    "), RETURN, 2),
        ("a.rb", "def f(a)\n  a + b\nend\n", "def f(a)\n  a\n  + b\nend\n", 2),
        ("a.go", "func f() {\n\treturn g()\n}\n", "func f() {\n\treturn\n\tg()\n}\n", 3),
        ("a.c", "#define F(x) g(x)\n", "#define F (x) g(x)\n", 1),
        ("a.c", "int f(int a) {\n  return - -a;\n}\n", "int f(int a) {\n  return --a;\n}\n", 2),
    ],
)  # fmt: skip
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_spacing_that_changes_the_tree_is_written_code(path, before, after, line, ending):
    before, after = before.replace("\n", ending), after.replace("\n", ending)
    result = score({path: before}, {path: after})
    assert result.risk > 0 and not result.mechanical and not same(path, before, after)
    assert line in [spot.start_line for spot in result.spots if not spot.mechanical]


@pytest.mark.parametrize(
    ("path", "before", "after"),
    [
        ("a.py", GRANT, TWO_SPACES),
        ("a.py", GRANT, GRANT.replace("grant(user)", "grant(\n            user\n        )  # Now.")),
        ("a.py", GRANT, GRANT.replace(":\n", ':\n    """Grants."""\n', 1)),
        ("a.js", RETURN, "/** The sum. */\n" + RETURN.replace("a.total", "a\n    .total")),
        ("a.c", "int f() {\n if (a)\n  g();\n  h();\n}\n", "int f() {\n if (a)\n  g();\n h();\n}\n"),
    ],
)  # fmt: skip
def test_other_spacing_and_comments_change_nothing(path, before, after):
    assert same(path, before, after) and score({path: before}, {path: after}).written_lines == 0


@pytest.mark.parametrize(
    ("path", "before", "after"),
    [
        ("a.py", "from a import f\n", "from b import f\n"),
        ("a.py", GRANT, GRANT.replace("    check", "    assert user is not None\n    check")),
        ("a.py", "class A:\n    size: int\n", "class A:\n    size: str\n"),
        ("a.py", "A = 'a\\n b'\n", "A = 'a\\n  b'\n"),
        ("a.js", RETURN, "'use strict';\n" + RETURN),
        ("a.go", "package a\n", "//go:build linux\n\npackage a\n"),
        ("a.kt", "fun f() = 1\n", "fun f()  = 1\n"),
    ],
)
def test_what_only_looks_harmless_is_not_vouched_for(path, before, after):
    assert not same(path, before, after)


def test_a_block_that_is_wrapped_has_only_moved():
    body = "    first(user)\n\n    if user:\n        second(user)\n\n    third(user)\n"
    wrapped = "    with lock:\n" + body.replace("\n    ", "\n        ").replace("    first", "        first")
    assert score({"a.py": "def f(user):\n" + body}, {"a.py": "def f(user):\n" + wrapped}).written_lines == 1
