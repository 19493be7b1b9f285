"""The stack: an RBF network, an RNN and an LSTM under a logistic regression."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from faultcast_models import layers, storage
from faultcast_models.model import Array, Described, Table, description, matrix, sigmoid, squash


@dataclass(frozen=True, eq=False)
class Scaling:
    """Turns features into the networks' input: logarithms, held to the range seen in training, standardised.

    Without the range, a function larger than any in training would land where no RBF unit answers.
    """

    lowest: Array
    highest: Array
    mean: Array
    spread: Array

    @classmethod
    def fit(cls, values: Array) -> Self:
        logs = squash(values)
        lowest, highest = np.quantile(logs, [0, 0.998], axis=0)
        # A rare flag would be flattened altogether.
        highest = np.where(highest > lowest, highest, logs.max(axis=0))
        return cls(lowest, highest, logs.mean(axis=0), np.where(highest > lowest, logs.std(axis=0), 1.0))

    def __call__(self, values: Array) -> Array:
        scaled: Array = (np.clip(squash(values), self.lowest, self.highest) - self.mean) / self.spread
        return scaled


@dataclass(frozen=True, kw_only=True, eq=False)
class EnsembleModel(Described):
    scaling: Scaling
    typical: Array
    """Each feature's value in a typical function."""
    networks: Mapping[str, Array]
    """The weights of all three, as `layers.network_log_odds` reads them."""
    stack: Array
    """The weight of each network's log-odds, in the order of `layers.NETWORKS`, then the intercept."""

    def members(self, table: Table) -> Array:
        """Each network's own log-odds, one column each."""
        return self._members(matrix(table, self.features))

    def log_odds(self, table: Table) -> Array:
        return self._log_odds(matrix(table, self.features))

    def predict(self, table: Table) -> Array:
        return sigmoid(self.log_odds(table))

    def contributions(self, table: Table) -> dict[str, Array]:
        values = matrix(table, self.features)
        actual = self._log_odds(values)
        contributions = {}
        for column, name in enumerate(self.features):
            replaced = values.copy()
            replaced[:, column] = self.typical[column]
            contributions[name] = actual - self._log_odds(replaced)
        return contributions

    def _members(self, values: Array) -> Array:
        # Short functions share their metrics, so each distinct row runs once. That also makes equal rows
        # tie exactly, whatever rounding their place in a matrix product would bring.
        scaled = np.ascontiguousarray(self.scaling(values), dtype=np.float32)
        keys = scaled.view(f"V{scaled.itemsize * scaled.shape[1]}").ravel()
        _, first, places = np.unique(keys, return_index=True, return_inverse=True)
        steps = scaled[first, :, None]
        columns = [layers.network_log_odds(network, self.networks, steps) for network in layers.NETWORKS]
        members: Array = np.stack(columns, axis=1)[places]
        return members

    def _log_odds(self, values: Array) -> Array:
        log_odds: Array = (self._members(values) * self.stack[:-1]).sum(axis=1) + self.stack[-1]
        return log_odds

    def save(self, path: str | os.PathLike[str]) -> None:
        arrays = {**self.networks, **vars(self.scaling), "typical": self.typical, "stack": self.stack}
        storage.save(path, self.header("ensemble"), arrays)

    @classmethod
    def from_stored(cls, header: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        count = len(header["features"])
        return cls(
            **description(header),
            scaling=Scaling(
                *(arrays[part].reshape(count) for part in ("lowest", "highest", "mean", "spread"))
            ),
            typical=arrays["typical"].reshape(count),
            networks={name: array for name, array in arrays.items() if name.startswith(layers.NETWORKS)},
            stack=arrays["stack"].reshape(len(layers.NETWORKS) + 1),
        )
