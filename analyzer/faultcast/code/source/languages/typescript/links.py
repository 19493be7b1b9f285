"""What TypeScript adds to JavaScript."""

from tree_sitter import Node

from faultcast.code.source.languages.javascript.links import JavaScriptWalker
from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import instance
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.typed import declared_value


class TypeScriptWalker(JavaScriptWalker):
    ignored = f"{JavaScriptWalker.ignored} type_annotation type_arguments function_signature method_signature"
    transparent = f"{JavaScriptWalker.transparent} non_null_expression"

    def declared(self, node: Node, field: str = "type") -> Expression:
        return self._typed(self.field_text(node, field).lstrip(": "))

    def _typed(self, text: str) -> Expression:
        if text == "this":
            return self.this()
        if text.startswith("typeof "):
            kind = declared_value(text[7:])
            return kind[1] if kind and kind[0] == facts.INSTANCE else None
        return declared_value(text) if text and " is " not in text else None

    def formal(self, node: Node) -> None:
        pattern, declared = node.child_by_field_name("pattern"), self.declared(node)
        if pattern is not None and pattern.type == "this":
            self.receivers[self.at] = declared
            return
        name = self.formal_pattern(pattern, declared)
        self.bind(name, self.field(node, "value"))
        if pattern is not None and pattern.start_byte > node.start_byte and (home := self.enclosing_class()):
            # `constructor(private store: Store)` declares a field too.
            self.bind(name, name, home)

    def heritage(self, node: Node) -> list[Expression]:
        bases = []
        for clause in node.named_children if node.type == "class_heritage" else ():
            if clause.type == "extends_clause":
                bases.append(self.field(clause, "value"))
            else:
                bases += [instance(self.qualified(kind)) for kind in clause.named_children]
        return bases

    def on_abstract_class_declaration(self, node: Node) -> None:
        self.on_class(node)

    def on_interface_declaration(self, node: Node) -> None:
        self.type_parameters(node.child_by_field_name("type_parameters"))
        scope = self.enter(facts.CLASS, self.field_text(node), facts.INTERFACE)
        for clause in node.named_children:
            if clause.type == "extends_type_clause":
                scope.bases += [self.qualified(kind) for kind in clause.named_children]
        self.members(node.child_by_field_name("body"))
        self.define(scope.name)

    def on_type_alias_declaration(self, node: Node) -> None:
        shape = node.child_by_field_name("value")
        if shape is not None and shape.type == "object_type":
            self.enter(facts.CLASS, self.field_text(node), facts.INTERFACE)
            self.members(shape)
            self.define(self.field_text(node))
        else:
            self.bind(self.field_text(node), self.declared(node, "value"))

    def on_enum_declaration(self, node: Node) -> None:
        self.bind(self.field_text(node), facts.FOREIGN)

    def on_internal_module(self, node: Node) -> None:
        self.enter(facts.NAMESPACE, self.field_text(node))
        self.field(node, "body")
        self.define(self.field_text(node))

    def on_as_expression(self, node: Node) -> Expression:
        parts = node.named_children
        value = self.visit(parts[0]) if parts else None
        if len(parts) < 2 or (type(value) is tuple and value[0] in (facts.DEFINED, facts.OBJECT)):
            return value
        return self._typed(self.text(parts[-1])) or value

    def on_satisfies_expression(self, node: Node) -> Expression:
        return self.visit(node.named_child(0))


WALKER = TypeScriptWalker
