"""The cases of a model with event trees or phases: each sequence and each top gate, in each phase."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from faultcast.documents.model_error import ModelError, quoted
from faultcast.documents.reading import as_number
from faultcast.documents.xml import Element
from faultcast.errors import LimitError
from faultcast.systems.tree.model import Case, Expression, FaultTree, Study, Term
from faultcast.systems.tree.reading.definitions import TreeDefinition, content_of, unsupported
from faultcast.systems.tree.reading.event_trees import EventTreeWalk, Path
from faultcast.systems.tree.reading.trees import Trees

MAX_CASES = 5_000


class _Phase(NamedTuple):
    name: str | None
    time_fraction: float
    houses: dict[str, bool]


def read_study(trees: Trees) -> Study:
    logic, walk = trees.logic, EventTreeWalk(trees.logic)
    cases: list[Case] = []
    for phase in list(_phases(trees)) or [_Phase(None, 1.0, {})]:
        for event, tree in _starts(trees, walk):
            by_sequence: dict[str, list[Path]] = defaultdict(list)
            for path in walk.paths(event, tree, phase.houses):
                by_sequence[path.sequence or ""].append(path)
            if len(cases) + len(by_sequence) > MAX_CASES:
                raise LimitError(f"The model is past the limit of {MAX_CASES:,} sequences. Split it.")
            for name in filter(by_sequence.get, logic.definitions.others["sequence"]):
                parts = _parts(trees, tree, by_sequence[name])
                cases.append(Case(name.partition(".")[2], parts, event, phase.name, phase.time_fraction))
        for top in logic.tops:
            parts = [(1.0, trees.under(logic.with_houses(top, phase.houses)))]
            cases.append(Case(top, parts, None, phase.name, phase.time_fraction))
    if not cases:
        raise ModelError(
            "there is no gate and no event tree. Name the file that has them too.", needs_file=True
        )
    return Study(cases, logic.expressions.parameters, logic.expressions.notices)


def _starts(trees: Trees, walk: EventTreeWalk) -> list[tuple[str, TreeDefinition]]:
    """Each initiating event with its event tree. A tree that nothing leads to starts by itself."""
    defined = trees.logic.definitions.others
    starts = []
    for name, event in defined["initiating-event"].items():
        for child in content_of(event.element):
            raise unsupported(child, "Collect an initiating event's frequency in the tree's <initial-state>.")
        if tree := event.element.attributes.get("event-tree"):
            starts.append((name, walk.named("event-tree", event.element, tree)))
    reached = {tree.name for _, tree in starts}
    for definition in (*defined["event-tree"].values(), *defined["rule"].values()):
        reached.update(_links(definition.element))
    return starts + [(name, tree) for name, tree in defined["event-tree"].items() if name not in reached]


def _links(element: Element) -> Iterator[str]:
    for child in element.children:
        if child.tag == "event-tree":
            yield child.required("name")
        yield from _links(child)


def _parts(trees: Trees, owner: TreeDefinition, paths: list[Path]) -> list[tuple[Term, FaultTree | None]]:
    """The formulas of paths with equal weights are joined by `or`. Paths of different weights add up."""
    logic = trees.logic
    alike: dict[object, list[Path]] = defaultdict(list)
    for number, path in enumerate(paths):
        alike[repr(path.weights) if path.formulas or not path.weights else number].append(path)
    parts: list[tuple[Term, FaultTree | None]] = []
    for same in alike.values():
        weight = Expression("mul", [1.0, *same[0].weights])
        if all(path.formulas for path in same):
            ways = [logic.add(owner, "and", list(path.formulas)) for path in same]
            parts.append((weight, trees.under(logic.add(owner, "or", ways))))
        else:
            parts.append((weight, None))
    return parts


def _phases(trees: Trees) -> Iterator[_Phase]:
    alignments = trees.logic.definitions.others["alignment"]
    for name, alignment in alignments.items():
        total = 0.0
        for phase in content_of(alignment.element):
            for element in (phase, *content_of(phase)):
                if element.tag != ("define-phase" if element is phase else "set-house-event"):
                    raise unsupported(element, "An alignment holds phases, and a phase sets house events.")
            try:
                fraction = as_number(phase.required("time-fraction"), "", most=1)
            except ModelError as error:
                raise phase.fault(f"`time-fraction`: {error.problem}") from None
            total += fraction
            houses = dict(trees.logic.setting(element, "") for element in content_of(phase))
            yield _Phase(f"{name}.{phase.required('name')}", fraction, houses)
        if not math.isclose(total, 1, abs_tol=1e-4):
            raise alignment.element.fault(f"the phases of {quoted(name)} add up to {total:g}, not 1.")
