"""Go."""

import re
from collections.abc import Callable
from functools import lru_cache

from tree_sitter import Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import (
    dotted,
    either,
    instance,
    item,
    last_name,
    map_of,
    member,
    record,
    sequence_of,
)
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.walker import CONDITION_WEIGHT, ERROR_WEIGHT, LinkWalker
from faultcast.code.source.syntax import words

_PREFIX = re.compile(r"[*(\s]+|(\[[\w.]*\]|\.\.\.|(?:<-)?chan\b(?:<-)?)|(map\[[^\]]*\])")
_NAME = re.compile(r"[\w.]+")
_VERSION = re.compile(r"[/.]v\d+$")
_FAILED = re.compile(r"\w*[eE]rr\w* != nil$")
_SAYS_NOTHING = frozenset({"func", "interface", "struct", "any"})
_BUILT_IN = words("string int int64 uint64 bool byte float64 error")
_CALLED_BY_THE_LIBRARY = words(
    "ServeHTTP RoundTrip MarshalJSON UnmarshalJSON MarshalText UnmarshalText Len Less Swap Read Write Accept"
)
"""Methods of the standard interfaces, whose callers we cannot see."""


@lru_cache(maxsize=4096)
def _declared_value(text: str) -> Expression:
    at = 0
    wrappers: list[Callable[[Expression], Expression]] = []
    while len(wrappers) < 8 and (prefix := _PREFIX.match(text, at)):
        at = prefix.end()
        wrappers += [sequence_of] if prefix[1] else [map_of] if prefix[2] else []
    name = _NAME.match(text, at)
    value = None
    if name and name[0] not in _SAYS_NOTHING:
        value = facts.FOREIGN if name[0] in _BUILT_IN else instance(dotted(name[0]))
    for wrap in reversed(wrappers):
        value = wrap(value)
    return value


class GoWalker(LinkWalker):
    literals = "interpreted_string_literal raw_string_literal"
    ignored = "comment int_literal nil true false"
    transparent = "parenthesized_expression literal_element variadic_argument"
    cases = "expression_case default_case communication_case"
    loops = "for_statement"

    def declared(self, node: Node, field: str = "type") -> Expression:
        kind = node.child_by_field_name(field)
        return None if kind is None else _declared_value(self.text(kind)[:200])

    def on_package_clause(self, node: Node) -> None:
        if self.at == 0 and node.named_child_count:
            name = self.scopes[0].name = self.text(node.named_child(0))
            self.enter(facts.NAMESPACE, name if name.endswith("_test") else "", facts.SHARED)

    def on_import_spec(self, node: Node) -> None:
        specifier = self.field_text(node, "path").strip('"`')
        usual = _VERSION.sub("", specifier).rpartition("/")[2].removeprefix("go-").removesuffix("-go")
        name = self.field_text(node) or usual.removesuffix(".go")
        file = self.scopes[0]
        (file.bases if name == "." else file.bindings.setdefault(name, [])).append(self.load(specifier))

    # Declarations.

    def on_type_spec(self, node: Node) -> None:
        name, shape = self.field_text(node), node.child_by_field_name("type")
        kind = shape.type if shape else ""
        # A function type is like an interface: what it holds is known only from what is put in.
        is_open = kind in ("interface_type", "function_type")
        scope = self.enter(facts.CLASS, name, facts.INTERFACE if is_open else 0)
        parts = shape.named_children if shape and kind in ("struct_type", "interface_type") else []
        for part in parts[0].named_children if parts and kind == "struct_type" else parts:
            if part.type == "method_elem":
                self._function(part, self.field_text(part), facts.ABSTRACT)
                self.define(self.field_text(part))
            elif part.type == "type_elem":
                scope.bases.append(_declared_value(self.text(part)))
            elif part.type == "field_declaration":
                self._field(part)
        self.define(name)
        if kind in ("slice_type", "map_type"):
            self.bind(name, self.declared(node))

    def _field(self, node: Node) -> None:
        declared, scope = self.declared(node), self.scopes[self.at]
        names = [self.text(name) for name in node.children_by_field_name("name")]
        if not names:
            scope.bases.append(declared)
            names = [self.field_text(node, "type").partition("[")[0].rpartition(".")[2]]
        for name in names:
            # From outside the struct, where a field does not hide the package that it is named after.
            self.parameter(name, declared and (facts.WITHIN, scope.parent, declared))

    def on_type_alias(self, node: Node) -> None:
        self.bind(self.field_text(node), self.declared(node))

    def on_function_declaration(self, node: Node) -> None:
        name = self.field_text(node)
        is_main = name == "main" and self.scopes[0].name == "main"
        self._function(node, name, facts.ENTRY if is_main else 0)
        if name == "init":
            self.call(self.leave(), [], facts.IMPLICIT)
        else:
            self.define(name)

    def on_method_declaration(self, node: Node) -> None:
        listed = node.child_by_field_name("receiver")
        receiver = listed.named_child(0) if listed and listed.named_child_count else None
        declared = self.declared(receiver) if receiver else None
        name = self.field_text(node)
        self.enter(facts.EXTENSION).extends = declared
        flags = facts.HANDED_ON if name in _CALLED_BY_THE_LIBRARY else 0
        self._function(node, name, flags | (facts.ENTRY if name == "ServeHTTP" else 0))
        if receiver is not None:
            self.declare(self.field_text(receiver), declared)
        self.define(name)
        self.leave()

    def on_func_literal(self, node: Node) -> Expression:
        self._function(node, "", facts.HANDED_ON)
        return self.leave()

    def _function(self, node: Node, name: str, flags: int) -> None:
        outer = self.at
        self.enter(facts.FUNCTION, name, flags | (facts.PUBLIC if name[:1].isupper() else 0), node)
        for name, declared in self._listed(node.child_by_field_name("type_parameters"), outer):
            self.bind(name, declared)
        for name, declared in self._listed(node.child_by_field_name("parameters"), outer):
            self.parameter(name, declared)
        result = node.child_by_field_name("result")
        if result is not None and result.type == "parameter_list":
            results = self._listed(result, outer)
            for name, declared in results:
                self.declare(name, declared)
            kinds = [declared for _, declared in results]
            self.declare(facts.RESULT, kinds[0] if len(kinds) == 1 else record(kinds))
        else:
            self.declare(facts.RESULT, self.declared(node, "result"))
        self.body(node.child_by_field_name("body"))

    def _listed(self, listed: Node | None, outer: int) -> list[tuple[str, Expression]]:
        found = []
        for child in listed.named_children if listed else ():
            if not child.is_extra:
                declared = self.declared(child)
                if "." in self.field_text(child, "type"):
                    declared = declared and (facts.WITHIN, min(outer, 1), declared)
                if child.type == "variadic_parameter_declaration":
                    declared = sequence_of(declared)
                names = [self.text(name) for name in child.children_by_field_name("name")]
                found += [(name, declared) for name in names or ["_"]]
        return found

    # Statements.

    def on_if_statement(self, node: Node) -> None:
        self.field(node, "initializer")
        self.field(node, "condition")
        arms = [node.child_by_field_name("consequence"), node.child_by_field_name("alternative")]
        if _FAILED.match(self.field_text(node, "condition")):
            self.weighted([arms.pop(0)], ERROR_WEIGHT)
            self.visit(arms[0])
        else:
            self.weighted(arms, CONDITION_WEIGHT)

    def on_return_statement(self, node: Node) -> None:
        values = self.values(node.named_child(0)) if node.named_child_count else []
        self.result(values[0] if len(values) == 1 else None)

    def _spread(self, listed: Node | None, count: int) -> list[Expression]:
        values = self.values(listed) if listed and listed.type == "expression_list" else [self.visit(listed)]
        if count > 1 and len(values) == 1 and type(values[0]) is int:
            return [item(values[0], position) for position in range(count)]
        return (values + [None] * count)[:count]

    def on_var_spec(self, node: Node) -> None:
        names = node.children_by_field_name("name")
        for name, value in zip(
            names, self._spread(node.child_by_field_name("value"), len(names)), strict=True
        ):
            self.declare(self.text(name), self.declared(node), value)

    on_const_spec = on_var_spec

    def on_short_var_declaration(self, node: Node) -> None:
        targets = self.values(node.child_by_field_name("left"))
        values = self._spread(node.child_by_field_name("right"), len(targets))
        for target, value in zip(targets, values, strict=True):
            if type(target) is str:
                if node.type == "assignment_statement":
                    self.assign(target, value)
                elif self._is_package(target):
                    # `url := url.Parse(...)`: the name is the package on the right, and the variable after.
                    self.bind(target, either([value, (facts.WITHIN, 0, target)]))
                else:
                    self.bind(target, value)
                    # So that in `file := &file{}` the variable does not hide the type.
                    self.scopes[self.at].declared.setdefault(target, None)
            elif type(target) is tuple and target[0] == facts.MEMBER:
                self.store_member(target[1], target[2], value)
            elif type(target) is tuple and target[0] == facts.ITEM:
                self.store_item(target[1], None, value)

    on_assignment_statement = on_receive_statement = on_short_var_declaration

    def _is_package(self, name: str) -> bool:
        return name in self.scopes[0].bindings

    def on_range_clause(self, node: Node) -> None:
        element = item(self.field(node, "right"))
        for position, name in enumerate(self.values(node.child_by_field_name("left"))):
            if type(name) is str:
                self.bind(name, element if position else None)

    def on_type_switch_statement(self, node: Node) -> None:
        alias = self.field_text(node, "alias")
        for child in node.named_children:
            if child.type == "type_case":
                self.bind(alias, self.declared(child))
                self.case(child)
            else:
                self.visit(child)

    # Expressions.

    def on_selector_expression(self, node: Node) -> Expression:
        return member(self.field(node, "operand"), self.field_text(node, "field"))

    def on_unary_expression(self, node: Node) -> Expression:
        value = self.field(node, "operand")
        return item(value) if self.source.startswith(b"<-", node.start_byte) else value

    def on_index_expression(self, node: Node) -> Expression:
        self.field(node, "index")
        operand = self.field(node, "operand")
        # With a type for an index, it is a generic function.
        return operand if self.field_text(node, "index") in _BUILT_IN else item(operand)

    def on_slice_expression(self, node: Node) -> Expression:
        return self.values(node)[0]

    def on_type_assertion_expression(self, node: Node) -> Expression:
        value = self.field(node, "operand")
        return self.declared(node) or value

    def on_type_conversion_expression(self, node: Node) -> Expression:
        """`f[T](x)` looks the same, and is a call if `f` is a function."""
        kind = node.child_by_field_name("type")
        if kind is None or kind.type != "generic_type":
            return self.on_type_assertion_expression(node)
        return self.call(self.on_type_instantiation_expression(kind), [self.field(node, "operand")])

    def on_type_instantiation_expression(self, node: Node) -> Expression:
        return dotted(self.field_text(node, "type")[:200])

    def on_call_expression(self, node: Node) -> Expression:
        callee, listed = self.field(node, "function"), node.child_by_field_name("arguments")
        arguments = self.values(listed)
        if callee in ("new", "make") and listed and listed.named_child_count:
            return _declared_value(self.text(listed.named_child(0))[:200])
        if type(callee) is str and callee in _BUILT_IN:
            return facts.FOREIGN
        if type(callee) is tuple and callee[0] == facts.ITEM:
            callee = either([callee, callee[1]])  # It may be `generic[T](...)`.
        site = self.call(callee, arguments, self.route_flag(last_name(callee), listed))
        if callee == "append" and arguments:
            return either([arguments[0], sequence_of(either(arguments[1:]))])
        return site

    def on_composite_literal(self, node: Node) -> Expression:
        return self._literal(node.child_by_field_name("body"), self.declared(node), 0)

    def _literal(self, body: Node | None, declared: Expression, depth: int) -> Expression:
        is_collection = declared is not None and declared[0] == facts.COLLECTION
        held = []
        for position, element in enumerate(body.named_children if body else ()):
            key: str | int = position
            if element.type == "keyed_element":
                key, element = self.text(element.named_children[0]), element.named_children[-1]
            inner = element.named_child(0) if element.named_child_count else None
            if inner is not None and inner.type == "literal_value" and depth < 4:
                value = self._literal(inner, declared[2][0] if is_collection else None, depth + 1)
            else:
                value = self.visit(element)
            if is_collection:
                held.append(value)
            else:
                self.store_member(declared, key, value)
        if is_collection:
            return (facts.COLLECTION, declared[1], [*declared[2], *_possible_functions(held)], [])
        return (facts.OBJECT, declared[1]) if declared and declared[0] == facts.INSTANCE else declared


def _possible_functions(values: list[Expression]) -> list[Expression]:
    """The declared element type already covers the objects among them."""
    return [
        value for value in values if last_name(value) or (type(value) is tuple and value[0] == facts.DEFINED)
    ]


WALKER = GoWalker
