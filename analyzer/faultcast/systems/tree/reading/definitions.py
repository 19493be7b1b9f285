"""What Open-PSA files define, and the rules by which a name finds its definition."""

from collections.abc import Sequence
from dataclasses import dataclass

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.documents.xml import Element

MAX_NAME = 1_000

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter")
_OTHERS = ("event-tree", "initiating-event", "rule", "substitution", "alignment", "CCF-group")
_IN_EVENT_TREES = ("functional-event", "sequence", "branch")
_NOTES = ("label", "attributes")


@dataclass(frozen=True, eq=False)
class TreeDefinition:
    kind: str
    """Its tag, without `define-`."""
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
        content = content_of(self.element)
        if len(content) > 1:
            raise content[1].fault(f"{quoted(self.name)} is defined by one element, and this is a second.")
        return content[0] if content else None


def content_of(element: Element) -> list[Element]:
    return [child for child in element.children if child.tag not in _NOTES]


def only_child(element: Element) -> Element:
    if len(content := content_of(element)) != 1:
        raise element.fault(f"<{element.tag}> holds one element, and has {len(content)}.")
    return content[0]


def parts_of(element: Element, needed: Sequence[str], optional: Sequence[str]) -> dict[str, Element]:
    """Its children by tag, each at most once."""
    parts: dict[str, Element] = {}
    for child in content_of(element):
        if child.tag not in (*needed, *optional) or parts.setdefault(child.tag, child) is not child:
            raise unsupported(child, f"<{element.tag}> holds one each of {', '.join((*needed, *optional))}.")
    for tag in needed:
        if tag not in parts:
            raise element.fault(f"<{element.tag}> has no <{tag}>. Add it.")
    return parts


def needs_file(element: Element, problem: str) -> ModelError:
    """A fault that another file of the model could mend, so that the workbench can ask for it."""
    return ModelError(problem, f"line {element.line}", element.file, needs_file=True)


def unsupported(element: Element, advice: str) -> ModelError:
    if element.tag == "include":
        href = quoted(element.attributes.get("href", ""))
        return needs_file(element, f"<include> needs the file {href}, and only the command line reads files.")
    return element.fault(f"<{element.tag[:60]}> is not supported. {advice}")


class Definitions:
    """Parameters and events have separate names, so both tables are keyed by (is a parameter, name)."""

    def __init__(self, roots: Sequence[Element]) -> None:
        self.all: list[TreeDefinition] = []
        """The gates, events and parameters."""
        self.others: dict[str, dict[str, TreeDefinition]] = {
            kind: {} for kind in (*_OTHERS, *_IN_EVENT_TREES)
        }
        """By kind and path."""
        self._by_name: dict[tuple[bool, str], TreeDefinition] = {}
        self._by_path: dict[tuple[bool, str], TreeDefinition] = {}
        for root in roots:
            if root.tag != "opsa-mef":
                raise root.fault(
                    f"expected an Open-PSA file, which starts with <opsa-mef>, found <{root.tag}>."
                )
            self._collect(root, "", "public")

    def _collect(self, container: Element, scope: str, inherited_role: str) -> None:
        for element in container.children:
            role = element.attributes.get("role", inherited_role).strip()
            if role not in ("public", "private"):
                raise element.fault(f"a role is `public` or `private`, not {quoted(role)}.")
            if element.tag in _CONTAINERS:
                self._collect(element, scope if element.tag == "model-data" else _path(scope, element), role)
            elif element.tag in _DEFINITIONS:
                self._define(element, element.tag.removeprefix("define-"), scope, role == "private")
            elif element.tag.startswith("define-") and element.tag.removeprefix("define-") in _OTHERS:
                self._define_other(element, scope, role == "private")
            elif element.tag not in _NOTES:
                raise unsupported(element, "Keep to fault trees, event trees and their data.")

    def _define_other(self, element: Element, scope: str, private: bool) -> None:
        kind, path = element.tag.removeprefix("define-"), _path(scope, element)
        first = self.others[kind].setdefault(path, TreeDefinition(kind, path, scope, element)).element
        if first is not element:
            raise _defined_twice(path, first, element)
        for child in content_of(element):
            if kind == "CCF-group" and child.tag == "members":
                for member in child.children:
                    self._define(member, "basic-event", scope, private)
            elif kind == "event-tree" and child.tag != "initial-state":
                if child.tag not in [f"define-{part}" for part in _IN_EVENT_TREES]:
                    raise unsupported(
                        child, "An event tree defines functional events, sequences and branches."
                    )
                self._define_other(child, path, private)

    def _define(self, element: Element, kind: str, scope: str, private: bool) -> None:
        path = _path(scope, element)
        definition = TreeDefinition(kind, path if private else element.required("name"), scope, element)
        for table, name in ((self._by_name, definition.name), (self._by_path, path)):
            first = table.setdefault((kind == "parameter", name), definition).element
            if first is not element:
                raise _defined_twice(name, first, element)
        self.all.append(definition)

    def find(self, reference: Element, scope: str, kind: str | None = None) -> TreeDefinition:
        """The definition in the same container, else the public one, else that of a full path."""
        name = reference.required("name")
        kind = kind or (
            reference.attributes.get("type", "event").strip() if reference.tag == "event" else reference.tag
        )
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
        raise needs_file(
            reference,
            f"{kind.replace('-', ' ')[:60]} {quoted(name)} is not defined.{did_you_mean(name, known)} "
            "If another file defines it, name that file too.",
        )


def _defined_twice(name: str, first: Element, second: Element) -> ModelError:
    where = f"line {first.line}" + (f" of {first.file}" if first.file != second.file else "")
    return second.fault(f"{quoted(name)} is already defined on {where}. Rename or remove one.")


def _path(scope: str, element: Element) -> str:
    path = f"{scope}.{element.required('name')}" if scope else element.required("name")
    if len(path) > MAX_NAME:
        raise element.fault(f"a name, with its containers', has at most {MAX_NAME:,} characters. Shorten it.")
    return path
