"""Python's expressions."""

import re

from tree_sitter import Language, Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import (
    each,
    either,
    instance,
    last_name,
    map_of,
    member,
    record,
    sequence_of,
    words,
)
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.walker import CONDITION_WEIGHT, LOOP_WEIGHT, Walker

_KEEP_ELEMENTS = words("list tuple set frozenset sorted reversed iter")
_KEEP_VALUE = words("partial copy deepcopy staticmethod classmethod proxy closing")
_PROTOCOLS = {"len": "__len__", "str": "__str__", "repr": "__repr__", "next": "__next__", "iter": "__iter__"}
_OPERATORS = {
    "==": "__eq__",
    "!=": "__ne__",
    "<": "__lt__",
    ">": "__gt__",
    "in": "__contains__",
    "not in": "__contains__",
    "+": "__add__",
    "-": "__sub__",
    "*": "__mul__",
    "/": "__truediv__",
    "&": "__and__",
    "|": "__or__",
}
_ROUTERS = words("path re_path add_url_rule add_route add_api_route add_get add_post")
_PREFIX = re.compile(r"""f?["'](_?[a-z]\w+_)(?:[{%]|["']\s*\+)""")
_SPECIAL = (
    _KEEP_ELEMENTS
    | _KEEP_VALUE
    | _PROTOCOLS.keys()
    | {"super", "cast", "type", "isinstance", "getattr", "enumerate", "zip", "TypeVar"}
)


class PythonValues(Walker):
    def __init__(self, grammar: Language, source: bytes, function_nodes: list[Node]) -> None:
        super().__init__(grammar, source, function_nodes)
        self.outer_names: dict[tuple[int, str], int] = {}
        """The scope that a `global` or `nonlocal` name of a scope belongs to."""

    def annotation(self, node: Node | None) -> Expression:
        raise NotImplementedError

    def parameters(self, node: Node | None, receiver: Expression = None) -> None:
        for child in node.named_children if node else ():
            kind = child.type
            declared = default = None
            if kind == "identifier":
                name = self.text(child)
            elif kind == "comment" or kind.endswith("separator"):
                continue
            else:
                name = self.text(child if kind.endswith("splat_pattern") else child.named_child(0))
                declared = self.annotation(child.child_by_field_name("type"))
                default = self._default(child.child_by_field_name("value"))
            if name.startswith("*"):
                self.declare(name.lstrip("*"), (map_of if name.startswith("**") else sequence_of)(declared))
                self.parameter("*")
            elif receiver is not None:
                self.declare(name, receiver)
            else:
                self.parameter(name, declared, default)
            receiver = None

    def _default(self, node: Node | None) -> Expression:
        if node is None:
            return None
        inner, self.at = self.at, self.scopes[self.at].parent
        value = self.visit(node)
        outer, self.at = self.at, inner
        return None if value is None else (facts.WITHIN, outer, value)

    def on_lambda(self, node: Node) -> Expression:
        self.enter(facts.FUNCTION, "", facts.HANDED_ON, node)
        self.parameters(node.child_by_field_name("parameters"))
        self.result(self.body(node.child_by_field_name("body")))
        return self.leave()

    def on_string(self, node: Node) -> Expression:
        if self.source[node.start_byte] not in b"\"'":
            for child in node.named_children:
                if child.type == "interpolation":
                    self.visit(child)
        return facts.FOREIGN

    def on_attribute(self, node: Node) -> Expression:
        owner, name = self.field(node, "object"), self.field_text(node, "attribute")
        if name == "__class__":
            return (facts.SUBTYPE, owner)
        return self.access(owner, name)

    def on_call(self, node: Node) -> Expression:
        function = node.child_by_field_name("function")
        owner = None
        if function is not None and function.type == "attribute":
            owner, name = self.field(function, "object"), self.field_text(function, "attribute")
            callee = member(owner, facts.CONSTRUCTOR if name == "__init__" else name)
            if name == "__class__":
                callee = (facts.SUBTYPE, owner)
        else:
            callee = self.visit(function)
            name = last_name(callee)
        listed = node.child_by_field_name("arguments")
        arguments, keywords = self._arguments(listed)
        if owner is not None:
            if arguments and arguments[0] == "self" and last_name(owner).lstrip("_")[:1].isupper():
                del arguments[0]
            self.note_addition(owner, name, arguments)
            if name in ("visit", "generic_visit"):
                self.access(owner, facts.STANDARD_VISIT)
            if name == "enter_context" and arguments:
                self.access(arguments[0], "__exit__")
                self.call(callee, arguments)
                return self.call(member(arguments[0], "__enter__"), [], facts.IMPLICIT)
        is_route = name in _ROUTERS and len(arguments) + len(keywords or ()) > 1
        flags = facts.ROUTE if is_route else 0
        if name in ("call_historic", "call_extra") and type(owner) is tuple and owner[0] == facts.MEMBER:
            callee, flags = owner, facts.RELAYED
        elif owner is not None and (last_name(owner).endswith("hook") or name.startswith("pytest_")):
            flags = facts.RELAYED
        site = self.call(callee, arguments, flags, keywords)
        if name in _SPECIAL and listed and owner in (None, "typing", "t", "functools", "copy", "weakref"):
            return either([self._built_in(name, arguments, listed), site])
        return site

    def _arguments(self, node: Node | None) -> tuple[list[Expression], dict[str, Expression] | None]:
        if node is None:
            return [], None
        if node.type == "generator_expression":
            return [self.visit(node)], None
        arguments: list[Expression] = []
        keywords = {}
        for child in node.named_children:
            kind = child.type
            if kind == "keyword_argument":
                value = self.field(child, "value")
                if value is not None and value is not facts.FOREIGN:
                    keywords[self.field_text(child)] = value
            elif kind != "comment":
                arguments.append(self.visit(child))
        return arguments, keywords or None

    def _built_in(self, name: str, arguments: list[Expression], listed: Node) -> Expression:
        if name == "super":
            return self.base()
        first = arguments[0] if arguments else None
        if name in _PROTOCOLS:
            self.access(first, _PROTOCOLS[name])
        if name in _KEEP_ELEMENTS:
            return sequence_of(each(first))
        if name in _KEEP_VALUE:
            return first
        if name == "next":
            return each(first)
        if name == "type":
            return (facts.SUBTYPE, first)
        if name == "enumerate":
            return sequence_of(record([None, each(first)]))
        if name == "zip":
            return sequence_of(record([each(argument) for argument in arguments]))
        if name == "TypeVar":
            bounds = [child for child in listed.named_children if self.field_text(child) == "bound"]
            return self.annotation(bounds[0].child_by_field_name("value")) if bounds else None
        if len(arguments) < 2:
            return None
        if name == "cast":
            return self.annotation(listed.named_child(0)) or arguments[1]
        if name == "getattr":
            if isinstance(key := self._constant(listed.named_child(1)), str):
                return self.access(first, key)
            if prefix := _PREFIX.match(self.text(listed.named_child(1))):
                self.access(first, prefix[1] + facts.ANY_ENDING)
        if name == "isinstance" and type(first) is str and first in self.scopes[self.at].bindings:
            narrowed = instance(either([arguments[1], each(arguments[1])]))
            if first not in self.scopes[self.at].declared:
                self.bind(first, narrowed)
            elif first != "self":
                self.declare(first, narrowed)
        return None

    def _constant(self, node: Node | None) -> str | int | None:
        if node is None or node.end_byte - node.start_byte > 60:
            return None
        text = self.text(node)
        if node.type == "string" and text[0] in "\"'":
            return text.strip("\"'")
        return int(text) if len(text) < 10 and text.isdecimal() else None

    def subscripted(self, node: Node) -> tuple[Expression, str | int | None]:
        owner, *_ = self.values(node) or [None]
        return owner, self._constant(node.child_by_field_name("subscript"))

    def on_subscript(self, node: Node) -> Expression:
        owner, key = self.subscripted(node)
        if owner is None:
            return None
        if last_name(owner) in ("Union", "Optional"):
            return self.annotation(node)
        self.access(owner, "__getitem__")
        index = node.child_by_field_name("subscript")
        return owner if index is not None and index.type == "slice" else (facts.ITEM, owner, key)

    def on_list(self, node: Node) -> Expression:
        return record(self.values(node))

    on_tuple = on_set = on_expression_list = on_list

    def on_dictionary(self, node: Node) -> Expression:
        values, keys = [], []
        for child in node.named_children:
            if child.type == "pair":
                key = child.child_by_field_name("key")
                self.visit(key)
                keys.append(self._constant(key))
                values.append(self.field(child, "value"))
            else:
                self.visit(child)
        return record(values, keys)

    def on_list_comprehension(self, node: Node) -> Expression:
        for clause in node.named_children[1:]:
            self.visit(clause)
        element = self.weighted([node.child_by_field_name("body")], LOOP_WEIGHT)[0]
        return map_of(element) if node.type == "dictionary_comprehension" else sequence_of(element)

    on_set_comprehension = on_generator_expression = on_dictionary_comprehension = on_list_comprehension

    def on_pair(self, node: Node) -> Expression:
        return self.last_child(node)

    def on_conditional_expression(self, node: Node) -> Expression:
        parts = [child for child in node.named_children if not child.is_extra]
        for condition in parts[1:2]:
            self.visit(condition)
        return either(self.weighted(parts[::2], CONDITION_WEIGHT))

    def on_comparison_operator(self, node: Node) -> Expression:
        """Arithmetic too: an operator on one of the project's objects calls a method."""
        parts = node.children
        if len(parts) != 3:
            self.children(node)
            return None
        left, right = self.visit(parts[0]), self.visit(parts[2])
        method = _OPERATORS.get(parts[1].type)
        owner = right if method == "__contains__" else left
        if method and owner is not facts.FOREIGN:
            self.access(owner, method)
        return None

    on_binary_operator = on_comparison_operator

    def on_boolean_operator(self, node: Node) -> Expression:
        return self.binary(node)

    def on_named_expression(self, node: Node) -> Expression:
        value = self.field(node, "value")
        self.bind(self.field_text(node), value)
        return value
