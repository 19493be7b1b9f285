"""PHP. Variables and properties keep their `$`, so they never clash with functions and methods."""

import re

from tree_sitter import Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import each, instance, item, last_name, member, record
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.typed import TypedWalker, declared_value
from faultcast.code.source.links.walker import LOOP_WEIGHT

_DOC_TYPE = re.compile(r"@(param|return|var)\s+((?:[^\s<]|<[^\n$]*>)+)(?:[ \t]+(\$\w+))?")
_ARRAY = re.compile(r"\b(?:non-empty-)?(?:array|list|iterable)<(?:[^<>,]*,\s*)?")


class PhpWalker(TypedWalker):
    names = "name"
    literals = "string"
    ignored = "comment integer boolean null text attribute_list named_type"
    transparent = "parenthesized_expression clone_expression by_ref"
    branches = "if_statement conditional_expression"
    cases = "case_statement default_statement match_conditional_expression"
    error_paths = "throw_expression"

    def start(self, root: Node) -> None:
        self.enter(facts.NAMESPACE, "", facts.SHARED)
        self.children(root)

    def on_namespace_definition(self, node: Node) -> None:
        self.at = 1
        self.enter(facts.NAMESPACE, self.field_text(node).replace("\\", "."), facts.SHARED)
        self.field(node, "body")

    def on_namespace_use_declaration(self, node: Node) -> None:
        text = re.sub(r"\b(?:use|function|const)\s", "", self.text(node)).rstrip("; ")
        prefix, _, group = text.rpartition("{")
        for clause in group.rstrip("}").split(","):
            words = clause.split()
            if words:
                package, _, name = (prefix.strip() + words[0]).strip("\\").rpartition("\\")
                target = member((facts.IMPORT, package.replace("\\", ".")), name)
                self.scopes[0].bindings.setdefault(words[-1] if len(words) > 1 else name, []).append(target)

    # Declarations.

    def on_class_declaration(self, node: Node) -> Expression:
        home, name = self.at, self.field_text(node)
        self.enter(facts.FUNCTION)
        for alias in ("self", "static"):
            self.bind(alias, (facts.DEFINED, self.at + 1))
        scope = self.enter(facts.CLASS, name, facts.INTERFACE if node.type == "interface_declaration" else 0)
        for child in node.named_children:
            if child.type in ("base_clause", "class_interface_clause"):
                scope.bases += [self.qualified(kind) for kind in child.named_children]
        self.field(node, "body")
        defined = self.define(name, home)
        self.leave()
        return defined

    on_interface_declaration = on_trait_declaration = on_enum_declaration = on_class_declaration
    on_anonymous_class = on_class_declaration

    def on_use_declaration(self, node: Node) -> None:
        traits = [self.qualified(child) for child in node.named_children if child.type.endswith("name")]
        self.scopes[self.at].bases[:0] = traits

    def on_enum_case(self, node: Node) -> None:
        self.declare("::" + self.field_text(node), self.this())

    def _documented(self, node: Node) -> dict[str, Expression]:
        """The types in the comment above a declaration, by variable or tag."""
        end = self.source.rfind(b"*/", max(node.start_byte - 40, 0), node.start_byte)
        if end < 0 or self.source[end + 2 : node.start_byte].strip():
            return {}
        comment = self.source[self.source.rfind(b"/*", 0, end) : end].decode(errors="replace")
        return {
            name if tag == "param" else tag: declared_value(
                _ARRAY.sub("List<", kind.replace("$this", "static"))
            )
            for tag, kind, name in _DOC_TYPE.findall(comment)
        }

    def on_property_declaration(self, node: Node) -> None:
        declared = self.declared(node) or self._documented(node).get("var")
        for child in node.named_children:
            if child.type == "property_element":
                self.declare(self.field_text(child), declared, self.field(child, "default_value"))

    def on_method_declaration(self, node: Node) -> None:
        name_node = node.child_by_field_name("name")
        name = self.text(name_node)
        modifiers = self.source[node.start_byte : name_node.start_byte] if name_node else b""
        flags = 0 if b"private " in modifiers else facts.PUBLIC
        owner = self.scopes[self.at].name
        is_action = owner.endswith("Controller") and b"public " in modifiers and not name.startswith("__")
        is_action |= owner.endswith("Command") and name in ("execute", "handle")
        name = facts.CONSTRUCTOR if name == "__construct" else name
        self._function(node, name, flags | (facts.ENTRY if is_action or b"#[Route" in modifiers else 0))
        self.define(name)

    on_function_definition = on_method_declaration

    def on_anonymous_function(self, node: Node) -> Expression:
        self._function(node, "", facts.HANDED_ON)
        return self.leave()

    on_arrow_function = on_anonymous_function

    def _function(self, node: Node, name: str, flags: int) -> None:
        body, listed = node.child_by_field_name("body"), node.child_by_field_name("parameters")
        documented = self._documented(node)
        self.enter(facts.FUNCTION, name, flags if body else facts.ABSTRACT, node)
        self.declare(facts.RESULT, self.declared(node, "return_type") or documented.get("return"))
        for child in listed.named_children if listed else ():
            if variable := self.field_text(child).lstrip("&"):
                self.parameter(variable, self.declared(child) or documented.get(variable))
                if child.type == "property_promotion_parameter":
                    self.bind(variable, variable, self.enclosing_class())
        self.result(self.body(body))

    # Statements.

    def on_assignment_expression(self, node: Node) -> Expression:
        value = self.field(node, "right")
        self._target(node.child_by_field_name("left"), value)
        return value

    on_augmented_assignment_expression = on_reference_assignment_expression = on_assignment_expression

    def _target(self, node: Node | None, value: Expression) -> None:
        if node is not None and node.type == "list_literal":
            targets = [(target, item(value, at)) for at, target in enumerate(self.values(node))]
        else:
            targets = [(self.visit(node), value)]
        for target, held in targets:
            if type(target) is str:
                self.bind(target, held, self.at if self.scopes[self.at].kind == facts.FUNCTION else 0)
            elif type(target) is tuple and target[0] == facts.MEMBER:
                self.store_member(target[1], target[2], held)
            elif type(target) is tuple and target[0] == facts.ITEM:
                self.store_item(target[1], None, held)

    def on_foreach_statement(self, node: Node) -> None:
        iterable, target, *body = [child for child in node.named_children if not child.is_extra] + [None]
        if target is not None and target.type == "pair":
            self._target(target.named_children[0], None)
            target = target.named_children[-1]
        self._target(target, each(self.visit(iterable)))
        self.weighted(body, LOOP_WEIGHT)

    def on_catch_clause(self, node: Node) -> None:
        self._target(node.child_by_field_name("name"), self.declared(node))
        self.error_path(node)

    # Expressions.

    def on_variable_name(self, node: Node) -> Expression:
        name = self.text(node)
        return self.this() if name == "$this" else name

    def on_qualified_name(self, node: Node) -> Expression:
        return self.qualified(node)

    def on_relative_scope(self, node: Node) -> Expression:
        word = self.text(node)
        return self.base() if word == "parent" else (facts.SUBTYPE, word) if word == "static" else word

    def on_binary_expression(self, node: Node) -> Expression:
        if self.field_text(node, "operator") != "instanceof":
            return self.binary(node)
        subject, kind = self.field(node, "left"), instance(self.field(node, "right"))
        scope = self.scopes[self.at]
        if type(subject) is str and subject in scope.declared:
            self.declare(subject, kind)
        elif type(subject) is str and subject in scope.bindings:
            self.bind(subject, kind)
        return None

    def on_member_access_expression(self, node: Node) -> Expression:
        return member(self.field(node, "object"), "$" + self.field_text(node))

    on_nullsafe_member_access_expression = on_member_access_expression

    def on_scoped_property_access_expression(self, node: Node) -> Expression:
        return member(self.field(node, "scope"), self.field_text(node))

    def on_class_constant_access_expression(self, node: Node) -> Expression:
        owner, name = self.visit(node.child(0)), self.text(node.children[-1])
        return owner if name == "class" else member(owner, "::" + name)

    def on_subscript_expression(self, node: Node) -> Expression:
        return item(self.values(node)[0])

    def on_array_creation_expression(self, node: Node) -> Expression:
        parts = node.named_children
        values = [self.last_child(part) for part in parts]
        method = self.text(parts[1]).strip("'\"") if len(parts) == 2 and values[1] is facts.FOREIGN else ""
        if method.isidentifier() and values[0] is not facts.FOREIGN:
            return member(values[0], method)  # A callable, such as `[$this, 'compare']`.
        return record(values, [None] * len(values))

    def _arguments(self, listed: Node | None) -> list[Expression]:
        return (
            [self.last_child(child) for child in listed.named_children if not child.is_extra]
            if listed
            else []
        )

    def on_function_call_expression(self, node: Node) -> Expression:
        callee, arguments = (
            self.field(node, "function"),
            self._arguments(node.child_by_field_name("arguments")),
        )
        if last_name(callee) == "call_user_func" and arguments:
            return self.call(arguments[0], arguments[1:])
        return self.call(callee, arguments)

    def on_member_call_expression(self, node: Node) -> Expression:
        owner = self.visit(node.child_by_field_name("object") or node.child_by_field_name("scope"))
        name, listed = self.field_text(node), node.child_by_field_name("arguments")
        name = facts.CONSTRUCTOR if name == "__construct" else name
        if name.startswith(("$", "{")):
            return self.call(None, self._arguments(listed))
        return self.call(member(owner, name), self._arguments(listed), self.route_flag(name, listed))

    on_nullsafe_member_call_expression = on_scoped_call_expression = on_member_call_expression

    def on_object_creation_expression(self, node: Node) -> Expression:
        parts = node.named_children
        kind = self.visit(parts[0]) if parts else None
        arguments = self._arguments(parts[-1]) if len(parts) > 1 else []
        return self.call((facts.SUBTYPE, kind) if kind == "static" else kind, arguments, facts.NEW)


WALKER = PhpWalker
