"""Variables that only ever stand together in one `or`, or in one `and`, are built as a single variable."""

from typing import NamedTuple

import numpy as np

from faultcast.maths.logic.diagram import Diagram
from faultcast.maths.logic.formula import Builder, Formula, Kind


class Bundle(NamedTuple):
    kind: Kind
    members: list[int]


def bundled(formula: Formula) -> tuple[Formula, list[Bundle]]:
    """The same function of fewer variables, and the bundle that each of them stands for."""
    alike: dict[object, Bundle] = {}
    for variable, users in enumerate(formula.users()[: formula.variables]):
        kinds = {formula.gates[user - formula.variables].kind for user in users}
        joins = kinds in ({"and"}, {"or"})
        alike.setdefault(
            users if joins else variable, Bundle(kinds.pop() if joins else "or", [])
        ).members.append(variable)
    bundles = list(alike.values())
    terms = {variable: number for number, bundle in enumerate(bundles) for variable in bundle.members}
    builder = Builder(len(bundles))
    for number, (kind, inputs, least) in formula.numbered():
        terms[number] = builder.add(kind, [terms[term] for term in inputs], least)
    return builder.finish(terms[formula.top]), bundles


def unbundled(diagram: Diagram, bundles: list[Bundle], max_nodes: int) -> Diagram:
    """Each node becomes a run of nodes, one for each member. Raises MemoryError past the limit."""
    in_order = [bundles[variable] for variable in diagram.order]
    sizes = np.array([*(len(bundle.members) for bundle in in_order), 1])
    lengths = sizes[diagram.level]
    if lengths.sum() > max_nodes:
        raise MemoryError
    firsts = np.cumsum(lengths) - lengths
    owner = np.repeat(np.arange(len(lengths)), lengths)
    nodes = np.arange(len(owner))
    step, level = nodes - firsts[owner], diagram.level[owner]
    goes_on = step < lengths[owner] - 1
    is_or = np.array([*(bundle.kind == "or" for bundle in in_order), False])[level]
    return Diagram.from_any_order(
        [variable for bundle in in_order for variable in bundle.members],
        (np.cumsum(sizes) - sizes)[level] + step,
        np.where(goes_on & is_or, nodes + 1, firsts[diagram.low[owner]]),
        np.where(goes_on & ~is_or, nodes + 1, firsts[diagram.high[owner]]),
        int(firsts[diagram.root]),
    )
