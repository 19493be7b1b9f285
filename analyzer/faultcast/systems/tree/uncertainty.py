"""An interval for a probability whose inputs are distributions, by seeded Monte Carlo."""

from collections.abc import Mapping

import numpy as np

from faultcast.documents.model_error import some_of
from faultcast.documents.reading import as_whole
from faultcast.errors import LimitError
from faultcast.systems.tree.maths.values import Values, is_uncertain
from faultcast.systems.tree.model import Term
from faultcast.systems.tree.result import Uncertainty
from faultcast.systems.tree.solution import Parts, total_of

USUAL_TRIALS, FEWEST_TRIALS = 10_000, 500
MAX_DRAWS = 20_000_000
"""Trials times events and parameters."""
_USUAL_WORK = 50_000_000
"""Trials times nodes: a second or two."""


class Trials:
    """Without `count`, a large diagram gets fewer trials than usual."""

    def __init__(self, count: int | None, seed: int) -> None:
        self._count = None if count is None else as_whole(count, "trials")
        self._seed = as_whole(seed, "seed")
        self._clipped: dict[str, None] = {}

    def of(self, parts: Parts, parameters: Mapping[str, Term], time: float) -> Uncertainty | None:
        solutions = [solution for _, solution in parts if solution]
        terms = [event.expression for solution in solutions for event in solution.events]
        if self._count == 0 or not is_uncertain(
            [*terms, *parameters.values(), *(weight for weight, _ in parts)]
        ):
            return None
        drawn = len(terms) + len(parameters) + len(parts)
        affordable = max(FEWEST_TRIALS, _USUAL_WORK // (1 + sum(solution.nodes for solution in solutions)))
        count = self._count or max(1, min(USUAL_TRIALS, affordable, MAX_DRAWS // drawn))
        if count * drawn > MAX_DRAWS:
            raise LimitError(
                f"{count:,} trials of {drawn:,} values are past the limit of {MAX_DRAWS:,}. Ask for fewer."
            )
        values = Values(parameters, np.full(count, time), self._seed)
        totals = total_of(parts, values)
        self._clipped |= dict.fromkeys(values.clipped)
        low, median, high = np.quantile(totals, [0.05, 0.5, 0.95]).tolist()
        return Uncertainty(float(totals.mean()), low, median, high, count, self._seed)

    def notices(self) -> list[str]:
        names = some_of(list(self._clipped))
        return [f"Some draws of {names} lay outside 0 to 1, and were cut to that range."] if names else []
