"""The values of a tree's expressions: at many times, or in many random trials."""

import zlib
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from faultcast.documents.model_error import ModelError, quoted
from faultcast.maths.arrays import Floats
from faultcast.systems.tree.maths.operations import OPERATIONS, form_of
from faultcast.systems.tree.model import MISSION_TIME, Event, Expression, Term

_ROUNDING = 1e-12


class Values:
    """With a `seed`, each of `times` is a trial, and distributions are drawn. Without, they give their means.

    Draws depend only on the seed and on their owner's name, so that all the trees of a model agree on them.
    """

    def __init__(self, parameters: Mapping[str, Term], times: Floats, seed: int | None = None) -> None:
        self._times, self._seed = times, seed
        self.clipped: list[str] = []
        """The events of which some draw was no probability."""
        self._parameters: dict[str, Floats] = {}
        for name, term in parameters.items():
            self._parameters[name] = self.of(term, f"parameter {name}")

    def of(self, term: Term, owner: str) -> Floats:
        random = None
        if self._seed is not None and is_uncertain([term]):
            random = np.random.default_rng([self._seed, zlib.crc32(owner.encode(errors="replace"))])
        try:
            with np.errstate(all="ignore"):
                return np.broadcast_to(self._value(term, random), self._times.shape)
        except ValueError as error:
            raise ModelError(f"a distribution has drawn an argument for another: {error}.", owner) from None

    def _value(self, term: Term, random: np.random.Generator | None) -> Floats:
        if not isinstance(term, Expression):
            return np.asarray(term, dtype=float)
        if term == MISSION_TIME:
            return self._times
        if term.kind == "parameter" and term.name in self._parameters:
            return self._parameters[term.name]
        if not (form := form_of(term.kind, len(term.arguments))):
            raise ModelError(f"{quoted(term.name or term.kind)} is not known, or lacks arguments.")
        given = [self._value(argument, random) for argument in term.arguments]
        if random and form.draw:
            return np.asarray(form.draw(random, len(self._times), *given), dtype=float)
        return np.asarray(form.value(*given), dtype=float)

    def chances(self, event: Event) -> Floats:
        """That it has not happened, and that it has (rows)."""
        times = self._times
        if event.rate is not None:
            exponent = -event.rate * (times if event.time is None else np.full(len(times), event.time))
            return np.array([np.exp(exponent), 0.0 - np.expm1(exponent)])
        chance = self.of(event.expression or event.probability or 0.0, f"event {event.name}")
        if len(wrong := np.flatnonzero(~((chance >= -_ROUNDING) & (chance <= 1 + _ROUNDING)))):
            if self._seed is None or np.isnan(chance).any():
                raise ModelError(
                    f"its probability at time {times[wrong[0]]:g} is {chance[wrong[0]]:g}, outside 0 to 1.",
                    f"event {quoted(event.name)}",
                )
            self.clipped.append(event.name)
        chance = np.clip(chance, 0, 1)
        return np.array([1 - chance, chance])


def expressions_in(terms: Iterable[Term | None]) -> Iterator[Expression]:
    """These and all inside them. Parameters are not followed."""
    waiting = list(terms)
    while waiting:
        if isinstance(term := waiting.pop(), Expression):
            yield term
            waiting += term.arguments


def is_uncertain(terms: Iterable[Term | None]) -> bool:
    return any(OPERATIONS[term.kind][0].draw for term in expressions_in(terms) if term.kind in OPERATIONS)


def parameters_used(terms: Iterable[Term | None], parameters: Mapping[str, Term]) -> dict[str, Term]:
    names = {term.name for term in expressions_in(terms)}
    for name in reversed(list(parameters)):
        if name in names:
            names.update(term.name for term in expressions_in([parameters[name]]))
    return {name: term for name, term in parameters.items() if name in names}
