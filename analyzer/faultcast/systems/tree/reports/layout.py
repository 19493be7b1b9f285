"""Where each box of a fault tree's drawing stands."""

from dataclasses import dataclass, field

from faultcast.systems.tree.model import Event, FaultTree, Gate

MAX_BOXES = 400
_MOST_INPUTS = 40
_WIDEST_UNSTACKED = 10


@dataclass(eq=False)
class Box:
    item: Gate | Event | int
    """A number stands for that many inputs that are left out."""
    row: int
    column: float = 0
    inputs: list["Box"] = field(default_factory=list)
    stacked: bool = False
    """Whether its inputs hang in one column."""
    width: int = 1
    repeat: bool = False
    """A gate whose inputs are drawn elsewhere."""
    repeated: bool = False
    """A gate that a repeat points to."""


def lay_out(tree: FaultTree) -> list[Box]:
    """The boxes nearest the top, parents first. A gate that is used twice is opened once."""
    boxes = _unfold(tree)
    crowded = sum(not box.inputs for box in boxes) > _WIDEST_UNSTACKED
    for box in reversed(boxes):
        if box.inputs:
            box.stacked = crowded and len(box.inputs) > 1 and not any(below.inputs for below in box.inputs)
            box.stacked &= box.row > 0
            box.width = 1 if box.stacked else sum(below.width for below in box.inputs)
    for box in boxes:
        left = box.column
        for position, below in enumerate(box.inputs):
            below.column = left
            if box.stacked:
                below.row += position
            else:
                left += below.width
    for box in reversed(boxes):
        if box.inputs:
            box.column = (box.inputs[0].column + box.inputs[-1].column) / 2
    return boxes


def _unfold(tree: FaultTree) -> list[Box]:
    items: dict[str, Gate | Event] = {gate.name: gate for gate in tree.gates}
    items |= {event.name: event for event in tree.events}
    boxes = [Box(items[tree.top], 0)]
    opened: dict[str, Box] = {}
    for box in boxes:
        gate = box.item
        if not isinstance(gate, Gate):
            continue
        if gate.name in opened:
            box.repeat = opened[gate.name].repeated = True
        elif len(boxes) + min(len(gate.inputs), _MOST_INPUTS) <= MAX_BOXES:
            shown = gate.inputs if len(gate.inputs) <= _MOST_INPUTS else gate.inputs[: _MOST_INPUTS - 1]
            box.inputs = [Box(items[name], box.row + 1) for name in shown]
            if len(shown) < len(gate.inputs):
                box.inputs.append(Box(len(gate.inputs) - len(shown), box.row + 1))
            opened[gate.name] = box
            boxes += box.inputs
    return boxes
