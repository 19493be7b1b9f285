"""JavaScript's scopes, bindings and call sites."""

import re

from tree_sitter import Language, Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import each, either, instance, item, last_name, member, record
from faultcast.code.source.links.facts import Expression, Scope
from faultcast.code.source.links.typed import TypedWalker
from faultcast.code.source.links.walker import ERROR_WEIGHT, LOOP_WEIGHT
from faultcast.code.source.syntax import words

_EXPORTS_AT = 1
_ROUTE_DECORATOR = re.compile(r"@(?:Get|Post|Put|Patch|Delete|All)\(")
_MAIN_GUARD = re.compile(rb"require\.main\s*===?\s*module|import\.meta\.main|===?\s*process\.argv\[1\]")
_HANDLER_EXPORTS = words("main handler GET POST PUT PATCH DELETE")
_KEEP_FIRST_ARGUMENT = words("memo forwardRef useCallback debounce throttle memoize promisify freeze assign")
_FUNCTIONS = ("function_expression", "generator_function")


class JavaScriptWalker(TypedWalker):
    names = "identifier shorthand_property_identifier"
    literals = "string regex"
    ignored = "comment number true false null undefined jsx_text jsx_closing_element property_identifier"
    transparent = "parenthesized_expression await_expression sequence_expression jsx_expression"
    branches = "ternary_expression"
    cases = "switch_case switch_default"

    def __init__(self, grammar: Language, source: bytes, function_nodes: list[Node]) -> None:
        super().__init__(grammar, source, function_nodes)
        self.receivers: dict[int, Expression] = {0: None}
        """What `this` is, for the scopes that decide it."""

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
        module = self._module(node)
        for clause in node.named_children:
            if clause.type == "import_require_clause":
                source = self.key(clause.child_by_field_name("source"))
                self.bind(self.text(clause.named_child(0)), self.load(source))
            for part in clause.named_children if clause.type == "import_clause" else ():
                if part.type == "identifier":
                    self.bind(self.text(part), _imported(module, "default"))
                elif part.type == "namespace_import":
                    self.bind(self.text(part.named_child(0)), module)
                else:
                    for name, alias in self._specifiers(part):
                        self.bind(alias, _imported(module, name))

    def _module(self, statement: Node) -> Expression:
        specifier = self.key(statement.child_by_field_name("source"))
        only_types = any(child.type == "type" for child in statement.children[1:2])
        return (facts.IMPORT, specifier) if only_types or not specifier else self.load(specifier)

    def _specifiers(self, listed: Node) -> list[tuple[str, str]]:
        names = [(self.field_text(child), self.field_text(child, "alias")) for child in listed.named_children]
        return [(name, alias or name) for name, alias in names if name]

    def on_export_statement(self, node: Node) -> None:
        source, declaration = node.child_by_field_name("source"), node.child_by_field_name("declaration")
        module = self._module(node) if source else None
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
                    self._export(alias, _imported(module, name) if module else name)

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

    def on_if_statement(self, node: Node) -> Expression:
        condition = node.child_by_field_name("condition")
        if self.at or not (condition and _MAIN_GUARD.search(self.source, *condition.byte_range)):
            return self.branch(node)
        self.main_guard(node)
        return None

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

    def on_this(self, _node: Node) -> Expression:
        at = self.at
        while at not in self.receivers:
            at = self.scopes[at].parent
        return self.receivers[at]

    def on_super(self, _node: Node) -> Expression:
        return self.base()

    def on_binary_expression(self, node: Node) -> Expression:
        return self.binary(node)

    def on_template_string(self, node: Node) -> Expression:
        self.children(node)
        return facts.FOREIGN

    def on_array(self, node: Node) -> Expression:
        return record(self.values(node))

    def key(self, node: Node | None) -> str:
        if node is not None and node.type == "computed_property_name":
            self.children(node)
        return self.text(node).strip("\"'")

    def new_object(self, name: str = "") -> int:
        self.scopes.append(Scope(facts.CLASS, self.at, name))
        return len(self.scopes) - 1

    def on_object(self, node: Node) -> Expression:
        at = self.new_object()
        value = (facts.OBJECT, (facts.DEFINED, at))
        for child in node.named_children:
            kind = child.type
            if kind == "pair":
                held = self.value_for(child.child_by_field_name("value"), value)
                name = self.key(child.child_by_field_name("key"))
                if held is not None and held is not facts.FOREIGN:
                    self.bind(name, held, at)
            elif kind == "method_definition":
                self.method(child, value, at, facts.HANDED_ON)
            elif kind == "shorthand_property_identifier":
                self.bind(self.text(child), self.text(child), at)
            elif kind == "spread_element":
                self.scopes[at].bases.insert(0, self.last_child(child))
        scope = self.scopes[at]
        if scope is self.scopes[-1] and node.named_child_count and not (scope.bindings or scope.bases):
            self.scopes.pop()
            return None
        return value

    def value_for(self, node: Node | None, owner: Expression) -> Expression:
        """A value that becomes a member of `owner`, which is then a function's `this`."""
        if node is not None and node.type in _FUNCTIONS:
            self.function(node, self.field_text(node), facts.HANDED_ON, (facts.WITHIN, self.at, owner))
            return self.leave()
        return self.visit(node)

    def on_member_expression(self, node: Node) -> Expression:
        owner, name = self.field(node, "object"), self.field_text(node, "property")
        if owner == "module" and name == "exports":
            return facts.EXPORTS
        return (facts.SUBTYPE, owner) if name == "constructor" else self.access(owner, name)

    def on_subscript_expression(self, node: Node) -> Expression:
        index = node.child_by_field_name("index")
        self.visit(index)
        return item(self.field(node, "object"), self.key(index) if index and index.type == "string" else None)

    # Functions.

    def function(self, node: Node, name: str, flags: int, receiver: Expression = None) -> None:
        """Read a function, and leave its scope open."""
        body = node.child_by_field_name("body")
        self.enter(facts.FUNCTION, name, flags if body else facts.ABSTRACT, node)
        if node.type != "arrow_function":
            self.receivers[self.at] = receiver or instance((facts.DEFINED, self.at))
        self.signature(node, "return_type")
        only = node.child_by_field_name("parameter")
        listed = node.child_by_field_name("parameters")
        for child in [only] if only else listed.named_children if listed else ():
            if not child.is_extra:
                self.formal(child)
        self.result(self.body(body))

    def formal(self, node: Node) -> None:
        self.formal_pattern(node, None)

    def formal_pattern(self, pattern: Node | None, declared: Expression) -> str:
        if pattern is not None and pattern.type == "identifier":
            name = self.text(pattern)
        else:
            name = f"#{len(self.scopes[self.at].parameters)}"
            self.pattern(pattern, name)
        self.parameter(name, declared)
        return name

    def pattern(self, node: Node | None, value: Expression) -> None:
        stack = [(node, value, 0)]
        while stack:
            node, value, depth = stack.pop()
            if node is None or depth > 16:
                continue
            kind = node.type
            if kind in ("identifier", "shorthand_property_identifier_pattern"):
                self.bind(self.text(node), value)
            elif kind in ("assignment_pattern", "object_assignment_pattern"):
                value = either([value, self.field(node, "right")])
                stack.append((node.child_by_field_name("left"), value, depth + 1))
            elif kind == "pair_pattern":
                stack.append((node.child_by_field_name("value"), value, depth + 1))
            elif kind == "rest_pattern":
                stack.append((node.named_child(0), None, depth + 1))
            elif kind == "array_pattern":
                stack += [(child, item(value, at), depth + 1) for at, child in enumerate(node.named_children)]
            elif kind == "object_pattern":
                for child in node.named_children:
                    name = self.text(child.named_child(0) if child.named_child_count else child)
                    stack.append((child, member(value, name), depth + 1))

    def on_arrow_function(self, node: Node) -> Expression:
        self.function(node, "", facts.HANDED_ON)
        return self.leave()

    def on_function_expression(self, node: Node) -> Expression:
        name = self.field_text(node)
        self.function(node, name, facts.HANDED_ON)
        if name:
            self.bind(name, (facts.DEFINED, self.at))
        return self.leave()

    on_generator_function = on_function_expression

    def method(self, node: Node, receiver: Expression, home: int, flags: int) -> None:
        name_node = node.child_by_field_name("name")
        name = self.key(name_node)
        words = self.source[node.start_byte : name_node.start_byte].split() if name_node else []
        if b"static" in words:
            receiver = (facts.SUBTYPE, receiver)
        if b"private" in words or name.startswith(("#", "_")):
            flags |= facts.PRIVATE
        if words and words[-1] in (b"get", b"set"):
            flags |= facts.GETTER
            name += "=" if words[-1] == b"set" else ""
        name = facts.CONSTRUCTOR if name == "constructor" else name
        self.function(node, name, flags, receiver)
        self.define(name, home)

    # Calls.

    def on_call_expression(self, node: Node) -> Expression:
        function, listed = node.child_by_field_name("function"), node.child_by_field_name("arguments")
        kind = function.type if function else ""
        if listed and (kind == "import" or (kind == "identifier" and self.text(function) == "require")):
            specifier = listed.named_child(0) if listed.named_child_count else None
            return self.load(self.key(specifier)) if specifier and specifier.type == "string" else None
        if function is not None and kind == "member_expression":
            owner, name = self.field(function, "object"), self.field_text(function, "property")
            arguments = self.values(listed)
            if name == "bind":
                return owner
            if name in ("call", "apply") and arguments[:1] == [self.on_this(node)]:
                return self.call(owner, arguments[1:] if name == "call" else [])
            self.note_addition(owner, name, arguments)
            site = self.method_call(owner, name, arguments, self.route_flag(name, listed))
            if name in ("call", "apply"):
                self.links.sites[site].callee = either([owner, member(owner, name)])
        else:
            callee = member(self.base(), facts.CONSTRUCTOR) if kind == "super" else self.visit(function)
            name, arguments = last_name(callee), self.values(listed)
            site = self.call(callee, arguments)
        if name == "inherits" and len(arguments) == 2:
            self.inherit(*arguments)
        return either([arguments[0], site]) if name in _KEEP_FIRST_ARGUMENT and arguments else site

    def inherit(self, constructor: Expression, base: Expression) -> None:
        scope = self.enter(facts.EXTENSION)
        scope.extends, scope.bases = constructor, [base]
        self.leave()

    def on_new_expression(self, node: Node) -> Expression:
        kind, listed = self.field(node, "constructor"), node.child_by_field_name("arguments")
        site = self.call(kind, self.values(listed), facts.NEW)
        if kind in ("Map", "Set", "WeakMap"):
            return (facts.COLLECTION, kind != "Set", [], [])
        return site

    def on_jsx_opening_element(self, node: Node) -> None:
        name = node.child_by_field_name("name")
        attributes = {}
        for child in node.children_by_field_name("attribute"):
            value = self.last_child(child)
            if value is not None and value is not facts.FOREIGN:
                attributes[self.text(child.named_child(0))] = value
        text = self.text(name)
        is_component = text[:1].isupper() or "." in text
        if is_component or attributes:
            callee = self.visit(name) if is_component else facts.FOREIGN
            self.call(callee, [], 0, attributes or None)

    on_jsx_self_closing_element = on_jsx_opening_element


def _imported(module: Expression, name: str) -> Expression:
    """The default export of a CommonJS module is the module."""
    return either([member(module, name), module if name == "default" else None])


WALKER = JavaScriptWalker
