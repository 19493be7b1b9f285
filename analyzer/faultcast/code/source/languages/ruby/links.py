"""Ruby."""

import re

from tree_sitter import Language, Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import each, either, instance, item, member, record
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.walker import ERROR_WEIGHT, ITERATORS, LOOP_WEIGHT, LinkWalker

_MAIN_GUARD = re.compile(rb"__FILE__\s*==\s*\$(?:0|PROGRAM_NAME)|\$(?:0|PROGRAM_NAME)\s*==\s*__FILE__")
_CALLBACK_MACRO = re.compile(r"(?:before|after|around)_\w+|validate")
_KEEP_VALUE = frozenset({"freeze", "dup", "clone", "tap"})
_SENDERS = frozenset({"send", "public_send", "__send__", "try"})


class RubyWalker(LinkWalker):
    names = "constant global_variable"
    literals = "simple_symbol"
    ignored = "comment integer nil true false hash_key_symbol string_content"
    transparent = "parenthesized_statements body_statement block_body then else begin pair"
    branches = "if unless elsif if_modifier unless_modifier conditional"
    cases = "when in_clause"
    loops = "while until while_modifier until_modifier"
    error_paths = "rescue"
    returns = ""

    def __init__(self, grammar: Language, source: bytes, function_nodes: list[Node]) -> None:
        super().__init__(grammar, source, function_nodes)
        self._on_class = False
        """Whether `self` is the class, and `def` defines its methods."""
        self._is_private = False
        self._method = ""

    def start(self, root: Node) -> None:
        if b"__FILE__" in self.source and _MAIN_GUARD.search(self.source):
            self.scopes[0].flags |= facts.ENTRY
        self.enter(facts.NAMESPACE, "", facts.SHARED)
        self.children(root)

    def on_self(self, _node: Node | None = None) -> Expression:
        receiver = self.this()
        if receiver is None:
            return (facts.DEFINED, 1)
        is_instance = self._method and not self._method.startswith(facts.CLASS_SIDE)
        return receiver if is_instance else (facts.SUBTYPE, receiver)

    # Definitions.

    def on_class(self, node: Node) -> None:
        if not node.is_named:
            return
        parent = node.child_by_field_name("superclass")
        bases = [self.last_child(parent)] if parent else []
        self.enter(facts.CLASS, self.field_text(node).replace("::", "."), facts.SHARED).bases = bases
        self._class_body(node, on_class=False)
        self.leave()

    on_module = on_class

    def on_singleton_class(self, node: Node) -> None:
        self._class_body(node, on_class=True)

    def _class_body(self, node: Node, on_class: bool) -> None:
        saved = self._on_class, self._is_private, self._method
        self._on_class, self._is_private, self._method = on_class, False, ""
        self.field(node, "body")
        self._on_class, self._is_private, self._method = saved

    def _member_name(self, name: str, on_class: bool = False) -> str:
        if on_class or self._on_class:
            return facts.CLASS_SIDE + name
        return facts.CONSTRUCTOR if name == "initialize" else name

    def on_method(self, node: Node) -> None:
        name = self._member_name(self.field_text(node), node.type == "singleton_method")
        home = self.enclosing_class() or 1
        flags = 0 if self._is_private else facts.PUBLIC
        if flags and self.scopes[home].name.endswith("Controller") and name.isidentifier():
            flags |= facts.ENTRY
        outer, self._method = self._method, name
        self.enter(facts.FUNCTION, name, flags, node)
        self._parameters(node.child_by_field_name("parameters"))
        self.result(self.body(node.child_by_field_name("body")))
        self.define(name, home)
        self._method = outer

    on_singleton_method = on_method

    def _parameters(self, listed: Node | None) -> None:
        for child in listed.named_children if listed else ():
            if child.type == "destructured_parameter":
                self.parameter("")
                self._target(child, None)
            elif not child.is_extra:
                name = self.field_text(child) or self.text(child)
                if child.type in ("splat_parameter", "keyword_parameter"):
                    self.parameter("*")
                self.parameter(name, None, self.field(child, "value"))

    def on_block(self, node: Node) -> Expression:
        self.enter(facts.FUNCTION, "", facts.HANDED_ON, node)
        self._parameters(node.child_by_field_name("parameters"))
        self.result(self.field(node, "body"))
        return self.leave()

    on_do_block = on_lambda = on_block

    def on_alias(self, node: Node) -> None:
        self._alias(self.field_text(node), self.field_text(node, "alias"))

    def _alias(self, new: str, old: str) -> None:
        self.bind(self._member_name(new.lstrip(":")), self._member_name(old.lstrip(":")))

    def _declaration(self, name: str, listed: Node | None, arguments: list[Expression]) -> bool:
        """Calls in a class body that say what the class has."""
        symbols = [self.text(child).lstrip(":") for child in listed.named_children] if listed else []
        if name in ("include", "prepend", "extend"):
            self.scopes[self.at].bases[:0] = arguments
        elif name in ("attr_reader", "attr_accessor"):
            for symbol in symbols:
                self.enter(facts.FUNCTION)
                self.result(member(self.this(), "@" + symbol))
                self.define(self._member_name(symbol))
        elif name == "alias_method" and len(symbols) == 2:
            self._alias(*symbols)
        elif _CALLBACK_MACRO.fullmatch(name):
            for symbol in filter(str.isidentifier, symbols):
                self.call(member(self.this(), symbol), [], facts.IMPLICIT)
        else:
            return False
        return True

    # Variables.

    def _is_local(self, name: str) -> bool:
        scope = self.scopes[self.at]
        while scope.kind == facts.FUNCTION:
            if name in scope.bindings:
                return True
            scope = self.scopes[scope.parent]
        return not self._method and name in self.scopes[0].bindings

    def on_identifier(self, node: Node) -> Expression:
        name = self.text(node)
        if self._is_local(name):
            return name
        if name in ("private", "protected", "public"):
            self._is_private = name != "public"
            return None
        return self._send(self.on_self(), name, [], None)

    def on_instance_variable(self, node: Node) -> Expression:
        return member(self.on_self(), self.text(node))

    on_class_variable = on_instance_variable

    def on_scope_resolution(self, node: Node) -> Expression:
        outer = node.child_by_field_name("scope")
        return member(self.visit(outer) if outer else (facts.IMPORT, ""), self.field_text(node))

    def on_assignment(self, node: Node) -> Expression:
        left, value = node.child_by_field_name("left"), self.field(node, "right")
        self._target(left, value)
        return value

    on_operator_assignment = on_assignment

    def _target(self, node: Node | None, value: Expression) -> None:
        stack = [(node, value)] if node else []
        while stack:
            node, value = stack.pop()
            kind, name = node.type, self.text(node)
            if kind == "identifier":
                if self._is_local(name):
                    self.assign(name, value)
                else:
                    self.bind(name, value, self.at if self.scopes[self.at].kind == facts.FUNCTION else 0)
            elif kind in ("constant", "instance_variable", "class_variable"):
                self.bind(name, value, self.enclosing_class() or 1)
            elif kind == "call":
                owner, name = self.field(node, "receiver"), self.field_text(node, "method")
                self.call(member(owner, name + "="), [value], facts.IMPLICIT)
                self.store_member(owner, "@" + name, value)
            elif kind == "element_reference":
                self.store_item(self.values(node)[0], None, value)
            else:
                is_flat = kind == "left_assignment_list"
                stack += [
                    (part, item(value, at) if is_flat else None)
                    for at, part in enumerate(node.named_children)
                ]

    def on_exception_variable(self, node: Node) -> None:
        self._target(node, None)

    def on_for(self, node: Node) -> None:
        iterable = node.child_by_field_name("value")
        self._target(
            node.child_by_field_name("pattern"), each(self.last_child(iterable) if iterable else None)
        )
        self.weighted([node.child_by_field_name("body")], LOOP_WEIGHT)

    # Expressions.

    def on_return(self, node: Node) -> None:
        self.result(either(self.values(node.named_child(0))) if node.named_child_count else None)

    def on_binary(self, node: Node) -> Expression:
        if self.field_text(node, "operator") != "<<":
            return self.binary(node)
        owner = self.field(node, "left")
        self.store_item(owner, None, self.field(node, "right"))
        return owner

    def on_array(self, node: Node) -> Expression:
        return record(self.values(node))

    on_right_assignment_list = on_array

    def on_hash(self, node: Node) -> Expression:
        values = self.values(node)
        return record(values, [None] * len(values))

    def on_string(self, node: Node) -> Expression:
        self.children(node)
        return facts.FOREIGN

    def on_element_reference(self, node: Node) -> Expression:
        owner, *arguments = self.values(node)
        return either([item(owner), self.call(member(owner, "[]"), arguments, facts.IMPLICIT)])

    def on_super(self, _node: Node) -> Expression:
        return self.call(member(self.base(), self._method), list(self.scopes[self.at].parameters))

    def on_call(self, node: Node) -> Expression:
        receiver, name = node.child_by_field_name("receiver"), self.field_text(node, "method") or "call"
        listed = node.child_by_field_name("arguments")
        owner = self.visit(receiver) if receiver else self.on_self()
        if name in ("raise", "fail") and receiver is None:
            raised = self.weighted(listed.named_children if listed else (), ERROR_WEIGHT)
            site = self.call(raised[0] if raised else None, raised[1:], facts.IMPLICIT | facts.NEW)
            self.links.sites[site].weight *= ERROR_WEIGHT
            return None
        if name in ("require", "require_relative", "autoload") and listed and listed.named_child_count:
            self.load("./" * (name == "require_relative") + self.text(listed.named_children[-1]).strip("'\""))
        arguments, keywords = self._arguments(listed, owner)
        if (
            receiver is None
            and self.scopes[self.at].kind == facts.CLASS
            and self._declaration(name, listed, arguments)
        ):
            return None
        if block := node.child_by_field_name("block"):
            closures = self.weighted([block], LOOP_WEIGHT if name in ITERATORS else 1.0)
            self.feed_closures(owner, name, closures)
            if name in ("lambda", "proc"):
                return closures[0]
        if name == "super" and receiver is None:
            owner, name = self.base(), self._method
        elif name in _SENDERS and listed and arguments[:1] == [facts.FOREIGN]:
            name = self.text(listed.named_child(0)).strip(":'\"")
            del arguments[0]
        return self._send(owner, name, arguments, keywords)

    def _arguments(
        self, listed: Node | None, owner: Expression
    ) -> tuple[list[Expression], dict[str, Expression]]:
        arguments, keywords = [], {}
        for child in listed.named_children if listed else ():
            if child.type == "pair":
                key = self.field_text(child, "key").strip(":")
                keywords[key] = self.field(child, "value") if child.named_child_count > 1 else key
            elif child.type == "block_argument" and self.text(child).startswith("&:"):
                self.call(member(each(owner), self.text(child)[2:]), [], facts.IMPLICIT)
            elif child.is_extra:
                self.visit(child)
            else:
                arguments.append(self.visit(child))
        return arguments, keywords

    def _send(
        self,
        owner: Expression,
        name: str,
        arguments: list[Expression],
        keywords: dict[str, Expression] | None,
    ) -> Expression:
        if name == "class":
            return (facts.SUBTYPE, owner)
        if name == "new":
            return self.call(owner, arguments, facts.NEW, keywords or None)
        self.note_addition(owner, name, arguments)
        site = self.call(member(owner, name), arguments, 0, keywords or None)
        if name == "instance":
            return either([site, instance(owner)])
        return either([owner, site]) if name in _KEEP_VALUE else site


WALKER = RubyWalker
