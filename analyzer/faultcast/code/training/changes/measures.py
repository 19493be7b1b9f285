"""How well a ranking found the changes, and the lines, that were fixed later."""

from dataclasses import dataclass

import numpy as np

from faultcast.code.training.measures import Order, Ranking
from faultcast_models.model import Array

BASELINES = {"size": "size", "smallest": "smallest first", "chance": "chance"}


@dataclass(frozen=True)
class Spots:
    """One value for each spot."""

    change: Array
    """The place of its change."""
    lines: Array
    fixed: Array
    """How many of the lines."""
    risk: Array


class ChangeRanking(Ranking):
    """Its third measure is the share of the fixed lines in the first 20% of the added lines."""

    def __init__(self, scores: Array, spots: Spots, spot_scores: Array) -> None:
        super().__init__(scores, np.ones(len(scores)), spot_scores)
        self._spots = spots

    def _line_curve(self, order: Order, hits: Array, copies: Array) -> tuple[Array, Array]:
        spots, drawn = self._spots, copies[self._spots.change]
        return order.gathered(drawn * spots.lines), order.gathered(drawn * spots.fixed)


def rankings_of(risk: Array, spots: Spots) -> dict[str, ChangeRanking]:
    """Ours, as `risk`, and the `BASELINES`."""
    size = np.bincount(spots.change, spots.lines, len(risk))
    others = {"size": size, "smallest": -size, "chance": np.zeros(len(risk))}
    return {
        "risk": ChangeRanking(risk, spots, spots.risk / spots.lines),
        **{name: ChangeRanking(scores, spots, scores[spots.change]) for name, scores in others.items()},
    }
