"""What Open-PSA files define, and the rules by which a name finds its definition."""

from collections.abc import Sequence
from dataclasses import dataclass

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.documents.xml import Element

MAX_NAME = 1_000

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter")
_NOTES = ("label", "attributes")


@dataclass(frozen=True, eq=False)
class Definition:
    kind: str
    """gate, basic-event, house-event or parameter."""
    name: str
    """Unique: a private one has its containers' names in front, joined by dots."""
    scope: str
    element: Element

    @property
    def label(self) -> str:
        labels = (child for child in self.element.children if child.tag == "label")
        return " ".join(" ".join(label.text for label in labels).split())

    @property
    def body(self) -> Element | None:
        content = [child for child in self.element.children if child.tag not in _NOTES]
        if len(content) > 1:
            raise content[1].fault(f"{quoted(self.name)} is defined by one element, and this is a second.")
        return content[0] if content else None


def unsupported(element: Element, advice: str) -> ModelError:
    return element.fault(f"<{element.tag[:60]}> is not supported. {advice}")


class Definitions:
    """Parameters and events have separate names, so both tables are keyed by (is a parameter, name)."""

    def __init__(self, roots: Sequence[Element]) -> None:
        self.all: list[Definition] = []
        self._by_name: dict[tuple[bool, str], Definition] = {}
        self._by_path: dict[tuple[bool, str], Definition] = {}
        for root in roots:
            if root.tag != "opsa-mef":
                raise root.fault(
                    f"expected an Open-PSA file, which starts with <opsa-mef>, found <{root.tag}>."
                )
            self._collect(root, "", "public")

    def _collect(self, container: Element, scope: str, inherited_role: str) -> None:
        for element in container.children:
            role = element.attributes.get("role", inherited_role)
            if role not in ("public", "private"):
                raise element.fault(f"a role is `public` or `private`, not {quoted(role)}.")
            if element.tag in _CONTAINERS:
                self._collect(element, scope if element.tag == "model-data" else _path(scope, element), role)
            elif element.tag in _DEFINITIONS:
                self._define(element, scope, role == "private")
            elif element.tag == "include":
                raise unsupported(element, "Name each file on the command line instead.")
            elif element.tag not in _NOTES:
                raise unsupported(element, "Keep to fault trees, their gates, events and parameters.")

    def _define(self, element: Element, scope: str, private: bool) -> None:
        kind, path = element.tag.removeprefix("define-"), _path(scope, element)
        definition = Definition(kind, path if private else element.required("name"), scope, element)
        for table, name in ((self._by_name, definition.name), (self._by_path, path)):
            first = table.setdefault((kind == "parameter", name), definition).element
            if first is not element:
                where = f"line {first.line}" + (f" of {first.file}" if first.file != element.file else "")
                raise element.fault(f"{quoted(name)} is already defined on {where}. Rename or remove one.")
        self.all.append(definition)

    def has_event(self, name: str) -> bool:
        return (False, name) in self._by_name

    def find(self, reference: Element, scope: str) -> Definition:
        """The definition in the same container, else the public one, else that of a full path."""
        name = reference.required("name")
        kind = reference.attributes.get("type", "event") if reference.tag == "event" else reference.tag
        parameter = kind == "parameter"
        candidates = [
            found
            for found in (
                self._by_path.get((parameter, f"{scope}.{name}")),
                self._by_name.get((parameter, name)),
                self._by_path.get((parameter, name)),
            )
            if found
        ]
        for found in candidates:
            if kind in ("event", found.kind):
                return found
        if candidates:
            raise reference.fault(
                f"{quoted(name)} is a {candidates[0].kind}. Write <{candidates[0].kind}> here."
            )
        known = (other for is_parameter, other in self._by_name if is_parameter == parameter)
        raise reference.fault(
            f"{kind.replace('-', ' ')[:60]} {quoted(name)} is not defined.{did_you_mean(name, known)} "
            "If another file defines it, name that file too."
        )


def _path(scope: str, element: Element) -> str:
    path = f"{scope}.{element.required('name')}" if scope else element.required("name")
    if len(path) > MAX_NAME:
        raise element.fault(f"a name, with its containers', has at most {MAX_NAME:,} characters. Shorten it.")
    return path
