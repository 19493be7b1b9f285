"""C."""

import re

from tree_sitter import Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import either, instance, item, member, record
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.typed import TypedWalker
from faultcast.code.source.syntax import words

_CALL_IN_MACRO = re.compile(r"(?<![\w.>#])([A-Za-z_]\w*)\s*\(")
_KEYWORDS = words("if while for switch return sizeof defined __attribute__")
_MAINS = frozenset({"main", "wmain", "WinMain", "wWinMain"})
_WRAPPING = words(
    "init_declarator pointer_declarator array_declarator function_declarator reference_declarator"
    " parenthesized_declarator attributed_declarator variadic_declarator"
)
_RECORDS = ("struct_specifier", "union_specifier", "class_specifier")


class Declarator:
    """What the layers around a declared name say."""

    __slots__ = ("is_array", "is_function", "is_pointer", "name", "parameters")

    def __init__(self, node: Node | None) -> None:
        self.parameters: Node | None = None
        self.is_array = self.is_function = self.is_pointer = False
        while node is not None and (kind := node.type) in _WRAPPING:
            if kind == "function_declarator":
                self.parameters, self.is_function = node.child_by_field_name("parameters"), True
            elif kind in ("pointer_declarator", "reference_declarator"):
                self.is_pointer, self.is_function = True, False
            elif kind == "array_declarator":
                self.is_array = True
            inner = node.child_by_field_name("declarator")
            node = inner or (node.named_child(0) if node.named_child_count else None)
        self.name = node


class CWalker(TypedWalker):
    literals = "string_literal concatenated_string"
    ignored = "comment number_literal null sizeof_expression enum_specifier type_descriptor"
    transparent = "parenthesized_expression pointer_expression condition_clause"
    branches = "if_statement conditional_expression"
    cases = "case_statement"

    def start(self, root: Node) -> None:
        self.enter(facts.NAMESPACE, "", facts.SHARED)
        self.children(root)

    def is_file_local(self, node: Node) -> bool:
        if self.scopes[self.at].kind != facts.NAMESPACE:
            return False
        kind = node.child_by_field_name("type") or node
        return b"static" in self.source[node.start_byte : kind.start_byte]

    def on_preproc_function_def(self, node: Node) -> None:
        name = self.field_text(node)
        self.enter(facts.FUNCTION, name, facts.MACRO | facts.VARIADIC)
        for parameter in self.values(node.child_by_field_name("parameters")):
            self.parameter(str(parameter))
        own = self.scopes[self.at].bindings
        for callee in dict.fromkeys(_CALL_IN_MACRO.findall(self.field_text(node, "value"))):
            if callee not in _KEYWORDS and callee not in own:
                self.call(callee, [], facts.IMPLICIT)
        self.define(name, 0)

    def on_preproc_include(self, node: Node) -> None:
        """A header's names are global anyway, but an included source file lends its static ones."""
        path = self.field_text(node, "path").strip('"')
        if path.endswith((".c", ".cc", ".cpp")):
            self.scopes[0].bases.append((facts.IMPORT, "./" + path))

    def on_preproc_def(self, node: Node) -> None:
        value = self.field_text(node, "value").strip()
        if value.isidentifier():
            self.bind(self.field_text(node), value, 0)

    # Types.

    def declared(self, node: Node, field: str = "type") -> Expression:
        kind = node.child_by_field_name(field)
        if kind is not None and kind.type in _RECORDS:
            return instance(self.on_struct_specifier(kind))
        return None if kind is None or kind.type == "enum_specifier" else super().declared(node, field)

    def on_struct_specifier(self, node: Node) -> Expression:
        body, name = node.child_by_field_name("body"), node.child_by_field_name("name")
        if body is None:
            return self.qualified(name)
        plain = self.text(name).partition("<")[0].rpartition("::")[2]
        self.enter(facts.CLASS, plain).bases = self.base_classes(node)
        self.children(body)
        return self.define(plain)

    on_union_specifier = on_struct_specifier

    def base_classes(self, node: Node) -> list[Expression]:
        return []

    def on_type_definition(self, node: Node) -> None:
        declared = self.declared(node)
        for child in node.children_by_field_name("declarator"):
            declarator = Declarator(child)
            name = self.text(declarator.name)
            if declared != instance(name):
                self.bind(name, None if declarator.parameters else declared)

    # Declarations.

    def on_function_definition(self, node: Node) -> None:
        declarator = Declarator(node.child_by_field_name("declarator"))
        name = self.text(declarator.name)
        if declarator.parameters is None or name in _KEYWORDS or self.scopes[self.at].kind == facts.FUNCTION:
            name = ""  # A macro that looks like a definition.
        is_local = self.is_file_local(node)
        self.function(node, declarator, name, 0 if is_local else facts.PUBLIC)
        self.define(name, 0 if is_local else None)

    def function(self, node: Node, declarator: Declarator, name: str, flags: int) -> None:
        """Read a function, and leave its scope open."""
        is_main = name in _MAINS and self.at == 1
        self.enter(facts.FUNCTION, name, flags | (facts.ENTRY if is_main else 0), node)
        self.declare(facts.RESULT, self.declared(node))
        self.parameters(declarator.parameters)
        for child in node.named_children:
            if child.type in ("compound_statement", "field_initializer_list", "try_statement", "ERROR"):
                self.body(child)

    def parameters(self, listed: Node | None) -> None:
        scope = self.scopes[self.at]
        for child in listed.children if listed else ():
            kind = child.type
            if kind.startswith(("variadic", "...")):
                scope.flags |= facts.VARIADIC
            if kind.endswith("parameter_declaration") and self.text(child) != "void":
                declarator = Declarator(child.child_by_field_name("declarator"))
                self.parameter(
                    self.text(declarator.name), None if declarator.parameters else self.declared(child)
                )
                scope.optional += kind.startswith("optional")

    def on_declaration(self, node: Node) -> None:
        declared = self.declared(node)
        scope = self.scopes[self.at]
        for child in node.children_by_field_name("declarator"):
            declarator = Declarator(child)
            if declarator.is_function:
                self.prototype(node, declarator, declared)
                continue
            name = self.text(declarator.name)
            initial = child.child_by_field_name("value") or node.child_by_field_name("default_value")
            value = self.initial_value(initial or node.child_by_field_name("value"), declarator, declared)
            kind = None if declarator.parameters else declared
            if scope.kind == facts.CLASS:
                self.parameter(name, kind, value)
            elif self.is_file_local(node):
                self.bind(name, either([kind, value]), 0)
            elif kind is not None or not self.source.startswith(b"extern", node.start_byte):
                self.declare(name, kind, value)

    on_field_declaration = on_declaration

    def prototype(self, node: Node, declarator: Declarator, declared: Expression) -> None:
        """The definition says all that a prototype does."""

    def initial_value(self, node: Node | None, declarator: Declarator, declared: Expression) -> Expression:
        if node is None or node.type != "initializer_list":
            return self.visit(node)
        if not declarator.is_array:
            return self._fill(node, declared)
        rows = [row.child_by_field_name("value") or row for row in node.named_children]
        return record(
            [self._fill(row, declared) if row.type == "initializer_list" else self.visit(row) for row in rows]
        )

    def _fill(self, listed: Node, declared: Expression) -> Expression:
        """The names in a struct's initialiser are often functions, to be called through its fields."""
        for position, child in enumerate(part for part in listed.named_children if not part.is_extra):
            key: str | int = position
            if child.type == "initializer_pair":
                key = self.field_text(child, "designator").lstrip(".")
                value = self.field(child, "value")
            else:
                value = self.visit(child)
            if type(value) is str and not value.isupper():
                self.store_member(declared, key, value)
        return declared

    # Expressions.

    def on_field_expression(self, node: Node) -> Expression:
        name = self.field_text(node, "field").removeprefix("template ").partition("<")[0]
        return member(self.field(node, "argument"), name.rpartition("::")[2])

    def on_subscript_expression(self, node: Node) -> Expression:
        return item(self.values(node)[0])

    def on_cast_expression(self, node: Node) -> Expression:
        value = self.field(node, "value")
        return either([self.declared(node), value if type(value) is str else None])

    def on_assignment_expression(self, node: Node) -> Expression:
        target, value = self.field(node, "left"), self.field(node, "right")
        if type(target) is str:
            self.assign(target, value)
        elif type(target) is tuple and target[0] == facts.MEMBER and type(value) is not int:
            self.store_member(target[1], target[2], value)
        return value

    def on_call_expression(self, node: Node) -> Expression:
        return self.call(self.field(node, "function"), self.values(node.child_by_field_name("arguments")))


WALKER = CWalker
