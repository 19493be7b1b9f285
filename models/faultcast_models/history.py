"""The history model: a regression on code and history, stacked with networks that read the latest changes."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from faultcast_models import layers, storage, tangle
from faultcast_models.model import Array, Described, Table, description, matrix, sigmoid, squash

SEQUENCE = "change_sequence"
"""The table's one entry that is no column: (rows, steps, channels)."""
TANGLE = "new_tangle"
"""The name of the floor among the contributions."""
MEMBERS = ("regression", *layers.NETWORKS)

_SCORE_RANGE = 3.0
_RBF_SCALE = 0.7


def network_inputs(network: str, scores: Array, sequence: Array) -> Array:
    """The RBF network reads the group scores; the recurrent ones read them beside each change."""
    # Far from the training data a network's answer means nothing.
    scores = np.clip(scores, -_SCORE_RANGE, _SCORE_RANGE).astype(np.float32)
    if network == "rbf":
        return scores[:, :, None] * _RBF_SCALE
    return np.concatenate([sequence, np.repeat(scores[:, None], sequence.shape[1], axis=1)], axis=2)


@dataclass(frozen=True, kw_only=True, eq=False)
class HistoryModel(Described):
    """The features fall into groups. A group's score is its part of the regression's log-odds."""

    groups: tuple[str, ...]
    group_of: Array
    """For each feature, the number of its group."""
    coefficients: Array
    """They apply to log(1 + x), less that of the typical value."""
    typical: Array
    stack: Array
    """The weight of each of `MEMBERS`, then the intercept."""
    networks: Mapping[str, Array] = field(default_factory=dict)
    typical_sequence: Array = field(default_factory=lambda: np.zeros((0, 0), dtype=np.float32))
    floor: float | None = None
    """The level of the floor under new, tangled code; see `tangle`."""

    def offsets(self, table: Table) -> Array:
        """What the coefficients multiply."""
        offsets: Array = squash(matrix(table, self.features)) - squash(self.typical)
        return offsets

    def group_scores(self, table: Table) -> Array:
        return self._grouped(self.offsets(table) * self.coefficients)

    def members(self, table: Table) -> Array:
        """Each member's own log-odds, one column each."""
        scores, sequence = self.group_scores(table), self._sequence(table)
        return np.stack([self._member(name, scores, sequence) for name in MEMBERS], axis=1)

    def log_odds(self, table: Table) -> Array:
        return self._floored(self._log_odds(self.group_scores(table), self._sequence(table)), table)

    def predict(self, table: Table) -> Array:
        return sigmoid(self.log_odds(table))

    def contributions(self, table: Table) -> dict[str, Array]:
        terms, sequence = self.offsets(table) * self.coefficients, self._sequence(table)
        scores = self._grouped(terms)
        actual, contributions = self._log_odds(scores, sequence), {}
        for name, group, term in zip(self.features, self.group_of, terms.T, strict=True):
            without = scores.copy()
            without[:, group] -= term
            contributions[name] = actual - self._log_odds(without, sequence)
        if self.networks:
            typical = np.broadcast_to(self.typical_sequence, sequence.shape)
            contributions[SEQUENCE] = actual - self._log_odds(scores, typical)
        if self.floor is not None:
            contributions[TANGLE] = self._floored(actual, table) - actual
        return contributions

    def scaled(self, factor: float) -> Self:
        """With the odds of every risk, and of the threshold, multiplied by `factor`."""
        shift, raised = math.log(factor), factor * self.threshold
        return replace(
            self,
            stack=np.append(self.stack[:-1], self.stack[-1] + shift),
            floor=None if self.floor is None else self.floor + shift,
            threshold=round(raised / (raised + 1 - self.threshold), 6),
        )

    def _floored(self, log_odds: Array, table: Table) -> Array:
        if self.floor is None:
            return log_odds
        # Only `code_only` has no networks. It knows no ages, so its floor cannot fade.
        return tangle.raised(log_odds, table, self.floor, fading=bool(self.networks))

    def _grouped(self, terms: Array) -> Array:
        return np.stack([terms[:, self.group_of == n].sum(axis=1) for n in range(len(self.groups))], axis=1)

    def _sequence(self, table: Table) -> Array:
        if self.networks and SEQUENCE in table:
            return table[SEQUENCE]
        return np.broadcast_to(
            self.typical_sequence, (len(table[self.features[0]]), *self.typical_sequence.shape)
        )

    def _member(self, name: str, scores: Array, sequence: Array) -> Array:
        if name not in layers.NETWORKS:
            total: Array = scores.sum(axis=1)
            return total
        if not self.networks:
            return np.zeros(len(scores))
        return layers.network_log_odds(name, self.networks, network_inputs(name, scores, sequence))

    def _log_odds(self, scores: Array, sequence: Array) -> Array:
        log_odds = np.full(len(scores), self.stack[-1])
        for name, weight in zip(MEMBERS, self.stack, strict=False):
            if weight:
                log_odds += weight * self._member(name, scores, sequence)
        return log_odds

    def save(self, path: str | os.PathLike[str]) -> None:
        names = ("group_of", "coefficients", "typical", "stack", "typical_sequence")
        arrays = {**self.networks, **{name: getattr(self, name) for name in names}}
        storage.save(
            path, {**self.header("history"), "groups": list(self.groups), "floor": self.floor}, arrays
        )

    @classmethod
    def from_stored(cls, header: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        count, groups = len(header["features"]), tuple(header["groups"])
        group_of = arrays["group_of"].reshape(count).astype(np.int64)
        if not all(isinstance(name, str) and name.isprintable() for name in groups):
            raise ValueError("a name in it is not plain text")
        if not 0 <= group_of.min() <= group_of.max() < len(groups):
            raise ValueError("a feature belongs to no group")
        return cls(
            **description(header),
            groups=groups,
            group_of=group_of,
            coefficients=arrays["coefficients"].reshape(count),
            typical=arrays["typical"].reshape(count),
            stack=arrays["stack"].reshape(len(MEMBERS) + 1),
            networks={name: array for name, array in arrays.items() if name.startswith(layers.NETWORKS)},
            typical_sequence=arrays["typical_sequence"],
            floor=None if header["floor"] is None else float(header["floor"]),
        )
