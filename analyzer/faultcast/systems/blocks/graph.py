"""The state table, the transitions and the Kolmogorov equations of a block model."""

from collections import defaultdict

from faultcast.maths.arrays import Floats
from faultcast.systems.blocks.maths.listing import StateListing, list_states
from faultcast.systems.blocks.maths.structure import Structure
from faultcast.systems.blocks.result import State, StateGraph, Transition

MAX_LISTED_STATES = 100_000
_MOST_CELLS = 2_000_000
_SOLVED_ANYWAY = 5_000
"""A graph of this size is solved whole, even if only its first states are shown."""


def state_graph(structure: Structure, total: int, most: int, times: Floats) -> StateGraph:
    names = structure.system.names
    # Each state has a move for each block, and each move's target a phase for each block.
    room = min(MAX_LISTED_STATES, _MOST_CELLS // len(names), 50 * _MOST_CELLS // len(names) ** 2 + 1)
    whole = total <= min(max(most, _SOLVED_ANYWAY), room)
    shown = min(most, room, total)
    listing = list_states(structure, total if whole else shown)
    solved = whole and total * len(times) <= 5 * _MOST_CELLS
    chances = listing.probabilities(times)[:shown].tolist() if solved else [None] * shown
    states = [
        State(
            f"S{number}",
            listing.conditions[number],
            [names[block] for block, phase in enumerate(phases) if phase % 2],
            {names[block]: phase // 2 for block, phase in enumerate(phases) if phase > 1},
            chances[number],
        )
        for number, phases in enumerate(listing.phases[:shown])
    ]
    transitions = [
        Transition(f"S{source}", f"S{target}", names[block], "repair" if repair else "failure", rate)
        for source, target, block, repair, rate in listing.moves
        if source < shown and target < shown
    ]
    return StateGraph(shown == total, states, transitions, _equations(listing, shown) if whole else [])


def _equations(listing: StateListing, count: int) -> list[str]:
    leaving = [0.0] * len(listing.phases)
    entering: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for move in listing.moves:
        leaving[move.source] += move.rate
        entering[move.target][move.source] += move.rate
    equations = []
    for state in range(count):
        terms = [f"-{leaving[state]:.12g}*P{state}"] if leaving[state] else []
        terms += [f"{rate:.12g}*P{source}" for source, rate in entering[state].items()]
        equations.append(f"dP{state}/dt = {' + '.join(terms) or 0}")
    return equations
