"""Does order matter? Known failure chances on a project's real test runs, against each estimate.

python benchmarks/reliability/orders.py PROJECT PYTHON_WITH_ITS_TESTS_INSTALLED

Each draw makes one in twenty of the functions that ran defective. The true share of failing runs is
worked out test by test from counts made by `truth.py`, with no Markov assumption.
"""

import argparse
import contextlib
import json
import os
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from faultcast.code.chain.counts import chain_from
from faultcast.code.chain.evaluation import ChainEvaluator
from faultcast.code.reliability import ModelledProgram, program_of
from faultcast.code.scanning.scan import ScanOptions, analyse_repository
from faultcast.code.traces.launch import record
from faultcast.code.traces.matching import match_traces
from faultcast.code.traces.measured import information_criterion, measured_counts

Floats = NDArray[np.float64]
ORDERS = (1, 2, 3)


def count_passes(command: list[str], root: Path, program: ModelledProgram) -> Floats:
    """A row for each test and a column for each function."""
    nodes = program.graph.nodes
    columns = {f"{node.path}::{node.name}": column for column, node in enumerate(nodes) if node.index >= 0}
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "counts")
        variables = {
            "PYTHONPATH": str(Path(__file__).resolve().parent),
            "ORDER_STUDY_FILES": json.dumps({str(root / node.path): node.path for node in nodes}),
            "ORDER_STUDY_OUTPUT": str(output),
        }
        subprocess.run([*command, "-p", "truth"], env={**os.environ, **variables}, check=False)
        tests: list[dict[str, Any]] = [json.loads(line) for line in output.read_text().splitlines()]
    passes = np.zeros((len(tests), len(nodes)))
    for row, test in enumerate(tests):
        for name in test.keys() & columns.keys():
            passes[row, columns[name]] = test[name]
    return passes


def true_share(passes: Floats, chances: Floats) -> float:
    return float(-np.expm1(passes @ np.log1p(-chances)).mean())


def draw_chances(passes: Floats, share: float, random: np.random.Generator) -> Floats:
    """Chances spread over two decades, scaled so that `share` of the runs fail."""
    ran = np.flatnonzero(passes.any(axis=0))
    while True:
        weights = np.zeros(passes.shape[1])
        defective = random.choice(ran, len(ran) // 20, replace=False)
        weights[defective] = 10 ** random.uniform(-2, 0, len(defective))
        if true_share(passes, 0.9 * weights) > share:
            scale: float = brentq(lambda x, w: true_share(passes, x * w) - share, 0, 0.9, (weights,), 1e-15)
            return scale * weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path)
    parser.add_argument("python")
    parser.add_argument("--draws", type=int, default=50)
    arguments = parser.parse_args()
    root = arguments.project.resolve()
    command = [os.path.abspath(arguments.python), "-m", "pytest", "-qq", "--tb=no", "-p", "no:cacheprovider"]
    program = program_of(analyse_repository(root, ScanOptions(jobs=1)))
    with contextlib.chdir(root):
        trace, passes = record(command, root).trace, count_passes(command, root, program)
    matched = match_traces([trace], program.graph.nodes, program.risks, program.lines)
    counts = measured_counts(matched)
    chains = {f"Trace, order {order}": ChainEvaluator(chain_from(counts, order)) for order in ORDERS}
    best = min(range(1, trace.order + 1), key=lambda order: information_criterion(trace, order))
    print(f"{trace.runs} runs, {sum(trace.visits())} visits, BIC picks order {best}. {matched.notices}")

    random = np.random.default_rng(0)
    for share in (0.01, 0.1):
        estimates = defaultdict(list)
        for _ in range(arguments.draws):
            chances = draw_chances(passes, share, random)
            for label, evaluator in chains.items():
                estimates[label].append(evaluator.failure(chances, 1.0))
            estimates["No chain: mean passes"].append(true_share(passes.mean(axis=0)[None], chances))
        print(f"True share of failing runs {share:.0%}: median estimate, median relative error")
        for label, values in estimates.items():
            print(
                f"  {label:<32}{np.median(values):8.2%}{np.median(np.abs(np.array(values) / share - 1)):8.1%}"
            )


if __name__ == "__main__":
    main()
