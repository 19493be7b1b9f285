"""Recall and time of the search for duplicates, beside jscpd and beside a whole scan.

python benchmarks/duplicates/compare.py REPOSITORY... --jscpd PROGRAM [--copies N] [--times N]

Both tools get the same product files. Functions of 10 to 60 lines are drawn at random and pasted below
themselves: as they are, with every variable renamed, or with one line left out. A paste is found if half of
its lines are reported. Times are of CPU, the best of three.
"""

import argparse
import json
import os
import random
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from faultcast.cache import Cache, digest
from faultcast.code.duplicates.search import find_copies
from faultcast.code.duplicates.summary import summarise_copies
from faultcast.code.scanning.scan import analyse_repository
from faultcast.code.source.analysis import analyse
from faultcast.code.source.batch import Source
from faultcast.code.source.units import Function, SourceFile
from faultcast.collector import collector_paused

KINDS = ("exact", "renamed", "edited")
RIVALS = {"jscpd": [], "jscpd, ignoring names": ["--ignore-identifiers", "--ignore-literals"]}

Texts = dict[str, str]
Lines = set[tuple[str, int]]


def cpu_seconds(work: Callable[[], object], runs: int = 3) -> float:
    def now() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    best = float("inf")
    for _ in range(runs):
        start = now()
        work()
        best = min(best, now() - start)
    return best


def pasted(lines: list[str], function: Function, kind: str) -> list[str]:
    if kind == "edited":
        whole = [n for n, line in enumerate(lines) if re.fullmatch(r"\s*\w[^{}#/\"']*[\w);]\s*", line)]
        whole = [n for n in whole if lines[n].count("(") == lines[n].count(")")]
        gone = min(whole, key=lambda n: abs(n - len(lines) / 2), default=None)
        return [line for n, line in enumerate(lines) if n != gone]
    if kind == "renamed":
        text = "".join(lines)
        names = set(function.names.split()) & set(re.findall(r"(?<![.\w])\w+\b(?!\()", text))
        text = re.sub(r"(?<![.\w])\w+", lambda found: found[0] + "2" * (found[0] in names), text)
        return text.splitlines(keepends=True)
    return lines


def with_pastes(
    texts: Texts, files: dict[str, SourceFile], count: int
) -> tuple[Texts, dict[str, list[Lines]]]:
    fit = [
        (p, f)
        for p, file in files.items()
        for f in file.functions
        if f.parent < 0 and 10 <= f.metrics.loc <= 60
    ]
    drawn = random.Random(0).sample(fit, min(len(fit), count * len(KINDS)))
    plan = sorted(((p, f.start_line, KINDS[n % len(KINDS)], f) for n, (p, f) in enumerate(drawn)))
    lines = {path: re.findall(r".*\n", text + "\n") for path, text in texts.items()}
    moved = dict.fromkeys(texts, 0)
    pastes: dict[str, list[Lines]] = {kind: [] for kind in KINDS}
    for path, start, kind, function in plan:
        end = function.end_line + moved[path]
        lines[path][end:end] = copy = pasted(lines[path][start - 1 + moved[path] : end], function, kind)
        moved[path] += len(copy)
        pastes[kind].append({(path, end + 1 + n) for n in range(len(copy))})
    return {path: "".join(each) for path, each in lines.items()}, pastes


def sources_of(texts: Texts) -> list[Source]:
    return [Source(path, digest(text), partial(str.encode, text)) for path, text in texts.items()]


def search(
    sources: list[Source], files: dict[str, SourceFile], cache: Cache
) -> Iterator[tuple[str, int, int]]:
    with collector_paused():
        copies, notice = find_copies(Path("project"), sources, files, cache)
        if notice:
            print(f"  {notice}")
        if copies is None:
            return iter(())
        found = summarise_copies(copies, files, [], files).duplicates
    return ((at.path, at.start_line, at.end_line) for each in found for at in each.occurrences)


def jscpd(program: str, options: list[str], folder: Path) -> Iterator[tuple[str, int, int]]:
    command = [program, folder / "code", "--mode=weak", "-sa", "-rjson", f"-o{folder}", *options]
    subprocess.run(command, env={"HOME": folder, "PATH": os.environ["PATH"]}, check=True, capture_output=True)
    found = json.loads((folder / "jscpd-report.json").read_text())["duplicates"]
    sides = (each[side] for each in found for side in ("firstFile", "secondFile"))
    return ((os.path.relpath(at["name"], folder / "code"), at["start"], at["end"]) for at in sides)


def lines_of(spans: Iterator[tuple[str, int, int]]) -> Lines:
    return {(path, line) for path, start, end in spans for line in range(start, end + 1)}


def write(texts: Texts, folder: Path) -> None:
    for path, text in texts.items():
        (folder / "code" / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / "code" / path).write_text(text)


def compare(repository: Path, options: argparse.Namespace, folder: Path) -> None:
    os.environ["FAULTCAST_CACHE"] = str(folder / "cache")
    scan = [sys.executable, "-m", "faultcast", "scan", repository]
    first_scan = cpu_seconds(partial(subprocess.run, scan, check=True, capture_output=True), runs=1)
    files = dict(analyse_repository(repository).files)
    texts = {path: (repository / path).read_text(errors="replace") for path in files}
    sources, size = sources_of(texts), sum(file.metrics.loc for file in files.values())
    print(f"\n{repository.name}: {size:,} lines; a first scan takes {first_scan:.1f} s\n")
    write(texts, folder)
    tools = {name: partial(jscpd, options.jscpd, more, folder) for name, more in RIVALS.items()}
    tools = {"Faultcast": partial(search, sources, files, Cache(None)), **tools}
    seconds = {name: cpu_seconds(tool) for name, tool in tools.items()}
    marked = {name: lines_of(tool()) for name, tool in tools.items()}
    in_functions = lines_of(
        (p, f.start_line, f.end_line) for p, file in files.items() for f in file.functions
    )
    theirs = marked["jscpd"] & in_functions

    seeded, pastes = with_pastes(texts, files, options.copies)
    write(seeded, folder)
    parsed = {
        p: analyse(p, text.encode(), links=False) if text != texts[p] + "\n" else files[p]
        for p, text in seeded.items()
    }
    parsed = {path: file for path, file in parsed.items() if isinstance(file, SourceFile)}
    tools["Faultcast"] = partial(search, sources_of(seeded), parsed, Cache(None))
    print("| Tool | CPU | Lines reported | Of jscpd's lines in functions | Exact | Renamed | Edited |")
    for name, tool in tools.items():
        found = lines_of(tool())
        recall = (
            sum(2 * len(each & found) >= len(each) for each in pastes[kind]) / len(pastes[kind])
            for kind in KINDS
        )
        shares = " | ".join(f"{share:.0%}" for share in (len(marked[name] & theirs) / len(theirs), *recall))
        print(f"| {name} | {seconds[name]:.2f} s | {len(marked[name]):,} | {shares} |", flush=True)

    cache, largest = Cache(folder / "own"), max(files, key=lambda path: files[path].metrics.loc)
    search(sources, files, cache)
    edits = iter([sources_of(texts | {largest: texts[largest] + "\n" * n}) for n in (1, 2, 3)])
    print(
        f"\nAfter an edit of the largest file: {cpu_seconds(lambda: search(next(edits), files, cache)):.3f} s"
    )
    for times in options.times:
        grown = {f"{n}/{path}": text + "\n" * n for n in range(times) for path, text in texts.items()}
        work = partial(search, sources_of(grown), {p: files[p.partition("/")[2]] for p in grown}, Cache(None))
        print(f"{times} copies of the project: {cpu_seconds(work, runs=1):.2f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", type=Path, nargs="+")
    parser.add_argument("--jscpd", required=True)
    parser.add_argument("--copies", type=int, default=40, help="of each kind")
    parser.add_argument("--times", type=int, nargs="*", default=[10, 200], help="sizes to try, as multiples")
    options = parser.parse_args()
    for repository in options.repositories:
        with tempfile.TemporaryDirectory() as folder:
            compare(repository.resolve(), options, Path(folder))


if __name__ == "__main__":
    main()
