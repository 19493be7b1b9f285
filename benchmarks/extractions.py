"""Apply every extraction that Faultcast suggests to a Python project, so that its tests can judge them.

    python benchmarks/extractions.py CLONE -- TEST_COMMAND...

It rewrites the clone, runs the command before and after, and puts the files back.
"""

import subprocess
import sys
from pathlib import Path

import faultcast
from faultcast.code.refactoring.steps import apply_step, steps_for
from faultcast.code.source.analysis import analyse
from faultcast.code.source.units import SourceFile


def complexities(path: str, content: bytes) -> dict[str, tuple[int, int]]:
    """The line and complexity of each function whose name is its own."""
    file = analyse(path, content, links=False)
    assert isinstance(file, SourceFile), file
    names = [function.name for function in file.functions]
    return {f.name: (f.start_line, f.metrics.cyclomatic) for f in file.functions if names.count(f.name) == 1}


def rewrite(path: str, content: bytes) -> tuple[bytes, int, int]:
    """The new content, the extractions made, and those whose complexity came out as promised."""
    made = exact = 0
    functions = complexities(path, content)
    for name in list(functions):
        line = functions[name][0] if name in functions else 0
        for step in steps_for(path, content, name, line):
            if step.extraction and (changed := apply_step(content, step, line)):
                content, made = changed.encode(), made + 1
                functions = complexities(path, content)
                exact += functions[name][1] == step.extraction.complexity_after
    return content, made, exact


def main(clone: Path, command: list[str]) -> None:
    def run_tests(label: str) -> None:
        done = subprocess.run(command, cwd=clone, capture_output=True, text=True)
        print(f"{label}: exit {done.returncode}, {done.stdout.strip().splitlines()[-1:]}")

    paths = [module.path for module in faultcast.scan(clone).modules if module.path.endswith(".py")]
    originals = {path: (clone / path).read_bytes() for path in paths}
    run_tests("before")
    made = exact = 0
    try:
        for path, content in originals.items():
            changed, more, kept = rewrite(path, content)
            (clone / path).write_bytes(changed)
            made, exact = made + more, exact + kept
        print(f"{made} extractions; {exact} gave the promised complexity")
        run_tests("after")
    finally:
        for path, content in originals.items():
            (clone / path).write_bytes(content)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[3:])
