"""C#."""

import re

from tree_sitter import Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import each, either, item, member
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.typed import TypedWalker, declared_value, named
from faultcast.code.source.links.walker import LOOP_WEIGHT

_USING = re.compile(r"(global\s+)?using\s+(?:static\s+|unsafe\s+)*(?:(\w+)\s*=\s*)?([^;]*)")
_HANDLER = re.compile(r"\b(?:Http(?:Get|Post|Put|Patch|Delete|Head)|Route|Function(?:Name)?)\b")
_VISIBLE = re.compile(r"\b(?:public|protected) ")
_MEMBERS = ("member_access_expression", "member_binding_expression", "conditional_access_expression")


class CSharpWalker(TypedWalker):
    literals = "string_literal verbatim_string_literal raw_string_literal predefined_type typeof_expression"
    ignored = "comment attribute_list modifier type_argument_list"
    transparent = (
        "parenthesized_expression await_expression arrow_expression_clause postfix_unary_expression argument"
    )
    branches = "if_statement conditional_expression"
    cases = "switch_section switch_expression_arm"
    error_paths = "catch_clause throw_statement throw_expression"

    _tested: Expression = None
    """The left side of the `?.` being read."""

    def start(self, root: Node) -> None:
        self.enter(facts.NAMESPACE, "", facts.SHARED)
        self.children(root)

    def on_using_directive(self, node: Node) -> None:
        match = _USING.match(self.text(node))
        if match is None:
            return
        home = self.scopes[1 if match[1] else 0]
        target = (facts.WITHIN, self.at, named(match[3]))
        (home.bindings.setdefault(match[2], []) if match[2] else home.bases).append(target)

    def on_namespace_declaration(self, node: Node) -> None:
        self.on_file_scoped_namespace_declaration(node)
        self.leave()

    def on_file_scoped_namespace_declaration(self, node: Node) -> None:
        self.enter(facts.NAMESPACE, self.field_text(node), facts.SHARED)
        self.children(node)

    def on_global_statement(self, node: Node) -> None:
        self.scopes[0].flags |= facts.ENTRY
        # Its variables are the file's, not the global namespace's.
        at, self.at = self.at, 0
        self.children(node)
        self.at = at

    # Declarations.

    def _modifiers(self, node: Node) -> str:
        """Attributes and modifiers, and a return type if there is one."""
        name = node.child_by_field_name("name") or node.child_by_field_name("parameters") or node
        return self.source[node.start_byte : name.start_byte].decode("latin-1")

    def on_class_declaration(self, node: Node) -> None:
        flags = facts.SHARED if "partial " in self._modifiers(node) else 0
        flags |= facts.INTERFACE if node.type == "interface_declaration" else 0
        scope = self.enter(facts.CLASS, self.field_text(node), flags)
        for child in node.named_children:
            if child.type == "type_parameter_list":
                self.type_parameters(child)
            elif child.type == "type_parameter_constraints_clause":
                self.on_type_parameter_constraints_clause(child)
            elif child.type == "parameter_list":
                for parameter in child.named_children:
                    self.declare(self.field_text(parameter), self.declared(parameter))
            elif child.type == "base_list":
                kinds = (self.text(kind).partition("(")[0] for kind in child.named_children)
                scope.bases += [named(kind) for kind in kinds if kind]
        self.field(node, "body")
        if flags & facts.SHARED:
            self.leave()
        else:
            self.define(scope.name)

    on_struct_declaration = on_interface_declaration = on_record_declaration = on_class_declaration

    def on_enum_declaration(self, node: Node) -> None:
        self.enter(facts.CLASS, self.field_text(node))
        self.define(self.field_text(node))

    def on_delegate_declaration(self, node: Node) -> None:
        self.bind(self.field_text(node))

    def on_type_parameter_constraints_clause(self, node: Node) -> None:
        name, _, bounds = self.text(node).removeprefix("where").partition(":")
        self.bind(name.strip(), either(map(declared_value, bounds.split(","))), 0)

    def on_method_declaration(self, node: Node) -> None:
        kind, modifiers = node.type, self._modifiers(node)
        name = facts.CONSTRUCTOR if kind == "constructor_declaration" else self.field_text(node)
        body = node.child_by_field_name("body")
        flags = facts.ABSTRACT if body is None else facts.PUBLIC if _VISIBLE.search(modifiers) else 0
        if (name == "Main" and "static " in modifiers) or _HANDLER.search(modifiers.rpartition("]")[0]):
            flags |= facts.ENTRY
        if kind == "local_function_statement" and self.is_mentioned_elsewhere(name, node):
            flags |= facts.HANDED_ON
        name = "~" if kind == "destructor_declaration" else name
        self.enter(facts.FUNCTION, name, flags, node)
        self.signature(node, "returns" if kind == "method_declaration" else "type")
        extended = self._parameters(node.child_by_field_name("parameters"))
        for child in node.named_children:
            if child.type in ("constructor_initializer", "type_parameter_constraints_clause"):
                self.visit(child)
        self.result(self.body(body))
        defined = self.define(name)
        if extended is not None:
            self.enter(facts.EXTENSION).extends = extended
            self.bind(name, defined)
            self.leave()
            receiver = self.scopes[defined[1]].declared.get(facts.EXTENDED) or ()
            is_collection = receiver[:1] in ((facts.COLLECTION,), (facts.EITHER,))
            prefix = facts.ON_COLLECTION if is_collection else facts.ON_OBJECT
            self.bind(prefix + name, defined, max(self.scopes[self.at].parent, 0))

    on_constructor_declaration = on_local_function_statement = on_method_declaration
    on_operator_declaration = on_conversion_operator_declaration = on_method_declaration
    on_destructor_declaration = on_method_declaration

    def _parameters(self, listed: Node | None) -> Expression:
        """Returns the type that a `this` parameter extends."""
        extended, scope = None, self.scopes[self.at]
        if listed is not None and not listed.child_count:
            self.parameter(self.text(listed))
        for child in listed.named_children if listed else ():
            if child.type != "parameter":
                continue
            name, text = self.field_text(child), self.text(child)
            if text.startswith("this "):
                extended = self.qualified(child.child_by_field_name("type"))
                self.declare(name, self.declared(child))
                self.declare(facts.EXTENDED, self.declared(child))
            else:
                self.parameter(name, self.declared(child))
                scope.optional += "=" in text
        if listed is not None and (rest := self.field_text(listed)):
            self.parameter(rest, self.declared(listed))
            scope.flags |= facts.VARIADIC
        return extended

    def on_constructor_initializer(self, node: Node) -> None:
        is_base = self.text(node).lstrip(": \t\n").startswith("base")
        owner = self.base() if is_base else (facts.OBJECT, (facts.DEFINED, self.enclosing_class()))
        self.call(member(owner, facts.CONSTRUCTOR), self.values(node.named_children[-1]))

    def on_property_declaration(self, node: Node) -> None:
        name, declared = self.field_text(node) or "__getitem__", self.declared(node)
        flags = facts.GETTER | (facts.PUBLIC if "public " in self._modifiers(node) else 0)
        value, accessors = node.child_by_field_name("value"), node.child_by_field_name("accessors")
        bodies = [(name, node, value)] if value and value.type == "arrow_expression_clause" else []
        for accessor in accessors.named_children if accessors else ():
            if body := accessor.child_by_field_name("body"):
                bodies.append((name if self.field_text(accessor) == "get" else name + "=", accessor, body))
        for key, function, body in bodies:
            self.enter(facts.FUNCTION, key, flags, function)
            self.declare(facts.RESULT, declared)
            self.declare("value", declared)
            self._parameters(node.child_by_field_name("parameters"))
            self.result(self.body(body))
            self.define(key)
        if not any(key == name for key, _, _ in bodies):
            self.declare(name, declared, self._initial(value, declared))

    on_indexer_declaration = on_event_declaration = on_property_declaration

    def on_lambda_expression(self, node: Node) -> Expression:
        self.enter(facts.FUNCTION, "", facts.HANDED_ON, node)
        self._parameters(node.child_by_field_name("parameters"))
        self.result(self.body(node.named_children[-1]))
        return self.leave()

    on_anonymous_method_expression = on_lambda_expression

    def on_variable_declaration(self, node: Node) -> None:
        declared = self.declared(node)
        for child in node.named_children:
            if child.type == "variable_declarator":
                parts = child.named_children
                value = self._initial(parts[-1], declared) if len(parts) > 1 else None
                self.declare(self.field_text(child), declared, value)

    def _initial(self, node: Node | None, declared: Expression) -> Expression:
        if node is None or node.type != "implicit_object_creation_expression":
            return self.visit(node)
        return self._create(
            declared[1] if declared and declared[0] == facts.INSTANCE else facts.FOREIGN, node
        )

    def on_declaration_expression(self, node: Node) -> None:
        self.declare(self.field_text(node), self.declared(node))

    on_declaration_pattern = on_catch_declaration = on_declaration_expression

    def on_foreach_statement(self, node: Node) -> None:
        self.declare(self.field_text(node, "left"), self.declared(node), each(self.field(node, "right")))
        self.weighted([node.child_by_field_name("body")], LOOP_WEIGHT)

    # Expressions.

    def on_identifier(self, node: Node) -> Expression:
        name = self.text(node)
        if name[:1].isupper():
            self.access(self.this(), name)
        return name

    def on_generic_name(self, node: Node) -> Expression:
        return self.qualified(node)

    on_qualified_name = on_alias_qualified_name = on_generic_name

    def _receiver(self, node: Node | None) -> Expression:
        kind = node.type if node else ""
        return self.this() if kind == "this" else self.base() if kind == "base" else self.visit(node)

    def _member(self, node: Node | None) -> tuple[Expression, str] | None:
        kind = node.type if node else ""
        if node is None or kind not in _MEMBERS:
            return None
        owner = self._tested if kind == "member_binding_expression" else self._receiver(node.child(0))
        name = node.named_children[-1] if kind == "conditional_access_expression" else node
        return owner, self.field_text(name).partition("<")[0]

    def on_member_access_expression(self, node: Node) -> Expression:
        return self.access(*self._member(node) or (None, ""))

    def on_member_binding_expression(self, node: Node) -> Expression:
        return self.on_member_access_expression(node)

    def on_conditional_access_expression(self, node: Node) -> Expression:
        self._tested = self._receiver(node.child(0))
        return self.visit(node.named_children[-1])

    def on_argument(self, node: Node) -> Expression:
        return self._receiver(node.children[-1])

    def on_element_access_expression(self, node: Node) -> Expression:
        self.field(node, "subscript")
        owner = self._receiver(node.child(0))
        self.access(owner, "__getitem__")
        return item(owner)

    def on_cast_expression(self, node: Node) -> Expression:
        return self.cast(node)

    def on_as_expression(self, node: Node) -> Expression:
        self.field(node, "left")
        return self.declared(node, "right")

    def on_binary_expression(self, node: Node) -> Expression:
        return self.binary(node)

    def on_assignment_expression(self, node: Node) -> Expression:
        left, value = node.child_by_field_name("left"), self.field(node, "right")
        if found := self._member(left):
            self.access(found[0], found[1] + "=")
            self.store_member(*found, value)
        elif left is not None and left.type == "identifier":
            self.assign(self.text(left), value)
        else:
            self.visit(left)
        return value

    def on_invocation_expression(self, node: Node) -> Expression:
        function, listed = node.child_by_field_name("function"), node.child_by_field_name("arguments")
        if found := self._member(function):
            site = self.method_call(*found, self.values(listed), self.route_flag(found[1], listed))
            return either([found[0], site]) if found[1] == "ConfigureAwait" else site
        is_name = function is not None and function.type == "identifier"
        callee = self.text(function) if is_name else self.visit(function)
        return facts.FOREIGN if callee == "nameof" else self.call(callee, self.values(listed))

    def on_object_creation_expression(self, node: Node) -> Expression:
        site = self._create(self.qualified(node.child_by_field_name("type")), node)
        declared = self.declared(node)
        return declared if declared and declared[0] == facts.EITHER else site

    def _create(self, kind: Expression, node: Node) -> int:
        arguments: list[Expression] = []
        for child in node.named_children:
            if child.type == "argument_list":
                arguments = self.values(child)
            elif child.type == "initializer_expression":
                self.children(child)
        return self.call(kind, arguments, facts.NEW)


WALKER = CSharpWalker
