"""Time the language server on one file of a repository, against `faultcast check` on the same edit.

python -m benchmarks.lsp_latency REPOSITORY FILE
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import psutil

from tests.lsp.editor import Editor

EDITS = 10


def cpu_seconds() -> float:
    """Of all processes that this one has started, ended or not."""
    times = [child.cpu_times() for child in psutil.Process().children(recursive=True)]
    return sum(os.times()[2:4]) + sum(sum(each[:4]) for each in times)


def report(step: str, action: Callable[[], object], count: int = 1) -> None:
    cpu, wall = cpu_seconds(), time.perf_counter()
    action()
    cpu, wall = (cpu_seconds() - cpu) / count, (time.perf_counter() - wall) / count
    print(f"| {step} | {1000 * cpu:,.0f} ms | {1000 * wall:,.0f} ms |", flush=True)


def session(clone: Path, name: str, text: str, cache: str) -> None:
    def type_lines() -> None:
        for number in range(1, EDITS + 1):
            editor.type(name, text.replace(" == ", " != ", number))
            editor.diagnostics(name)

    with Editor(clone) as editor:
        report(f"Open the file, history {cache}", lambda: editor.open(name, text))
        if cache == "cached":
            report("An edit, to its diagnostics", type_lines, EDITS)
            report("A hover", lambda: [editor.hover(name, line) for line in range(50)], 50)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repository")
    parser.add_argument("file")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder, "clone")
        os.environ["FAULTCAST_CACHE"] = str(Path(folder, "cache"))
        subprocess.run(["git", "clone", "--quiet", "--shared", options.repository, clone], check=True)
        text = (clone / options.file).read_text(encoding="utf-8")
        print(f"{options.file}: {len(text.splitlines()):,} lines\n\n| Step | CPU | Wall |\n|---|---|---|")
        for cache in ("not cached", "cached"):
            session(clone, options.file, text, cache)
        check = [sys.executable, "-m", "faultcast", "check", "--output", os.devnull]
        (clone / options.file).write_text(text.replace(" == ", " != ", 1), encoding="utf-8")
        subprocess.run(check, cwd=clone, check=True)
        (clone / options.file).write_text(text.replace(" == ", " != ", 2), encoding="utf-8")
        report("`faultcast check` on such an edit", lambda: subprocess.run(check, cwd=clone, check=True))


if __name__ == "__main__":
    main()
