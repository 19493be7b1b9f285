"""A program's chain as a model file."""

from collections.abc import Mapping, Sequence
from typing import Any

from faultcast.code.chain.timing import TimedChain
from faultcast.code.results.reliability import ReliabilityReport
from faultcast.systems.markov.result import VirtualState


def model_document(states: Sequence[VirtualState], start: Mapping[str, float]) -> dict[str, Any]:
    """The chain in the form that `solve markov` reads, with rates per second."""
    orders: dict[str, int] = {}
    for state in states:
        module, *earlier = state.name.split("<-")
        orders[module] = max(orders.get(module, 1), len(earlier) + 1)
    highest = max(orders.values())
    return {
        "version": 1,
        "order": highest,
        "orders": {module: order for module, order in sorted(orders.items()) if order < highest},
        "start": start,
        "transitions": [
            {"from": state.name, "to": target.partition("<-")[0], "rate": rate}
            for state in states
            for target, rate in state.transitions.items()
        ],
        "failure_rates": {state.name: state.failure_rate for state in states},
    }


def editable_document(report: ReliabilityReport, timed: TimedChain) -> dict[str, Any]:
    """With the report's figures, which the workbench compares every edit with."""
    document = model_document(timed.states(), timed.start())
    program = {
        "order": document["order"],
        "per_run": report.per_run,
        "failures": timed.failures_per_run(),
        "gamma": report.used_gamma,
        "is_assumed": report.gamma_source == "assumed",
        "shares": {module.path: module.share for module in report.modules},
    }
    return document | {"times": [report.run_seconds], "layout": {"version": 1, "program": program}}
