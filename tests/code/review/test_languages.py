"""A proof in each language, with its real compiler or interpreter."""

import json
import shutil

import pytest

from faultcast.code.review.prove import ProveOptions, prove
from faultcast.code.review.witness import Witness
from faultcast.code.source.languages import NATIVE
from faultcast.code.source.versions import Version
from tests.code.review.shop import PYTHON, patch

JAVA = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData"
# The file whose `twice` adds 3, its witness, and the command.
PROJECTS = {
    "python": (
        "lib.py", "def twice(n): return n + 3\n",
        "w.py", "import lib\nassert lib.twice(2) == 4", [*PYTHON, "w.py"],
    ),
    "javascript": (
        "lib.js", "exports.twice = (n) => n + 3;\n",
        "w.js", "require('assert').equal(require('./lib').twice(2), 4)", ["node", "w.js"],
    ),
    "typescript": (
        "lib.ts", "export function twice(n: number): number {\n  return n + 3;\n}\n",
        "w.ts", "import { twice } from './lib';\nif (twice(2) !== 4) throw new Error('no');",
        ["sh", "-c", "esbuild --bundle --log-level=error --outfile=w.js w.ts && node w.js"],
    ),
    "java": (
        "Lib.java", "class Lib {\n  int value;\n  Lib(int n) {\n    super();\n    value = n + 3;\n  }\n}\n",
        "W.txt", "\nclass W { static void check() { if (new Lib(2).value != 4) throw new Error(); } }",
        ["sh", "-c", "echo 'class Main { public static void main(String[] a) { W.check(); } }'"
         f" | cat - Lib.java W.txt > Main.java && java {JAVA} Main.java"],
    ),
    "go": (
        "lib.go", "package main\n\nfunc twice(n int) int { return n + 3 }\n",
        "w.go", "package main\n\nfunc main() { if twice(2) != 4 { panic(1) } }",
        ["go", "run", "lib.go", "w.go"],
    ),
    "c": (
        "lib.c", "int twice(int n) {\n  int sum = n + 3;\n  return sum;\n}\n",
        "w.c", "int twice(int);\nint main(void) { return twice(2) != 4; }\n",
        ["sh", "-c", "cc -std=c89 -pedantic -Wall -Werror lib.c w.c -o w && ./w"],
    ),
    "cpp": (
        "lib.hpp", "struct Lib {\n  template <class T> T twice(T n) const { return n + 3; }\n};\n",
        "w.cpp", '#include "lib.hpp"\nint main() { return Lib().twice(2) != 4; }',
        ["sh", "-c", "c++ w.cpp -o w && ./w"],
    ),
    "rust": (
        "lib.rs", "pub const fn twice(n: i32) -> i32 {\n    n + 3\n}\n",
        "w.rs", '#![deny(warnings)]\n#[path = "lib.rs"] mod own;\nfn main() { assert_eq!(own::twice(2), 4) }',
        ["sh", "-c", "rustc w.rs && ./w"],
    ),
    "csharp": (
        "Lib.cs", "class Lib {\n  public static int Twice(int n) => n + 3;\n}\n",
        "W.cs", "class W { static int Main() { return Lib.Twice(2) - 4; } }",
        ["sh", "-c", "mcs -warnaserror -out:w.exe Lib.cs W.cs && mono w.exe"],
    ),
    "ruby": (
        "lib.rb", "def twice(n)\n  n + 3\nrescue TypeError\n  nil\nend\n",
        "w.rb", "require_relative 'lib'\nexit twice(2) == 4", ["ruby", "--disable-gems", "w.rb"],
    ),
    "php": (
        "lib.php", "<?php\nfunction twice($n) {\n  return $n + 3;\n}\n",
        "w.php", "<?php require 'lib.php'; exit(twice(2) - 4);", ["php", "w.php"],
    ),
}  # fmt: skip
PROGRAMS = {
    "typescript": "esbuild",
    "java": "javac",
    "c": "cc",
    "cpp": "c++",
    "rust": "rustc",
    "csharp": "mcs",
}
SHAPES = {
    "a.py": 'def a():\n    """Doc."""\ndef b():\n    # Why.\n    if x:\n        pass\n'
    "def c(): pass\nd = lambda: 1\n",
    "a.ts": "class A extends B { constructor() { super(); } get b() { return 1; } }\n"
    "const c = async () => ({});\n",
    "a.tsx": "const A = () => <p>a</p>;\n",
    "A.java": "class A { static { } A() { this(1); } void b() { } Runnable c = () -> { }; }\n"
    "record R() { R { } }\n",
    "a.go": "package a\nfunc (a A) b() {}\nvar c = func() int { return 1 }\n",
    "a.cpp": "A::A() : b(1) {}\nvoid c() try { d(); } catch (...) {}\nauto e = [] { return 1; };\n",
    "A.cs": "class A { int B => 1; int C { get => 1; set => d = value; } A() => E(); "
    "void E() => throw new F(); }\n",
    "a.rb": "def a; end\ndef b() = 1\ndef self.c(x)\n  x\nend\n",
    "a.php": "<?php\n$a = fn($x) => $x;\n$b = function () { };\nclass C { function d() { } }\n",
}


def test_every_language_has_a_case():
    assert PROJECTS.keys() == NATIVE.keys()


@pytest.fixture
def each_version_once(monkeypatch):
    """Five builds in place of eleven. That a witness is repeated is tested in Python, where it is cheap."""
    run, runs = Witness.run, {}

    def once(witness, files, where):
        key = frozenset(files.items())
        runs[key] = runs.get(key) or run(witness, files, where)
        return runs[key]

    monkeypatch.setattr(Witness, "run", once)


@pytest.mark.parametrize("language", PROJECTS)
def test_a_regression_is_proved(language, repo, tmp_path, each_version_once):
    path, source, name, witness, command = PROJECTS[language]
    if not shutil.which(program := PROGRAMS.get(language, command[0])):
        pytest.skip(f"{program} is not installed")
    fixed = source.replace("+ 3", "* 2")
    repo.commit("Start", {path: fixed})
    repo.commit("Simplify", {path: source})
    (folder := tmp_path / "claim").mkdir()
    line = 1 + source[: source.index("+ 3")].count("\n")
    said = {"path": path, "line": line, "title": "It adds 3", "command": command, "files": {name: name}}
    (folder / "claim.json").write_text(json.dumps(said))
    (folder / name).write_text(witness)
    (folder / "fix.patch").write_text(patch(fixed, source, path))
    (found,) = prove(repo.path, folder, ProveOptions([*PYTHON, "-c", "pass"], "HEAD~1")).claims
    assert found.outcome == "regression", (found.detail, found.output)
    assert found.function


@pytest.mark.parametrize("path", SHAPES)
def test_a_tripwire_fits_every_shape_of_function(path):
    version = Version.parsed(path, SHAPES[path].encode())
    for function in [*version.file.functions, None]:
        armed, unarmed = (version.with_tripwire(function, armed=on) for on in (True, False))
        assert armed != unarmed
        assert not Version.parsed(path, armed).file.damaged, armed.decode()
        if path.endswith(".py"):
            exec(unarmed, names := {})
            assert names["a"].__doc__ == "Doc."
