"""Logistic regression on the features or on their logarithms."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from faultcast_models import storage
from faultcast_models.model import Array, Described, Table, description, matrix, sigmoid, squash


@dataclass(frozen=True, kw_only=True, eq=False)
class LogisticModel(Described):
    intercept: float
    coefficients: Array
    typical: Array
    """Each feature's value in a typical function."""
    logarithmic: bool = True
    """Whether the coefficients apply to log(1 + x) and not to x."""

    def log_odds(self, table: Table) -> Array:
        terms = self._scaled(matrix(table, self.features)) * self.coefficients
        log_odds: Array = self.intercept + terms.sum(axis=1)
        return log_odds

    def predict(self, table: Table) -> Array:
        return sigmoid(self.log_odds(table))

    def contributions(self, table: Table) -> dict[str, Array]:
        offsets = self._scaled(matrix(table, self.features)) - self._scaled(self.typical)
        return dict(zip(self.features, (offsets * self.coefficients).T, strict=True))

    def _scaled(self, values: Array) -> Array:
        return squash(values) if self.logarithmic else values

    def save(self, path: str | os.PathLike[str]) -> None:
        header = {**self.header("logistic"), "intercept": self.intercept, "logarithmic": self.logarithmic}
        storage.save(path, header, {"coefficients": self.coefficients, "typical": self.typical})

    @classmethod
    def from_stored(cls, header: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        count = len(header["features"])
        return cls(
            **description(header),
            intercept=float(header["intercept"]),
            logarithmic=bool(header["logarithmic"]),
            coefficients=arrays["coefficients"].reshape(count),
            typical=arrays["typical"].reshape(count),
        )
