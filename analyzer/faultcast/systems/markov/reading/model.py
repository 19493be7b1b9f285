"""A model file's contents to a checked Markov model."""

import math
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.documents.reading import (
    as_list,
    as_mapping,
    as_name,
    as_number,
    as_whole,
    check_keys,
    check_version,
)
from faultcast.systems.markov.maths.model import History, MarkovModel

MAX_ORDER = 64
ARROW = "<-"


@dataclass(frozen=True)
class NamedModel:
    model: MarkovModel
    modules: list[str]
    transitions: list[tuple[History, int]]
    """As the document lists them: the history left and the module entered."""
    rate_places: dict[History, str]

    def name(self, history: History) -> str:
        return ARROW.join(self.modules[module] for module in history)


def split_history(name: str) -> list[str]:
    # macOS and some editors save an accent as a character of its own.
    return [part.strip() for part in unicodedata.normalize("NFC", name).replace("←", ARROW).split(ARROW)]


class _Names:
    """Numbers the modules, and remembers where each was first named."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.places: list[str] = []

    def history(self, value: object, place: str) -> History:
        parts = split_history(as_name(value, place))
        for part in parts:
            if part not in self.numbers:
                if not part:
                    raise ModelError(f"{quoted(value)} lacks a name beside an arrow. Write B<-A.", place)
                self.numbers[part] = len(self.places)
                self.places.append(place)
        if len(parts) > MAX_ORDER:
            raise ModelError(f"this history is longer than the highest order, {MAX_ORDER}.", place)
        return tuple(map(self.numbers.__getitem__, parts))


def read_model(document: Mapping[str, Any], order: int | None = None) -> NamedModel:
    """`order` overrides the document's `order`, and caps its `orders`."""
    check_version(as_mapping(document, ""))
    check_keys(
        document,
        "",
        ("start", "transitions"),
        ("order", "orders", "failure_rates", "states", "times", "layout"),
    )
    names = _Names()
    moves, transitions = _read_moves(document["transitions"], names)
    start = _read_start(document["start"], names)
    failure_rates: dict[History, float] = {}
    rate_places: dict[History, str] = {}
    for key, value in as_mapping(document.get("failure_rates") or {}, "failure_rates").items():
        place = f"failure_rates.{key}"
        history = names.history(key, place)
        if history in failure_rates:
            raise ModelError("this state has a failure rate already. Remove one.", place)
        failure_rates[history], rate_places[history] = as_number(value, place), place
    declared = {
        names.history(name, f"states[{position}]")[0]
        for position, name in enumerate(as_list(document.get("states") or [], "states"))
    }
    _check_known(names, declared, {module for _, module in transitions}, start, moves, failure_rates)

    longest = max(map(len, (*moves, *failure_rates)), default=1)
    orders = _read_orders(document, order, longest, names)
    return NamedModel(
        MarkovModel(orders, start, moves, failure_rates), list(names.numbers), transitions, rate_places
    )


def _read_moves(
    transitions: object, names: _Names
) -> tuple[dict[History, dict[int, float]], list[tuple[History, int]]]:
    moves: dict[History, dict[int, float]] = {}
    listed = []
    for position, item in enumerate(as_list(transitions, "transitions")):
        place = f"transitions[{position}]"
        try:
            check_keys(item, place, ("from", "to", "rate"))
            source, target = (
                names.history(item["from"], f"{place}.from"),
                names.history(item["to"], f"{place}.to"),
            )
            rate = as_number(item["rate"], f"{place}.rate")
        except ModelError as error:
            if error.place == f"{place}.rate":
                error.problem += f" It is the transition from {quoted(item['from'])} to {quoted(item['to'])}."
            raise
        if target[1:] != source[: len(target) - 1]:
            raise ModelError(
                f"{quoted(item['to'])} cannot follow {quoted(item['from'])}. Name only the module entered.",
                f"{place}.to",
            )
        listed.append((source, target[0]))
        rates = moves.setdefault(source, {})
        if rate:
            rates[target[0]] = rates.get(target[0], 0.0) + rate
    return moves, listed


def _read_start(value: object, names: _Names) -> dict[History, float]:
    if not isinstance(value, Mapping):
        return {names.history(value, "start"): 1.0}
    start: dict[History, float] = {}
    for key, item in value.items():
        history = names.history(key, f"start.{key}")
        if chance := as_number(item, f"start.{key}", most=1):
            start[history] = start.get(history, 0.0) + chance
    total = math.fsum(start.values())
    if abs(total - 1) > 1e-3:
        raise ModelError(f"the probabilities add up to {total:g}. Make them add up to 1.", "start")
    return {history: chance / total for history, chance in start.items()}


def _check_known(
    names: _Names,
    declared: set[int],
    entered: set[int],
    start: Mapping[History, float],
    moves: Mapping[History, object],
    failure_rates: Mapping[History, float],
) -> None:
    """A misspelt name must not become a new state that quietly never fails.

    Unless `states` lists them, a module is known when two parts of the model agree that it exists.
    """
    left = {history[0] for history in moves}
    rated = {history[0] for history in failure_rates}
    reached = entered | {history[0] for history in start}
    known = declared or (reached & left) | (rated & (reached | left)) | (set() if rated else entered | left)
    for name, module in names.numbers.items():
        if module in known:
            continue
        likely = (known | rated) - {module}
        hint = did_you_mean(name, (other for other, number in names.numbers.items() if number in likely))
        if declared:
            advice = "`states` does not list it."
        elif module in entered | left:
            advice = "If it is meant, give it a failure rate, which may be 0."
        else:
            advice = "No transition leads to it or from it."
        raise ModelError(f"unknown state {quoted(name)}.{hint} {advice}", names.places[module])


def _read_orders(document: Mapping[str, Any], order: int | None, longest: int, names: _Names) -> list[int]:
    value = document.get("order", longest) if order is None else order
    orders = [as_whole(value, "order", least=1, most=MAX_ORDER)] * len(names.numbers)
    for key, value in as_mapping(document.get("orders") or {}, "orders").items():
        place = f"orders.{key}"
        name = ARROW.join(split_history(as_name(key, place)))
        if name not in names.numbers:
            raise ModelError(f"unknown state {quoted(name)}.{did_you_mean(name, names.numbers)}", place)
        own = as_whole(value, place, least=1, most=MAX_ORDER)
        orders[names.numbers[name]] = own if order is None else min(own, order)
    return orders
