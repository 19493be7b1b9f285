"""Rust's items. A field's name starts with a dot here, because a method may share it."""

import re

from tree_sitter import Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import instance, path
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.rust.values import RustValues
from faultcast.code.source.links.typed import declared_value, named

_USE = re.compile(r"\buse\s+([\w:{][^;]*);")
_USE_TOKEN = re.compile(r"//[^\n]*|\w+|[{},*]")
_ROUTE = re.compile(r"#\[(?:\w+::)?(?:get|post|put|patch|delete|route)\(\s*\"")
_REFERENCE = re.compile(r"^[&\s]*(?:'\w+\s+)?(?:mut\s+|dyn\s+)*")


class RustWalker(RustValues):
    def start(self, root: Node) -> None:
        self.bind("crate", (facts.IMPORT, "crate"))
        self.bind("super", (facts.IMPORT, "super"))
        self.bind("self", (facts.DEFINED, 0))
        self.children(root)

    def on_mod_item(self, node: Node) -> None:
        body = node.child_by_field_name("body")
        if body is not None:
            outer = self._module()
            self.enter(facts.NAMESPACE, self.field_text(node))
            self.bind("super", (facts.DEFINED, outer))
            self.bind("self", (facts.DEFINED, self.at))
            self.children(body)
            self.define(self.field_text(node))

    def _module(self) -> int:
        at = self.at
        while self.scopes[at].kind not in (facts.FILE, facts.NAMESPACE):
            at = self.scopes[at].parent
        return at

    def on_use_declaration(self, node: Node) -> None:
        self._use(self.field_text(node, "argument"))

    def on_macro_invocation(self, node: Node) -> Expression:
        if self.scopes[self.at].kind == facts.FUNCTION:
            return super().on_macro_invocation(node)
        # Wrappers such as `cfg_unix! { pub use a::B; }`.
        for tree in _USE.findall(self.text(node)):
            self._use(tree)
        return None

    def _use(self, tree: str) -> None:
        names: list[str] = []
        marks = [0]
        for token in [*_USE_TOKEN.findall(tree), ","]:
            if token == "{":
                marks.append(len(names))
            elif token in ",}":
                if len(names) > marks[-1]:
                    self._import(names)
                del names[marks[-1] :]
                if token == "}" and len(marks) > 1:
                    marks.pop()
                    del names[marks[-1] :]
            elif not token.startswith("//"):
                names.append(token)

    def _import(self, names: list[str]) -> None:
        alias = ""
        if names[-2:-1] == ["as"]:
            names, alias = names[:-2], names[-1]
        is_glob = names[-1:] == ["*"]
        if is_glob or (len(names) > 1 and names[-1] == "self"):
            names = names[:-1]
        if not names:
            return
        target = path(names[0], names[1:])
        if is_glob:
            self.scopes[self._module()].bases.append(target)
        elif alias or len(names) > 1:
            self.bind(alias or names[-1], target)

    # Types.

    def on_struct_item(self, node: Node) -> None:
        name = self.field_text(node)
        self.type_parameters(node.child_by_field_name("type_parameters"))
        self.enter(facts.CLASS, name)
        body = node.child_by_field_name("body")
        if body is not None and body.type == "enum_variant_list":
            for variant in body.named_children:
                if variant_name := self.field_text(variant):
                    self.bind(variant_name, (facts.DEFINED, self.at))
                    self._fields(variant.child_by_field_name("body"), variant_name)
        else:
            self._fields(body, "")
        self.define(name)

    on_enum_item = on_union_item = on_struct_item

    def _fields(self, body: Node | None, variant: str) -> None:
        if body is None:
            return
        fields = [(self.field_text(child), self.field_text(child, "type")) for child in body.named_children]
        if body.type == "ordered_field_declaration_list":
            kinds = body.children_by_field_name("type")
            fields = [(f"{variant}{position}", self.text(kind)) for position, kind in enumerate(kinds)]
        outer = self.scopes[self.at].parent
        for name, kind in fields:
            if name:
                # From outside the enum, where a variant does not hide the type that it is named after.
                self.declare("." + name, (facts.WITHIN, outer, declared_value(kind)))

    def on_type_item(self, node: Node) -> None:
        name = self.field_text(node)
        self.bind(name, facts.FOREIGN if name == "Result" else self.declared(node))

    def on_const_item(self, node: Node) -> None:
        self.declare(self.field_text(node), self.declared(node), self.field(node, "value"))

    on_static_item = on_const_item

    def on_trait_item(self, node: Node) -> None:
        home, name = self.at, self.field_text(node)
        bounds = node.child_by_field_name("bounds")
        bases = [self.qualified(bound) for bound in bounds.named_children] if bounds else []
        self._members(node, facts.CLASS, facts.INTERFACE, bases)
        self.scopes[self.at].name = name
        self.define(name, home)
        self.leave()

    def on_impl_item(self, node: Node) -> None:
        trait = self.qualified(node.child_by_field_name("trait"))
        self._members(node, facts.EXTENSION, 0, [trait] if trait else [])
        kind = _REFERENCE.sub("", self.field_text(node, "type"))
        parameters = self.field_text(node, "type_parameters")
        if not re.search(rf"[<,]\s*{re.escape(kind)}\s*[:,>]", parameters):
            self.scopes[self.at].extends = named(kind)
        self.leave()
        self.leave()

    def _members(self, node: Node, kind: int, flags: int, bases: list[Expression]) -> None:
        """Opens two scopes: one that names `Self`, and in it the one for the members."""
        self.enter(facts.FUNCTION)
        self.bind("Self", (facts.DEFINED, self.at + 1))
        self._generics(node)
        self.enter(kind, "", flags).bases = bases
        self.field(node, "body")

    def _generics(self, node: Node) -> None:
        for child in node.named_children:
            if child.type in ("type_parameters", "where_clause"):
                self.type_parameters(child)

    def on_function_item(self, node: Node) -> None:
        name, body = self.field_text(node), node.child_by_field_name("body")
        outer = self.scopes[self.at]
        flags = facts.ABSTRACT if body is None else 0
        if self.source.startswith(b"pub ", node.start_byte) or (
            outer.bases and outer.kind == facts.EXTENSION
        ):
            flags |= facts.PUBLIC
        is_main = name == "main" and self.field_text(node, "parameters") == "()"
        if self.at == 0 and (is_main or self._is_route(node)):
            flags |= facts.ENTRY
        self.enter(facts.FUNCTION, name, flags, node)
        self._generics(node)
        returned = node.child_by_field_name("return_type")
        self.declare(facts.RESULT, self.declared(node, "return_type"))
        listed = node.child_by_field_name("parameters")
        for child in listed.named_children if listed else ():
            if child.type == "self_parameter" or self.field_text(child, "pattern") in ("self", "mut self"):
                self.declare("self", instance("Self"))
            elif child.type == "parameter":
                self.formal(child)
        value = self.body(body)
        self.result(value if returned else None)
        self.define(name)

    on_function_signature_item = on_function_item

    def _is_route(self, node: Node) -> bool:
        before = node.prev_named_sibling
        return (
            before is not None and before.type == "attribute_item" and bool(_ROUTE.match(self.text(before)))
        )
