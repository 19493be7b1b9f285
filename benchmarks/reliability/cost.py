"""What the reliability figure adds to a scan, in CPU time. Needs a Unix system.

python benchmarks/reliability/cost.py REPOSITORY...

Each part is given as a share of a first scan without any of the three.
"""

import argparse
import os
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from unittest import mock

from faultcast.code.calls.resolve import build_call_graph
from faultcast.code.chain.summary import summarise
from faultcast.code.project.files import Project
from faultcast.code.scanning.inputs import gather
from faultcast.code.scanning.scan import ScanOptions, analyse_repository
from faultcast.code.source import links
from faultcast.code.source.analysis import analyse
from faultcast.collector import collector_paused


def collecting_seconds(root: Path, paths: Iterable[str]) -> float:
    """A scan's workers collect call sites as they parse, so that part is timed again here."""
    extract, total = links.extract, 0.0

    def timed(*arguments: Any) -> bytes:
        nonlocal total
        started = time.process_time()
        packed = extract(*arguments)
        total += time.process_time() - started
        return packed

    with mock.patch.object(links, "extract", timed):
        for path in paths:
            analyse(path, (root / path).read_bytes())
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", type=Path, nargs="+")
    options = ScanOptions(jobs=1, cache=False)
    print("| Project | States | First scan | Chain at order 2 | Resolving calls | Collecting call sites |")
    for path in parser.parse_args().repositories:
        before = sum(os.times()[:4])
        analysis = analyse_repository(path, options)
        scan = sum(os.times()[:4]) - before
        with Project(path) as project:
            manifests = gather(project, options).manifests
        with collector_paused():
            started = time.process_time()
            graph = build_call_graph(analysis.files, manifests)
            resolved = time.process_time()
            summary = summarise(graph, analysis.node_risks, [1] * len(graph.nodes))
            resolving, solving = resolved - started, time.process_time() - resolved
            parts = [solving, resolving, collecting_seconds(path, analysis.files)]
        shares = " | ".join(f"{part / (scan - sum(parts)):.1%}" for part in parts)
        print(f"| {path.name} | {summary.states:,} | {scan:.1f} s | {shares} |", flush=True)


if __name__ == "__main__":
    main()
