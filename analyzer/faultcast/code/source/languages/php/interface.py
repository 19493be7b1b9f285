"""PHP's classes and functions, and the uses that name one for certain."""

import re

from tree_sitter import Node

from faultcast.code.source.interfaces.model import (
    MADE,
    OBJECT,
    SUBCLASS,
    Definition,
    Reference,
    Use,
)
from faultcast.code.source.interfaces.reader import DEEPEST, Reader, enclosing, is_field, line_of, parts
from faultcast.code.source.interfaces.signatures import Arguments, Parameter, Signature
from faultcast.code.source.syntax import descendants, field_text, is_a, own_name, text_of

_CLASSES = "class_declaration interface_declaration trait_declaration enum_declaration"
_METHOD_CALLS = "member_call_expression nullsafe_member_call_expression scoped_call_expression"
_PARAMETERS = "simple_parameter property_promotion_parameter"
_BRANCHES = "if_statement else_clause compound_statement"


class PhpReader(Reader):
    declares = r"(^ *function|class|interface|trait|enum) +"
    made_later = rb"(?:_exists|class_alias|is_callable)\(.*\b%s\b"
    constructor = "__construct"
    library_manifest = r"composer\.json"
    functions = "function_definition method_declaration anonymous_function arrow_function program"

    @staticmethod
    def is_library(manifest: str) -> bool:
        return '"name"' in manifest and not re.search(r'"type"\s*:\s*"project"', manifest)

    @staticmethod
    def key(name: str) -> str:
        return name.lower()

    def offers(self, name: str) -> bool:
        """By custom, all that is not marked `@internal`."""
        return True

    @staticmethod
    def may_be_a_librarys(name: str) -> bool:
        return "\\" not in name.lstrip("\\")

    # Definitions.

    def read_definitions(self) -> None:
        self._namespaces: list[tuple[int, str, dict[str, str]]] = [(0, "", {})]
        """Where each starts, its prefix, and the names that it imports."""
        pending = parts(self.root)[::-1]
        while pending:
            node = pending.pop()
            _, prefix, imported = self._namespaces[-1]
            if node.type == "namespace_definition":
                self._namespaces.append((node.start_byte, f"{own_name(node)}\\".lstrip("\\"), {}))
                pending += parts(node.child_by_field_name("body"))[::-1]
            elif node.type == "namespace_use_declaration":
                imported |= _imported(node)
            elif is_a(node, _BRANCHES):
                pending += parts(node)[::-1]
            elif is_a(node, _CLASSES, "function_definition"):
                name = (prefix + own_name(node)).lower()
                definition = self._class(node, name) if is_a(node, _CLASSES) else self._function(node)
                # What is defined under a condition stands in for something else.
                is_certain = enclosing(node, "if_statement") is None
                self.shared.append((name, definition if is_certain else self.define(definition.name, node)))

    def _marked(self, node: Node) -> Definition:
        definition = self.define(own_name(node), node.child_by_field_name("name") or node)
        definition.end_line = node.end_point[0] + 1
        modifiers = {text_of(each) for each in parts(node) if each.type == "visibility_modifier"}
        if modifiers & {"private", "protected"}:
            definition.visibility = "private" if "private" in modifiers else "internal"
        elif (above := node.prev_sibling) and above.type == "comment" and "@internal" in text_of(above):
            definition.visibility = "internal"
        return definition

    def _function(self, node: Node) -> Definition:
        definition, nodes = self._marked(node), parts(node.child_by_field_name("parameters"))
        parameters = tuple(
            Parameter(own_name(each).lstrip("&$"), each.child_by_field_name("default_value") is None)
            for each in nodes
            if is_a(each, _PARAMETERS)
        )
        is_variadic = len(parameters) < len(nodes)
        definition.signature = Signature(parameters, is_variadic, is_variadic, ignores_extra=True)
        return definition

    def _class(self, node: Node, name: str) -> Definition:
        definition, body = self._marked(node), parts(node.child_by_field_name("body"))
        definition.members, definition.is_mixin = {}, node.type == "trait_declaration"
        self.add_class(node, definition, Reference("shared", (name,)))
        for each in [*body, *parts(node)]:
            if is_a(each, "use_declaration base_clause class_interface_clause"):
                definition.bases += map(self._class_named, parts(each))
            elif each.type == "method_declaration":
                self.add(definition, self._function(each))
            for declared in (each, *parts(each.child_by_field_name("parameters"))):
                if is_a(declared, "property_declaration property_promotion_parameter"):
                    variable = next(part for part in descendants(declared) if part.type == "variable_name")
                    field = self.define(text_of(variable), variable)
                    field.target, field.visibility = self._declared(declared), "private"
                    self.add(definition, field)
        definition.is_open = bool(definition.members.keys() & {"__call", "__callstatic"})
        return definition

    # Uses.

    def use_at(self, name: Node) -> Use | None:
        node = name.parent if name.parent and name.parent.type == "qualified_name" else name
        parent = node.parent
        if parent is None or name.type != "name":
            return None
        if is_a(parent, _METHOD_CALLS) and is_field(node, "name"):
            owner = self._reference(parts(parent)[0])
            reference = owner and owner.then(text_of(name).lower())
        elif is_field(node, "function"):
            reference = self._named(node, is_function=True)
        elif parent.type == "object_creation_expression":
            reference = self._class_named(node)
        elif is_field(node, "scope") or is_a(parent, "base_clause class_interface_clause use_declaration"):
            return Use(line_of(name), self._named(node), "use")
        else:
            return None
        return reference and Use(line_of(name), reference, "call", _arguments(parent))

    def expects_failure(self, node: Node) -> bool:
        caught = (field_text(each, "type") for each in parts(node) if each.type == "catch_clause")
        return node.type == "try_statement" and any(
            re.search(r"\b(ArgumentCount|Type)Error", t) for t in caught
        )

    def scope_bound_by(self, name: Node) -> Node | None:
        parent = name.parent
        if parent is None or name.type != "variable_name":
            return None
        is_bound = (
            is_field(name, "name")
            or (is_field(name, "left") and parent.type.endswith("assignment_expression"))
            or is_a(parent, "foreach_statement pair list_literal by_ref anonymous_function_use_clause")
        )
        return self.function_around(name) if is_bound else None

    def _named(self, node: Node, *, is_function: bool = False) -> Reference:
        name = text_of(node).lower()
        _, prefix, imported = next(each for each in reversed(self._namespaces) if each[0] <= node.start_byte)
        first, mark, rest = name.partition("\\")
        if not first or first in imported:
            return Reference("shared", (imported[first] + mark + rest if first else rest,))
        return Reference("shared", (prefix.lower() + name, *[name] * (is_function and not mark)))

    def _class_named(self, node: Node) -> Reference | None:
        word = text_of(node).lower()
        if word not in ("self", "static", "parent", "$this"):
            return self._named(node) if is_a(node, "name qualified_name") else None
        body = enclosing(node, "declaration_list enum_declaration_list")
        if body is None or body.parent is None or body.parent.id not in self.classes:
            return None
        if word == "parent":
            extended = [parts(each)[0] for each in parts(body.parent) if each.type == "base_clause"]
            return self._named(extended[0]) if extended else None
        place = self.classes[body.parent.id][0]
        return place if word == "self" else place.then(SUBCLASS if word == "static" else OBJECT)

    def _declared(self, node: Node) -> Reference | None:
        types = [
            each
            for each in descendants(node.child_by_field_name("type") or node)
            if each.type == "named_type"
        ]
        named = self._class_named(parts(types[0])[0]) if len(types) == 1 else None
        return named and named.then(OBJECT)

    def _reference(self, node: Node, depth: int = 0) -> Reference | None:
        if depth > DEEPEST:
            return None
        if node.type == "parenthesized_expression":
            return self._reference(parts(node)[0], depth + 1)
        if node.type == "object_creation_expression":
            made = self._class_named(parts(node)[0])
            return made and made.then(MADE)
        if node.type == "member_access_expression":
            owner = self._reference(parts(node)[0], depth + 1)
            return owner and owner.then(f"${own_name(node).lower()}")
        if node.type != "variable_name" or text_of(node) == "$this":
            return self._class_named(node)
        binders = self.binders(node)
        parent = binders[0].parent if len(binders) == 1 else None
        if parent and parent.type == "assignment_expression":
            return self._reference(parts(parent)[-1], depth + 1)
        return self._declared(parent) if parent and is_a(parent, _PARAMETERS) else None


def _imported(declaration: Node) -> dict[str, str]:
    group = declaration.child_by_field_name("body")
    prefix = f"{text_of(parts(declaration)[0])}\\" if group else ""
    found = {}
    for clause in parts(group or declaration):
        name = (prefix + text_of(parts(clause)[0])).lstrip("\\").lower()
        found[field_text(clause, "alias").lower() or name.rpartition("\\")[2]] = name
    return found


def _arguments(call: Node) -> Arguments:
    listed = parts(next((each for each in parts(call) if each.type == "arguments"), None))
    given = [each for each in listed if not text_of(each).startswith("...")]
    names = tuple(filter(None, map(own_name, given)))
    return Arguments(len(given) - len(names), names, len(given) < len(listed))


READER = PhpReader
