"""Python's scopes, bindings and call sites."""

import re

from tree_sitter import Language, Node

from faultcast.code.source.languages.python.annotations import SELF, annotated_value
from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import (
    each,
    either,
    instance,
    item,
    last_name,
    map_of,
    member,
    path,
    record,
    sequence_of,
)
from faultcast.code.source.links.facts import Expression, Scope
from faultcast.code.source.links.walker import CONDITION_WEIGHT, ERROR_WEIGHT, LOOP_WEIGHT, LinkWalker
from faultcast.code.source.syntax import words

_MAIN_GUARD = re.compile(r"""__name__\s*==\s*['"]__main__|__main__['"]\s*==\s*__name__""")
_GETTER = re.compile(r"property$|^(?:lazy|reify|memoized_attribute|getter|declared_attr)$", re.IGNORECASE)
_ROUTES = words("route get post put patch delete websocket api_route")
_HANDLERS = frozenset({"command", "group", "api_view", "view_config", "task", "shared_task"})
_MARKERS = frozenset({"staticmethod", "classmethod", "property", "abstractmethod", "overload", "setter"})
_SEQUENCE_PATTERNS = frozenset({"pattern_list", "tuple_pattern", "list_pattern", "tuple", "list"})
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
_DOTTED_NAME = re.compile(rb"""["']([a-z_]\w+(?:\.[A-Za-z_]\w+){1,8}(?::\w+)?)["']""")
_SPECIAL = (
    _KEEP_ELEMENTS
    | _KEEP_VALUE
    | _PROTOCOLS.keys()
    | {"super", "cast", "type", "isinstance", "getattr", "enumerate", "zip", "TypeVar"}
)


class PythonWalker(LinkWalker):
    ignored = "comment integer float true false none pass_statement future_import_statement type"
    transparent = "parenthesized_expression await"
    cases = "case_clause"
    error_paths = ""

    def __init__(self, grammar: Language, source: bytes, function_nodes: list[Node]) -> None:
        super().__init__(grammar, source, function_nodes)
        self.outer_names: dict[tuple[int, str], int] = {}
        """The scope that a `global` or `nonlocal` name of a scope belongs to."""

    def has_shebang(self) -> bool:
        # Many library modules carry one out of habit; a script has a main guard or top-level calls.
        return False

    def on_if_statement(self, node: Node) -> None:
        if self.at == 0 and _MAIN_GUARD.search(self.field_text(node, "condition")):
            self.main_guard(node)
        else:
            imported = len(self.links.imports)
            self.branch(node)
            if self.field_text(node, "condition").endswith("TYPE_CHECKING") and node.named_child_count < 3:
                del self.links.imports[imported:]

    # Imports.

    def on_import_statement(self, node: Node) -> None:
        for child in node.children_by_field_name("name"):
            module = self.load(self.field_text(child) or self.text(child))
            if child.type == "aliased_import":
                self.bind(self.field_text(child, "alias"), module)
            else:
                top = self.text(child).partition(".")[0]
                self.bind(top, (facts.IMPORT, top))

    def on_import_from_statement(self, node: Node) -> None:
        module = self.load(self.field_text(node, "module_name"))
        names = node.children_by_field_name("name")
        if not names:
            self.scopes[0].bases.append(module)
        for child in names:
            name = self.field_text(child) or self.text(child)
            self.bind(self.field_text(child, "alias") or name, member(module, name))
            if name.islower():  # It may be a module.
                self.load(module[1] + name if module[1].endswith(".") else f"{module[1]}.{name}")

    # Definitions.

    def on_decorated_definition(self, node: Node) -> None:
        definition = node.child_by_field_name("definition")
        if definition is None:
            return
        lines = [child for child in node.named_children if child.type == "decorator"]
        decorators = [self.last_child(line) for line in lines]
        if definition.type == "class_definition":
            defined = self.on_class_definition(definition)
            for decorator in decorators:
                self.call(decorator, [defined], facts.DECORATOR)
            return
        sites = self.links.sites
        names = [last_name(sites[value].callee if type(value) is int else value) for value in decorators]
        if "overload" in names:
            return
        flags = 0
        for name, line in zip(names, lines, strict=True):
            if _GETTER.search(name):
                flags |= facts.GETTER
            elif name in _HANDLERS or (name in _ROUTES and self._is_route(name, self.text(line))):
                flags |= facts.ENTRY
        defined = self._function(definition, node, flags, names)
        for name, decorator in zip(reversed(names), reversed(decorators), strict=True):
            if name not in _MARKERS:
                site = self.call(decorator, [defined], facts.DECORATOR)
                self.bind(self.field_text(definition), (facts.DECORATED, site))

    @staticmethod
    def _is_route(name: str, text: str) -> bool:
        """`@mock.patch("a.b")` is no route, but `@app.patch("/a")` is."""
        return name != "patch" or re.search(r"""\(\s*['"]/""", text) is not None

    def on_function_definition(self, node: Node) -> None:
        self._function(node, node, 0, [])

    def _function(self, node: Node, whole: Node, flags: int, decorators: list[str]) -> Expression:
        name = self.field_text(node)
        outer = self.scopes[self.at]
        if outer.kind == facts.CLASS and self._is_abstract(node, outer, decorators):
            flags |= facts.ABSTRACT
        elif outer.kind == facts.FUNCTION:
            if decorators or self.is_mentioned_elsewhere(name, whole):
                flags |= facts.HANDED_ON
        elif _is_public(name, outer):
            flags |= facts.PUBLIC
        if name == "__init_subclass__" or (self.at == 0 and name == "__getattr__"):
            flags |= facts.HANDED_ON
        if "hookimpl" in decorators or (name.startswith("pytest_") and not _is_empty(node)):
            flags |= facts.HOOK
        if self.at == 0 and name in ("main", "lambda_handler"):
            flags |= facts.ENTRY
        receiver = None
        if outer.kind == facts.CLASS and "staticmethod" not in decorators:
            receiver = self.this()
            if "classmethod" in decorators or name in ("__new__", "__init_subclass__"):
                receiver = (facts.SUBTYPE, receiver)
        self.enter(facts.FUNCTION, name, flags, node)
        self.parameters(node.child_by_field_name("parameters"), receiver)
        returned = node.child_by_field_name("return_type")
        if returned is not None:
            self.declare(facts.RESULT, self.annotation(returned))
        self.body(node.child_by_field_name("body"))
        defined = self.leave()
        if "setter" in decorators or "deleter" in decorators:
            name += "=" if "setter" in decorators else "~"
            self.scopes[defined[1]].name = name
            self.scopes[defined[1]].flags |= facts.GETTER
        self.bind(facts.CONSTRUCTOR if name == "__init__" else name, defined)
        return defined

    @staticmethod
    def _is_abstract(method: Node, owner: Scope, decorators: list[str]) -> bool:
        if owner.flags & facts.INTERFACE or "abstractmethod" in decorators:
            return _is_empty(method, b"raise NotImplementedError")
        return False

    def annotation(self, node: Node | None) -> Expression:
        if node is None:
            return None
        text = self.text(node)
        if "Self" in text:
            self.declare(SELF, self.this())
        return annotated_value(text)

    def on_class_definition(self, node: Node) -> Expression:
        name = self.field_text(node)
        bases, keywords = self._arguments(node.child_by_field_name("superclasses"))
        if keywords and "metaclass" in keywords:
            self.call(keywords["metaclass"], [], facts.IMPLICIT)
        flags = facts.PUBLIC if _is_public(name, self.scopes[self.at]) else 0
        scope = self.enter(facts.CLASS, name, flags)
        for base in bases:
            is_generic = type(base) is tuple and base[0] == facts.ITEM
            if base is not None:
                scope.bases.append(base[1] if is_generic else base)
                if last_name(scope.bases[-1]) == "Protocol":
                    scope.flags |= facts.INTERFACE
        self.field(node, "body")
        return self.define(name)

    # Statements.

    def on_assignment(self, node: Node) -> Expression:
        left, right = node.child_by_field_name("left"), node.child_by_field_name("right")
        annotation = node.child_by_field_name("type")
        if annotation is not None and self.text(annotation).endswith("TypeAlias"):
            value = self.annotation(right)
        else:
            value = self.visit(right)
        self.target(left, value, self.annotation(annotation))
        return value

    def target(self, node: Node | None, value: Expression, declared: Expression = None) -> None:
        stack = [(node, value, 0)]
        while stack:
            node, value, depth = stack.pop()
            if node is None:
                continue
            kind = node.type
            if kind == "identifier":
                self._assign_name(self.text(node), value, declared)
            elif kind == "attribute":
                self._assign_attribute(node, value, declared)
            elif kind == "subscript":
                owner, key = self.subscripted(node)
                self.access(owner, "__setitem__")
                self.store_item(owner, key, value)
            elif kind == "as_pattern_target":
                stack += [(child, value, depth) for child in node.named_children]
            elif kind in _SEQUENCE_PATTERNS and depth < 8:
                position: int | None = 0
                for child in node.named_children:
                    if child.type == "list_splat_pattern":
                        stack.append((child.named_child(0), value, depth + 1))
                        position = None
                    else:
                        stack.append((child, item(value, position), depth + 1))
                        position = None if position is None else position + 1

    def _assign_name(self, name: str, value: Expression, declared: Expression) -> None:
        home = self.outer_names.get((self.at, name))
        if home is None:
            self.declare(name, declared, value)
        else:
            self.bind(name, value, home)

    def _assign_attribute(self, node: Node, value: Expression, declared: Expression) -> None:
        owner, name = self.field(node, "object"), self.field_text(node, "attribute")
        self.access(owner, name + "=")
        home = self.enclosing_class() if owner == "self" else 0
        if not home:
            self.store_member(owner, name, value)
            return
        self.bind(name, value, home)
        if declared is not None:
            self.scopes[home].declared.setdefault(name, (facts.WITHIN, self.at, declared))

    def on_global_statement(self, node: Node) -> None:
        for child in node.named_children:
            self.outer_names[self.at, self.text(child)] = 0

    def on_nonlocal_statement(self, node: Node) -> None:
        for child in node.named_children:
            self.outer_names[self.at, self.text(child)] = max(self.scopes[self.at].parent, 0)

    def on_for_statement(self, node: Node) -> None:
        self.on_for_in_clause(node)
        self.weighted([node.child_by_field_name("body")], LOOP_WEIGHT)
        self.field(node, "alternative")

    def on_for_in_clause(self, node: Node) -> None:
        iterable = self.field(node, "right")
        if iterable is not None:
            self.access(self.call(member(iterable, "__iter__"), [], facts.IMPLICIT), "__next__")
        self.target(node.child_by_field_name("left"), each(iterable))

    def on_with_item(self, node: Node) -> None:
        value, alias = node.child_by_field_name("value"), None
        if value is not None and value.type == "as_pattern":
            value, alias = value.named_child(0), value.child_by_field_name("alias")
        manager = self.visit(value)
        statement = node.parent and node.parent.parent
        prefix = "__a" if statement and self.source.startswith(b"async", statement.start_byte) else "__"
        entered = self.call(member(manager, prefix + "enter__"), [], facts.IMPLICIT)
        self.access(manager, prefix + "exit__")
        self.target(alias, entered)

    def on_except_clause(self, node: Node) -> None:
        for child in node.named_children:
            if child.type == "as_pattern":
                caught = self.visit(child.named_child(0))
                self.target(child.child_by_field_name("alias"), instance(either([caught, each(caught)])))
            else:
                self.weighted([child], ERROR_WEIGHT)

    def on_raise_statement(self, node: Node) -> None:
        raised = self.weighted(node.named_children, ERROR_WEIGHT)
        if raised and last_name(raised[0]):
            site = self.call(raised[0], [], facts.IMPLICIT | facts.NEW)
            self.links.sites[site].weight *= ERROR_WEIGHT

    def on_yield(self, node: Node) -> None:
        value = self.last_child(node)
        delegates = node.child_count > 2
        self.result(value if delegates else sequence_of(value))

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
        spelled = _DOTTED_NAME.fullmatch(self.source, node.start_byte, node.end_byte)
        if spelled and not self.source.endswith(b"getLogger(", 0, node.start_byte):
            top, *rest = spelled[1].decode().replace(":", ".").split(".")
            self.call(path((facts.IMPORT, top), rest), [], facts.IMPLICIT | facts.BY_NAME)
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
        if name in ("get", "pop", "setdefault") and len(arguments) == 2 and arguments[1] is not facts.FOREIGN:
            return either([site, arguments[1]])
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


def _is_empty(function: Node, *placeholders: bytes) -> bool:
    """As the specification of a hook or a protocol is."""
    starts = (b'"', b"'", b"#", b"...", b"pass", *placeholders)
    statements = function.named_children[-1].named_children
    return len(statements) < 4 and all((statement.text or b"").startswith(starts) for statement in statements)


def _is_public(name: str, outer: Scope) -> bool:
    visible = outer.kind == facts.FILE or (outer.kind == facts.CLASS and outer.flags & facts.PUBLIC)
    return bool(visible) and (not name.startswith("_") or name in ("__init__", "__call__"))


WALKER = PythonWalker
