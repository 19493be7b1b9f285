import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.code.source.analysis import analyse
from faultcast.code.source.units import Skipped
from tests.code.source.measuring import complexities, measured

TEXTS = {
    "a.py": "\n# Привет, мир\ndef f(a):\n    return 'да' if a else 2\n",
    "a.c": "#ifdef A\n// Привет, мир\n#endif\nint f(int a) {\n  return a ? 1 : 2;\n}\n",
    "a.go": "package p\n// Привет, мир\nfunc f() {\n\tfor {\n\t}\n}\nvar a int\n",
    "a.kt": "// Привет, мир\nfun f(a: Int) {\n  if (a > 1) g()\n}\n",
}
SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1251": lambda text: text.encode("cp1251"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
}
SUFFIXES = ["py", "js", "ts", "java", "go", "c", "cpp", "rs", "cs", "rb", "php", "ipynb", "kt"]


def reason(name, content, **options):
    result = analyse(name, content, **options)
    assert isinstance(result, Skipped), result
    assert result.path == name
    return result.reason


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("way", SAVED)
def test_however_it_was_saved_the_result_is_the_same(name, way):
    assert measured(name, SAVED[way](TEXTS[name])) == measured(name, TEXTS[name])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("# coding: latin-1\ndef größe(): pass\n", "latin-1"),
        ("#!/bin/python\n# -*- coding: koi8-r -*-\ndef мир(): pass\n", "koi8-r"),
        ("# coding: rot13\ndef größe(): pass\n", "cp1252"),
        ("# これはテストです\ndef f(): return '表'\n", "cp932"),
    ],
)
def test_code_pages(text, encoding):
    assert measured("a.py", text.encode(encoding)) == measured("a.py", text)


def test_lines_are_gits_lines():
    assert measured("a.py", "# a\rb\x0c \u2028 c\ndef f(): pass\n").functions[0].start_line == 2


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_what_is_not_source_is_skipped_with_the_reason(suffix):
    name = f"a.{suffix}"
    assert "binary" in reason(name, random.Random(0).randbytes(3000))
    assert "binary" in reason(name, b"\x7fELF\x02\x01\x01\0\0\0")
    assert "LFS" in reason(name, b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n")
    assert "size limit" in reason(name, b"\n" * 3000, max_bytes=100)
    assert "cannot be parsed" in reason(name, b"<?php )) this is ]] not @@ code {{ (((\n")


def test_a_file_whose_only_function_is_broken_is_skipped():
    assert reason("a.py", b"import os\n\ndef broken(:\n    pass\n").endswith("line 3")


def test_minified_code_is_skipped_but_a_long_string_is_not():
    assert reason("a.js", b"function f(a){return g(a)};" * 200) == "minified"
    assert complexities("a.js", f"const logo = '{'A' * 9000}'\nfunction f() {{}}") == [("f", 1)]


@pytest.mark.parametrize(
    ("name", "template"),
    [
        ("a.py", "def a():\n    pass\ndef b():\n    %s\n    pass\ndef c(x):\n    return x or 1\n"),
        ("a.ts", "function a() {}\nfunction b() {\n  %s\n}\nfunction c(x) {\n  return x || 1\n}\n"),
        ("a.c", "void a() {}\nvoid b() {\n  %s\n}\nint c(int x) {\n  return x || 1;\n}\n"),
        ("a.rs", "fn a() {}\nfn b() {\n  %s\n}\nfn c() {\n  x || y\n}\n"),
    ],
)
@pytest.mark.parametrize("slip", ["x = g(1,", "if (x) {", "y = = [ 2", "g(1));"])
def test_a_local_error_leaves_the_other_functions(name, template, slip):
    file = measured(name, template % slip)
    assert file.damaged
    assert file.error_line > 1
    assert {("a", 1), ("c", 2)} <= set(complexities(name, template % slip))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("#ifdef A\nint f(int a) {\n#else\nint f(long a) {\n#endif\n return a && b;\n}", [("f", 2)]),
        ("#ifdef A\nint f(int a)\n#else\nint f(long a)\n#endif\n{\n return 1;\n}", [("f", 1)]),
        ("#if A\nint f() { return 1; }\n#else\nint f() { return a || b; }\n#endif", [("f", 1), ("f", 2)]),
        ("#if 0\nit's { not code\n#endif", []),
        (
            "void f() {\n#ifdef A\n g();\n#else\n if (a) {\n#endif\n h();\n#ifndef A\n }\n#endif\n}",
            [("f", 1)],
        ),
        ('#ifdef __cplusplus\nextern "C" {\n#endif\nint f() {}\n#ifdef __cplusplus\n}\n#endif', [("f", 1)]),
        (
            "BEGIN_DECLS\nMY_API const char *f(__unused int a) NO_THROW {\n return 0;\n}\nEND_DECLS",
            [("f", 1)],
        ),
        ("BOOL\nf(void)\n{\n LIST_FOREACH(a, b, c) {\n  if (a) g();\n }\n}", [("f", 2)]),
        ("BEGIN_NAMESPACE\nBEGIN_EXPORT\n\n/* So. */\nstruct s { int a; };\nint f() {}", [("f", 1)]),
        (
            "#define M(a) do { \\\n if (a) { /* So,\n and so. */ \\\n g(); } \\\n} while (0)\n"
            "int f(char *p) {\n int a;\n if (p) { g(); }\n}",
            [("f", 2)],
        ),
        ("PHP_METHOD(K, m)\n{\n}", [("PHP_METHOD(K, m)", 1)]),
        ("TEST(suite, adds) {\n g();\n}", [("TEST(suite, adds)", 1)]),
    ],
)
@pytest.mark.parametrize("name", ["a.c", "a.cpp"])
def test_preprocessor_and_macros(name, code, expected):
    assert complexities(name, f"{code}\n\nint last(void) {{ return 0; }}\n") == [*expected, ("last", 1)]


def test_a_macro_before_a_constructor_is_no_return_type():
    members = " CONSTEXPR K(int a) : a_(a) {}\n CONSTEXPR operator bool() { return a_; }\n BOOL f() {}\n"
    assert complexities("a.cpp", f"struct K {{\n{members}}};") == [
        ("K.K", 1),
        ("K.operator bool", 1),
        ("K.f", 1),
    ]


@pytest.mark.parametrize(
    ("name", "code", "cyclomatic"),
    [
        ("a.py", "def f(): return " + "(\n" * 5000 + "1" + ")\n" * 5000, 1),
        ("a.js", "function f() { if (a) {}\n" + "else if (a) {}\n" * 5000 + "}", 5002),
        ("a.java", "class K { boolean f() { return a" + "\n|| a" * 5000 + "; } }", 5001),
    ],
    ids=["brackets", "else-if", "or"],
)
def test_depth_needs_no_recursion(name, code, cyclomatic):
    assert measured(name, code).functions[0].metrics.cyclomatic == cyclomatic


PIECES = [
    "def f(",
    "function ",
    "fn g",
    "class K",
    "#if A\n",
    "#else\n",
    "#endif\n",
    "<?php ",
    "A_B",
    "/*",
    "end",
]


@pytest.mark.parametrize("suffix", SUFFIXES)
@given(pieces=st.lists(st.sampled_from([*PIECES, *"(){}[]\"'`:;,=\n\n \\é\r\0"]), max_size=30))
def test_any_text_gives_a_result_within_the_file(suffix, pieces):
    result = analyse(f"a.{suffix}", "".join(pieces).encode())
    if not isinstance(result, Skipped):
        assert all(1 <= f.start_line <= f.end_line <= len(result.code_lines) for f in result.functions)


def notebook(*cells, indent=1, **more):
    return json.dumps({"cells": list(cells), "nbformat": 4, **more}, indent=indent)


def code_cell(source):
    return {"cell_type": "code", "outputs": [{"source": ["def no(): pass"]}], "source": source}


def test_notebook_functions_have_their_cell_and_the_files_own_lines():
    text = notebook(
        {"cell_type": "markdown", "source": ["def no(): pass"]},
        code_cell([]),
        code_cell(["!ls\n", "def f(): pass\n"]),
        code_cell(["%%bash\n", "if [ a ]; then ls; fi"]),
        code_cell(["x = !ls\n", "def g(a):\n", "    %time a\n", "    return (a\n", "      % 2 or 1)"]),
    )
    file = measured("a.ipynb", text)
    f, g = file.functions
    lines = text.split("\n")
    assert not file.damaged
    assert (f.name, f.cell, f.metrics.cyclomatic, g.cell, g.metrics.cyclomatic) == ("f", 3, 1, 5, 2)
    assert "def f" in lines[f.start_line - 1]
    assert "def g" in lines[g.start_line - 1]
    assert "or 1" in lines[g.end_line - 1]
    assert len(file.code_lines) == len(lines)


def test_notebook_on_one_line_with_a_cell_as_one_string():
    (f,) = measured("a.ipynb", notebook(code_cell("!ls\ndef f(): pass"), indent=None)).functions
    assert (f.name, f.cell, f.start_line, f.metrics.loc) == ("f", 1, 1, 1)


def test_a_notebooks_outputs_do_not_count_towards_its_size():
    text = notebook(code_cell("def f(): pass"), picture="A" * 5000)
    assert complexities("a.ipynb", text, max_bytes=1000) == [("f", 1)]


def test_other_notebooks_are_skipped():
    assert "only Python" in reason("a.ipynb", notebook(metadata={"kernelspec": {"language": "R"}}).encode())
    assert "not a valid" in reason("a.ipynb", b'{"cells": [[1], [2]]}')
    assert "not a valid" in reason("a.ipynb", b"[" * 100_000)
