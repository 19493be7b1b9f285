"""A formula as a flat list of gates, so that no walk over it needs recursion."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from faultcast.errors import LimitError

Kind = Literal["and", "or", "atleast", "not", "xor"]

MAX_VARIABLES = 10_000
MAX_GATES = 200_000


class FormulaGate(NamedTuple):
    """An `and` of nothing is true, and an `or` of nothing is false."""

    kind: Kind
    inputs: tuple[int, ...]
    least: int = 0


@dataclass(frozen=True)
class Formula:
    """Terms are numbered: first the variables, then the gates, each after all its inputs."""

    variables: int
    gates: list[FormulaGate]
    top: int

    def numbered(self) -> Iterator[tuple[int, FormulaGate]]:
        return enumerate(self.gates, self.variables)

    def inputs(self, term: int) -> tuple[int, ...]:
        return self.gates[term - self.variables].inputs if term >= self.variables else ()

    @property
    def monotone(self) -> bool:
        return all(gate.kind not in ("not", "xor") for gate in self.gates)

    def dual(self) -> "Formula":
        """From when a monotone system works, given what works, to when it fails, given what has failed."""
        gates = [
            FormulaGate("atleast", inputs, len(inputs) - least + 1)
            if kind == "atleast"
            else FormulaGate("or" if kind == "and" else "and", inputs)
            for kind, inputs, least in self.gates
        ]
        return Formula(self.variables, gates, self.top)

    def lengths(self) -> list[int]:
        """How many variables each term names when written out in full, up to a ceiling."""
        lengths = [1] * self.variables
        for gate in self.gates:
            lengths.append(min(sum(lengths[term] for term in gate.inputs), 2**60))
        return lengths

    def users(self) -> list[tuple[int, ...]]:
        """The gates that each term feeds. Variables with the same users are interchangeable."""
        users: list[list[int]] = [[] for _ in range(self.variables + len(self.gates))]
        for number, gate in self.numbered():
            for term in gate.inputs:
                users[term].append(number)
        return [tuple(gates) for gates in users]


class Builder:
    """Gives equal gates one number, and leaves out gates that only pass an input on."""

    def __init__(self, variables: int) -> None:
        self._variables = variables
        self._gates: list[FormulaGate] = []
        self._known: dict[FormulaGate, int] = {}

    def add(self, kind: Kind, inputs: Iterable[int], least: int = 0) -> int:
        terms = tuple(inputs)
        if kind == "atleast" and least in (1, len(terms)):
            kind, least = "or" if least == 1 else "and", 0
        if kind in ("and", "or"):
            terms = tuple(dict.fromkeys(terms))
            if len(terms) == 1:
                return terms[0]
        key = FormulaGate(kind, tuple(sorted(terms)), least)
        if key not in self._known:
            if len(self._gates) >= MAX_GATES:
                raise LimitError(f"The model's logic is past the limit of {MAX_GATES:,} gates. Simplify it.")
            self._known[key] = self._variables + len(self._gates)
            self._gates.append(FormulaGate(kind, terms, least))
        return self._known[key]

    def finish(self, top: int, *, sort: bool = False) -> Formula:
        """Drop unused gates and merge runs of one kind. `sort` orders inputs by their first variable."""
        count = self._variables
        uses = Counter([top])
        for number in reversed(range(count, count + len(self._gates))):
            if uses[number]:
                uses.update(self._gates[number - count].inputs)
        merged = {
            term
            for number, gate in enumerate(self._gates, count)
            if uses[number] and gate.kind in ("and", "or")
            for term in gate.inputs
            if term >= count and uses[term] == 1 and self._gates[term - count].kind == gate.kind
        }
        renumbered = {variable: variable for variable in range(count)}
        first = list(range(count))
        gates: list[FormulaGate] = []
        for number, gate in enumerate(self._gates, count):
            if not uses[number] or number in merged:
                continue
            inputs, waiting = [], list(reversed(gate.inputs))
            while waiting:
                term = waiting.pop()
                if term in merged:
                    waiting += reversed(self._gates[term - count].inputs)
                else:
                    inputs.append(renumbered[term])
            if gate.kind in ("and", "or"):
                inputs = list(dict.fromkeys(inputs))
            if sort:
                inputs.sort(key=first.__getitem__)
            first.append(min((first[term] for term in inputs), default=0))
            renumbered[number] = count + len(gates)
            gates.append(FormulaGate(gate.kind, tuple(inputs), gate.least))
        return Formula(count, gates, renumbered[top])
