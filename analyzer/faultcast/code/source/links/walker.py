"""The walk that all languages share. A language adds a method `on_TYPE` for each node type it reads."""

import re
from collections.abc import Callable, Iterable
from typing import Any, ClassVar

import msgspec
from tree_sitter import Language, Node

from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import either, member
from faultcast.code.source.links.facts import Access, Expression, Import, Links, Scope, Site, Store
from faultcast.code.source.syntax import words

CONDITION_WEIGHT = 0.5
LOOP_WEIGHT = 3.0
ERROR_WEIGHT = 0.05
MIN_WEIGHT = 0.01
MAX_WEIGHT = 9.0

MAX_DEPTH = 48
"""Deeper nodes wait in a queue, so the Python stack stays shallow whatever the tree."""

_ADDERS = words("append add push appendleft unshift insert setdefault set")

ITERATORS = words(
    "forEach map flatMap filter find some every anyMatch allMatch removeIf for_each filter_map flat_map"
    " any all each each_with_index each_with_object each_value select reject collect detect sum sort_by"
    " any? all? none? ForEach Select SelectMany Where Any All First FirstOrDefault OrderBy"
)
_ROUTERS = words(
    "get post put patch delete all any use route handle handlefunc mapget mappost mapput mapdelete"
)
_PATH = re.compile(rb"""\(\s*["'`](?:[A-Z]+ )?/""")

Handler = Callable[[Any, Node], Expression]
_encode = msgspec.msgpack.Encoder().encode
_tables: dict[tuple[type, int], dict[int, Handler]] = {}


class LinkWalker:
    names: ClassVar[str] = "identifier"
    """This and the next attributes list node types, separated by spaces."""
    literals: ClassVar[str] = ""
    ignored: ClassVar[str] = "comment"
    transparent: ClassVar[str] = "parenthesized_expression"
    """Nodes whose value is that of their last child."""
    branches: ClassVar[str] = "if_statement"
    """Nodes of which only the `condition` field is sure to run."""
    cases: ClassVar[str] = ""
    loops: ClassVar[str] = "while_statement for_statement do_statement"
    error_paths: ClassVar[str] = "catch_clause throw_statement"
    returns: ClassVar[str] = "return_statement"

    def __init__(self, grammar: Language, source: bytes, function_nodes: list[Node]) -> None:
        key = (type(self), grammar.node_kind_count)
        if key not in _tables:
            _tables[key] = self._handlers(grammar)
        self._table = _tables[key]
        self._function_at = {node.id: index for index, node in enumerate(function_nodes)}
        # Latin-1 keeps byte offsets valid; `text` mends the rare name that is not ASCII.
        self._characters = source.decode("latin-1")
        self._depth = 0
        self._postponed: list[tuple[Node, int, float]] = []
        self._accesses: dict[str, list[Access]] = {}
        self.source = source
        self.scopes = [Scope(facts.FILE, -1, "", facts.ENTRY if self.has_shebang() else 0)]
        self.links = Links(self.scopes)
        self.at = 0
        self.weight = 1.0

    @classmethod
    def _handlers(cls, grammar: Language) -> dict[int, Handler]:
        groups: list[tuple[str, Handler]] = [
            (cls.names, _name),
            (cls.literals, _literal),
            (cls.ignored, _nothing),
            (cls.transparent, cls.last_child),
            (cls.branches, cls.branch),
            (cls.cases, cls.case),
            (cls.loops, cls.loop),
            (cls.error_paths, cls.error_path),
            (cls.returns, cls.give_back),
        ]
        by_type = {kind: handler for kinds, handler in groups for kind in kinds.split()}
        by_type.update({name[3:]: getattr(cls, name) for name in dir(cls) if name.startswith("on_")})
        kinds = ((number, grammar.node_kind_for_id(number)) for number in range(grammar.node_kind_count))
        return {number: by_type[kind] for number, kind in kinds if kind in by_type}

    def has_shebang(self) -> bool:
        return self.source.startswith(b"#!/")

    def walk(self, root: Node) -> Links:
        self.start(root)
        while self._postponed:
            node, self.at, self.weight = self._postponed.pop()
            self.visit(node)
        for scope in self.scopes:
            if scope.parameters and facts.RESULT in scope.bindings:
                _note_factories(scope, self.links.sites)
                _note_returned_parameters(scope)
        self.links.accesses = {name: msgspec.Raw(_encode(uses)) for name, uses in self._accesses.items()}
        return self.links

    def start(self, root: Node) -> None:
        self.children(root)

    # Moving through the tree.

    def visit(self, node: Node | None) -> Expression:
        """Record what happens inside the node, and return its value."""
        if node is None:
            return None
        handler = self._table.get(node.kind_id)
        if handler is _name:
            # Half of all nodes are names.
            text = self._characters[node.start_byte : node.end_byte]
            return text if text.isascii() else self.text(node)
        depth = self._depth
        if depth > MAX_DEPTH:
            self._postponed.append((node, self.at, self.weight))
            return None
        self._depth = depth + 1
        if handler is None:
            value = None
            for child in node.named_children:
                self.visit(child)
        else:
            at = self.at
            try:
                value = handler(self, node)
            except IndexError:
                # The parser left out a part that the grammar requires. Only this construct is lost.
                self.at, value = at, None
        self._depth = depth
        return value

    def field(self, node: Node, name: str) -> Expression:
        return self.visit(node.child_by_field_name(name))

    def children(self, node: Node | None) -> None:
        if node is not None:
            for child in node.named_children:
                self.visit(child)

    def values(self, node: Node | None) -> list[Expression]:
        if node is None:
            return []
        values = []
        for child in node.named_children:
            value = self.visit(child)
            # Comments may be anywhere, and so may the text of a Ruby heredoc.
            if not child.is_extra:
                values.append(value)
        return values

    def last_child(self, node: Node) -> Expression:
        values = self.values(node)
        return values[-1] if values else None

    def text(self, node: Node | None) -> str:
        if node is None:
            return ""
        text = self._characters[node.start_byte : node.end_byte]
        return text if text.isascii() else text.encode("latin-1").decode(errors="replace")

    def field_text(self, node: Node, name: str = "name") -> str:
        child = node.child_by_field_name(name)
        if child is None:
            return ""
        text = self._characters[child.start_byte : child.end_byte]
        return text if text.isascii() else self.text(child)

    # How often code runs.

    def weighted(self, nodes: Iterable[Node | None], factor: float) -> list[Expression]:
        weight = self.weight
        self.weight = min(max(weight * factor, MIN_WEIGHT), MAX_WEIGHT)
        values = [self.visit(node) for node in nodes]
        self.weight = weight
        return values

    def branch(self, node: Node) -> Expression:
        condition = node.child_by_field_name("condition")
        self.visit(condition)
        arms = [child for child in node.named_children if child != condition]
        return either(self.weighted(arms, CONDITION_WEIGHT))

    def case(self, node: Node) -> Expression:
        values = self.weighted(node.named_children, CONDITION_WEIGHT)
        return values[-1] if values else None

    def loop(self, node: Node) -> None:
        self.weighted(node.named_children, LOOP_WEIGHT)

    def error_path(self, node: Node) -> None:
        self.weighted(node.named_children, ERROR_WEIGHT)

    def binary(self, node: Node) -> Expression:
        """Either side of a short-circuit operator is its value, and the right side may not run."""
        left = self.field(node, "left")
        if self.field_text(node, "operator") in ("or", "and", "||", "&&", "??"):
            return either([left, *self.weighted([node.child_by_field_name("right")], CONDITION_WEIGHT)])
        self.field(node, "right")
        return None

    # Scopes and names.

    def enter(self, kind: int, name: str = "", flags: int = 0, node: Node | None = None) -> Scope:
        function = -1 if node is None else self._function_at.get(node.id, -1)
        scope = Scope(kind, self.at, name, flags, function)
        self.at = len(self.scopes)
        self.scopes.append(scope)
        return scope

    def leave(self) -> Expression:
        """Close the current scope and return what it defines."""
        defined = (facts.DEFINED, self.at)
        self.at = self.scopes[self.at].parent
        return defined

    def define(self, name: str, at: int | None = None) -> Expression:
        """Close the current scope, and give what it defines a name."""
        defined = self.leave()
        self.scopes[self.at if at is None else at].bindings.setdefault(name, []).append(defined)
        return defined

    def body(self, node: Node | None) -> Expression:
        """Visit a function's body, whose weights start afresh if it is a node of the graph."""
        weight = self.weight
        if self.scopes[self.at].function >= 0:
            self.weight = 1.0
        value = self.visit(node)
        self.weight = weight
        return value

    def enclosing_class(self) -> int:
        at = self.at
        while at > 0 and self.scopes[at].kind not in (facts.CLASS, facts.EXTENSION):
            at = self.scopes[at].parent
        return at

    def this(self, _node: Node | None = None) -> Expression:
        at = self.enclosing_class()
        return (facts.INSTANCE, (facts.DEFINED, at)) if at else None

    def base(self, _node: Node | None = None) -> Expression:
        at = self.enclosing_class()
        return (facts.SUPER, at) if at else None

    def bind(self, name: str, value: Expression = None, at: int | None = None) -> None:
        """Give a name of the current scope, or of scope `at`, one more possible value."""
        values = self.scopes[self.at if at is None else at].bindings.setdefault(name, [])
        if value is not None:
            values.append(value if at is None or at == self.at else (facts.WITHIN, self.at, value))

    def assign(self, name: str, value: Expression) -> None:
        """Bind a name in the nearest scope that already has it."""
        if value is None:
            return
        at = self.at
        while at >= 0 and name not in self.scopes[at].bindings:
            at = self.scopes[at].parent
        if at >= 0:
            self.bind(name, value, at)

    def declare(self, name: str, declared: Expression, value: Expression = None) -> None:
        self.bind(name, value)
        if declared is not None:
            known = self.scopes[self.at].declared
            if name not in known:
                known[name] = declared
            elif known[name] != declared:
                known[name] = either([known[name], declared])

    def parameter(self, name: str, declared: Expression = None, default: Expression = None) -> None:
        self.scopes[self.at].parameters.append(name)
        self.declare(name, declared, default)

    def give_back(self, node: Node) -> None:
        self.result(self.last_child(node))

    def result(self, value: Expression) -> None:
        if value is not None:
            self.bind(facts.RESULT, value)

    def is_mentioned_elsewhere(self, name: str, node: Node) -> bool:
        """Whether the block around a definition spells its name again."""
        around, find = node.parent or node, self._characters.find
        return (
            find(name, node.end_byte, around.end_byte) >= 0
            or find(name, around.start_byte, node.start_byte) >= 0
        )

    # Calls and stores.

    def call(
        self,
        callee: Expression,
        arguments: list[Expression],
        flags: int = 0,
        keywords: dict[str, Expression] | None = None,
    ) -> int:
        sites = self.links.sites
        sites.append(Site(self.at, callee, arguments, self.weight, flags, keywords))
        return len(sites) - 1

    def load(self, specifier: str) -> Expression:
        """An import that runs the module."""
        self.links.imports.append(Import(self.at, specifier, min(self.weight, 1.0)))
        return (facts.IMPORT, specifier)

    def main_guard(self, node: Node) -> None:
        self.scopes[0].flags |= facts.ENTRY
        first = len(self.links.sites)
        self.children(node)
        for site in self.links.sites[first:]:
            site.flags |= facts.AS_SCRIPT

    def note_addition(self, owner: Expression, method: str, arguments: list[Expression]) -> None:
        """In a language without declared element types, what is added shows what a collection holds."""
        if method in _ADDERS and arguments:
            self.store_item(owner, None, arguments[-1])

    def feed_closures(self, owner: Expression, method: str, arguments: list[Expression]) -> None:
        """In `items.forEach(x => ...)`, the closure's first parameter is an element of `items`."""
        if owner is None or method not in ITERATORS:
            return
        for value in arguments:
            if type(value) is tuple and value[0] == facts.DEFINED and self.scopes[value[1]].parameters:
                self.bind(self.scopes[value[1]].parameters[0], (facts.EACH, owner), value[1])

    def method_call(self, owner: Expression, name: str, arguments: list[Expression], flags: int = 0) -> int:
        self.feed_closures(owner, name.removesuffix("()"), arguments)
        return self.call(member(owner, name), arguments, flags)

    def route_flag(self, method: str, arguments: Node | None) -> int:
        """Marks a call such as `app.get("/path", handler)`."""
        if arguments is None or method.lower() not in _ROUTERS or arguments.named_child_count < 2:
            return 0
        return facts.ROUTE if _PATH.match(self.source, arguments.start_byte) else 0

    def access(self, owner: Expression, name: str) -> Expression:
        if owner is not None:
            self._accesses.setdefault(name, []).append(Access(self.at, owner, self.weight))
        return member(owner, name)

    def store_member(self, owner: Expression, key: str | int, value: Expression) -> None:
        if owner is not None and value is not None and value is not facts.FOREIGN:
            self.links.member_stores.append(Store(self.at, owner, key, value))

    def store_item(self, owner: Expression, key: str | int | None, value: Expression) -> None:
        if owner is not None and value is not None and value is not facts.FOREIGN:
            self.links.item_stores.append(Store(self.at, owner, key, value))


_name = LinkWalker.text


def _nothing(_walker: LinkWalker, _node: Node) -> None:
    return None


def _literal(_walker: LinkWalker, _node: Node) -> Expression:
    return facts.FOREIGN


def _note_factories(scope: Scope, sites: list[Site]) -> None:
    """Keep `return cls(...)` apart, lest a shared factory hand each caller the objects of all the others."""
    results = scope.bindings[facts.RESULT]
    if facts.RESULT in scope.declared:
        return
    for result in list(results):
        is_local = type(result) is str and result not in scope.parameters
        made = scope.bindings.get(result, ()) if is_local else [result]
        found = []
        for callee in (sites[value].callee for value in made if type(value) is int):
            owner, method = (
                callee[1:] if type(callee) is tuple and callee[0] == facts.MEMBER else (callee, "")
            )
            if owner in scope.parameters and owner not in scope.declared and not scope.bindings[owner]:
                found.append((scope.parameters.index(owner), method))
        if found and len(found) == len(made):
            scope.factories += found
            results.remove(result)


def _note_returned_parameters(scope: Scope) -> None:
    """Keep `return parameter` apart, so that each caller gets back its own argument and no other's."""
    results = scope.bindings[facts.RESULT]
    for position, name in enumerate(scope.parameters):
        if name in results and name not in scope.declared:
            scope.returned_parameters.append(position)
            results[:] = [result for result in results if result != name]
            results.extend(scope.bindings[name])
