"""A program's chain as a model file."""

from collections.abc import Mapping, Sequence
from typing import Any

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
