"""The model of changes: one regression weighs each added line, and another gathers them into a change."""

import functools
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from faultcast_models import storage
from faultcast_models.model import Array, Table, matrix, sigmoid, squash

WEIGHTS = Path(__file__).parent / "weights" / "changes"
HAZARD = "hazard"
"""The logarithm of the summed odds of a change's lines."""
_LOGARITHMS = (HAZARD, "level", "file_level")
_PARTS = ("lines", "change", "by_size")
_PRIOR_CHANGES = 20
_NORMAL_SLOPE = 1.7
"""With it, the logistic curve is close to the normal distribution's."""


def inputs(table: Table, features: tuple[str, ...]) -> Array:
    values = matrix(table, features)
    return np.where([name in _LOGARITHMS for name in features], values, squash(values))


@dataclass(frozen=True, eq=False)
class Regression:
    features: tuple[str, ...]
    coefficients: Array
    centre: Array
    """The mean of each input."""
    intercept: float = 0.0

    def contributions(self, table: Table) -> Array:
        """How far each feature moves each row's log-odds from those of an average row."""
        contributions: Array = (inputs(table, self.features) - self.centre) * self.coefficients
        return contributions

    def log_odds(self, table: Table) -> Array:
        total: Array = self.contributions(table).sum(axis=1) + self.intercept
        return total


@dataclass(frozen=True, eq=False)
class ChangeModel:
    lines: Regression
    """Only its differences between lines mean anything."""
    change: Regression
    by_size: Regression
    """From `added` and `level` alone: it stands in for the model on a repository's earlier changes."""
    spread: float
    """The standard deviation of `change` around `by_size`."""
    sizes: Array
    """Quantiles of the lines that a change adds, in the corpus."""
    spot_scale: tuple[float, float]
    """The intercept, and the weight of `level`, that turn the odds of lines into a number of fixes."""
    about: dict[str, Any] = field(default_factory=dict)

    def spot_risks(self, odds: Array, level: Array | float, change_risk: Array | float) -> Array:
        """For spots whose lines' odds have these sums."""
        expected = odds * np.exp(self.spot_scale[0] + self.spot_scale[1] * level)
        risks: Array = np.minimum(-np.expm1(-expected), change_risk)
        return risks

    def standing(self, log_odds: float, earlier_sizes: Array, level: float) -> tuple[float, float]:
        """The share of a repository's changes that have lower log-odds, and their mean risk."""
        sizes = np.append(earlier_sizes, self.sizes)
        weights = np.append(
            np.ones(len(earlier_sizes)), np.full(len(self.sizes), _PRIOR_CHANGES / len(self.sizes))
        )
        theirs = self.by_size.log_odds({"added": sizes, "level": np.full(len(sizes), level)})
        below = sigmoid(_NORMAL_SLOPE * (log_odds - theirs) / self.spread)
        # The mean of the logistic curve over a normal spread.
        risks = sigmoid(theirs / np.hypot(1, self.spread / _NORMAL_SLOPE))
        return float(np.average(below, weights=weights)), float(np.average(risks, weights=weights))

    def save(self, path: str | os.PathLike[str]) -> None:
        header: dict[str, Any] = {"spread": self.spread, "spot_scale": self.spot_scale, "about": self.about}
        arrays = {"sizes": self.sizes}
        for name in _PARTS:
            part = getattr(self, name)
            header[name] = {"features": list(part.features), "intercept": part.intercept}
            arrays[name] = np.stack([part.coefficients, part.centre])
        storage.save(path, {"kind": storage.CHANGES, **header}, arrays)


@functools.cache
def load_change_model(*, with_history: bool, folder: Path = WEIGHTS) -> ChangeModel:
    header, arrays = storage.read(folder / file_name(with_history))
    lines, change, by_size = (_part(header[name], arrays[name]) for name in _PARTS)
    return ChangeModel(
        lines,
        change,
        by_size,
        header["spread"],
        arrays["sizes"],
        tuple(header["spot_scale"]),
        header["about"],
    )


def file_name(with_history: bool) -> str:
    return "history.npz" if with_history else "code_only.npz"


def _part(header: Mapping[str, Any], rows: Array) -> Regression:
    return Regression(tuple(header["features"]), rows[0], rows[1], header["intercept"])
