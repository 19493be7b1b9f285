"""Rust's scopes, bindings and call sites.

A field's name starts with a dot here, because a method may share it. `Option`, `Result`, `Box` and the like
stand for what they hold.
"""

import re

from tree_sitter import Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import (
    each,
    either,
    instance,
    item,
    last_name,
    member,
    path,
    record,
)
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.typed import TypedWalker, declared_value, named
from faultcast.code.source.links.walker import CONDITION_WEIGHT, ERROR_WEIGHT, LOOP_WEIGHT
from faultcast.code.source.syntax import words

_USE = re.compile(r"\buse\s+([\w:{][^;]*);")
_PATH = re.compile(r'#\[\s*path\s*=\s*"([^"]+\.rs)"')
_USE_TOKEN = re.compile(r"//[^\n]*|\w+|[{},*]")
_ROUTE = re.compile(r"#\[(?:\w+::)?(?:get|post|put|patch|delete|route)\(\s*\"")
_REFERENCE = re.compile(r"^[&\s]*(?:'\w+\s+)?(?:mut\s+|dyn\s+)*")
_WRAPPING_TYPES = words("Box Rc Arc RefCell Mutex RwLock Pin")
_KEEP_VALUE = words(
    "unwrap expect clone as_ref as_mut as_deref borrow borrow_mut lock to_owned map_err ok ok_or"
    " ok_or_else unwrap_or unwrap_or_else unwrap_or_default context with_context take cloned copied"
    " get_mut project"
)
_OPTION_METHODS = frozenset({"map", "and_then", "is_some_and", "map_or"})
_ROUTERS = frozenset({"get", "post", "put", "patch", "delete"})

_AS_TRAIT = re.compile(r"<([\w:]+) as [^;]*>::(\w+)")


class RustWalker(TypedWalker):
    names = "identifier self"
    literals = "string_literal raw_string_literal"
    ignored = "line_comment block_comment attribute_item macro_definition type_arguments integer_literal"
    transparent = (
        "parenthesized_expression block expression_statement else_clause unsafe_block async_block"
        " reference_expression unary_expression try_expression await_expression"
    )
    branches = "if_expression"
    loops = "while_expression loop_expression"
    returns = "return_expression"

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
        before = node.prev_named_sibling
        while body is None and before is not None and before.type == "attribute_item":
            if moved := _PATH.match(self.text(before)):
                self.bind(self.field_text(node), (facts.IMPORT, moved[1]))
            before = before.prev_named_sibling

    def on_extern_crate_declaration(self, node: Node) -> None:
        if alias := self.field_text(node, "alias"):
            self.bind(alias, self.field_text(node))

    def _module(self) -> int:
        at = self.at
        while self.scopes[at].kind not in (facts.FILE, facts.NAMESPACE):
            at = self.scopes[at].parent
        return at

    def on_use_declaration(self, node: Node) -> None:
        self._use(self.field_text(node, "argument"))

    def on_macro_invocation(self, node: Node) -> Expression:
        if self.scopes[self.at].kind == facts.FUNCTION:
            return self._calls_among_tokens(node)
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

    # Patterns.

    def pattern(self, node: Node | None, value: Expression) -> None:
        stack = [(node, value, 0)]
        while stack:
            node, value, depth = stack.pop()
            if node is None or depth > 16:
                continue
            kind, parts = node.type, node.named_children
            if kind in ("identifier", "shorthand_field_identifier"):
                if not self.text(node)[:1].isupper():
                    self.bind(self.text(node), value)
            elif kind == "tuple_pattern":
                stack += [(part, item(value, at), depth + 1) for at, part in enumerate(parts)]
            elif kind == "tuple_struct_pattern":
                variant = self.qualified(parts[0])
                for at, part in enumerate(parts[1:]):
                    field = member(instance(variant), f".{last_name(variant)}{at}")
                    held = value if variant in ("Some", "Ok") else None if variant == "Err" else field
                    stack.append((part, held, depth + 1))
            elif kind == "struct_pattern":
                owner = instance(self.qualified(parts[0]))
                for part in parts[1:]:
                    target = part.child_by_field_name("pattern") or part.child_by_field_name("name")
                    stack.append((target, member(owner, "." + self.field_text(part)), depth + 1))
            elif kind.endswith("_pattern"):
                guard = node.child_by_field_name("condition")
                self.visit(guard)
                stack += [(part, value, depth + 1) for part in parts if part != guard]

    def formal(self, node: Node) -> None:
        pattern = node.child_by_field_name("pattern") or node
        name = self.text(pattern)
        self.parameter(name, self.declared(node))
        if pattern.type != "identifier":
            self.pattern(pattern, name)

    def on_let_declaration(self, node: Node) -> None:
        value = self.field(node, "value")
        self.pattern(node.child_by_field_name("pattern"), either([self.declared(node), value]))
        self.weighted([node.child_by_field_name("alternative")], CONDITION_WEIGHT)

    on_let_condition = on_let_declaration

    def on_match_expression(self, node: Node) -> Expression:
        value, body = self.field(node, "value"), node.child_by_field_name("body")
        results = []
        for arm in body.named_children if body else ():
            pattern = arm.child_by_field_name("pattern")
            self.pattern(pattern, value)
            factor = ERROR_WEIGHT if self.text(pattern).startswith("Err(") else CONDITION_WEIGHT
            results += self.weighted([arm.child_by_field_name("value")], factor)
        return either(results)

    def on_for_expression(self, node: Node) -> None:
        self.pattern(node.child_by_field_name("pattern"), each(self.field(node, "value")))
        self.weighted([node.child_by_field_name("body")], LOOP_WEIGHT)

    # Expressions.

    def on_closure_expression(self, node: Node) -> Expression:
        self.enter(facts.FUNCTION, "", facts.HANDED_ON, node)
        listed = node.child_by_field_name("parameters")
        for child in listed.named_children if listed else ():
            self.formal(child)
        self.result(self.body(node.child_by_field_name("body")))
        return self.leave()

    def on_scoped_identifier(self, node: Node) -> Expression:
        if self.source[node.start_byte] != ord("<"):
            return self.qualified(node)
        match = _AS_TRAIT.fullmatch(self.text(node))
        return named(f"{match[1]}::{match[2]}") if match else None

    def on_generic_function(self, node: Node) -> Expression:
        return self.field(node, "function")

    def on_field_expression(self, node: Node) -> Expression:
        owner, name = self.field(node, "value"), self.field_text(node, "field")
        if len(name) < 3 and name.isdecimal():
            return either([member(owner, "." + name), item(owner, int(name)) if type(owner) is str else None])
        return member(owner, "." + name)

    def on_index_expression(self, node: Node) -> Expression:
        return item(self.values(node)[0])

    def on_tuple_expression(self, node: Node) -> Expression:
        return record(self.values(node))

    on_array_expression = on_tuple_expression

    def on_struct_expression(self, node: Node) -> Expression:
        self.field(node, "body")
        return (facts.OBJECT, self.qualified(node.child_by_field_name("name")))

    def on_call_expression(self, node: Node) -> Expression:
        function, listed = node.child_by_field_name("function"), node.child_by_field_name("arguments")
        if function is not None and function.type == "generic_function":
            function = function.child_by_field_name("function")
        if function is not None and function.type == "field_expression":
            owner = self.field(function, "value")
            return self._method(owner, self.field_text(function, "field"), self.values(listed))
        callee = self.visit(function)
        if callee == "Err":
            self.weighted([listed], ERROR_WEIGHT)
            return None
        return self._call(callee, self.values(listed))

    def _method(self, owner: Expression, name: str, arguments: list[Expression]) -> Expression:
        site = self.method_call(owner, name, arguments)
        closure = arguments[-1] if arguments and name in _OPTION_METHODS else None
        if type(closure) is tuple and closure[0] == facts.DEFINED and self.scopes[closure[1]].parameters:
            self.bind(self.scopes[closure[1]].parameters[0], owner, closure[1])
        if name == "route":
            self._mark_handlers(arguments)
        return either([owner, site]) if name in _KEEP_VALUE else site

    def _mark_handlers(self, arguments: list[Expression]) -> None:
        """`.route("/", get(handler))`"""
        for value in arguments:
            if type(value) is int and last_name(self.links.sites[value].callee) in _ROUTERS:
                self.links.sites[value].flags |= facts.ROUTE

    def _call(self, callee: Expression, arguments: list[Expression]) -> Expression:
        if callee in ("Some", "Ok", "Err"):
            return arguments[0] if arguments else None
        site = self.call(callee, arguments)
        if type(callee) is tuple and callee[0] == facts.MEMBER:
            if last_name(callee[1]) in _WRAPPING_TYPES and arguments:
                return either([arguments[0], site]) if callee[2] in ("new", "pin", "clone") else site
            if callee[2] in ("new", "default", "from", "with_capacity"):
                return either([site, (facts.OBJECT, callee[1])])
        return site

    def _calls_among_tokens(self, node: Node) -> Expression:
        """A macro's arguments are only tokens, in which `a::b(...)` and `a.b(...)` are still plain to see."""
        trees = [node.children[-1]]
        while trees:
            value: Expression = None
            joint = ""
            for token in trees.pop().children:
                kind = token.type
                if kind in ("::", "."):
                    joint = kind
                    continue
                if kind in ("identifier", "self", "super", "crate"):
                    name = self.text(token)
                    value = member(value, "." + name if joint == "." else name) if joint else name
                    value = value if _depth(value) < 8 else None
                elif kind == "token_tree":
                    trees.append(token)
                    value = self._call_in_macro(value, token)
                elif kind != "?":
                    value = None
                joint = ""
        return None

    def _call_in_macro(self, callee: Expression, listed: Node) -> Expression:
        name = last_name(callee)
        if not name or self.source[listed.start_byte] != ord("(") or name[0].isupper():
            return None
        commas = sum(token.type == "," for token in listed.children[:-2])
        arguments = [None] * (commas + (listed.child_count > 2))
        return (
            self._method(callee[1], name[1:], arguments) if name[0] == "." else self._call(callee, arguments)
        )


def _depth(value: Expression) -> int:
    depth = 0
    while type(value) is tuple:
        value, depth = value[1], depth + 1
    return depth


WALKER = RustWalker
