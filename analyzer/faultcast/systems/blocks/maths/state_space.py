"""The Markov chain of some classes of blocks, built a whole array of states at a time."""

import math
from dataclasses import dataclass

import numpy as np

from faultcast.errors import LimitError
from faultcast.maths.arrays import Indices
from faultcast.maths.logic.diagram import TRUE
from faultcast.systems.blocks.maths.chains import Chain
from faultcast.systems.blocks.maths.lumping import ClassStates, class_states, count_states
from faultcast.systems.blocks.maths.model import Life
from faultcast.systems.blocks.maths.structure import Classes, Structure

MAX_STATES = 2**21
_CELLS_PER_STATE = 24
"""States of more classes or phases than this count for more: memory grows with both."""


class TooManyStatesError(LimitError):
    def __init__(self, blocks: int, states: int, limit: int) -> None:
        size = f"{states:,}" if states < 1e15 else f"10^{math.floor(math.log10(states))}"
        super().__init__(
            f"The state graph of {blocks:,} blocks that must be solved together has up to {size} states, "
            f"past the limit of {limit:,} (fewer for many different blocks). Use fewer or unlimited "
            "repairs, equal rates for like blocks, or a crew for each subsystem."
        )


@dataclass(frozen=True)
class StateSpace:
    by_class: list[ClassStates]
    digits: list[Indices]
    """For each class, its own state in each state of the whole."""
    chain: Chain
    move_counts: list[int]
    """The chain's moves come class by class, and each has this many."""


class SpaceBuilder:
    """All the chains of one builder together stay within its limit."""

    def __init__(self, structure: Structure, max_states: int) -> None:
        self._structure = structure
        self._limit = self._room = max_states

    def whole(self, classes: Classes) -> StateSpace:
        """Every state, since blocks go on failing while the system is down."""
        return self._build(classes, None)

    def working(self, classes: Classes, start: int) -> StateSpace:
        """The states in which the logic from node `start` on works, and a last one for having stopped."""
        return self._build(classes, start)

    def _build(self, classes: Classes, start: int | None) -> StateSpace:
        lives = [self._structure.system.lives[members[0]] for members in classes]
        sizes = [
            count_states(len(members), life.phases) for members, life in zip(classes, lives, strict=True)
        ]
        room = self._room * _CELLS_PER_STATE // max(_CELLS_PER_STATE, len(classes))
        too_many = TooManyStatesError(sum(map(len, classes)), math.prod(sizes), self._limit)
        widest = max(
            size * max(life.phases, _CELLS_PER_STATE) for size, life in zip(sizes, lives, strict=True)
        )
        if widest > self._limit * _CELLS_PER_STATE or (start is None and math.prod(sizes) > room):
            raise too_many

        # A state's code has one digit for each class; Python's integers take over past 63 bits.
        codes = np.zeros(1, dtype=np.int64 if math.prod(sizes) < 2**62 else object)
        nodes, by_class = np.array([start or 0]), []
        for members, life, size in zip(classes, lives, sizes, strict=True):
            by_class.append(class_states(len(members), life.phases, life.repairs is None and life.phases > 1))
            if start is None:
                codes = (codes[:, None] * size + np.arange(size)).ravel()
                continue
            distinct, kind, repeats = np.unique(nodes, return_inverse=True, return_counts=True)
            onward = np.array([self._structure.after(node, members) for node in distinct.tolist()])
            by_down = np.bincount(by_class[-1].down, minlength=len(members) + 1)
            if repeats @ (onward != TRUE) @ by_down > room:
                raise too_many
            kept = [np.flatnonzero(row[by_class[-1].down] != TRUE) for row in onward]
            rows, entries = _spread(np.cumsum([0, *map(len, kept)]), kind)
            digit = np.concatenate(kept)[entries]
            codes, nodes = codes[rows] * size + digit, onward[kind[rows], by_class[-1].down[digit]]
        self._room -= len(codes)

        strides = [math.prod(sizes[position + 1 :]) for position in range(len(sizes))]
        digits = [
            (codes // stride % size).astype(np.intp) for stride, size in zip(strides, sizes, strict=True)
        ]
        moves = self._moves(classes, lives, by_class, digits, codes, strides)
        sources, targets, rates = map(np.concatenate, zip(*moves, strict=True))
        chain = Chain(len(codes) + (start is not None), sources, targets, rates)
        return StateSpace(by_class, digits, chain, [len(own[0]) for own in moves])

    def _moves(
        self,
        classes: Classes,
        lives: list[Life],
        by_class: list[ClassStates],
        digits: list[Indices],
        codes: Indices,
        strides: list[int],
    ) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """For each class: the sources, targets and rates."""
        up, waiting = {}, {}
        for members, own, digit in zip(classes, by_class, digits, strict=True):
            if members[0] in self._structure.dependent:
                up[members[0]] = len(members) - own.down[digit]
                waiting[members[0]] = (own.down - own.dead)[digit]
        failing, mending = self._structure.system.rates(up, waiting) if up else ({}, {})

        pieces = []
        for members, life, own, digit, stride in zip(classes, lives, by_class, digits, strides, strict=True):
            sources, move = _spread(own.starts, digit)
            block = members[0]
            rates = own.movers[move] * np.where(
                own.mends[move],
                mending[block][sources] if block in mending else life.repair_rate,
                failing[block][sources] if block in failing else life.failure_rate,
            )
            sources, move, rates = sources[rates > 0], move[rates > 0], rates[rates > 0]
            wanted = codes[sources] + (own.targets[move] - digit[sources]).astype(codes.dtype) * stride
            targets = np.searchsorted(codes, wanted)
            targets[codes[np.minimum(targets, len(codes) - 1)] != wanted] = len(codes)
            pieces.append((sources.astype(np.int32), targets.astype(np.int32), rates))
        return pieces


def _spread(starts: Indices, rows: Indices) -> tuple[Indices, Indices]:
    """Every entry of the given rows of a ragged table: which of `rows` it is for, and where it stands."""
    lengths = starts[rows + 1] - starts[rows]
    owners = np.repeat(np.arange(len(rows)), lengths)
    return owners, np.arange(len(owners)) + (starts[rows + 1] - np.cumsum(lengths))[owners]
