"""The top probability and the number of cut sets of Open-PSA trees, beside SCRAM. Needs a Unix system.

python benchmarks/systems/trees_scram.py FOLDER [--max-order N] [--seconds S] [--skip NAME]...

FOLDER holds one tree in each .xml file, such as the Aralia set that SCRAM's source comes with. Times are CPU
seconds with start-up left out on both sides: Faultcast runs in a fork of this process, and SCRAM's time on a
tree of two events is taken off. SCRAM writes every cut set, and Faultcast counts them.
"""

import argparse
import math
import multiprocessing
import re
import resource
import subprocess
import sys
import tempfile
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

from faultcast.errors import LimitError
from faultcast.systems.tree import read_tree, solve_tree
from faultcast.systems.tree.model import Event, FaultTree, Gate
from faultcast.systems.tree.reports.open_psa import to_open_psa
from faultcast.systems.tree.result import TreeResult

TINY = FaultTree("tiny", "top", [Gate("top", "or", ["a", "b"])], [Event("a", 0.1), Event("b", 0.1)])
MOST_BYTES = 3 * 2**30


class Answer(NamedTuple):
    seconds: float
    probability: float
    cut_sets: int


def cap(seconds: int) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))


def scram(path: Path, report: Path, order: int | None, seconds: int) -> Answer | None:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [
        "scram",
        "--bdd",
        "--probability",
        "true",
        "-l",
        str(order or 1000),
        str(path),
        "-o",
        str(report),
    ]
    if subprocess.run(command, preexec_fn=lambda: cap(seconds), capture_output=True).returncode:
        return None
    spent = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    with report.open() as lines:
        head = dict(
            re.findall(r'([\w-]+)="([^"]*)"', next(line for line in lines if "<sum-of-products" in line))
        )
    return Answer(spent, float(head["probability"]), int(head["products"]))


def faultcast(path: Path, order: int | None, seconds: int) -> Answer | None:
    def work(pipe: Connection) -> None:
        cap(seconds)
        before = time.process_time()
        try:
            result = solve_tree(read_tree(path), importance=False, list_cut_sets=0, max_order=order)
        except LimitError:
            return
        assert isinstance(result, TreeResult)
        pipe.send(Answer(time.process_time() - before, result.probability, result.cut_set_count))

    here, there = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=work, args=(there,))
    child.start()
    child.join()
    answer: Answer | None = here.recv() if here.poll() else None
    return answer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--max-order", type=int)
    parser.add_argument("--seconds", type=int, default=20, help="of CPU for each run")
    parser.add_argument("--skip", action="append", default=[], metavar="NAME")
    given = parser.parse_args()
    paths = [path for path in sorted(given.folder.glob("*.xml")) if path.stem not in given.skip]
    times = []
    with tempfile.TemporaryDirectory() as folder:
        tiny, report = Path(folder, "tiny.xml"), Path(folder, "report.xml")
        tiny.write_text(to_open_psa(TINY))
        idle = min(answer.seconds for _ in range(5) if (answer := scram(tiny, report, None, 10)))
        print(f"{'Tree':<12}{'Cut sets':>16}{'Faultcast':>11}{'SCRAM':>8}  Agree")
        for path in paths or sys.exit("The folder has no .xml file."):
            ours = faultcast(path, given.max_order, given.seconds)
            theirs = scram(path, report, given.max_order, given.seconds)
            line = f"{path.stem:<12}" + (
                f"{ours.cut_sets:>16,}{ours.seconds:>11.3f}" if ours else f"{'-':>27}"
            )
            line += f"{max(theirs.seconds - idle, 0):>8.3f}" if theirs else f"{'-':>8}"
            if ours and theirs:
                times.append((ours.seconds, max(theirs.seconds - idle, 0)))
                is_close = math.isclose(ours.probability, theirs.probability, rel_tol=5e-6)
                line += f"  {is_close and ours.cut_sets == theirs.cut_sets}"
            print(line, flush=True)
    total, peer = map(sum, zip(*times, strict=True))
    quicker = sum(first <= second for first, second in times)
    print(f"{len(times)} solved by both: {total:.2f} s and {peer:.2f} s, a ratio of {total / peer:.2f}.")
    print(f"Faultcast is no slower on {quicker}.")


if __name__ == "__main__":
    main()
