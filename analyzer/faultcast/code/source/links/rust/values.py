"""Rust's expressions and patterns. `Option`, `Result`, `Box` and the like stand for what they hold."""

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
    record,
    words,
)
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.typed import TypedWalker, named
from faultcast.code.source.links.walker import CONDITION_WEIGHT, ERROR_WEIGHT, LOOP_WEIGHT

_WRAPPING_TYPES = words("Box Rc Arc RefCell Mutex RwLock Pin")
_KEEP_VALUE = words(
    "unwrap expect clone as_ref as_mut as_deref borrow borrow_mut lock to_owned map_err ok ok_or"
    " ok_or_else unwrap_or unwrap_or_else unwrap_or_default context with_context take cloned copied"
    " get_mut project"
)
_OPTION_METHODS = frozenset({"map", "and_then", "is_some_and", "map_or"})
_ROUTERS = frozenset({"get", "post", "put", "patch", "delete"})

_AS_TRAIT = re.compile(r"<([\w:]+) as [^;]*>::(\w+)")


class RustValues(TypedWalker):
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

    def on_macro_invocation(self, node: Node) -> Expression:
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
