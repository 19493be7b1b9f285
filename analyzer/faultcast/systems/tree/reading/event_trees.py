"""Every path through an event tree, with the formulas and the values that it collects."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from faultcast.documents.model_error import did_you_mean, quoted
from faultcast.documents.xml import Element
from faultcast.errors import LimitError
from faultcast.systems.tree.model import Expression, Term
from faultcast.systems.tree.reading.definitions import (
    TreeDefinition,
    content_of,
    needs_file,
    only_child,
    unsupported,
)
from faultcast.systems.tree.reading.expressions import Context, Value
from faultcast.systems.tree.reading.logic import Logic

MAX_STEPS = 200_000
MAX_ON_A_PATH = 1_000


@dataclass(frozen=True)
class _PendingElement:
    element: Element
    tree: TreeDefinition
    inside: frozenset[TreeDefinition]
    """The named things that led here. To meet one of them again would be a cycle."""
    then: "_PendingElement | None"


@dataclass(frozen=True)
class Path:
    houses: Mapping[str, bool]
    formulas: tuple[str, ...] = ()
    weights: tuple[Term, ...] = ()
    states: Mapping[str, str] = field(default_factory=dict)
    sequence: str | None = None


class EventTreeWalk:
    def __init__(self, logic: Logic) -> None:
        self._logic, self._steps = logic, 0
        self._formulas: dict[Element, str] = {}
        self._weights: dict[tuple[Element, str], Term] = {}
        self._initiating_event = ""

    def named(
        self, kind: str, reference: Element, name: str, tree: TreeDefinition | None = None
    ) -> TreeDefinition:
        """That of the same event tree, or else of any."""
        known = self._logic.definitions.others[kind]
        if found := known.get(f"{tree.name}.{name}" if tree else name) or known.get(name):
            return found
        elsewhere = [each for path, each in known.items() if kind == "sequence" and path.endswith(f".{name}")]
        if len(elsewhere) == 1:
            return elsewhere[0]
        hint = did_you_mean(name, (path.rpartition(".")[2] for path in known))
        raise needs_file(reference, f"{kind.replace('-', ' ')} {quoted(name)} is not defined.{hint}")

    def paths(
        self, initiating_event: str, tree: TreeDefinition, houses: Mapping[str, bool]
    ) -> Iterator[Path]:
        self._initiating_event = initiating_event
        waiting = [(Path(houses), _steps(_initial_state(tree), tree, frozenset([tree]), None))]
        while waiting:
            path, step = waiting.pop()
            self._steps += 1
            if self._steps > MAX_STEPS:
                raise LimitError(
                    f"The event trees' paths are past the limit of {MAX_STEPS:,} steps. Split them."
                )
            if len(path.formulas) + len(path.weights) + len(step.inside if step else ()) > MAX_ON_A_PATH:
                raise LimitError(
                    f"A path is past the limit of {MAX_ON_A_PATH:,} branches and things collected."
                )
            if step:
                waiting += reversed(self._take(step, path))
            elif path.sequence:
                yield path
            else:
                where = ", ".join(f"{name} = {state}" for name, state in path.states.items()) or "the start"
                raise tree.element.fault(f"the path after {where[:200]} ends in no <sequence>. Add one.")

    def _take(self, step: _PendingElement, path: Path) -> list[tuple[Path, _PendingElement | None]]:
        element, tag = step.element, step.element.tag
        if tag == "fork":
            return self._fork(step, path)
        if tag in ("branch", "rule", "sequence", "event-tree"):
            return [self._enter(step, path)]
        if tag in ("block", "if"):
            body = element.children if tag == "block" else self._chosen(element, path)
            return [(path, _steps(body, step.tree, step.inside, step.then))]
        if tag == "set-house-event":
            path = replace(path, houses={**path.houses, **dict([self._logic.setting(element, "")])})
        elif tag == "collect-formula":
            if element not in self._formulas:
                self._formulas[element] = self._logic.formula(
                    only_child(element), replace(step.tree, scope="")
                )
            path = replace(
                path, formulas=(*path.formulas, self._logic.with_houses(self._formulas[element], path.houses))
            )
        elif tag == "collect-expression":
            path = replace(path, weights=(*path.weights, self._weight(element, path)))
        else:
            raise unsupported(element, "An event tree holds forks, branches, sequences and instructions.")
        return [(path, step.then)]

    def _fork(self, step: _PendingElement, path: Path) -> list[tuple[Path, _PendingElement | None]]:
        fork = step.element
        name = fork.required("functional-event")
        self.named("functional-event", fork, name, step.tree)
        states = [way.required("state") for way in fork.children]
        if name in path.states:
            raise fork.fault(f"this path has already forked on {quoted(name)}.")
        if not states or len(set(states)) < len(states) or any(way.tag != "path" for way in fork.children):
            raise fork.fault("a <fork> holds one <path> for each state.")
        return [
            (
                replace(path, states={**path.states, name: state}),
                _steps(way.children, step.tree, step.inside, step.then),
            )
            for state, way in zip(states, fork.children, strict=True)
        ]

    def _enter(self, step: _PendingElement, path: Path) -> tuple[Path, _PendingElement | None]:
        reference, kind = step.element, step.element.tag
        target = self.named(kind, reference, reference.required("name"), step.tree)
        if target in step.inside:
            raise reference.fault(f"{quoted(target.name)} leads back to itself. Remove this reference.")
        inside = step.inside | {target}
        if kind == "event-tree":
            return replace(path, states={}, sequence=None), _steps(
                _initial_state(target), target, inside, step.then
            )
        if kind == "sequence":
            path = replace(path, sequence=target.name)
        return path, _steps(content_of(target.element), step.tree, inside, step.then)

    def _value(self, expression: Element, path: Path) -> Value:
        def test(question: Element) -> bool:
            if question.tag == "test-initiating-event":
                return question.required("name") == self._initiating_event
            if question.tag != "test-functional-event":
                raise unsupported(question, "Test an initiating event or a functional event.")
            return path.states.get(question.required("name")) == question.required("state")

        return self._logic.expressions.read(expression, Context("", self._initiating_event, test=test))

    def _weight(self, instruction: Element, path: Path) -> Term:
        value = self._value(only_child(instruction), path)
        if not value.mean >= 0:
            raise instruction.fault(f"the value collected is {value.mean:g}. It must be 0 or more.")
        # All the paths that pass here with one value share its draws.
        if (key := (instruction, repr(value.term))) not in self._weights:
            self._weights[key] = self._logic.expressions.shared(f"collected {len(self._weights)}", value).term
        return self._weights[key]

    def _chosen(self, choice: Element, path: Path) -> list[Element]:
        if len(choice.children) not in (2, 3):
            raise choice.fault("<if> takes a condition, an instruction, and perhaps another.")
        condition = self._value(choice.children[0], path).term
        if isinstance(condition, Expression):
            raise choice.fault("a condition that is uncertain or depends on the time is not supported.")
        return choice.children[1:2] if condition else choice.children[2:]


def _steps(
    elements: list[Element],
    tree: TreeDefinition,
    inside: frozenset[TreeDefinition],
    then: _PendingElement | None,
) -> _PendingElement | None:
    for element in reversed(elements):
        then = _PendingElement(element, tree, inside, then)
    return then


def _initial_state(tree: TreeDefinition) -> list[Element]:
    starts = [child for child in tree.element.children if child.tag == "initial-state"]
    if len(starts) != 1:
        raise tree.element.fault(f"event tree {quoted(tree.name)} needs one <initial-state>.")
    return starts[0].children
