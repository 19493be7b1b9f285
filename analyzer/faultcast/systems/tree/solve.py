"""Solve a fault tree."""

from collections.abc import Sequence

import numpy as np

from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats
from faultcast.maths.logic.compiling import MAX_NODES, compile_formula
from faultcast.maths.logic.cut_sets import count_by_size
from faultcast.maths.logic.formula import MAX_VARIABLES, Builder, Formula
from faultcast.maths.logic.probability import Factor, Sums
from faultcast.systems.tree import findings
from faultcast.systems.tree.reading.checks import checked
from faultcast.systems.tree.result import Event, FaultTree, Gate, TreeResult
from faultcast.version import SCHEMA

YEAR = 8760.0
"""In hours: the mission time if none is asked for."""


def solve_tree(
    tree: FaultTree,
    times: Sequence[float] | None = None,
    *,
    importance: bool = True,
    list_cut_sets: int = findings.USUAL_CUT_SETS,
    max_nodes: int = MAX_NODES,
) -> TreeResult:
    """Basic events are independent. All cut sets are counted; the likeliest `list_cut_sets` are listed."""
    gates, events = checked(tree)
    basic = [event for event in events if event.state is None]
    if len(basic) > MAX_VARIABLES:
        raise LimitError(
            f"{len(basic):,} basic events are past the limit of {MAX_VARIABLES:,}. "
            "Solve the subtrees one by one, with --top."
        )
    asked = findings.as_times([YEAR] if times is None else list(times), len(basic))
    latest = int(asked.argmax())
    # A tree of house events alone still needs one variable to make a diagram.
    basic = basic or [Event("", probability=0.0)]
    names, weights = [event.name for event in basic], [_chances(event, asked) for event in basic]
    happened = np.array([chances[1] for chances in weights])

    formula = _formula(tree.top, gates, names, [event for event in events if event.state is not None])
    diagram, family = compile_formula(formula, max_nodes=max_nodes)
    sums = Sums(diagram, [Factor.single(number) for number in range(len(basic))])
    probabilities = sums.chances(weights)[1].tolist()
    by_size = count_by_size(family)
    measures = sums.importance([chances[:, latest] for chances in weights]) if importance else []
    ranked = findings.ranked_importance(names, happened[:, latest], measures) if importance else []
    return TreeResult(
        schema=SCHEMA,
        top=tree.top,
        mission_time=float(asked[latest]),
        probability=probabilities[latest],
        cut_set_count=sum(by_size),
        cut_sets_by_order=by_size[1:],
        times=asked.tolist(),
        probabilities=probabilities,
        cut_sets=findings.likeliest_cut_sets(
            family, names, happened, latest, list_cut_sets, lambda members: happened[members].prod(axis=0)
        ),
        importance=[row for row in ranked if row.name],
        tree=tree,
        notices=_notices(formula, by_size),
    )


def _chances(event: Event, times: Floats) -> Floats:
    """That it has not happened, and that it has (rows)."""
    if event.probability is not None:
        return np.outer([1 - event.probability, event.probability], np.ones(len(times)))
    exponent = -(event.rate or 0.0) * (times if event.time is None else np.full(len(times), event.time))
    return np.array([np.exp(exponent), 0.0 - np.expm1(exponent)])


def _formula(top: str, gates: list[Gate], names: list[str], houses: list[Event]) -> Formula:
    builder = Builder(len(names))
    terms = {name: number for number, name in enumerate(names)}
    terms |= {house.name: builder.add("and" if house.state else "or", ()) for house in houses}
    for gate in gates:
        terms[gate.name] = builder.add(gate.kind, [terms[name] for name in gate.inputs], gate.least or 0)
    return builder.finish(terms[top])


def _notices(formula: Formula, by_size: list[int]) -> list[str]:
    if not by_size:
        return ["The top event cannot happen. Check the house events and negations."]
    if by_size[0]:
        return ["The top event holds when no basic event has happened, so the only minimal cut set is empty."]
    if formula.monotone:
        return []
    return [
        "The tree has `not` or `xor`: a cut set names only what must happen. The top probability is exact."
    ]
