"""What every fault tree must satisfy, whether it was read from a file or built in code."""

import graphlib
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import get_args

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.documents.reading import as_number
from faultcast.maths.logic.formula import Kind
from faultcast.systems.tree.model import Event, FaultTree, Gate, Substitution

_LONGEST_CYCLE_SHOWN = 12


class GateError(ModelError):
    gate: str


def _fault(gate: str, problem: str) -> GateError:
    error = GateError(problem, f"gate {quoted(gate)}")
    error.gate = gate
    return error


def checked(tree: FaultTree) -> tuple[list[Gate], list[Event]]:
    """The gates under the top, each after its inputs, and the events under it."""
    names = Counter([*(gate.name for gate in tree.gates), *(event.name for event in tree.events)])
    for name, count in names.items():
        if count > 1:
            raise ModelError(f"{quoted(name)} is defined twice. Rename one.")
    gates = {gate.name: gate for gate in tree.gates}
    if tree.top not in gates:
        raise ModelError(f"there is no gate {quoted(tree.top)}.{did_you_mean(tree.top, gates)}", "top")
    for gate in tree.gates:
        for name in gate.inputs:
            if name not in names:
                raise _fault(gate.name, f"{quoted(name)} is not defined.{did_you_mean(name, names)}")
    for event in tree.events:
        _check_event(event)
    used = under(tree.top, gates) | dict.fromkeys(rewritten_events(tree.substitutions))
    return [gate for gate in bottom_up(gates) if gate.name in used], [
        event for event in tree.events if event.name in used
    ]


def rewritten_events(substitutions: Iterable[Substitution]) -> Iterator[str]:
    for each in substitutions:
        yield from itertools.chain(*each.hypotheses, each.source, [each.target] if each.target else [])


def _check_event(event: Event) -> None:
    place = f"event {quoted(event.name)}"
    if [event.probability, event.rate, event.expression, event.state].count(None) != 3:
        raise ModelError("give exactly one of `probability`, `rate`, `expression` and `state`.", place)
    as_number(event.probability or 0, place, most=1)
    as_number(event.rate or 0, place)
    as_number(event.time or 0, place)


def bottom_up(gates: Mapping[str, Gate]) -> list[Gate]:
    for name, gate in gates.items():
        count = len(gate.inputs)
        if gate.kind not in get_args(Kind):
            raise _fault(name, f"{quoted(gate.kind)} is not supported. Use and, or, atleast, not or xor.")
        if gate.kind == "not" and count != 1:
            raise _fault(name, f"`not` takes one input, and has {count}.")
        if gate.kind == "atleast" and not 1 <= (gate.least or 0) <= count:
            raise _fault(name, f"`atleast` asks for {gate.least} of {count} inputs. Give 1 to {count}.")
    needs = {name: [other for other in gate.inputs if other in gates] for name, gate in gates.items()}
    try:
        return [gates[name] for name in graphlib.TopologicalSorter(needs).static_order()]
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        shown = " → ".join(map(quoted, cycle[:_LONGEST_CYCLE_SHOWN])) + " → ..." * (
            len(cycle) > _LONGEST_CYCLE_SHOWN
        )
        raise _fault(cycle[0], f"the gates form a cycle: {shown}. Remove one of these inputs.") from None


def under(top: str, gates: Mapping[str, Gate]) -> dict[str, None]:
    """The names of `top` and all that it depends on, nearest first."""
    seen, found = {top: None}, [top]
    for name in found:
        for other in gates[name].inputs if name in gates else ():
            if other not in seen:
                seen[other] = None
                found.append(other)
    return seen
