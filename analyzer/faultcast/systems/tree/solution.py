"""One fault tree as decision diagrams, for any probabilities of its events and for random trials of them."""

from collections.abc import Mapping, Sequence

import numpy as np

from faultcast.documents.model_error import ModelError, some_of
from faultcast.documents.reading import as_whole
from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats
from faultcast.maths.logic import cut_sets
from faultcast.maths.logic.compiling import function_diagram, minimal_sets
from faultcast.maths.logic.diagram import Diagram
from faultcast.maths.logic.formula import MAX_VARIABLES, Builder, Formula
from faultcast.maths.logic.probability import Factor, Sums
from faultcast.systems.tree import findings
from faultcast.systems.tree.maths.values import Values, is_uncertain
from faultcast.systems.tree.model import Event, FaultTree, Gate, Substitution, Term
from faultcast.systems.tree.reading.checks import checked
from faultcast.systems.tree.result import CutSet, Importance, Uncertainty

MAX_REWRITTEN = 50_000
_FALLBACK_ORDER = 3
USUAL_TRIALS, FEWEST_TRIALS = 10_000, 500
MAX_DRAWS = 20_000_000
"""Trials times events and parameters."""
_USUAL_WORK = 50_000_000
"""Trials times nodes: a second or two."""


class TreeSolution:
    def __init__(self, tree: FaultTree, max_order: int | None, max_nodes: int) -> None:
        gates, events = checked(tree)
        # A tree of house events alone still needs one variable to make a diagram.
        self.events = [event for event in events if event.state is None] or [Event("", probability=0.0)]
        if len(self.events) > MAX_VARIABLES:
            raise LimitError(
                f"{len(self.events):,} basic events are past the limit of {MAX_VARIABLES:,}. "
                "Solve the subtrees one by one, with --top."
            )
        self._names = [event.name for event in self.events]
        self.max_order, self.notices = max_order, list[str]()
        self._formula = _formula(tree.top, gates, self._names, events)
        if tree.substitutions:
            self._formula = self._rewritten(tree.substitutions, max_nodes)
        diagram = function_diagram(self._formula, max_nodes=max_nodes)
        self.nodes = len(diagram.level)
        self.sums = Sums(diagram, [Factor.single(number) for number in range(len(self.events))])
        self._is_possible = diagram.root > 0
        self._family = self._minimal_sets(diagram, max_nodes)
        self.by_size = cut_sets.count_by_size(self._family)

    def _minimal_sets(self, diagram: Diagram, max_nodes: int) -> Diagram:
        try:
            return minimal_sets(self._formula, diagram, max_nodes, self.max_order)
        except LimitError:
            if self.max_order is not None:
                raise LimitError(
                    f"The cut sets up to order {self.max_order} are too many. Lower --max-order."
                ) from None
        self.max_order = _FALLBACK_ORDER
        self.notices.append(
            f"There are too many cut sets: those up to order {_FALLBACK_ORDER} are counted. See --max-order."
        )
        return self._minimal_sets(diagram, max_nodes)

    def _rewritten(self, substitutions: Sequence[Substitution], max_nodes: int) -> Formula:
        """The `or` of the cut sets, once each has been rewritten."""
        family = minimal_sets(self._formula, function_diagram(self._formula, max_nodes=max_nodes), max_nodes)
        count = sum(cut_sets.count_by_size(family))
        listed = cut_sets.likeliest(family, [0.5] * len(self._names), count) if count <= MAX_REWRITTEN else []
        if len(listed) < count:
            raise LimitError(
                f"Substitutions with a source rewrite at most {MAX_REWRITTEN:,} cut sets, not {count:,}."
            )
        builder, numbers = Builder(len(self._names)), {name: at for at, name in enumerate(self._names)}
        products = []
        for members in listed:
            names = {self._names[member] for member in members}
            applied = [each for each in substitutions if any(map(names.issuperset, each.hypotheses))]
            names = names.difference(*(each.source for each in applied))
            names.update(each.target for each in applied if each.target)
            products.append(builder.add("and", sorted(numbers[name] for name in names)))
        self.notices.append(
            "Substitutions have rewritten the cut sets. The probability is that of the new ones."
        )
        return builder.finish(builder.add("or", products))

    def weights(self, values: Values) -> list[Floats]:
        return list(map(values.chances, self.events))

    def cut_sets(self, weights: Sequence[Floats], latest: int, most: int) -> list[CutSet]:
        happened = np.array([chances[1] for chances in weights])
        return findings.likeliest_cut_sets(
            self._family, self._names, happened, latest, most, lambda members: happened[members].prod(axis=0)
        )

    def importance(self, weights: Sequence[Floats], latest: int) -> list[Importance]:
        at_end = [chances[:, latest] for chances in weights]
        ranked = findings.ranked_importance(self._names, np.array(at_end)[:, 1], self.sums.importance(at_end))
        return [row for row in ranked if row.name]

    def remarks(self) -> list[str]:
        """What would surprise the reader of a single tree. In an event tree's sequences it is usual."""
        if not self._is_possible:
            return ["The top event cannot happen. Check the house events and negations."]
        if any(self.by_size[:1]):
            return [
                "The top event holds when no basic event has happened, so the only minimal cut set is empty."
            ]
        if self._formula.monotone:
            return []
        return [
            "The tree has `not` or `xor`: a cut set names only what must happen. The probability is exact."
        ]


Parts = Sequence[tuple[Term, TreeSolution | None]]


def total_of(parts: Parts, values: Values) -> Floats:
    """The sum of each weight times its tree's probability."""
    total = np.sum(
        [
            values.of(weight, f"weight {number}")
            * (solution.sums.chances(solution.weights(values))[1] if solution else 1)
            for number, (weight, solution) in enumerate(parts)
        ],
        axis=0,
    )
    if not np.isfinite(total).all():
        raise ModelError("a value that a sequence collects is no number at some of the times. Check it.")
    return np.asarray(total)


def _formula(top: str, gates: list[Gate], names: list[str], events: list[Event]) -> Formula:
    builder = Builder(len(names))
    terms = {name: number for number, name in enumerate(names)}
    terms |= {
        house.name: builder.add("and" if house.state else "or", ())
        for house in events
        if house.state is not None
    }
    for gate in gates:
        terms[gate.name] = builder.add(gate.kind, [terms[name] for name in gate.inputs], gate.least or 0)
    return builder.finish(terms[top])


class UncertaintyTrials:
    """Seeded Monte Carlo over the distributions. Without `count`, a large diagram gets fewer trials."""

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
