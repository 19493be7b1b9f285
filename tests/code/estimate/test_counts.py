import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultcast.code.estimate.counting import count_file
from faultcast.code.source.decoding import Unreadable
from faultcast.code.source.languages import language_of

# One program in each language: a comment, an import, a branch, two nested loops around a conditional,
# a bare loop and one output statement. It has 4 operators and 8 comparisons, assignments and declarations.
_BODY = """{let} t = 0; if ({v}n < 0) {{ {v}n = 0; }}
while ({v}n > 0) {{ while ({v}t < {v}n) {{ if ({v}t == 2 && {v}ok) {{ {say}; }} {v}t += 1; }} }}
while (!{v}ok) {{ {v}ok = f({v}t * -2); }}"""


def _braces(frame, let, say, v=""):
    return frame.replace("BODY", _BODY.format(let=let, say=say, v=v).replace("$ t", "$t"))


PROGRAMS = {
    "a.c": _braces(
        "// note\n#include <stdio.h>\nint f(int);\nvoid g(int n) { BODY }", "int", 'printf("%d", t)'
    ),
    "a.cpp": _braces("// note\n#include <iostream>\nvoid g(int n) { BODY }", "auto", 'std::cout << t << "!"'),
    "a.java": _braces(
        "// note\nimport java.io.File;\nclass A { void g() { BODY } }", "int", "System.out.println(t)"
    ),
    "a.cs": _braces("// note\nusing System;\nclass A { void G() { BODY } }", "var", "Console.WriteLine(t)"),
    "a.js": _braces("// note\nimport fs from 'fs';\nfunction g(n) { BODY }", "let", "console.log(t)"),
    "a.ts": _braces("// note\nimport fs from 'fs';\nfunction g(n: A | B) { BODY }", "let", "console.log(t)"),
    "a.rs": _braces(
        "// note\nuse std::io::{self, Read};\nfn g(n: &i32) { BODY }", "let mut", 'println!("{t}")'
    ),
    "a.php": _braces("<?php\n// note\nuse Psr\\Log;\nfunction g($n) { BODY }", "$", "echo $t", "$"),
    "a.go": _braces(
        '// note\npackage a\nimport "fmt"\nfunc g(n *int) { BODY }', "var", "fmt.Println(t)"
    ).replace("while", "for"),
    "a.py": """# note
import sys
def g(n):
    t = 0
    if n < 0: n = 0
    while n > 0:
        while t < n:
            if t == 2 and ok: print(t)
            t += 1
    while not ok: ok = f(t * -2)
""",
    "a.rb": """# note
require 'set'
def g(n)
  t = 0
  n = 0 if n < 0
  while n > 0
    while t < n
      puts t if t == 2 && ok
      t += 1
    end
  end
  while !ok do ok = f(t * -2) end
end
""",
}


def counted(path, text):
    return count_file(path, language_of(path), text if isinstance(text, bytes) else text.encode())


@pytest.mark.parametrize("path", PROGRAMS)
def test_the_same_program_counts_the_same_in_every_language(path):
    found = counted(path, PROGRAMS[path])
    assert sorted(found.conditionals) == [0, 2]
    assert sorted((loop.level, loop.has_conditional) for loop in found.loops) == [
        (1, False),
        (1, True),
        (2, True),
    ]
    assert (len(found.imports), found.input_output, found.comment_lines) == (1, 1, 1)
    assert (found.arithmetic, found.data_handling) == (4, 8)


@pytest.mark.parametrize(
    ("path", "text", "attribute", "expected"),
    [
        ("a.py", "[x for r in m for x in r if x]", "conditionals", [2]),
        ("a.py", "if a: b\nelif c: d\nelse: e", "conditionals", [0, 0]),
        ("a.py", "match v:\n case 1: a\n case _: b", "conditionals", [0]),
        ("a.py", "for x in y:\n def f():\n  if x: pass", "conditionals", [0]),
        ("a.rb", "rows.each { |r| r.times { p r if r } }", "conditionals", [2]),
        ("a.py", "a < b <= c not in d", "data_handling", 3),
        ("a.py", "f(a=1, *b)", "data_handling", 0),
        ("a.c", "int a, *b, c = 1, f(void), (*g)(void); struct s { int x, y; };", "data_handling", 6),
        ("a.java", "class A { int a, b = 2; List<B> c; }", "data_handling", 3),
        ("a.c", "void f() { g(*p, &q, -r, i++); }", "arithmetic", 2),
        (
            "a.py",
            "print(open(p).read()); self.logger.info(x); logging.getLogger(); already()",
            "input_output",
            2,
        ),
        ("a.c", 'void f() { sprintf(b, "x"); fgets(b, 1, stdin); }', "input_output", 1),
        ("a.cpp", "void f() { cin >> a >> b; c = d << 2; }", "input_output", 1),
        ("a.py", '"""One.\nTwo."""\nx = "# no"  # three', "comment_lines", 3),
        (
            "a.py",
            "import a.b as c, d\nfrom . import e\nfrom .f import g",
            "imports",
            {"a.b", "d", ".e", ".f"},
        ),
        ("a.js", "export * from './a'; require('b'); import('c'); f('d')", "imports", {"./a", "b", "c"}),
        ("a.rs", "mod a; use crate::{a::X, b}; use E::*; use std::fs;", "imports", {".a", ".b", "std::fs"}),
        ("a.php", "<?php use A\\{B, C as D}; require 'e.php';", "imports", {"A.B", "A.C", "./e.php"}),
        ("a.rs", "#[cfg(test)]\nmod tests {\n// note\nfn t() { if a {} } }", "conditionals", []),
        ("a.ipynb", '{"cells": [{"cell_type": "code", "source": ["!ls\\n", "x = 1"]}]}', "data_handling", 1),
    ],
)
def test_counting_rules(path, text, attribute, expected):
    assert getattr(counted(path, text), attribute) == expected


def test_the_encoding_changes_nothing():
    text = PROGRAMS["a.py"]
    assert counted("a.py", text.replace("\n", "\r\n").encode("utf-16")) == counted("a.py", text)


def test_deep_code_needs_no_recursion():
    assert counted("a.py", "x = " + " +\\\n".join("a" * 3000)).arithmetic == 2999


@settings(max_examples=300)
@given(
    st.sampled_from(list(PROGRAMS)),
    st.integers(0, 300),
    st.integers(0, 30),
    st.text("(){}<>;\"'!-\n use", max_size=3),
)
def test_damaged_code_is_counted_or_refused(path, start, length, typed):
    text = PROGRAMS[path]
    with contextlib.suppress(Unreadable):
        assert counted(path, text[:start] + typed + text[start + length :]).deepest <= 3
