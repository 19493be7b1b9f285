"""The top probability and the number of cut sets of Open-PSA trees, beside SCRAM. Needs a Unix system.

python benchmarks/systems/trees_scram.py FOLDER

FOLDER holds one tree in each .xml file, such as the Aralia set that SCRAM's source comes with. Start-up is
left out on both sides: Faultcast runs in this process, and SCRAM's time on a tree of two events is taken off.
SCRAM cannot count cut sets without writing them, so Faultcast is also timed with all of them listed.
"""

import argparse
import math
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from faultcast.output.json_text import to_json
from faultcast.systems.tree import read_tree, solve_tree
from faultcast.systems.tree.model import Event, FaultTree, Gate
from faultcast.systems.tree.reports import to_open_psa
from faultcast.systems.tree.result import TreeResult

TINY = FaultTree("tiny", "top", [Gate("top", "or", ["a", "b"])], [Event("a", 0.1), Event("b", 0.1)])


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """CPU seconds, children included, and wall seconds."""

    def cpu() -> float:
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before, started = cpu(), time.perf_counter()
    work()
    return cpu() - before, time.perf_counter() - started


def scram(path: Path, report: Path) -> None:
    subprocess.run(["scram", "--bdd", "--probability", "true", path, "-o", report], check=True, timeout=600)


def count(path: Path, results: list[TreeResult]) -> None:
    results.append(solve_tree(read_tree(path), importance=False, list_cut_sets=0))


def list_all(path: Path) -> None:
    to_json(solve_tree(read_tree(path), importance=False, list_cut_sets=1_000_000))


def agrees(result: TreeResult, report: Path) -> bool:
    head = re.findall(r"<sum-of-products [^>]*>", report.read_text())[0]
    theirs = dict(re.findall(r'([\w-]+)="([^"]*)"', head))
    same_count = int(theirs["products"]) == result.cut_set_count
    return same_count and math.isclose(float(theirs["probability"]), result.probability, rel_tol=5e-6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    paths = sorted(parser.parse_args().folder.glob("*.xml")) or sys.exit("The folder has no .xml file.")
    rows, results = [], list[TreeResult]()
    with tempfile.TemporaryDirectory() as folder:
        tiny, report = Path(folder, "tiny.xml"), Path(folder, "report.xml")
        tiny.write_text(to_open_psa(TINY))
        count(tiny, results)
        idle = min(timed(partial(scram, tiny, report)) for _ in range(5))
        print(
            f"{'Seconds':<12}{'Cut sets':>10}{'CPU':>8}{'wall':>8}{'listed':>8}{'SCRAM':>8}{'wall':>8}  Agree"
        )
        for path in paths:
            ours, listed = timed(partial(count, path, results)), timed(partial(list_all, path))
            peer = timed(partial(scram, path, report))
            rows.append((*ours, listed[0], peer[0] - idle[0], peer[1] - idle[1]))
            cells = "".join(f"{value:8.3f}" for value in rows[-1])
            print(f"{path.stem:<12}{results[-1].cut_set_count:>10,}{cells}  {agrees(results[-1], report)}")
    totals = [sum(column) for column in zip(*rows, strict=True)]
    print(f"{'Total':<22}" + "".join(f"{value:8.3f}" for value in totals))
    print(f"CPU ratio to SCRAM: {totals[0] / totals[3]:.2f}, and {totals[2] / totals[3]:.2f} with all listed")


if __name__ == "__main__":
    main()
