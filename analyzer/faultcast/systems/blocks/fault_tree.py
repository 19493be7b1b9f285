"""The fault tree of a block model."""

from collections.abc import Sequence

from faultcast.maths.logic.notation import written_name
from faultcast.systems.blocks.maths.structure import Structure
from faultcast.systems.tree.model import Event, FaultTree, Gate
from faultcast.systems.tree.result import CutSet


def failure_function(cut_sets: Sequence[CutSet], count: int) -> str:
    products = ["·".join(map(written_name, cut_set.members)) for cut_set in cut_sets]
    return " + ".join(products + ["…"] * (len(cut_sets) < count))


def fault_tree(
    name: str,
    structure: Structure,
    cut_sets: Sequence[CutSet] | None,
    down: Sequence[float],
    times: list[float],
) -> FaultTree:
    """An OR over one AND for each cut set. Without the full list, the system's own logic is used.

    A block's event has its failure rate if nothing else affects it, and else its chance `down` at
    the latest time. A tree with both kinds holds only then, so its rates are tied to that time too.
    """
    names, latest = structure.system.names, times.index(max(times))
    prefix = ""
    while any(name.startswith((f"{prefix}system-down", f"{prefix}cut-", f"{prefix}part-")) for name in names):
        prefix += "x"
    top = f"{prefix}system-down"
    if cut_sets is not None:
        inputs, gates = [], []
        for number, cut_set in enumerate(cut_sets, 1):
            if len(cut_set.members) > 1:
                label = f"Cut set {number}: {cut_set.probability[latest]:.3g} at time {times[latest]:g}"
                gates.append(Gate(f"{prefix}cut-{number}", "and", cut_set.members, label=label))
            inputs.append(gates[-1].name if len(cut_set.members) > 1 else cut_set.members[0])
        gates.insert(0, Gate(top, "or", inputs))
    else:
        formula = structure.system.works.dual()
        terms = [*names, *(f"{prefix}part-{number + 1}" for number in range(len(formula.gates) - 1)), top]
        gates = [
            Gate(terms[number], kind, [terms[term] for term in inputs], least or None)
            for number, (kind, inputs, least) in formula.numbered()
        ][::-1] or [Gate(top, "or", [names[formula.top]])]
    gates[0].label = "System down"
    used = {member for gate in gates for member in gate.inputs}
    events = [
        Event(names[block], probability=down[block])
        if life.repairable or block in structure.dependent
        else Event(names[block], rate=life.failure_rate)
        for block, life in enumerate(structure.system.lives)
        if names[block] in used
    ]
    if any(event.rate is None for event in events):
        for event in events:
            event.time = None if event.rate is None else times[latest]
    return FaultTree(name or "system", top, gates, events)
