"""How many virtual states a chain has, found without listing them.

A virtual state is a word of modules that some walk through the merged chain spells. Words are grown a
module at a time, and those that can end in the same places are counted together, so the work depends
on the size of the model and not on the number of states.
"""

import dataclasses
from collections import Counter, defaultdict
from typing import NamedTuple

from faultcast.errors import LimitError
from faultcast.systems.markov.maths.model import MarkovModel, MergedChain, merge_states

MAX_STATES = 5_000_000

Ends = frozenset[tuple[int, bool]]
"""The places where a word can end, each with whether the word is then all that is remembered."""


class ChainSize(NamedTuple):
    states: int
    transitions: int


def checked_size(model: MarkovModel, merged: MergedChain) -> ChainSize:
    """Past `MAX_STATES`, raises a `LimitError` that names the highest order that fits."""
    size = count_states(model, merged)
    if size.states <= MAX_STATES:
        return size
    order = too_high = max(model.orders)
    fitting = 1
    while too_high - fitting > 1:
        middle = (fitting + too_high) // 2
        capped = dataclasses.replace(model, orders=[min(own, middle) for own in model.orders])
        if count_states(capped, merge_states(capped)).states <= MAX_STATES:
            fitting = middle
        else:
            too_high = middle
    states = f"{size.states:,}" if size.states < 1e15 else f"over 1e{len(str(size.states)) - 1}"
    raise LimitError(
        f"At order {order} the chain has {states} states, past the limit of {MAX_STATES:,}. "
        f"The highest order that fits is {fitting}."
    )


def count_states(model: MarkovModel, merged: MergedChain) -> ChainSize:
    real = len(merged.histories)
    if merged.is_whole:
        return ChainSize(real, len(merged.targets))
    modules, following, beginnings = _places(merged)
    first: defaultdict[int, set[tuple[int, bool]]] = defaultdict(set)
    for place, module in enumerate(modules):
        first[module].add((place, place < real and model.orders[module] == 1))
    for place in beginnings:
        first[modules[place]].add((place, True))
    words: Counter[Ends] = Counter(map(frozenset, first.values()))

    states = transitions = 0
    for length in range(1, max(model.orders) + 1):
        longer: Counter[Ends] = Counter()
        for ends, count in words.items():
            state = next((place for place, is_whole in ends if is_whole and place < real), None)
            if state is not None:
                states += count
                transitions += count * len(following[state])
            if length == max(model.orders):
                continue
            by_module: defaultdict[int, set[tuple[int, bool]]] = defaultdict(set)
            for place, is_whole in ends:
                for target in following[place]:
                    room = model.orders[modules[target]] - length if target < real else length + 1
                    if room > 0:
                        by_module[modules[target]].add((target, is_whole or room == 1))
            for reached in by_module.values():
                longer[frozenset(reached)] += count
        words = longer
    return ChainSize(states, transitions)


def _places(merged: MergedChain) -> tuple[list[int], list[list[int]], list[int]]:
    """Each place's module and successors, and the places where runs begin.

    The merged states come first. The other places spell the history that a start state comes with.
    """
    modules = [history[0] for history in merged.histories]
    first, targets = merged.first_moves.tolist(), merged.targets.tolist()
    following = [targets[first[state] : first[state + 1]] for state in range(len(modules))]
    beginnings = []
    for history, (place, _) in merged.starts.items():
        for module in history[1:]:
            modules.append(module)
            following.append([place])
            place = len(modules) - 1
        beginnings.append(place)
    return modules, following, beginnings
