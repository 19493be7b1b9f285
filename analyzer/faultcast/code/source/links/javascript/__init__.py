"""JavaScript's modules, declarations and statements."""

import re

from tree_sitter import Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import each, either, instance, last_name, member, words
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.javascript.values import JavaScriptValues
from faultcast.code.source.links.walker import ERROR_WEIGHT, LOOP_WEIGHT

_EXPORTS_AT = 1
_ROUTE_DECORATOR = re.compile(r"@(?:Get|Post|Put|Patch|Delete|All)\(")
_MAIN_GUARD = re.compile(rb"require\.main\s*===?\s*module|import\.meta\.main")
_HANDLER_EXPORTS = words("main handler GET POST PUT PATCH DELETE")


class JavaScriptWalker(JavaScriptValues):
    def start(self, root: Node) -> None:
        self.bind(facts.EXPORTS, (facts.OBJECT, (facts.DEFINED, self.new_object(facts.EXPORTS))))
        if b".main" in self.source and _MAIN_GUARD.search(self.source):
            self.scopes[0].flags |= facts.ENTRY
        self.children(root)
        self._mark_public()

    def _mark_public(self) -> None:
        """Whatever is exported under its own name, or directly."""
        file = self.scopes[0].bindings
        stores = [store for store in self.links.member_stores if store.owner == facts.EXPORTS]
        exported = [(str(store.key), store.value) for store in stores]
        exported += [("", value) for value in file[facts.EXPORTS]]
        seen: set[Expression] = set()
        for name, value in exported:
            if type(value) is str and value not in seen:
                seen.add(value)
                exported += [(name, bound) for bound in file.get(value, ())]
            elif type(value) is tuple and value[0] in (facts.WITHIN, facts.OBJECT):
                exported.append((name, value[-1]))
            elif type(value) is tuple and value[0] == facts.DEFINED and value not in seen:
                seen.add(value)
                scope = self.scopes[value[1]]
                if scope.kind == facts.CLASS:
                    exported += [(key, one) for key, bound in scope.bindings.items() for one in bound]
                elif not name.startswith(("_", "#")) and not scope.flags & facts.PRIVATE:
                    is_entry = name in _HANDLER_EXPORTS and scope.parent == 0
                    scope.flags |= facts.PUBLIC | (facts.ENTRY if is_entry else 0)

    # Modules.

    def on_import_statement(self, node: Node) -> None:
        module = (facts.IMPORT, self.key(node.child_by_field_name("source")))
        for clause in node.named_children:
            if clause.type == "import_require_clause":
                source = self.key(clause.child_by_field_name("source"))
                self.bind(self.text(clause.named_child(0)), (facts.IMPORT, source))
            for part in clause.named_children if clause.type == "import_clause" else ():
                if part.type == "identifier":
                    self.bind(self.text(part), either([member(module, "default"), module]))
                elif part.type == "namespace_import":
                    self.bind(self.text(part.named_child(0)), module)
                else:
                    for name, alias in self._specifiers(part):
                        self.bind(alias, member(module, name))

    def _specifiers(self, listed: Node) -> list[tuple[str, str]]:
        names = [(self.field_text(child), self.field_text(child, "alias")) for child in listed.named_children]
        return [(name, alias or name) for name, alias in names if name]

    def on_export_statement(self, node: Node) -> None:
        source, declaration = node.child_by_field_name("source"), node.child_by_field_name("declaration")
        module = (facts.IMPORT, self.key(source)) if source else None
        words = [child.type for child in node.children]
        if declaration is not None:
            self.visit(declaration)
            declarators = [
                child for child in declaration.named_children if child.type == "variable_declarator"
            ]
            for name in filter(None, map(self.field_text, declarators or [declaration])):
                self._export("default" if "default" in words else name, name)
        elif "default" in words:
            self._export("default", self.field(node, "value"))
        elif "=" in words:
            self.bind(facts.EXPORTS, self.last_child(node), 0)
        elif "*" in words:
            self.scopes[_EXPORTS_AT].bases.append(module)
        for child in node.named_children:
            if child.type == "namespace_export":
                self._export(self.text(child.named_child(0)), module)
            elif child.type == "export_clause":
                for name, alias in self._specifiers(child):
                    self._export(alias, member(module, name) if module else name)

    def _export(self, name: str, value: Expression) -> None:
        if self.at == 0:
            self.bind(name, value, _EXPORTS_AT)

    # Declarations.

    def on_function_declaration(self, node: Node) -> None:
        name = self.field_text(node)
        is_handed_on = self.at > 0 and self.is_mentioned_elsewhere(name, node)
        self.function(node, name, facts.HANDED_ON if is_handed_on else 0)
        self.define(name)

    on_generator_function_declaration = on_function_declaration

    def on_variable_declarator(self, node: Node) -> None:
        target, value = node.child_by_field_name("name"), self.field(node, "value")
        if target is None or target.type != "identifier":
            self.pattern(target, value)
            return
        name = self.text(target)
        self.declare(name, self.declared(node), value)
        if type(value) is tuple and value[0] == facts.DEFINED:
            scope = self.scopes[value[1]]
            scope.name = scope.name or name
            if self.at == 0:
                scope.flags &= ~facts.HANDED_ON

    def on_class(self, node: Node) -> Expression:
        if not node.is_named:
            return None
        bases = [base for child in node.named_children for base in self.heritage(child)]
        self.type_parameters(node.child_by_field_name("type_parameters"))
        self.enter(facts.CLASS, self.field_text(node)).bases = bases
        self.members(node.child_by_field_name("body"))
        return self.define(self.field_text(node))

    on_class_declaration = on_class

    def heritage(self, node: Node) -> list[Expression]:
        return self.values(node) if node.type == "class_heritage" else []

    def members(self, body: Node | None) -> None:
        receiver = self.receivers[self.at] = self.this()
        flags = 0
        for child in body.named_children if body else ():
            kind = child.type
            if kind == "decorator":
                flags |= facts.ENTRY if _ROUTE_DECORATOR.match(self.text(child)) else 0
                continue
            if kind in ("method_definition", "abstract_method_signature") or (
                kind == "method_signature" and self.scopes[self.at].flags & facts.INTERFACE
            ):
                self.method(child, receiver, self.at, flags)
            elif kind.endswith(("field_definition", "property_signature")):
                self._field(child)
            else:
                self.visit(child)
            flags = 0

    def _field(self, node: Node) -> None:
        name = self.key(node.child_by_field_name("name") or node.child_by_field_name("property"))
        home, value = self.at, None
        initial = node.child_by_field_name("value")
        if initial is not None:
            # In a scope of its own, where the class's other members are not bare names.
            self.enter(facts.FUNCTION)
            value = self.visit(initial)
            if type(value) is tuple and value[0] == facts.DEFINED:
                self.scopes[value[1]].name = name
                self.scopes[value[1]].flags &= ~facts.HANDED_ON
            else:
                value = value if value is None else (facts.WITHIN, self.at, value)
            self.at = home
        self.declare(name, self.declared(node), value)

    # Statements.

    def on_assignment_expression(self, node: Node) -> Expression:
        left, right = node.child_by_field_name("left"), node.child_by_field_name("right")
        kind = left.type if left else ""
        if left is not None and kind == "member_expression":
            return self._assign_member(self.field(left, "object"), self.field_text(left, "property"), right)
        value = self.visit(right)
        if kind == "identifier":
            self.assign(self.text(left), value)
        elif left is not None and kind == "subscript_expression":
            self.field(left, "index")
            self.store_item(self.field(left, "object"), None, value)
        return value

    on_augmented_assignment_expression = on_assignment_expression

    def _assign_member(self, owner: Expression, name: str, right: Node | None) -> Expression:
        is_prototype = last_name(owner) == "prototype" and type(owner) is tuple
        value = self.value_for(right, instance(owner[1]) if is_prototype else owner)
        is_function = type(value) is tuple and value[0] == facts.DEFINED
        if is_function and self.at == 0 and (is_prototype or owner in (facts.EXPORTS, "module")):
            self.scopes[value[1]].flags &= ~facts.HANDED_ON
            self.scopes[value[1]].flags |= 0 if name.startswith("_") else facts.PUBLIC
        if is_function:
            self.scopes[value[1]].name = name
        home = self.enclosing_class()
        if owner == "module" and name == "exports":
            self.bind(facts.EXPORTS, value, 0)
        elif name == "prototype":
            is_created = type(value) is int and last_name(self.links.sites[value].callee) == "create"
            self.inherit(owner, either(self.links.sites[value].arguments[:1]) if is_created else value)
        else:
            self.access(owner, name + "=")
            if home and owner == self.this():
                self.bind(name, value, home)
            else:
                self.store_member(owner, name, value)
        return value

    def on_for_in_statement(self, node: Node) -> None:
        iterable = self.field(node, "right")
        over_values = self.field_text(node, "operator") == "of"
        self.pattern(node.child_by_field_name("left"), each(iterable) if over_values else None)
        self.weighted([node.child_by_field_name("body")], LOOP_WEIGHT)

    def on_catch_clause(self, node: Node) -> None:
        self.pattern(node.child_by_field_name("parameter"), None)
        self.weighted([node.child_by_field_name("body")], ERROR_WEIGHT)
