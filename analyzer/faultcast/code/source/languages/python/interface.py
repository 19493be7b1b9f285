"""Python's definitions, and the uses that name one for certain."""

import builtins
import posixpath
import re
from collections.abc import Iterator

from tree_sitter import Node

from faultcast.code.source.interfaces.model import (
    INHERITED,
    MADE,
    OBJECT,
    SUBCLASS,
    Definition,
    Reference,
    Use,
)
from faultcast.code.source.interfaces.reader import (
    DEEPEST,
    Reader,
    around,
    enclosing,
    is_field,
    line_of,
    members_of,
    parts,
)
from faultcast.code.source.interfaces.signatures import Arguments, Parameter, Signature
from faultcast.code.source.syntax import descendants, field_text, is_a, own_name, text_of, words

_KEEP_SIGNATURE = words(
    "staticmethod classmethod abstractmethod override final cache lru_cache contextmanager "
    "asynccontextmanager"
)
_EMPTY_BASES = words("object ABC Generic Protocol")
_IMPORTS = "import_statement import_from_statement"
_PATTERNS = (
    "pattern_list tuple_pattern list_pattern list_splat_pattern dictionary_splat_pattern tuple list "
    "parenthesized_expression"
)
_BLOCKS = (
    "block if_statement elif_clause else_clause try_statement except_clause finally_clause with_statement "
    "for_statement while_statement match_statement case_clause"
)
_MAKES_NAMES = rb"globals\(\)|\bdef __getattr__|sys\.modules\[|\bexec\("
_FAILURES = r"\b(Import|ModuleNotFound|Attribute|Name|Type)Error\b"


class PythonReader(Reader):
    made_later = rb"\.%s\s*(?::.*)?=[^=]|(?:has|set)attr\(.*['\"]%s['\"]"
    constructor = "__init__"
    built_in = frozenset(dir(builtins)) | frozenset(dir(object))
    imports_module = rb"(?m)(?:^\s*from [\w.]*|\bimport (?:\([^)]*|.*))\b(?:%s)\b(?!\.)|^\s*from \.+ import"
    import_words = ("import",)
    library_manifest = r"pyproject\.toml|setup\.(py|cfg)"
    functions = (
        "function_definition lambda list_comprehension set_comprehension dictionary_comprehension "
        "generator_expression"
    )

    @staticmethod
    def is_library(manifest: str) -> bool:
        describes = re.search(r"(?m)^\[(project|tool\.poetry|metadata)\]|\bsetup\(", manifest)
        return bool(describes) and not re.search(r"Private ::|package-mode *= *false", manifest)

    @staticmethod
    def module_name(path: str) -> str:
        return posixpath.basename(path.rpartition(".")[0].removesuffix("/__init__"))

    def submodule(self, specifier: str, name: str) -> str | None:
        return specifier + name if specifier.endswith(".") else f"{specifier}.{name}"

    def can_only_be_own(self, specifier: str) -> bool:
        return "." in specifier

    def offers(self, name: str) -> bool:
        if listed := re.search(rb"(?ms)^__all__\b.*?= *[\[(](.*?)[\])]", self.source):
            return name.encode() in re.findall(rb"\w+", listed[1])
        return False

    # Definitions.

    def read_definitions(self) -> None:
        self._read_body(self.own, self.root, Reference("file"))
        self.own.is_open = re.search(_MAKES_NAMES, self.source) is not None
        for word in self.occurrences(["global"]):
            for name in parts(word.parent):
                self.add(self.own, self.define(text_of(name), name))

    def _read_body(self, owner: Definition, body: Node | None, place: Reference) -> None:
        pending = parts(body)[::-1]
        while pending:
            node = pending.pop()
            if is_a(node, _BLOCKS):
                pending += parts(node)[::-1]
                continue
            for definition in self._defined_by(node, owner, place):
                if definition.name.startswith("_") and definition.name != self.constructor:
                    definition.visibility = (
                        "private" if re.fullmatch(r"__\w*[^_]", definition.name) else "internal"
                    )
                self.add(owner, definition)

    def _defined_by(self, node: Node, owner: Definition, place: Reference) -> Iterator[Definition]:
        inner, decorators = node.child_by_field_name("definition") or node, _decorators(node)
        if inner.type == "function_definition":
            if "overload" not in decorators:
                yield self._function(inner, decorators, is_method=not owner.is_module)
        elif inner.type == "class_definition":
            yield self._class(inner, decorators, place.then(own_name(inner)))
        elif is_a(node, _IMPORTS):
            for name, target, _ in _imported(node):
                if name is None:
                    owner.bases.append(target)
                else:
                    alias = self.define(text_of(name), name)
                    alias.target = target
                    # `import a.b` and `import a.c` both bind `a`.
                    if getattr(members_of(owner).get(alias.name), "target", None) != target:
                        yield alias
        else:
            for name in _assigned(node):
                definition = self.define(text_of(name), name)
                if owner.is_module and name.parent and name.parent.type == "assignment":
                    definition.target = self._reference(name.parent.child_by_field_name("right"))
                yield definition

    def _function(self, node: Node, decorators: set[str], *, is_method: bool) -> Definition:
        definition = self.define(own_name(node), node)
        if decorators <= _KEEP_SIGNATURE:
            has_receiver = is_method and "staticmethod" not in decorators
            definition.signature = _signature(node, has_receiver)
            definition.takes_self = has_receiver and "classmethod" not in decorators
        return definition

    def _class(self, node: Node, decorators: set[str], place: Reference) -> Definition:
        definition = self.define(own_name(node), node)
        if len(place.steps) > DEEPEST:
            return definition
        definition.members, definition.is_mixin = {}, definition.name.endswith("Mixin")
        self.add_class(node, definition, place)
        for base in parts(node.child_by_field_name("superclasses")):
            named = base.child_by_field_name("value") if base.type == "subscript" else base
            if base.type == "keyword_argument":
                definition.is_open |= not text_of(base).endswith("ABCMeta")
            elif text_of(named).rpartition(".")[2] not in _EMPTY_BASES:
                definition.bases.append(self._reference(named))
        self._read_body(definition, node.child_by_field_name("body"), place)
        definition.is_open |= bool(decorators or definition.members.keys() & {"__getattr__", "__slots__"})
        if decorators and self.constructor not in definition.members:
            self.add(definition, self.define(self.constructor, node))  # As `dataclass` writes one.
        return definition

    # Uses.

    def imports_at(self, word: Node) -> Iterator[Use]:
        if word.parent and is_a(word.parent, _IMPORTS):
            for name, _, loaded in _imported(word.parent):
                yield Use(line_of(name or word), loaded, "import")

    def use_at(self, name: Node) -> Use | None:
        node = name.parent if is_field(name, "attribute") else name
        if node is None or name.type != "identifier" or is_field(name, "name") or enclosing(name, _IMPORTS):
            return None
        if _is_target(node) or (reference := self._reference(node)) is None:
            return None
        if node.parent and is_field(node, "function"):
            return Use(line_of(name), reference, "call", _arguments(node.parent))
        return Use(line_of(name), reference, "use")

    def expects_failure(self, node: Node) -> bool:
        if node.type == "with_statement":
            return (
                re.search(rf"(?is)(raises\w*|suppress)\(.*{_FAILURES}", text_of(parts(node)[0])) is not None
            )
        handlers = parts(node) if node.type == "try_statement" else ()
        caught = (text_of(parts(each)[0]) for each in handlers if each.type == "except_clause")
        return any(re.search(_FAILURES, text) for text in caught)

    def scope_bound_by(self, name: Node) -> Node | None:
        if name.type != "identifier" or name.parent is None:
            return None
        is_defined = is_field(name, "name") and is_a(name.parent, "function_definition class_definition")
        statement = enclosing(name, _IMPORTS)
        is_imported = statement and any(bound == name for bound, _, _ in _imported(statement))
        if is_defined or is_imported or _is_target(name) or enclosing(name, "case_pattern"):
            return self.function_around(name.parent if is_defined else name)
        return None

    def _reference(self, node: Node | None, depth: int = 0) -> Reference | None:
        if node is None or depth > DEEPEST:
            return None
        if node.type == "attribute":
            owner = self._reference(node.child_by_field_name("object"), depth + 1)
            return owner and owner.then(field_text(node, "attribute"))
        if node.type == "call":
            if field_text(node, "function") == "super":
                return self._inherited(node)
            made = self._reference(node.child_by_field_name("function"), depth + 1)
            return made and made.then(MADE)
        if node.type != "identifier":
            return None
        if binders := self.binders(node):
            return self._local(binders[0], depth + 1) if len(binders) == 1 else None
        scope = enclosing(node, "block parameters")
        owner_node = scope and scope.parent and enclosing(scope, "class_definition function_definition")
        if scope and scope.type == "parameters" and owner_node:
            owner_node = enclosing(owner_node, "class_definition function_definition")
        if owner_node and owner_node.type == "class_definition":
            known = self.classes.get(owner_node.id)
            if known is None or text_of(node) in members_of(known[1]):
                return None
        return Reference("file", steps=(text_of(node),))

    def _local(self, binder: Node, depth: int) -> Reference | None:
        """The value of a name that is bound once."""
        parent, function = binder.parent, self.function_around(binder)
        if statement := enclosing(binder, _IMPORTS):
            return next(target for name, target, _ in _imported(statement) if name == binder)
        if parent is None or function is None:
            return None
        if parent.type == "assignment":
            return self._reference(parent.child_by_field_name("right"), depth)
        parameters = parts(function.child_by_field_name("parameters"))
        if parameters[:1] in ([binder], [parent]) and (receiver := self._receiver(function)):
            return receiver
        annotation = parts(parent.child_by_field_name("type")) if parent in parameters else []
        declared = self._reference(annotation[0], depth) if annotation else None
        return declared and declared.then(OBJECT)

    def _receiver(self, function: Node) -> Reference | None:
        owner = enclosing(function, "class_definition function_definition")
        decorators = _decorators(function.parent or function)
        if not owner or owner.id not in self.classes or function.type != "function_definition":
            return None
        is_of_class = "classmethod" in decorators or own_name(function) in ("__new__", "__init_subclass__")
        place = self.classes[owner.id][0]
        return None if "staticmethod" in decorators else place.then(SUBCLASS if is_of_class else OBJECT)

    def _inherited(self, call: Node) -> Reference | None:
        function = enclosing(call, "function_definition")
        receiver = function and self._receiver(function)
        named = [text_of(each) for each in parts(call.child_by_field_name("arguments"))[:1]]
        return receiver.then(INHERITED) if receiver and named in ([], [receiver.steps[-2]]) else None


def _decorators(node: Node) -> set[str]:
    lines = (text_of(parts(each)[0]) for each in parts(node) if each.type == "decorator")
    return {line.partition("(")[0].rpartition(".")[2] for line in lines}


def _imported(statement: Node) -> Iterator[tuple[Node | None, Reference, Reference]]:
    """Each name that is bound (None for `*`), its value, and what must exist."""
    source = "".join(field_text(statement, "module_name").split())
    module, listed = Reference("module", (source,)), statement.children_by_field_name("name")
    if not listed:
        yield None, module, module
    for each in listed:
        alias, dotted = each.child_by_field_name("alias"), each.child_by_field_name("name") or each
        first = parts(dotted)[0]
        loaded = module.then(text_of(dotted)) if source else Reference("module", (text_of(dotted),))
        yield alias or first, loaded if alias or source else Reference("module", (text_of(first),)), loaded


def _is_target(node: Node) -> bool:
    """Of an assignment, a loop or the like, or a parameter."""
    for parent in around(node):
        if not is_a(parent, _PATTERNS):
            if is_a(parent, "assignment augmented_assignment for_statement for_in_clause"):
                return is_field(node, "left")
            if is_a(parent, "default_parameter typed_default_parameter named_expression"):
                return is_field(node, "name")
            return is_a(parent, "parameters lambda_parameters typed_parameter as_pattern_target")
        node = parent
    return False


def _assigned(statement: Node) -> Iterator[Node]:
    """Large values, such as tables, are not searched."""
    node = parts(statement)[0] if statement.type == "expression_statement" else statement
    while node.type == "assignment":
        yield from _targets_in(node.child_by_field_name("left") or node)
        node = node.child_by_field_name("right") or statement
    if statement.type == "type_alias_statement":
        yield next(each for each in descendants(statement) if each.type == "identifier")
    elif statement.type != "expression_statement":
        yield from _targets_in(statement)


def _targets_in(node: Node) -> Iterator[Node]:
    return (each for each in descendants(node) if each.type == "identifier" and _is_target(each))


def _signature(function: Node, has_receiver: bool) -> Signature:
    parameters: list[Parameter] = []
    by_position, takes_more, takes_any_name = True, False, False
    for node in parts(function.child_by_field_name("parameters")):
        name = re.split(r"[:=]", text_of(node))[0].strip()
        if name == "/":
            parameters = [each._replace(by_name=False) for each in parameters]
        elif name.startswith("**"):
            takes_any_name = True
        elif name.startswith("*"):
            by_position, takes_more = False, name != "*"
        elif not has_receiver:
            parameters.append(Parameter(name, node.child_by_field_name("value") is None, by_position))
        has_receiver = False
    return Signature(tuple(parameters), takes_more, takes_any_name)


def _arguments(call: Node) -> Arguments:
    listed = call.child_by_field_name("arguments")
    if listed is None or listed.type == "generator_expression":
        return Arguments(1)
    given = [each for each in parts(listed) if not is_a(each, "list_splat dictionary_splat")]
    names = tuple(own_name(each) for each in given if each.type == "keyword_argument")
    return Arguments(len(given) - len(names), names, len(given) < len(parts(listed)))


READER = PythonReader
