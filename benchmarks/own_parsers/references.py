"""Each language's own parser. It answers with one line for each file: "invalid", or a word for each function.

The word is the function's last line. `12?` is a lambda, which Faultcast lists only outside a function,
and `*` a function whose end the parser does not tell.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

LISTERS = Path(__file__).resolve().parent / "listers"


class Reference(NamedTuple):
    name: str
    program: str
    answer: Callable[[list[str]], list[str]]


def _run(command: list[str | Path], paths: list[str]) -> list[str]:
    listing = "".join(f"{path}\n" for path in paths)
    done = subprocess.run(command, input=listing, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return done.stdout.splitlines()


def _lister(name: str, *command: str | Path) -> Reference:
    return Reference(name, str(command[0]), partial(_run, list(command)))


def _ctags(language: str, paths: list[str]) -> list[str]:
    options = [f"--language-force={language}", f"--kinds-{language}=f", "--fields=+ne", "--sort=no"]
    ends: dict[str, list[str]] = {path: [] for path in paths}
    for line in _run(["ctags", *options, "--output-format=json", "--fields=-P", "-L", "-"], paths):
        tag = json.loads(line)
        ends[tag["path"]].append(f"{tag.get('end', '*')}{'?' * ('__anon' in tag['name'])}")
    return [" ".join(words) for words in ends.values()]


def _roslyn(paths: list[str]) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("functions.cs", "functions.csproj"):
            shutil.copy(LISTERS / name, folder)
        build = [
            "dotnet",
            "build",
            folder,
            "--source",
            folder,
            "-o",
            f"{folder}/out",
            "--disable-build-servers",
        ]
        subprocess.run(
            build, stdout=sys.stderr, check=True, env={**os.environ, "DOTNET_CLI_TELEMETRY_OPTOUT": "1"}
        )
        return _run(["dotnet", f"{folder}/out/functions.dll"], paths)


def _rustc(paths: list[str]) -> list[str]:
    """Its tree before macros are expanded, so it sees no function inside a macro call."""
    command = ["rustc", "--edition=2021", "-Zunpretty=ast-tree", "-"]
    answers = []
    for path in paths:
        with open(path, "rb") as source:
            done = subprocess.run(
                command, stdin=source, capture_output=True, env={**os.environ, "RUSTC_BOOTSTRAP": "1"}
            )
        ends = []
        for body in re.finditer(rb"\n( +)(body: Some\(|kind: Closure\()\n(?: +Block \{\n)?", done.stdout):
            if body[2].startswith(b"kind"):
                start = done.stdout.rfind(b"\n" + body[1] + b"id: ", 0, body.start())
                span = re.compile(rb"\n%sspan: \S+ (\d+)" % body[1]).search(done.stdout, start)
                ends += [f"{int(span[1])}?"] if span else []
            elif body[0].endswith(b"{\n"):
                span = re.compile(rb"\n%s {8}span: \S+ (\d+)" % body[1]).search(done.stdout, body.start())
                ends += [str(int(span[1]))] if span else []
        answers.append("invalid" if done.returncode else " ".join(ends))
    return answers


_TYPESCRIPT = _lister("TypeScript", "node", LISTERS / "functions.js")
REFERENCES = {
    "python": _lister("CPython's ast", os.environ.get("PYTHON", sys.executable), LISTERS / "functions.py"),
    "javascript": _TYPESCRIPT,
    "typescript": _TYPESCRIPT,
    "java": _lister("javac", "java", LISTERS / "Functions.java"),
    "go": _lister("go/parser", "go", "run", LISTERS / "functions.go"),
    "c": Reference("Universal Ctags", "ctags", partial(_ctags, "C")),
    "cpp": Reference("Universal Ctags", "ctags", partial(_ctags, "C++")),
    "rust": Reference("rustc", "rustc", _rustc),
    "csharp": Reference("Roslyn", "dotnet", _roslyn),
    "ruby": _lister("Prism", "ruby", LISTERS / "functions.rb"),
    "php": _lister("PHP's tokenizer", "php", LISTERS / "functions.php"),
}
