"""Which edits make a function count as changed."""

import pytest

from tests.code.source.measuring import measured

SHELLS = {
    "py": "def f(a, u):\n    {}\n",
    "js": "function f(a, u) {{\n  {}\n}}\n",
    "jsx": "function f(a, u) {{\n  {}\n}}\n",
    "c": "int f(int a, char *u) {{\n  {}\n}}\n",
    "go": "package p\nfunc f(a int, u string) {{\n  {}\n}}\n",
    "rb": "def f(a, u)\n  {}\nend\n",
    "php": "<?php\nfunction f($a, $u) {{\n  {}\n}}\n",
    "rs": "fn f(a: i32) {{\n  {}\n}}\n",
    "kt": "fun f(a: Int, u: Int): Int {{\n  {}\n}}\n",
}


def hashes(suffix, body):
    return [f.body_hash for f in measured(f"a.{suffix}", SHELLS[suffix].format(body)).functions]


@pytest.mark.parametrize(
    ("suffix", "before", "after"),
    [
        ("py", 'u.split(",")', 'u.split(";")'),
        ("py", 'u.split(" ")', 'u.split("")'),
        ("py", """u.split("'")""", """u.split('"')"""),
        ("py", 'u.split("\\n")', 'u.split("n")'),
        ("py", 'return u == "admin"', "return u == admin"),
        ("py", 'return ["a", "b"]', 'return ["a" "b"]'),
        ("py", "return (g(a),)", "return (g(a))"),
        ("py", "return a,", "return a"),
        ("py", "g(a, -u)", "g(a - u)"),
        ("py", "return not a", "return nota"),
        ("js", "u.split(/a b/)", "u.split(/ab/)"),
        ("js", "return `a,${u}`", "return `a;${u}`"),
        ("js", "if (a) g()", "if (a); g()"),
        ("c", "return g('a');", 'return g("a");'),
        ("c", "while (a--); g();", "while (a--) g();"),
        ("go", 'g(u, ",")', 'g(u, ";")'),
        ("rb", "g('a\\n')", 'g("a\\n")'),
        ("php", "g('$a');", 'g("$a");'),
        ("rs", "g(',');", "g(';');"),
        ("kt", "return a - u", "return u - a"),
        ("kt", 'return g(" ")', 'return g("")'),
    ],
)
def test_a_real_edit_is_seen(suffix, before, after):
    assert hashes(suffix, before) != hashes(suffix, after)


@pytest.mark.parametrize(
    ("suffix", "before", "after"),
    [
        ("py", "g('it\\'s', f'{a}', '')", 'g(\n"it\'s",\nf"{a}",\n"",\n)'),
        ("py", "g('''a''', [a])", 'g("""a""", [\na,\n])'),
        ("js", "if (a) g('x')\nh({a})", 'if (a) g("x");\nh({\na,\n});'),
        ("jsx", "return <p>one two<b/></p>", "return <p>\n one\n two\n <b/>\n</p>"),
        ("rb", "g('a')", 'g("a")'),
        ("rs", "match a { 1 => { g() }, _ => h() }", "match a {\n1 => {\ng()\n}\n_ => h(),\n}"),
        ("kt", "return a-u", "return a -\n u // note"),
    ],
)
def test_a_formatter_changes_nothing(suffix, before, after):
    assert hashes(suffix, before) == hashes(suffix, after)


def test_a_function_and_the_one_inside_it_answer_for_their_own_edits():
    body = "if a:\n        def inner():\n            return {}\n    return inner() + {}"
    start, inside, outside = (hashes("py", body.format(*numbers)) for numbers in [(1, 1), (10, 1), (1, 2)])
    assert [a == b for a, b in zip(start, inside, strict=True)] == [True, False]
    assert [a == b for a, b in zip(start, outside, strict=True)] == [False, True]
