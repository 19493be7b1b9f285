import ast
from pathlib import Path

import pytest

from faultcast.code.probe.mutation.mutants import find_mutants
from faultcast.code.probe.reach import with_counters
from faultcast.code.source.analysis import analyse

BODY = """
  if ($ok) { return 0; }
  if ($a > $b && $ok) { save($a); }
  LOG("over", $a + 1);
  save($a);
  return $a + $b;
"""
BRACES = {
    "a.js": ("function f(a, b, ok) {%s}", "console.log"),
    "a.ts": ("function f(a: 1 | 2, b: number, ok = x): number {%s}", "this.logger.warn"),
    "a.java": ("class A { @Limit(3) int f(int a, int b, boolean ok) {%s} }", "LOG.info"),
    "a.go": ("package p; func f(a, b int, ok bool) int {%s}", "log.Printf"),
    "a.c": ("int f(int a, int b, int ok) {%s}", "printf"),
    "a.cpp": ("int f(std::array<int, 3> a, int b, bool ok) {%s}", "spdlog::warn"),
    "a.rs": ("fn f(a: [i32; 3], b: i32, ok: bool) -> i32 {%s}", "println!"),
    "a.cs": ("class A { [Limit(3)] int F(int a, int b, bool ok) {%s} }", "_logger.LogWarning"),
    "a.php": ("<?php function f($a, $b, $ok) {%s}", "error_log"),
}
SOURCES = {
    path: frame % BODY.replace("LOG", log).replace("$", "$" * path.endswith("php"))
    for path, (frame, log) in BRACES.items()
} | {
    "a.py": "def f(a: Literal[3], b, ok):\n  if ok: return 0\n  if a > b and ok: save(a)\n"
    "  log.info('over', a + 1)\n  save(a)\n  return a + b\n",
    "a.rb": "def f(a, b, ok)\n  return 0 if ok\n  save(a) if a > b && ok\n"
    "  logger.info('over', a + 1)\n  save(a)\n  a + b\nend\n",
}


def faults(source, path="a.py"):
    content = source.encode()
    return [mutant.shown(content)[1] for mutant in find_mutants(path, content)]


@pytest.mark.parametrize("path", SOURCES)
def test_every_language_has_every_kind_of_fault_and_none_in_logging(path):
    content = SOURCES[path].encode()
    mutants = find_mutants(path, content)
    kinds = {line: [mutant.kind for mutant in mutants if mutant.line == line] for line in range(1, 7)}
    assert kinds[3][:3] == ["boundary", "and-or", "negation"]
    assert kinds | {3: []} == {
        1: [], 2: ["guard", "negation", "constant"], 3: [], 4: [], 5: ["call"], 6: ["arithmetic"]
    }  # fmt: skip
    assert not any(analyse(path, mutant.apply(content)).damaged for mutant in mutants)


@pytest.mark.parametrize(
    "line",
    [
        "raise ValueError(f'{a + 1} is over', 2)",
        "assert a > 0",
        "if a > 9: print('many')",
        "if __name__ == '__main__': main(1)",
        "return 'x' + name + other",
        "time.sleep(2)",
        "reply = get(url, timeout=30)",
        "x: Literal[1]",
        "return  # a > b",
    ],
)
def test_a_line_whose_fault_would_say_nothing_has_none(line):
    assert faults(f"def f():\n    {line}\n") == []


def test_a_boundary_that_only_picks_the_larger_is_not_seeded():
    assert faults("x = a if a > b else b\n") == ["x = a if not (a > b) else b"]
    assert "if a >= b: b = a" not in faults("if a > b: b = a\n")


def test_a_logarithm_is_not_logging():
    assert faults("x = math.log(a + b)\n") == ["x = math.log(a - b)"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_a_fault_changes_no_other_byte(encoding):
    text = "def f(a):\r\n    return 'é' if a > 1 else ''\r\n"
    mutant = find_mutants("a.py", text.encode(encoding), [2])[0]
    assert mutant.apply(text.encode(encoding)) == text.replace(">", ">=").encode(encoding)


@pytest.mark.parametrize("module", ["shlex", "textwrap", "heapq"])
def test_faults_and_counters_in_real_python_compile(module):
    content = Path(__import__(module).__file__).read_bytes()
    mutants = find_mutants("a.py", content)
    assert len(mutants) > 80
    original = ast.dump(ast.parse(content))
    assert all(ast.dump(ast.parse(mutant.apply(content))) != original for mutant in mutants[::12])
    counted = with_counters(content, dict(enumerate(mutant.site for mutant in mutants)))
    compile(counted, module, "exec")
    assert counted.count(b"\n") == content.count(b"\n")
