import argparse
import ast
import dataclasses
import inspect
import math
import tarfile

import pytest

from tests.code.source.measuring import complexities, measured, only


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("def f():\n class K:\n  def m(s, a): return 1 if a else 2", [("f", 1), ("f.K.m", 2)]),
        ("def f():\n try: a()\n except* E: b()\n else: c(); d()", [("f", 2)]),
        ("def f(v):\n match v:\n  case 1: a()\n  case 2: b()\n  case _: c()", [("f", 3)]),
        ("def f(v):\n match v:\n  case None: a()\n  case x if x: b()\n  case rest: c()", [("f", 3)]),
        ("def f(v):\n match v:\n  case x,: a()\n  case A.B: b()", [("f", 3)]),
        ('def f(n): return f"{1 if n else 2}"', [("f", 2)]),
        ('def f(n): return f"{n:{1 if n else 2}}"', [("f", 2)]),
        ('def f(n):\n f"{n or 1}"', [("f", 2)]),
        ("def f[T](x: T): return x", [("f", 1)]),
        ("def f(x):\n if x: pass\n" + " elif x: pass\n" * 400, [("f", 402)]),
        ("def f(x): return [a for a in x if a for b in a]", [("f", 4)]),
        ("def f(x): return lambda: x or 1", [("f", 2)]),
        ("def f(x):\n with x:\n  assert x\n try: a()\n finally: b()", [("f", 1)]),
        ("async def f(x):\n async for a in x: pass\n else: pass", [("f", 2)]),
        ("def f(x):\n print 'old'\n try: a()\n except E, e: pass", [("f", 2)]),
        ("def 数(): pass", [("数", 1)]),
        ("", []),
    ],
)
def test_cyclomatic(code, expected):
    assert complexities("a.py", code) == expected


def test_halstead_counts_calls_assignments_attributes_and_subscripts():
    metrics = only("a.py", "def f(p):\n q = load(p)\n return q.rows[0]").metrics
    # def ( = ( return . [   and   f p q load p q rows 0
    assert (metrics.total_operators, metrics.distinct_operators) == (7, 6)
    assert (metrics.total_operands, metrics.distinct_operands) == (8, 6)
    volume, difficulty = 15 * math.log2(12), 6 / 2 * 8 / 6
    assert metrics.halstead_volume == pytest.approx(volume, abs=1e-3)
    assert metrics.halstead_effort == pytest.approx(volume * difficulty, abs=1e-3)
    assert metrics.halstead_intelligence == pytest.approx(volume / difficulty, abs=1e-3)
    index = (171 - 5.2 * math.log(volume) - 0.23 - 16.2 * math.log(3)) / 1.71
    assert metrics.maintainability == pytest.approx(index, abs=1e-3)


def test_lines_leave_out_blanks_comments_docstrings_and_nested_functions():
    file = measured(
        "a.py",
        '@mark\ndef f(a, *, b):\n """Two\n lines."""\n\n # why\n'
        " def g():\n  return 1\n return g  # so\n # after\n",
    )
    f, g = file.functions
    assert (f.start_line, f.end_line, f.metrics.loc, f.metrics.comment_lines) == (2, 9, 2, 4)
    assert (g.start_line, g.end_line, g.metrics.loc, g.parent) == (7, 8, 2, 0)
    assert f.metrics.parameters == 2
    assert list(file.code_lines) == [1, 1, 0, 0, 0, 0, 1, 1, 1, 0]


def test_a_switch_has_fewer_edges_than_as_many_ifs():
    match = "def f(v):\n match v:\n  case 1: a()\n  case 2: b()\n  case 3: c()"
    assert only("a.py", match).metrics.flow_branches == 5
    assert only("a.py", "def f(v):\n" + " if v: a()\n" * 3).metrics.flow_branches == 7


def test_cognitive_complexity_counts_runs_of_operators():
    assert only("a.py", "def f(): return a and b and c").metrics.cognitive == 1
    assert only("a.py", "def f(): return a and b or c and d").metrics.cognitive == 3


def test_body_hash_ignores_layout_comments_and_own_name_only():
    def hashed(code):
        return only("a.py", code).body_hash

    plain = hashed("def f(a):\n if a:\n  g(a, 'x')\n  f(a - 1)")
    assert plain == hashed(
        'def walk(a):\n    # note\n    if a:\n        g(\n a,\n "x",\n)\n        walk(a-1)'
    )
    assert plain != hashed("def f(a):\n if a:\n  g(a, 'x')\n  f(a + 1)")
    assert plain != hashed("def f(a):\n if a:\n  g(a, 'x')\n f(a - 1)")


def test_names_and_operators():
    function = only("a.py", "def f(p): return p.size + p.size + 1")
    assert sorted(function.names.split()) == ["f", "p", "size"]
    assert function.operators == {"def": 1, "(": 1, "return": 1, ".": 2, "+": 2}


def decisions_by_ast(node):
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
        return 0
    own = isinstance(node, ast.If | ast.IfExp | ast.For | ast.AsyncFor | ast.While | ast.ExceptHandler)
    if isinstance(node, ast.BoolOp):
        own = len(node.values) - 1
    elif isinstance(node, ast.comprehension):
        own = 1 + len(node.ifs)
    elif isinstance(node, ast.match_case):
        own = bool(node.guard) + (not isinstance(node.pattern, ast.MatchAs) or bool(node.pattern.pattern))
    return own + sum(map(decisions_by_ast, ast.iter_child_nodes(node)))


@pytest.mark.parametrize("module", [argparse, dataclasses, tarfile])
def test_agrees_with_pythons_own_parser(module):
    code = inspect.getsource(module)
    expected = {
        (node.lineno, node.end_lineno): 1 + sum(map(decisions_by_ast, ast.iter_child_nodes(node)))
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.FunctionDef)
    }
    found = {(f.start_line, f.end_line): f.metrics.cyclomatic for f in measured("a.py", code).functions}
    assert {start: v for (start, _), v in found.items()} == {start: v for (start, _), v in expected.items()}
    assert len(found.keys() & expected.keys()) > 0.95 * len(expected)
