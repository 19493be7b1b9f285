"""The estimate from code against one real run of a program, started at the same entry point.

python benchmarks/reliability/real_runs.py PROJECT ENTRY MEASUREMENT [--profile FILE]

MEASUREMENT is a trace from `faultcast trace` (`*.trace`), or a coverage report that counts calls. The truth
is the product over the run's calls of 1 − gamma·risk, with no chain.
"""

import argparse
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.stats import spearmanr

from faultcast.code.calls.entries import choose_entries
from faultcast.code.chain.counts import chain_from
from faultcast.code.chain.evaluation import ChainEvaluator
from faultcast.code.chain.exposure import DEFAULT_GAMMA
from faultcast.code.chain.passes import Calls, estimate_passes
from faultcast.code.chain.product import Product, hazard
from faultcast.code.chain.static import ChainBuilder
from faultcast.code.reliability import ModelledProgram, ReliabilityOptions, assess, program_of
from faultcast.code.reliability.covered import read_executions
from faultcast.code.scanning.scan import ScanOptions, analyse_repository
from faultcast.code.traces.counts import Trace
from faultcast.code.traces.matching import match_traces
from faultcast.code.traces.measured import measured_counts
from faultcast.code.traces.reading import read_traces
from faultcast.maths.arrays import Floats

ORDERS = (1, 2, 3)
ADDED_CALLS = 50


def true_failure(passes: Floats, risks: Floats, gamma: float) -> float:
    return float(-np.expm1(-passes @ hazard(gamma * risks)))


def traced_chains(program: ModelledProgram, file: str) -> list[ChainEvaluator]:
    """The whole command is one run, even if it runs tests."""
    traces = [trace for trace in read_traces([file], 4) if isinstance(trace, Trace)]
    counts = measured_counts(match_traces(traces, program.graph.nodes, program.risks, program.lines))
    return [ChainEvaluator(chain_from(replace(counts, runs=1), order)) for order in ORDERS]


def print_ranks(program: ModelledProgram, measured: Floats, estimates: dict[str, Floats]) -> None:
    nodes, risks = program.graph.nodes, np.array(program.risks)
    _, module_of = np.unique([node.path for node in nodes], return_inverse=True)
    truth = np.bincount(module_of, measured * risks)
    for label, kept in (("all", np.bincount(module_of, risks) > 0), ("that ran", truth > 0)):
        ranks = ", ".join(
            f"{name} {spearmanr(np.bincount(module_of, passes * risks)[kept], truth[kept])[0]:.2f}"
            for name, passes in estimates.items()
        )
        print(f"  Rank correlation of shares, {kept.sum()} modules ({label}): {ranks}")


def safer_with_a_call(program: ModelledProgram, entries: list[int], gamma: float) -> tuple[int, int]:
    """Of some calls added at random, how many make the unscaled order 2, and the figure, look safer."""
    nodes, risks, calls = program.graph.nodes, np.array(program.risks), Calls.of(program.graph, entries)

    def failures(calls: Calls) -> Floats:
        passes = estimate_passes(calls, entries)
        solutions = ChainEvaluator(ChainBuilder(nodes, passes).build(2)), Product(passes)
        return np.array([solution.failure(risks, gamma) for solution in solutions])

    before, safer = failures(calls), np.zeros(2, dtype=int)
    reached = np.flatnonzero(estimate_passes(calls, entries).mean)
    for caller, callee in np.random.default_rng(0).choice(reached, (ADDED_CALLS, 2)):
        columns = zip((calls.callers, calls.callees, calls.weights), (caller, callee, 1.0), strict=True)
        safer += (
            failures(Calls(calls.size, *(np.append(*column) for column in columns), calls.most))
            < before - 1e-12
        )
    return int(safer[0]), int(safer[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("project", "entry", "measurement", "--profile"):
        parser.add_argument(name)
    arguments = parser.parse_args()
    analysis = analyse_repository(arguments.project, ScanOptions(jobs=1))
    program = program_of(analysis)
    risks, entries = np.array(program.risks), choose_entries(program.graph, [arguments.entry])
    traced = traced_chains(program, arguments.measurement) if arguments.measurement.endswith(".trace") else []
    measured = (
        traced[0].passes(len(risks))
        if traced
        else read_executions(analysis, None, [arguments.measurement]).counts
    )
    passes = estimate_passes(Calls.of(program.graph, entries), entries)
    figure, builder = Product(passes), ChainBuilder(program.graph.nodes, passes)

    unseen = (measured * risks)[passes.mean == 0].sum() / (measured @ risks)
    print(f"{arguments.project}: {measured.sum():,.0f} calls; {unseen:.0%} of failures in code not reached")
    is_function = [node.index >= 0 for node in program.graph.nodes]
    print(f"  Functions reached: {(passes.mean[is_function] > 0).mean():.0%}")
    truth, estimate = true_failure(measured, risks, DEFAULT_GAMMA), figure.failure(risks, DEFAULT_GAMMA)
    print(f"  Failure chance at the default gamma: static {estimate:.3f}, measured {truth:.3f}")
    print(f"  Expected failures, static / measured: {passes.mean @ risks / (measured @ risks):.2f}")
    estimates = {"static": passes.mean, "sum of risk": np.ones(len(risks))}
    if arguments.profile:
        sampled = assess(
            program, ReliabilityOptions(per_call=True, traces=read_traces([arguments.profile], 4))
        )
        estimates["profile"] = sampled.solution.passes(len(risks))
    print_ranks(program, measured, estimates)

    gamma = brentq(lambda gamma: true_failure(measured, risks, gamma) - 0.2, 0, 1)
    static = [ChainEvaluator(builder.build(order)) for order in ORDERS]
    for label, chains in (("Traced", traced), ("Static, unscaled", static)):
        if row := ", ".join(f"{chain.failure(risks, gamma):.1%}" for chain in chains):
            print(f"  {label} at orders 1, 2 and 3, where the truth is 20%: {row}")
    print(f"  Static, as reported: {figure.failure(risks, gamma):.1%}")
    unscaled, reported = safer_with_a_call(program, entries, DEFAULT_GAMMA)
    print(
        f"  Safer after one of {ADDED_CALLS} added calls: unscaled order 2 {unscaled}, as reported {reported}"
    )


if __name__ == "__main__":
    main()
