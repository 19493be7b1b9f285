"""The transitions and failure rates of a Markov model that play no part in its solution."""

from collections.abc import Iterable

from faultcast.systems.markov.maths.model import History, MergedChain, longest_match
from faultcast.systems.markov.reading.model import NamedModel
from faultcast.systems.marks import Unused

_MESSAGES = {
    "too-long": "A history longer than the order never matches. Raise the order to use it.",
    "impossible": "This history never happens: no transitions lead through those states in that order.",
    "unreachable": "No transition leads here from the start.",
    "replaced": "Every history of this state has values of its own, so this one is never used.",
    "doubled": "It repeats an earlier transition. Repeated rates are added up.",
}


def find_unused(named: NamedModel, merged: MergedChain) -> list[Unused]:
    model = named.model
    reached = {history[:length] for history in merged.histories for length in range(1, len(history) + 1)}

    def reasons(given: Iterable[History]) -> dict[History, str]:
        listed = set(given)
        idle = listed - {longest_match(history, listed) for history in merged.histories}
        return {history: reason(history) for history in idle}

    def reason(history: History) -> str:
        if len(history) > model.orders[history[0]]:
            return "too-long"
        if history in reached:
            return "replaced"
        return "impossible" if history[:1] in reached else "unreachable"

    found = []
    idle, seen = reasons(model.moves), set()
    for position, move in enumerate(named.transitions):
        if why := idle.get(move[0]) or (move in seen and "doubled"):
            name = f"{named.name(move[0])} to {named.modules[move[1]]}"
            found.append(Unused(f"transitions[{position}]", name, why, _MESSAGES[why]))
        seen.add(move)
    idle = reasons(model.failure_rates)
    return found + [
        Unused(place, named.name(history), idle[history], _MESSAGES[idle[history]])
        for history, place in named.rate_places.items()
        if history in idle
    ]


def unexpected(unused: list[Unused], asked_order: int | None) -> list[Unused]:
    """Those worth a notice. A shorter history's failure rate is there for whoever asks for a lower order."""
    return [
        item
        for item in unused
        if not (item.reason == "too-long" and asked_order)
        and not (item.reason == "replaced" and item.place.startswith("failure_rates"))
    ]
