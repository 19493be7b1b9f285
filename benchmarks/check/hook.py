"""Time `faultcast check --staged` on five files against `python -c "import numpy"`.

python benchmarks/check/hook.py REPOSITORY [--runs N] [--seed N]

The files are drawn from those that the last 200 commits changed. The repository is left alone. POSIX only.
"""

import argparse
import os
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of

FILES = 5
NUMPY = (sys.executable, "-c", "import numpy")
CHECK = (sys.executable, "-m", "faultcast", "check", "--staged")

Times = tuple[float, float]
"""CPU seconds, children included, and wall seconds."""


def git(*arguments: str) -> str:
    identity = ("-c", "user.name=Benchmark", "-c", "user.email=benchmark@example.org")
    return subprocess.run(["git", *identity, *arguments], check=True, stdout=subprocess.PIPE).stdout.decode()


def timed(command: tuple[str, ...], cache: str) -> Times:
    # One BLAS thread for both, or NumPy's idle threads would pad the peer's CPU time.
    variables = {**os.environ, "FAULTCAST_CACHE": cache, "OPENBLAS_NUM_THREADS": "1"}
    variables.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run(command, env=variables, stdout=subprocess.DEVNULL, check=True)
    wall, after = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, wall


def product_files(*arguments: str) -> list[str]:
    names = set(git(*arguments, "-z").split("\0"))
    return sorted(n for n in names if language_of(n) and role_of(n) == "product" and os.path.isfile(n))


def lines(paths: list[str]) -> int:
    return sum(Path(path).read_bytes().count(b"\n") for path in paths)


def edits(paths: list[str]) -> Iterator[None]:
    """Each step stages content that no cache has seen, and turns round a few comparisons in each file."""
    chance = random.Random(0)
    while True:
        for path in paths:
            mark = b"#" if path.endswith((".py", ".rb")) else b"//"
            text = bytearray(Path(path).read_bytes())
            places = [found.start(1) for found in re.finditer(rb" ([=!])= ", text)]
            for place in chance.sample(places, min(len(places), 3)):
                text[place] = ord("=") + ord("!") - text[place]
            Path(path).write_bytes(text + mark + os.urandom(4).hex().encode() + b"\n")
        git("add", "--", *paths)
        yield


def measure(paths: list[str], runs: int, warm: str, empty: str) -> dict[str, list[Times]]:
    edit = edits(paths)
    next(edit)
    timed(CHECK, warm)
    times = {"Empty cache": [timed(CHECK, empty)]}
    for _ in range(runs):
        git("commit", "-qm", "Edit")
        next(edit)
        times.setdefault("Warm, after a commit, new edits", []).append(timed(CHECK, warm))
        next(edit)
        times.setdefault("Warm, new edits", []).append(timed(CHECK, warm))
        times.setdefault("Warm, the same edits", []).append(timed(CHECK, warm))
        times.setdefault("import numpy", []).append(timed(NUMPY, warm))
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repository", type=Path)
    parser.add_argument("--runs", type=int, default=9, help="the cases take turns; the median counts")
    parser.add_argument("--seed", type=int, default=0, help="chooses the files")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        git("clone", "-q", "--shared", str(options.repository), f"{scratch}/clone")
        os.chdir(f"{scratch}/clone")
        changed = product_files("log", "-200", "--first-parent", "--name-only", "--format=")
        paths = random.Random(options.seed).sample(changed, FILES)
        commits, total = int(git("rev-list", "--count", "HEAD")), lines(product_files("ls-files"))
        print(
            f"{total:,} lines of product code, {commits:,} commits; the files have {lines(paths):,} lines\n"
        )
        times = measure(paths, options.runs, f"{scratch}/warm", f"{scratch}/empty")
    medians = {
        case: [statistics.median(run[n] for run in runs) for n in (0, 1)] for case, runs in times.items()
    }
    peer = medians["import numpy"]
    print("| Case | CPU | × NumPy | Wall | × NumPy |\n|---|--:|--:|--:|--:|")
    for case, (cpu, wall) in medians.items():
        print(f"| {case} | {cpu:.3f} s | {cpu / peer[0]:.1f} | {wall:.3f} s | {wall / peer[1]:.1f} |")


if __name__ == "__main__":
    main()
