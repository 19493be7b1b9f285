"""What C++ adds to C."""

import re

from tree_sitter import Node

from faultcast.code.source.languages.c.links import CWalker, Declarator
from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import each, last_name, member
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.typed import declared_value, named
from faultcast.code.source.links.walker import LOOP_WEIGHT

_MAKERS = re.compile(r"(?:std::)?(?:(make_unique|make_shared)|\w+_cast)<(.*)>", re.DOTALL)
_KEEP_VALUE = frozenset({"move", "forward", "ref", "cref"})
_NOT_A_BASE = ("access_specifier", "comment")


class CppWalker(CWalker):
    ignored = f"{CWalker.ignored} static_assert_declaration template_argument_list"

    def on_namespace_definition(self, node: Node) -> None:
        name = self.field_text(node).replace("::", ".")
        if self.source.startswith(b"inline", node.start_byte):
            self.field(node, "body")
            return
        # What an unnamed namespace holds is for this file only.
        self.enter(facts.NAMESPACE, name, facts.SHARED if name else 0)
        self.field(node, "body")
        defined = self.leave()
        if not name:
            self.scopes[0].bases.append(defined)

    def on_using_declaration(self, node: Node) -> None:
        target = self.qualified(node.named_children[-1]) if node.named_child_count else None
        if "namespace " in self.text(node):
            self.scopes[0].bases.append((facts.WITHIN, self.at, target))
        elif self.scopes[self.at].kind != facts.CLASS and not self.text(node).startswith("using std::"):
            self.bind(last_name(target), target)

    def on_alias_declaration(self, node: Node) -> None:
        self.bind(self.field_text(node), self.declared(node))

    def on_namespace_alias_definition(self, node: Node) -> None:
        self.bind(self.field_text(node), self.qualified(node.named_children[-1]))

    def on_template_parameter_list(self, node: Node) -> None:
        for child in node.named_children:
            if "type_parameter" in child.type and child.named_child_count:
                self.bind(self.text(child.named_child(0)), None, 0)

    def on_class_specifier(self, node: Node) -> Expression:
        return self.on_struct_specifier(node)

    def base_classes(self, node: Node) -> list[Expression]:
        clauses = [child for child in node.named_children if child.type == "base_class_clause"]
        kinds = [kind for clause in clauses for kind in clause.named_children]
        return [self.qualified(kind) for kind in kinds if kind.type not in _NOT_A_BASE]

    def on_function_definition(self, node: Node) -> None:
        declarator = Declarator(node.child_by_field_name("declarator"))
        text = self.text(declarator.name)
        path, keyword, operator = text.partition("operator")
        target = named(path + keyword)
        name = last_name(target) + "".join(operator.split())
        owner = target[1] if type(target) is tuple and target[0] == facts.MEMBER else None
        scope = self.scopes[self.at]
        if owner is None and scope.kind != facts.CLASS:
            super().on_function_definition(node)
            return
        if name == (last_name(owner) or scope.name):
            name = facts.CONSTRUCTOR
        if owner is not None:
            self.enter(facts.EXTENSION).extends = owner
        self.function(node, declarator, name, facts.PUBLIC)
        self.define(name)
        if owner is not None:
            self.leave()

    def prototype(self, node: Node, declarator: Declarator, declared: Expression) -> None:
        name, kind = self.text(declarator.name), self.scopes[self.at].kind
        if kind == facts.CLASS and node.child_by_field_name("default_value"):
            self.function(node, declarator, name, facts.ABSTRACT)
            self.define(name)
        elif kind == facts.FUNCTION and declarator.parameters:
            # `Lock guard(mutex);` parses as a prototype.
            self.declare(name, declared)
            self._construct(declared, [self.text(child) for child in declarator.parameters.named_children])

    def initial_value(self, node: Node | None, declarator: Declarator, declared: Expression) -> Expression:
        is_object = self.scopes[self.at].kind == facts.FUNCTION and not (
            declarator.is_pointer or declarator.is_array
        )
        if is_object and (node is None or node.type in ("argument_list", "initializer_list")):
            self._construct(declared, self.values(node))
            return None
        return super().initial_value(node, declarator, declared)

    def _construct(self, declared: Expression, arguments: list[Expression]) -> None:
        if declared is not None and declared[0] == facts.INSTANCE:
            self.call(member((facts.OBJECT, declared[1]), facts.CONSTRUCTOR), arguments, facts.IMPLICIT)

    def on_field_initializer(self, node: Node) -> None:
        parts = node.named_children
        target = self.qualified(parts[0])
        self.call(member(target, facts.CONSTRUCTOR), self.values(parts[-1]), facts.IMPLICIT)

    def on_lambda_expression(self, node: Node) -> Expression:
        self.enter(facts.FUNCTION, "", facts.HANDED_ON, node)
        declarator = node.child_by_field_name("declarator")
        self.parameters(declarator.child_by_field_name("parameters") if declarator else None)
        self.body(node.child_by_field_name("body"))
        return self.leave()

    def on_for_range_loop(self, node: Node) -> None:
        name = self.text(Declarator(node.child_by_field_name("declarator")).name)
        self.declare(name, self.declared(node), each(self.field(node, "right")))
        self.weighted([node.child_by_field_name("body")], LOOP_WEIGHT)

    def on_this(self, _node: Node) -> Expression:
        return self.this()

    def on_qualified_identifier(self, node: Node) -> Expression:
        return self.qualified(node)

    on_template_function = on_qualified_identifier

    def on_new_expression(self, node: Node) -> Expression:
        kind = self.qualified(node.child_by_field_name("type"))
        listed = node.child_by_field_name("arguments") or node.child_by_field_name("value")
        return self.call(kind, self.values(listed), facts.NEW)

    on_compound_literal_expression = on_new_expression

    def on_call_expression(self, node: Node) -> Expression:
        function = node.child_by_field_name("function")
        arguments = self.values(node.child_by_field_name("arguments"))
        is_name = function is not None and function.type in ("qualified_identifier", "template_function")
        if is_name and (maker := _MAKERS.fullmatch(self.text(function))):
            return self.call(named(maker[2]), arguments, facts.NEW) if maker[1] else declared_value(maker[2])
        callee = self.visit(function)
        if is_name and arguments and last_name(callee) in _KEEP_VALUE:
            return arguments[0]
        return self.call(callee, arguments)


WALKER = CppWalker
