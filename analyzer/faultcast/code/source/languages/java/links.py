"""Java. A method's name ends in `()` here, because a field or variable may share it."""

import re

from tree_sitter import Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import each, either, item, member, path, sequence_of
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.typed import TypedWalker, declared_value
from faultcast.code.source.links.walker import LOOP_WEIGHT

_HANDLER = re.compile(r"@(?:\w+Mapping|GET|POST|PUT|DELETE|PATCH|Scheduled|\w+Listener)\b")
_ENTRY_METHODS = frozenset({"doGet", "doPost", "handleRequest"})
_SUPERTYPES = ("superclass", "super_interfaces", "extends_interfaces")


class JavaWalker(TypedWalker):
    literals = "string_literal class_literal"
    ignored = "line_comment block_comment modifiers type_identifier generic_type module_declaration"
    branches = "if_statement ternary_expression"
    cases = "switch_block_statement_group switch_rule"

    def start(self, root: Node) -> None:
        package = [child for child in root.named_children if child.type == "package_declaration"]
        name = self.text(package[0].named_children[-1]) if package and package[0].named_child_count else ""
        self.enter(facts.NAMESPACE, name, facts.SHARED)
        self.children(root)

    def on_import_declaration(self, node: Node) -> None:
        words = self.text(node).rstrip("; ").split()
        is_static = "static" in words
        *names, last = "".join(words[1 + is_static :]).split(".")
        classes = next((at for at, name in enumerate(names) if name[:1].isupper()), len(names))
        owner = path((facts.IMPORT, ".".join(names[:classes])), names[classes:])
        if last == "*":
            self.scopes[0].bases.append(owner)
            return
        for name in (last, last + "()") if is_static else (last,):
            self.scopes[0].bindings.setdefault(name, []).append(member(owner, name))

    # Declarations.

    def on_class_declaration(self, node: Node) -> None:
        is_interface = node.type == "interface_declaration"
        scope = self.enter(facts.CLASS, self.field_text(node), facts.INTERFACE if is_interface else 0)
        self.type_parameters(node.child_by_field_name("type_parameters"))
        for child in node.named_children:
            if child.type in _SUPERTYPES:
                for listed in child.named_children:
                    kinds = listed.named_children if listed.type == "type_list" else [listed]
                    scope.bases += [self.qualified(kind) for kind in kinds]
        components = node.child_by_field_name("parameters")
        for component in components.named_children if components else ():
            name, declared = self.field_text(component), self.declared(component)
            self.declare(name, declared)
            self.enter(facts.FUNCTION)
            self.declare(facts.RESULT, declared)
            self.define(name + "()")
        self.field(node, "body")
        self.define(scope.name)

    on_interface_declaration = on_enum_declaration = on_record_declaration = on_class_declaration

    def on_enum_constant(self, node: Node) -> None:
        self.declare(self.field_text(node), self.this())
        self._create((facts.DEFINED, self.at), node, node.child_by_field_name("body"))

    def on_method_declaration(self, node: Node) -> None:
        plain = self.field_text(node)
        name = plain + "()" if node.type == "method_declaration" else facts.CONSTRUCTOR
        first, body = node.child(0), node.child_by_field_name("body")
        modifiers = self.text(first) if first and first.type == "modifiers" else ""
        outer = self.scopes[self.at]
        flags = facts.ABSTRACT if body is None else 0
        if not outer.name:
            flags |= facts.HANDED_ON
        elif "public" in modifiers or "protected" in modifiers or outer.flags & facts.INTERFACE:
            flags |= facts.PUBLIC
        if (
            plain in _ENTRY_METHODS
            or (plain == "main" and "static" in modifiers)
            or _HANDLER.search(modifiers)
        ):
            flags |= facts.ENTRY
        self.enter(facts.FUNCTION, name, flags, node)
        self.signature(node, "type")
        self._parameters(node.child_by_field_name("parameters"))
        self.body(body)
        self.define(name)

    on_constructor_declaration = on_compact_constructor_declaration = on_method_declaration

    def on_static_initializer(self, node: Node) -> None:
        self.enter(facts.FUNCTION, "", facts.HANDED_ON, node)
        self.children(node)
        self.leave()

    def _parameters(self, listed: Node | None) -> None:
        if listed is None:
            return
        for child in [listed] if listed.type == "identifier" else listed.named_children:
            if child.type == "identifier":
                self.parameter(self.text(child))
            elif child.type == "formal_parameter":
                self.parameter(self.field_text(child), self.declared(child))
            elif child.type == "spread_parameter":
                kind, _, name = self.text(child).rpartition("...")
                self.parameter(name.strip(), sequence_of(declared_value(kind)))
                self.scopes[self.at].flags |= facts.VARIADIC

    def on_lambda_expression(self, node: Node) -> Expression:
        self.enter(facts.FUNCTION, "", facts.HANDED_ON, node)
        self._parameters(node.child_by_field_name("parameters"))
        self.result(self.body(node.child_by_field_name("body")))
        return self.leave()

    def on_local_variable_declaration(self, node: Node) -> None:
        declared = self.declared(node)
        for child in node.children_by_field_name("declarator"):
            self.declare(self.field_text(child), declared, self.field(child, "value"))

    on_field_declaration = on_constant_declaration = on_local_variable_declaration

    def on_resource(self, node: Node) -> None:
        name = self.field_text(node)
        self.declare(name, self.declared(node), self.field(node, "value"))
        self.call(member(name, "close()"), [], facts.IMPLICIT)

    def on_catch_formal_parameter(self, node: Node) -> None:
        kinds = [self.text(child) for child in node.named_children if child.type == "catch_type"]
        self.declare(self.field_text(node), either(map(declared_value, kinds)))

    def on_enhanced_for_statement(self, node: Node) -> None:
        self.declare(self.field_text(node), self.declared(node), each(self.field(node, "value")))
        self.weighted([node.child_by_field_name("body")], LOOP_WEIGHT)

    def on_instanceof_expression(self, node: Node) -> None:
        self.field(node, "left")
        self.declare(self.field_text(node), self.declared(node, "right"))

    def on_type_pattern(self, node: Node) -> None:
        kind, _, name = self.text(node).rpartition(" ")
        self.declare(name, declared_value(kind))

    # Expressions.

    def on_this(self, _node: Node) -> Expression:
        return self.this()

    def on_super(self, _node: Node) -> Expression:
        return self.base()

    def on_cast_expression(self, node: Node) -> Expression:
        return self.cast(node)

    def on_field_access(self, node: Node) -> Expression:
        owner, name = self.field(node, "object"), self.field_text(node, "field")
        return (facts.INSTANCE, owner) if name == "this" else member(owner, name)

    def on_array_access(self, node: Node) -> Expression:
        self.field(node, "index")
        return item(self.field(node, "array"))

    def on_assignment_expression(self, node: Node) -> Expression:
        target, value = self.field(node, "left"), self.field(node, "right")
        if type(target) is str:
            self.assign(target, value)
        elif type(target) is tuple and target[0] == facts.MEMBER:
            self.store_member(target[1], target[2], value)
        return value

    def on_method_invocation(self, node: Node) -> Expression:
        name, owner = self.field_text(node), node.child_by_field_name("object")
        receiver = self.visit(owner)
        listed = node.child_by_field_name("arguments")
        arguments = self.values(listed)
        if owner is None:
            site = self.call(name + "()", arguments, self.route_flag(name, listed))
        else:
            site = self.method_call(receiver, name + "()", arguments, self.route_flag(name, listed))
        return either([arguments[0], site]) if name == "requireNonNull" and arguments else site

    def on_method_reference(self, node: Node) -> Expression:
        name = self.text(node.children[-1])
        owner = node.named_children[0]
        receiver = (
            self.qualified(owner) if owner.type.endswith(("type", "type_identifier")) else self.visit(owner)
        )
        return member(receiver, facts.CONSTRUCTOR if name == "new" else name + "()")

    def on_explicit_constructor_invocation(self, node: Node) -> None:
        owner = self.base() if self.field_text(node, "constructor") == "super" else self.this()
        kind = owner if owner is None or owner[0] == facts.SUPER else (facts.OBJECT, owner[1])
        arguments = self.values(node.child_by_field_name("arguments"))
        self.call(member(kind, facts.CONSTRUCTOR), arguments)

    def on_object_creation_expression(self, node: Node) -> Expression:
        last = node.children[-1]
        kind = self.qualified(node.child_by_field_name("type"))
        return self._create(kind, node, last if last.type == "class_body" else None)

    def _create(self, kind: Expression, node: Node, body: Node | None) -> Expression:
        site = self.call(kind, self.values(node.child_by_field_name("arguments")), facts.NEW)
        if body is None:
            return site
        self.enter(facts.CLASS).bases = [kind]
        self.children(body)
        return (facts.OBJECT, self.leave())


WALKER = JavaWalker
