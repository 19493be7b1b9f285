"""Valid code that a grammar rejects, or reads as something else."""

import pytest

from faultcast.code.source.analysis import analyse
from faultcast.code.source.units import Skipped
from tests.code.source.measuring import complexities, measured

F = [("f", 2)]
READ_WHOLE = [
    # Text and attributes in JSX
    ("tsx", "const f = (p: P) => p.a && <p>Terms & Conditions</p>", F),
    ("jsx", "function f() { return a & 1 ? <p>this && that &x; {b} &</p> : null }", F),
    ("jsx", 'const f = () => a && <a href="/find?a=1&b=2&c">R&D</a>', F),
    ("jsx", "const f = () => a && <this.Row>{...cells}</this.Row>", F),
    # Types in JavaScript
    ("js", "export function f(a: string, b?: number): boolean { return a || b }", F),
    ("js", "function f(a: ?T, o: {| b: 1 |}, g: (T) => void): ?T { return a ? (o: any) : <b/> }", F),
    ("js", "import typeof B from 'b';\nopaque type X = B;\nconst f = <T: X>(g: T => void): T => a || b", F),
    ("mjs", "class K extends B<{...}> { +a: * = 1; f(): void { a ? 1 : 2 } }", [("K.f", 2)]),
    # Syntax that is newer than the grammar
    ("ts", "export type * from './a'\ninterface I<in out T> {}\nfunction f() { for (using a of b) {} }", F),
    ("ts", "function f(a: import('a').A[], b: { abstract?: 1 }) { let as: A = a || b }", F),
    ("java", "class K { void f() { switch (a) { case final A b -> {} default -> {} } } }", [("K.f", 2)]),
    ("java", "class K { void f(A @N ... a) { if (a instanceof B.C(final D d)) g(); } }", [("K.f", 2)]),
    ("java", "import module java.base;\nclass K { K() { if (a) g(); super(); } }", [("K.K", 2)]),
    ("go", "package p\nfunc (s S) f[T any]() { if a { g(new(1 + 2)) } }", [("S.f", 2)]),
    ("py", "lazy import a\ndef f[T = int](b): return [*c for c in b]", F),
    ("rs", 'unsafe extern "C" { safe fn g(); }\nfn f() { if a { str![[""]] } }', F),
    ("cpp", "export module m;\nimport std;\nexport int f(A a = {}) { return (a->*b)() || c; }", F),
    ("cpp", "class K {\n Q_OBJECT\npublic slots:\n void f() { if (a) { emit g(); } }\n};", [("K.f", 2)]),
    ("php", "<?php class K { public int $a { get => $b ?? 1; } }", [("K.a.get", 2)]),
    ("js", "class K { static { if (a) g() } }", [("K.(static)", 2)]),
    # Python that CPython accepts
    (
        "py",
        "def f(a):\n    if a:\n        b = [a.\n  # Odd.\nc]\n    return b\ndef g(): pass",
        [*F, ("g", 1)],
    ),
    ("py", "def f(a):\n    b = *[1], *(2,)\n    return a or b", F),
    # Old-style definitions
    ("c", "struct s **\nf(a, g)\n register char *a; /* So. */\n int (*g)();\n{\n while (*a) a++;\n}", F),
    ("c", "f(a, b)\nchar *a;\n{\n return a || b;\n}\n\nmain() {}", [*F, ("main", 1)]),
    # Heads and statements inside macro calls
    ("c", "API(char *f(int a)) { return a ? b : c; }", F),
    ("cpp", "API(int K::f(int a)) { return a ? b : c; }", [("K.f", 2)]),
    ("c", "int f OF((int a)) { return a ? b : c; }", F),
    ("c", "void f() {\n LOCKED(m, if (a) return);\n TRACE(int b = 1);\n}", F),
    ("cpp", "void f() {\n MY_TRY {\n  auto a = g();\n }\n MY_CATCH(const E&) {}\n}", F),
    ("c", 'void f() {\n g("%" PRIu64 "\\n", va_arg(a, char *), NEXT(b, , >));\n if (a) g();\n}', F),
    ("c", "#define A \nint f() { return a || b; }", F),
    # Items inside macro calls
    ("rs", "cfg_if! { if #[cfg(a)] { fn f() { loop {} } } else { fn g() {} } }", [*F, ("g", 1)]),
    ("rs", "cfg_select! { unix => { fn f() { loop {} } } _ => {} }", F),
    ("rs", "feature! {\n #![unix]\n impl K { inner!(fn f() { loop {} }); }\n}", [("K.f", 2)]),
    ("rs", "proptest! { #[test] fn f(a in 0..3) { loop {} } }", F),
    ("rs", "fn f() {\n quote! { fn template() {} }\n}", [("f", 1)]),
    # Definitions that lizard passes over
    (
        "scala",
        "class K {\n  def f: Int = { if (a) 0 else 1 }\n  def g = 1\n  def h: Int\n}\n",
        [*F, ("g", 1)],
    ),
    ("kt", "class K {\n fun g() = 1\n init { if (a) b() }\n}\n", [("g", 1), ("init", 2)]),
    ("sol", "contract K {\n modifier f { if (a) { _; } }\n}\n", F),
    ("fs", "type K() =\n    member k.f = if a then 1 else 2\n", F),
    # Wrappers and computed keys
    ("jsx", "export const f = observer(React.memo(React.forwardRef((p, r) => p.a && r)))", F),
    ("js", "export default withTheme(memo(() => a && b))", [("default", 2)]),
    ("js", "const o = { [Kind.A]: () => 1 }; on['up'] = () => 1", [("o.[Kind.A]", 1), ("on['up']", 1)]),
    ("go", "package p\nvar f = traced(retried(func() { for {} }))", F),
    ("js", "const all = Promise.all(jobs.map(job => 1))", [("(map callback)", 1)]),
]


@pytest.mark.parametrize(("suffix", "code", "expected"), READ_WHOLE)
def test_a_known_gap_costs_nothing(suffix, code, expected):
    assert complexities(f"a.{suffix}", code) == expected
    assert not measured(f"a.{suffix}", code).damaged


# No language has these yet.
@pytest.mark.parametrize(
    ("suffix", "code"),
    [
        ("ts", "function f(a: ~~ @ class) {\n  if (a) g()\n}"),
        ("ts", "function f(a) {\n  match (a) as { when class: do; }\n  if (a) g()\n}"),
        ("go", "func f(a ? struct func ?) {\n  if a {}\n}"),
        ("rs", "fn f(a: for ~ struct) {\n  if a {}\n}"),
        ("c", "int f(int a, ` struct if `) {\n  if (a) g();\n}"),
        ("php", "function f(class ~ if $a) {\n  if ($a) g();\n}"),
    ],
)
def test_an_unknown_gap_costs_no_function_and_is_reported(suffix, code):
    opening = {"go": "package p\n", "php": "<?php\n"}.get(suffix, "")
    neighbour = code.split()[0] + " %s() {}\n"
    text = opening + neighbour % "a" + code + "\n" + neighbour % "z"
    assert complexities(f"a.{suffix}", text) == [("a", 1), ("f", 2), ("z", 1)]
    assert measured(f"a.{suffix}", text).damaged
    assert complexities(f"a.{suffix}", opening + code) == F


@pytest.mark.parametrize(("name", "code"), [("a.js", "function f( {"), ("a.py", "def f(a)\n    return a\n")])
def test_code_that_is_plainly_broken_is_still_skipped(name, code):
    assert isinstance(analyse(name, code.encode()), Skipped)


def test_a_repair_moves_no_line_and_loses_no_comment():
    code = "def f():\n    if a:\n        b = (1 +  # faultcast: ignore why\n    # So.\n    2)\n\n"
    file = measured("a.py", code + 'def g():\n    """So."""\n')
    assert [(f.start_line, f.end_line, f.metrics.loc) for f in file.functions] == [(1, 5, 4), (7, 8, 1)]
    assert [directive.line for directive in file.directives] == [3]


def test_a_definition_that_lizard_misses_is_reported():
    file = measured("a.gd", "func a():\n\tpass\nstatic func b(): pass\n")
    assert "b" in [function.name for function in file.functions] or file.error_line == 3


def test_a_rust_file_that_is_all_tests():
    assert measured("a.rs", "//! Helpers.\n#![cfg(test)]\nfn f() {}").functions[0].is_test
