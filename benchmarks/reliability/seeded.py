"""The traced estimate against faults that are really seeded and really run.

python benchmarks/reliability/seeded.py PROJECT [--faults N] [--probe FILE] -- PYTHON -m pytest -q TESTS

A run is one test. Each fault goes into another function that the tests call, drawn at random, and the whole
suite runs on it in a copy. Gamma is fitted to every other fault, and the rest are predicted.
"""

import argparse
import contextlib
import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from scipy.stats import spearmanr

from faultcast.code.chain.counts import chain_from
from faultcast.code.chain.evaluation import ChainEvaluator
from faultcast.code.chain.exposure import DEFAULT_GAMMA
from faultcast.code.probe.mutation.mutants import find_mutants
from faultcast.code.project.files import Project
from faultcast.code.reliability import ModelledProgram, program_of
from faultcast.code.reliability.program import probed_gamma
from faultcast.code.sandbox.sandbox import Command, Sandbox
from faultcast.code.scanning.scan import ScanOptions, analyse_repository
from faultcast.code.traces.launch import record
from faultcast.code.traces.matching import match_traces
from faultcast.code.traces.measured import measured_counts
from faultcast.maths.arrays import Floats


def seeded_files(
    program: ModelledProgram, root: Path, functions: list[int]
) -> Iterator[tuple[int, dict[str, bytes]]]:
    draw, nodes = random.Random(0), program.graph.nodes
    for function in draw.sample(functions, len(functions)):
        path, (first, last) = nodes[function].path, program.spans[function]
        inner = [
            span
            for node, span in zip(nodes, program.spans, strict=True)
            if node.path == path and first < span[0] <= last
        ]
        lines = [line for line in range(first, last + 1) if not any(a <= line <= b for a, b in inner)]
        content = (root / path).read_bytes()
        if mutants := find_mutants(path, content, lines):
            yield function, {path: draw.choice(mutants).apply(content)}


def failing_shares(
    root: Path, command: list[str], faults: Iterator[tuple[int, dict[str, bytes]]], count: int
) -> dict[int, float]:
    """For each fault, the share of tests that no longer pass. One that hangs the suite is left out."""

    def passed(output: bytes) -> int:
        return int([0, *re.findall(rb"(\d+) passed", output)][-1])

    shares: dict[int, float] = {}
    with Project(root) as project, Sandbox(project, command=command) as sandbox:
        clean = sandbox.run(Command(command, 3600, network=True))
        for function, files in faults:
            run = sandbox.run(Command(command, 10 + 4 * clean.seconds, files=files, network=True))
            if run.status is None:
                print(f"A fault in {next(iter(files))} hangs the suite.")
                continue
            shares[function] = max(0.0, 1 - passed(run.output) / passed(clean.output))
            if len(shares) == count:
                break
    return shares


def predict(chain: ChainEvaluator, functions: list[int], size: int, gamma: float) -> Floats:
    return np.array([chain.failure((np.arange(size) == function) * 1.0, gamma) for function in functions])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path)
    parser.add_argument("--faults", type=int, default=60)
    parser.add_argument("--probe")
    split = sys.argv.index("--")
    arguments, command = parser.parse_args(sys.argv[1:split]), sys.argv[split + 1 :]
    root = arguments.project.resolve()
    program = program_of(analyse_repository(root, ScanOptions(jobs=1)))
    with contextlib.chdir(root):
        trace = record(command, root).trace
    counts = measured_counts(match_traces([trace], program.graph.nodes, program.risks, program.lines))
    chains = {order: ChainEvaluator(chain_from(counts, order)) for order in (1, 2, 3)}
    size = len(program.risks)
    ran = [
        node
        for node in np.flatnonzero(chains[1].passes(size)).tolist()
        if program.graph.nodes[node].index >= 0
    ]
    shares = failing_shares(root, command, seeded_files(program, root, ran), arguments.faults)

    known, unknown = list(shares)[::2], list(shares)[1::2]
    mean, truth = np.mean([shares[function] for function in known]), np.array([shares[f] for f in unknown])
    print(f"{trace.runs} runs. Of {len(shares)} faults, {sum(map(bool, shares.values()))} fail some test.")
    print(f"The {len(unknown)} held out fail {truth.mean():.2%} of runs on average.")
    print(f"  {'The mean of the others':32}{mean:8.2%}, mean error {np.abs(mean - truth).mean():.2%}")
    rows = [("Order 2, default", chains[2], DEFAULT_GAMMA)]
    rows += [("Order 2, probed", chains[2], probed_gamma(arguments.probe))] if arguments.probe else []
    for order, chain in chains.items():
        most = predict(chain, known, size, 1).mean() - mean
        fitted = (
            brentq(lambda g, c: predict(c, known, size, g).mean() - mean, 0, 1, (chain,)) if most > 0 else 1
        )
        rows.append((f"Order {order}, fitted", chain, fitted))
    for label, chain, gamma in rows:
        guess = predict(chain, unknown, size, gamma)
        print(
            f"  {f'{label} gamma {gamma:.3g}':32}{guess.mean():8.2%}, mean error "
            f"{np.abs(guess - truth).mean():.2%}, rank correlation {spearmanr(guess, truth)[0]:.2f}"
        )


if __name__ == "__main__":
    main()
