"""All pairs of a grid, beside Graphillion. Needs the `bench` extra and a Unix system.

python benchmarks/systems/network_graphillion.py --sides 5 6

Each side runs in a process of its own, and the best of several runs is shown.
"""

import argparse
import itertools
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple


class Run(NamedTuple):
    cpu: float
    wall: float
    megabytes: float
    answer: dict[str, Any]


def grid(side: int) -> dict[str, Any]:
    """Row by row, which is the order that suits Graphillion. Every link has its own probability."""
    draw = random.Random(0)
    ends = [
        (f"{row}-{column}", f"{row + down}-{column + right}")
        for row, column in itertools.product(range(side), repeat=2)
        for down, right in ((0, 1), (1, 0))
        if row + down < side and column + right < side
    ]
    return {"edges": [{"source": a, "target": b, "probability": draw.uniform(0.8, 0.99)} for a, b in ends]}


def graphillion(document: dict[str, Any]) -> dict[str, Any]:
    from graphillion import GraphSet, Universe

    started = time.process_time()
    chances = {(edge["source"], edge["target"]): edge["probability"] for edge in document["edges"]}
    Universe.set_universe(list(chances), traversal="as-is")
    pairs = [
        {"source": a, "target": b, "probability": GraphSet.reliability(chances, [a, b])}
        for a, b in itertools.combinations(sorted({end for ends in chances for end in ends}), 2)
    ]
    return {"pairs": pairs, "seconds": time.process_time() - started}


def library(document: dict[str, Any]) -> dict[str, Any]:
    import msgspec

    from faultcast.systems.network import solve_network

    started = time.process_time()
    pairs = solve_network(document, advice=False).pairs
    return {"seconds": time.process_time() - started, "pairs": msgspec.to_builtins(pairs)}


def run(*arguments: str) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        process = subprocess.Popen([sys.executable, *arguments], stdout=output, env=os.environ | threads)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        if status:
            sys.exit(f"{' '.join(arguments)} failed")
        output.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(usage.ru_utime + usage.ru_stime, wall, megabytes, json.load(output))


def by_pair(result: Run) -> dict[frozenset[str], float]:
    return {frozenset((p["source"], p["target"])): p["probability"] for p in result.answer["pairs"]}


def compare(path: str, repeats: int) -> None:
    command = ("-m", "faultcast", "solve", "network", path, "--format", "json")
    sides = {
        "Graphillion": (__file__, "--side", "graphillion", path),
        "solve_network, pairs only": (__file__, "--side", "library", path),
        "solve network --no-advice": (*command, "--no-advice"),
        "solve network": command,
    }
    runs = {label: [run(*arguments) for _ in range(repeats)] for label, arguments in sides.items()}
    peer = min(runs["Graphillion"], key=lambda result: result.cpu)
    theirs = by_pair(peer)
    for label, results in runs.items():
        best = min(results, key=lambda result: result.cpu)
        ours = by_pair(best)
        gap = max(abs(ours[pair] / chance - 1) for pair, chance in theirs.items())
        if gap > 1e-9:
            sys.exit(f"{label} differs from Graphillion by {gap:.1e}")
        print(
            f"  {label:<27}{best.cpu:6.2f} s CPU ({best.cpu / peer.cpu:.3f} of Graphillion's) "
            f"{best.wall:6.2f} s wall {best.megabytes:4.0f} MB, differs by {gap:.0e}"
        )
    peers, own = (min(result.answer["seconds"] for result in runs[label]) for label in list(sides)[:2])
    print(f"  Start-up aside: {own:.3f} s CPU against {peers:.2f} s, a ratio of {own / peers:.4f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sides", type=int, nargs="+", default=[5, 6])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--side", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.side:
        solve = {"graphillion": graphillion, "library": library}[arguments.side[0]]
        print(json.dumps(solve(json.loads(Path(arguments.side[1]).read_text()))))
        return
    with tempfile.TemporaryDirectory() as folder:
        for side in arguments.sides:
            print(f"{side} x {side} grid")
            path = Path(folder, "grid.json")
            path.write_text(json.dumps(grid(side)))
            compare(str(path), arguments.repeats)


if __name__ == "__main__":
    main()
