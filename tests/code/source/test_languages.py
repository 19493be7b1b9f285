import subprocess
import sys

import lizard
import lizard_languages
import pytest

from faultcast.code.source.languages import language_of, suffixes
from tests.code.source.measuring import complexities, measured, only

CASES = [
    ("js", "function f(a) { switch (a) { case 1: case 2: g(); default: h() } }", {"f": 3}),
    ("js", "function f(a, b = 1) { a ||= b; return a?.x ?? `${b ? 1 : 2}` }", {"f": 4}),
    ("js", "const f = a => a.map(x => x && 1)", {"f": 1, "f.(map callback)": 2}),
    ("js", "class K { m() { try {} catch {} finally {} }; n = () => 1 }", {"K.m": 2, "K.n": 1}),
    ("js", "const api = { get() {}, 'put': function () {} }", {"api.get": 1, "api.put": 1}),
    ("js", "K.prototype.m = function () {}; exports.g = () => 1", {"K.m": 1, "g": 1}),
    ("js", "app.get('/x', () => {}); export default () => {}", {'(get "/x")': 1, "default": 1}),
    ("jsx", "const C = memo(p => <a onClick={() => 1}>if {p && 1}</a>)", {"C": 2, "C.onClick": 1}),
    ("ts", "function f(a?: A): void;\nfunction f<T>(a?: T extends A ? B : C) { return <T>a }", {"f": 1}),
    ("ts", "namespace N { abstract class K { abstract a(): void; @d() m() {} } }", {"N.K.m": 1}),
    ("tsx", "const C = (p: P) => <b>{p.a ? 1 : 2}</b>", {"C": 2}),
    ("java", "class K { int f(int a) { return switch (a) { case 1, 2 -> 1; default -> 0; }; } }", {"K.f": 2}),
    (
        "java",
        "class K { void f() { g(x -> x ? 1 : 2); new R() { void r() {} }; } }",
        {"K.f": 2, "K.f.R.r": 1},
    ),
    ("java", "interface K { void a(); F g = x -> x || y; }", {"K.g": 2}),
    ("go", "package p\nfunc (s *S[T]) M() { select { case <-c: default: } }", {"S.M": 2}),
    ("go", "package p\nfunc f() { g := func() {}; defer func() {}() }", {"f": 1, "f.g": 1, "f.(defer)": 1}),
    ("go", "package p\nfunc f() { switch x.(type) { case A, B: case C: default: } }", {"f": 3}),
    ("c", "static int *f(void) { switch (a) { case 1: default: ; } do {} while (a); }", {"f": 3}),
    ("c", "int (*f(int a))(int) { return a ? g : h; }", {"f": 2}),
    ("c", "int f(a, b)\nint a, b;\n{ return a || b; }", {"f": 2}),
    ("cpp", "template <class T> T& A<T>::B::f(T&& a) { return a and b; }", {"A.B.f": 2}),
    (
        "cpp",
        "struct K { K() = default; ~K() {} operator int() { return 1; } };",
        {"K.~K": 1, "K.operator int": 1},
    ),
    ("cpp", "bool K::operator<(K a) { for (auto x : a) g([] { if (x) {} }); }", {"K.operator<": 3}),
    (
        "cpp",
        "K::operator bool() const { return a; }\nK::K() try {} catch (...) {}",
        {"K.operator bool": 1, "K.K": 2},
    ),
    ("h", "namespace n {\nclass K {\n public:\n  int f() { return 1; }\n};\n}", {"K.f": 1}),
    ("rs", "impl<T> A for K<T> { fn f() { match a { None => 1, x if x => 2, _ => 3 }; } }", {"K.f": 3}),
    ("rs", "fn f() { let Some(a) = g()? else { return }; h(|| &&a); }", {"f": 2}),
    ("rs", "fn f() { if let A = a && b {} assert!(a || b, || 1); }", {"f": 4}),
    ("rs", "cfg_unix! {\n    pub fn f() { loop {} }\n}\n", {"f": 2}),
    ("cs", "class K { int A => a ?? 1; int B { get { return 1; } set; } }", {"K.A": 2, "K.B.get": 1}),
    ("cs", "class K { int f(int? a) => a switch { 1 => 1, > 2 when b => 2, _ => 3 }; }", {"K.f": 4}),
    (
        "cs",
        "class K { void f() { switch (a) { case 1: case 2: break; case 3: default: break; } } }",
        {"K.f": 4},
    ),
    ("cs", 'class K { void f() { string g() => $"{(a ? 1 : 2)}"; } }', {"K.f": 1, "K.f.g": 2}),
    ("rb", "module M\n class A::K\n  def self.f\n   a ||= 1 unless b\n  end\n end\nend", {"M.A.K.f": 3}),
    ("rb", "def f\n case a\n when 1, 2 then 1\n else 2\n end\nrescue E\n 1\nensure\n 2\nend", {"f": 3}),
    ("rb", 'def f = a.each { |x| "#{x ? 1 : 2}" }\ndef g; end', {"f": 2, "g": 1}),
    ("rb", "get('/') { a || b }\ndefine_method(:m) { 1 }\nX.each { 1 }", {'(get "/")': 2, "m": 1}),
    ("rb", "def f\n case a\n in [x] if x then 1\n in y then 2\n end\nend", {"f": 3}),
    (
        "php",
        "<?php class K { function f(?int $a) { return match ($a) { 1 => 1, default => $a ?? 2 }; } }",
        {"K.f": 3},
    ),
    ("php", "<p>if</p><?php function f() { $g = fn($x) => $x ?: 1; } ?>", {"f": 1, "f.g": 2}),
    ("kt", "fun f(a: Int): Int {\n if (a > 1) return 2\n return 3\n}\n", {"f": 2}),
    ("lua", "function f(a)\n while a do end\nend\n", {"f": 2}),
]


@pytest.mark.parametrize(("suffix", "code", "expected"), CASES)
def test_functions_names_and_cyclomatic(suffix, code, expected):
    assert complexities(f"a.{suffix}", code) == list(expected.items())
    assert not measured(f"a.{suffix}", code).damaged


@pytest.mark.parametrize(
    ("suffix", "code"),
    [
        ("java", "class K {\n@A(1)\nint f(int a, int b) {\n // c\n return 1;\n}}"),
        ("cs", "class K {\n[A(1)]\nint f(int a, int b) {\n // c\n return 1;\n}}"),
        ("ts", "class K {\n@A(1)\nf(a: A, b: B) {\n /* c */\n return 1;\n}}"),
        ("php", "<?php\n#[A(1)]\nfunction f($a, $b) {\n # c\n return 1;\n}"),
        ("rs", "\n#[inline]\nfn f(a: A, b: B) {\n // c\n 1\n}"),
        ("go", "package p\n\nfunc f(a, b int) {\n // c\n return\n}"),
        ("c", "\n\nint f(int a, int b) {\n /* c */\n return 1;\n}"),
        ("rb", "\n\ndef f(a, b)\n # c\n 1\nend"),
    ],
)
def test_lines_and_parameters(suffix, code):
    function = only(f"a.{suffix}", code)
    metrics = function.metrics
    assert (function.start_line, function.end_line) == (3, 6)
    assert (metrics.loc, metrics.comment_lines, metrics.parameters) == (3, 1, 2)


def test_a_line_shared_with_a_callback_counts_for_both():
    outer, inner = measured("a.js", "function f() {\n g(() => {\n  h()\n })\n}").functions
    assert (outer.metrics.loc, inner.metrics.loc) == (4, 3)


def test_rust_tests_among_product_code():
    code = (
        "#[cfg(not(test))]\nfn a() {}\n#[tokio::test]\n#[ignore]\nasync fn b() {}\n"
        "#[cfg(all(test, unix))]\nmod tests { fn helper() {} }\nfn c() {}"
    )
    assert [f.is_test for f in measured("a.rs", code).functions] == [False, True, True, False]


@pytest.mark.parametrize(
    ("suffix", "code"),
    [
        ("py", 'x = "# faultcast: no"\n# faultcast: ignore why\n'),
        ("js", 'x = "// faultcast: no"\n/* faultcast: ignore why */\n'),
        ("java", "/**\n * faultcast: ignore why\n */ class K {}"),
        ("rb", "\nx = 1 # noqa # faultcast: ignore why"),
        ("rs", "\n// faultcast: ignore why\n"),
        ("php", "<?php\n# faultcast: ignore why\n"),
        ("lua", "\n-- faultcast: ignore why\n"),
    ],
)
def test_directives_come_from_comments_only(suffix, code):
    assert [(d.line, d.text) for d in measured(f"a.{suffix}", code).directives] == [(2, "ignore why")]


def test_lizards_entry_for_code_outside_functions_is_no_function():
    code = "void f() { }\n( ) { ; }\n"
    theirs = [entry.name for entry in lizard.analyze_file.analyze_source_code("a.m", code).function_list]
    if "*global*" not in theirs:
        pytest.skip("this release of lizard lists no such entry here")
    assert [f.name for f in measured("a.m", code).functions] == ["f"]


def test_suffixes_cover_lizards_languages():
    theirs = {f".{suffix.lower()}" for reader in lizard_languages.languages() for suffix in reader.ext}
    assert theirs <= suffixes()
    assert [language_of(name) for name in ("a/b.PY", "a.ipynb", "a.py/b", "py")] == [
        "python",
        "python",
        None,
        None,
    ]


def test_asking_for_a_language_loads_no_parser():
    program = "import sys, faultcast.code.source.languages;"
    program += "sys.exit(bool({'tree_sitter', 'lizard'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
