"""What every model offers, and the arithmetic that they share."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Table = Mapping[str, Array]
"""One column for each feature, one row for each function."""

_LARGEST_INPUT = 1e100
_LARGEST_LOG_ODDS = 700.0


class ForecastError(Exception):
    """A model of defects cannot be read, trained or applied. The message gives the cause and the remedy."""


class Model(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def features(self) -> tuple[str, ...]:
        """The columns that `predict` reads."""

    @property
    def threshold(self) -> float:
        """A function is flagged above this probability."""

    @property
    def means(self) -> str:
        """What the probability is the chance of; it completes "the chance that ..."."""

    @property
    def about(self) -> dict[str, Any]:
        """Free JSON metadata, such as the training data and held-out figures."""

    def predict(self, table: Table) -> Array:
        """Each row's probability. No row depends on another."""

    def contributions(self, table: Table) -> dict[str, Array]:
        """How far each feature moves each row's log-odds from those of a typical function."""

    def save(self, path: str | os.PathLike[str]) -> None: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class Described:
    """The fields that every kind of model keeps in its header. Change them with `dataclasses.replace`."""

    name: str
    features: tuple[str, ...]
    threshold: float = 0.5
    means: str = "the function is defective"
    about: dict[str, Any] = field(default_factory=dict)

    def header(self, kind: str) -> dict[str, Any]:
        return {
            "kind": kind,
            "name": self.name,
            "features": list(self.features),
            "threshold": self.threshold,
            "means": self.means,
            "about": self.about,
        }


def description(header: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Described` from a stored header; ValueError if one is unusable."""
    features = header["features"]
    if not isinstance(features, list) or not features:
        raise ValueError("it lists no features")
    texts = [header["name"], header["means"], *features]
    if not all(isinstance(text, str) and text.isprintable() for text in texts):
        raise ValueError("a name in it is not plain text")
    threshold = float(header["threshold"])
    if not 0 <= threshold <= 1:
        raise ValueError("its threshold is not a probability")
    return {
        "name": header["name"],
        "features": tuple(features),
        "threshold": threshold,
        "means": header["means"],
        "about": dict(header["about"]),
    }


def matrix(table: Table, features: Sequence[str]) -> Array:
    """The named columns side by side, as finite floats."""
    missing = [name for name in features if name not in table]
    if missing:
        raise ForecastError(
            f"The model needs {', '.join(missing)}, which was not measured. Use another model."
        )
    values = np.stack([np.asarray(table[name], dtype=np.float64) for name in features], axis=1)
    return np.clip(np.nan_to_num(values, copy=False), -_LARGEST_INPUT, _LARGEST_INPUT, out=values)


def squash(values: Array) -> Array:
    """log(1 + x), mirrored below zero: code metrics span many orders of magnitude."""
    squashed: Array = np.copysign(np.log1p(np.abs(values)), values)
    return squashed


def sigmoid(log_odds: Array) -> Array:
    chance: Array = 1 / (1 + np.exp(-np.clip(log_odds, -_LARGEST_LOG_ODDS, _LARGEST_LOG_ODDS)))
    return chance
