"""What a large coverage report costs in memory, and a long CODEOWNERS file in time.

python benchmarks/speed/inputs.py [--megabytes N] [--rules N] [--runs N] [--only coverage|owners]
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from generated import generate
from measuring import FAULTCAST, best, measure, parser, ratio

_LINES = range(1, 401)


def _lcov(path: str) -> str:
    return f"TN:\nSF:{path}\n" + "".join(f"DA:{n},{_hits(n)}\n" for n in _LINES) + "end_of_record\n"


def _cobertura(path: str) -> str:
    lines = "".join(f'<line number="{n}" hits="{_hits(n)}"/>' for n in _LINES)
    return f'<class filename="{path}"><lines>{lines}</lines></class>'


def _go(path: str) -> str:
    return "".join(f"{path}:{n}.1,{n}.4 1 {_hits(n)}\n" for n in _LINES)


def _istanbul(path: str) -> str:
    spans = {n: {"start": {"line": n, "column": 0}, "end": {"line": n, "column": 3}} for n in _LINES}
    file = {"statementMap": spans, "s": {n: _hits(n) for n in _LINES}}
    return f",{json.dumps(path)}:{json.dumps(file, separators=(',', ':'))}"


def _hits(line: int) -> int:
    return max(0, random.Random(line).randrange(-20, 100))


_FORMATS = {
    "LCOV": ("", _lcov, ""),
    "Cobertura": ("<coverage>", _cobertura, "</coverage>"),
    "Go": ("mode: count\n", _go, ""),
    "Istanbul JSON": ('{"none.js":{"statementMap":{},"s":{}}', _istanbul, "}"),
}


def _path(number: int) -> str:
    return f"src/part_{number // 40}/module_{number}.js"


def _peak_bytes(command: list[str], folder: Path) -> tuple[int, dict[str, int] | None]:
    """The kernel's own figure for the process, and the coverage that it found."""
    variables = {**os.environ, "FAULTCAST_CACHE": str(folder.parent / "cache")}
    with subprocess.Popen(command, cwd=folder, env=variables, stdout=subprocess.PIPE) as process:
        assert process.stdout
        result = json.load(process.stdout)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024), result["coverage"]


def coverage_rows(scratch: Path, megabytes: int) -> Iterator[str]:
    """The project has every file of the report. All but the changed one are short, to cost little else."""
    for name, (head, record, tail) in _FORMATS.items():
        folder, report, files = scratch / name, scratch / "report", 0
        subprocess.run(["git", "init", "-q", folder], check=True)
        pattern = record("PATH")  # Records are compressed one by one, so their likeness saves nothing.
        with report.open("w") as stream:
            size = stream.write(head)
            while size < megabytes * 1e6:
                (folder / _path(files)).parent.mkdir(parents=True, exist_ok=True)
                (folder / _path(files)).write_text("f();\n")
                size += stream.write(pattern.replace("PATH", _path(files)))
                files += 1
            stream.write(tail)
        identity = ("-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "gc.auto=0")
        for command in (("add", "."), ("commit", "-qm", "Start")):
            subprocess.run(["git", *identity, *command], cwd=folder, check=True)
        (folder / _path(0)).write_text("g();\n" * len(_LINES))
        report.touch()
        check = [*FAULTCAST, "check", "--format", "json"]
        without, _ = _peak_bytes(check, folder)
        peak, coverage = _peak_bytes([*check, "--coverage", str(report)], folder)
        assert coverage and coverage["lines"] == len(_LINES), coverage
        yield f"| {name} | {files:,} | {peak / 1e6:.0f} MB | {peak / size:.2f} | {without / 1e6:.0f} MB |"


def owners_rows(scratch: Path, rules: int, runs: int) -> Iterator[str]:
    """Every path ends in the same folder, so that no single part tells the rules apart."""
    folder = scratch / "owners"
    generate(folder, 0, 1)
    for number in range(rules):
        file = folder / f"team/t{number}/lib/code.py"
        file.parent.mkdir(parents=True)
        file.write_text(f"def run(n):\n    return n + {number}\n")
    scan = [*FAULTCAST, "scan"]
    for shape in ("/team/t{}/lib/", "**/t{}/**/*.py", "/team/t{}*/"):
        costs = {}
        for count in (0, rules):
            lines = (f"{shape.format(number)} @org/team-{number % 50}\n" for number in range(count))
            (folder / "CODEOWNERS").write_text("".join(lines)) if count else (folder / "CODEOWNERS").unlink(
                True
            )
            caches = [tempfile.mkdtemp(dir=scratch) for _ in range(runs)]
            costs[count] = [best([measure(scan, folder, cache) for cache in caches]) for _ in range(2)]
        yield f"| `{shape.format(7)}` | {' | '.join(map(ratio, costs[rules], costs[0]))} |"


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--megabytes", type=int, default=210)
    arguments.add_argument("--rules", type=int, default=2500)
    arguments.add_argument("--only", choices=["coverage", "owners"])
    options = arguments.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.only != "owners":
            print("| Format | Files | Peak | Peak ÷ report | With no report |\n|---|---|---|---|---|")
            for row in coverage_rows(Path(scratch), options.megabytes):
                print(row, flush=True)
        if options.only != "coverage":
            print("\n| Rules like | First scan ÷ with none | Second scan ÷ with none |\n|---|---|---|")
            for row in owners_rows(Path(scratch), options.rules, options.runs):
                print(row, flush=True)


if __name__ == "__main__":
    main()
