"""JavaScript's exports and classes, and the uses that name one for certain. Any arguments fit."""

import posixpath
import re
from collections.abc import Iterator

from tree_sitter import Node

from faultcast.code.source.interfaces.model import (
    CLASS_SIDE,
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
from faultcast.code.source.interfaces.signatures import Signature
from faultcast.code.source.syntax import descendants, field_text, is_a, own_name, text_of, words

_CLASSES = "class_declaration abstract_class_declaration class"
_VARIABLES = "lexical_declaration variable_declaration"
_PATTERNS = (
    "object_pattern array_pattern rest_pattern pair_pattern assignment_pattern object_assignment_pattern"
)
_NAMES = "identifier shorthand_property_identifier_pattern"
_HAS_OWN_THIS = (
    "function_declaration function_expression generator_function generator_function_declaration "
    "method_definition class_body"
)
_ANY = Signature(takes_more=True)


class JavaScriptReader(Reader):
    made_later = (
        rb"\.%s\s*(?:=[^=]|\?\.|&&|\|\|)|(?:typeof |if \(!?)[\w$.]*\b%s\b(?!\s*\()|Property\(.*['\"]%s['\"]"
    )
    constructor = "constructor"
    has_class_side = True
    built_in = words(
        "toString valueOf hasOwnProperty constructor name length call apply bind default fetch URL "
        "Promise URLSearchParams Buffer process crypto performance setTimeout clearTimeout "
        "setInterval setImmediate queueMicrotask structuredClone AbortController AbortSignal "
        "TextEncoder TextDecoder Blob File FormData Headers Request Response ReadableStream "
        "WritableStream TransformStream WebSocket Event EventTarget Map Set WeakMap Symbol atob btoa "
        "console window document describe it test expect beforeEach afterEach"
    )
    import_words = ("import", "export", "require")
    library_manifest = r"package\.json"
    functions = f"{_HAS_OWN_THIS} arrow_function catch_clause for_in_statement for_statement statement_block"

    @staticmethod
    def is_library(manifest: str) -> bool:
        return not re.search(r'"private"\s*:\s*true', manifest) and bool(
            re.search(r'"(main|exports)"', manifest)
        )

    @staticmethod
    def module_name(path: str) -> str:
        return posixpath.basename(path.rpartition(".")[0].removesuffix("/index"))

    # Definitions.

    def read_definitions(self) -> None:
        self.exports = Definition(self.own.name, self.path, 1, 1, members={}, is_module=True)
        understood = 0
        for statement in parts(self.root):
            if statement.type == "export_statement":
                self._export(statement)
            elif statement.type == "expression_statement":
                understood += self._assign_export(parts(statement)[0])
            else:
                self._declare(statement)
        # A script's names may come from other scripts, and `exports` may be filled in many ways.
        self.own.is_open = next(self.occurrences([*self.import_words, "exports"]), None) is None
        self.exports.is_open |= self.own.is_open or understood < len(list(self.occurrences(["exports"])))

    def _declare(self, node: Node) -> list[Definition]:
        found: list[Definition] = []
        if node.type == "import_statement":
            found += [self._alias(name, target) for name, target in _imported(node)]
        elif is_a(node, _VARIABLES):
            for declarator in parts(node):
                is_fixed = node.children[0].type == "const" or "require(" in text_of(declarator)
                found += [
                    self._alias(name, value if is_fixed else None) for name, value in self._bound(declarator)
                ]
        elif is_a(node, _CLASSES):
            found.append(self._class(node))
        elif node.type == "ambient_declaration":
            return self._declare(parts(node)[0])
        elif node.child_by_field_name("name"):
            found.append(self.define(own_name(node), node))
        for definition in found:
            self.add(self.own, definition)
        return found

    def _alias(self, name: Node, target: Reference | None) -> Definition:
        definition = self.define(text_of(name).strip("'\""), name)
        definition.target = target
        return definition

    def _bound(self, declarator: Node, depth: int = 0) -> Iterator[tuple[Node, Reference | None]]:
        pattern = declarator.child_by_field_name("name")
        value = self._reference(declarator.child_by_field_name("value"), depth)
        for name in descendants(pattern) if pattern else ():
            if name == pattern and name.type == "identifier":
                yield name, value
            elif is_a(name, _NAMES) and name.parent and _pattern_of(name) == pattern:
                is_pair = name.parent.type == "pair_pattern" and name.parent.parent == pattern
                is_plain = is_pair or (name.parent == pattern and name.type != "identifier")
                key = field_text(name.parent, "key") if is_pair else text_of(name)
                yield name, value.then(key) if value and is_plain else None

    def _class(self, node: Node) -> Definition:
        definition = self.define(own_name(node), node)
        definition.members = {}
        self.add_class(node, definition, Reference("file", steps=(definition.name,)))
        for heritage in (parts(each)[0] for each in parts(node) if each.type == "class_heritage"):
            if heritage.type != "implements_clause":
                definition.bases.append(self._reference(heritage.child_by_field_name("value") or heritage))
        for each in parts(node.child_by_field_name("body")):
            member = self.define(own_name(each) or field_text(each, "property"), each)
            modifiers = {text_of(child) for child in each.children if child.end_byte - child.start_byte < 10}
            if each.type == "method_definition" and not modifiers & {"get", "set"}:
                member.signature = _ANY
            if member.name.startswith(("#", "_")) or modifiers & {"private", "protected"}:
                member.visibility = "private" if member.name.startswith("#") else "internal"
            self.add(definition, member, CLASS_SIDE * ("static" in modifiers) + member.name)
        definition.is_open = b"Object.assign(this" in (node.text or b"") or b".prototype" in self.source
        return definition

    def _export(self, statement: Node) -> None:
        declaration = statement.child_by_field_name("declaration")
        declared = self._declare(declaration) if declaration else []
        own, source = Reference("file"), _source_of(statement)
        if default := next((child for child in statement.children if child.type == "default"), None):
            value = self._reference(statement.child_by_field_name("value"))
            self.add(self.exports, self._alias(default, own.then(declared[0].name) if declared else value))
            return
        for each in declared:
            alias = Definition(each.name, self.path, each.line, each.end_line, target=own.then(each.name))
            self.add(self.exports, alias)
        listed = [each for each in parts(statement) if is_a(each, "export_clause namespace_export")]
        for item in parts(listed[0]) if listed else ():
            name = item.child_by_field_name("alias") or item.child_by_field_name("name")
            target = (source or own).then(own_name(item)) if name else source
            self.add(self.exports, self._alias(name or item, target))
        if not (listed or declaration):
            self.exports.bases.append(source)

    def _assign_export(self, node: Node) -> bool:
        """Whether it is `exports.name = ...` or `module.exports = ...`."""
        left, right = node.child_by_field_name("left"), node.child_by_field_name("right")
        if node.type != "assignment_expression" or left is None or right is None:
            return False
        name = left.child_by_field_name("property")
        if name and field_text(left, "object") in ("exports", "module.exports"):
            self.add(self.exports, self._alias(name, self._reference(right)))
            return True
        if text_of(left) != "module.exports":
            return False
        if right.type != "object":
            self.exports.target, self.exports.is_open = self._reference(right), True
        for each in parts(right) if right.type == "object" else ():
            key = each.child_by_field_name("key") or each.child_by_field_name("name") or each
            self.exports.is_open |= is_a(key, "spread_element computed_property_name")
            self.add(
                self.exports, self._alias(key, self._reference(each.child_by_field_name("value") or each))
            )
        return True

    # Uses.

    def imports_at(self, word: Node) -> Iterator[Use]:
        statement = word.parent
        if statement is None or (source := _source_of(statement)) is None:
            return
        yield Use(line_of(word), source, "import")
        if statement.type == "import_statement":
            yield from (Use(line_of(name), target, "import") for name, target in _imported(statement))
        elif statement.type == "export_statement":
            listed = (each for each in descendants(statement) if each.type == "export_specifier")
            yield from (Use(line_of(each), source.then(own_name(each)), "import") for each in listed)
        elif statement.parent and statement.parent.type == "variable_declarator":
            # Taking a missing name from `require` is no error until the name is used.
            for name, target in self._bound(statement.parent):
                if target and len(list(self.occurrences([text_of(name)]))) > 1:
                    yield Use(line_of(name), target, "import")

    def use_at(self, name: Node) -> Use | None:
        """Reading a missing property is no error, so only calls count."""
        node = name.parent if is_field(name, "property") else name
        if (
            node is None
            or node.parent is None
            or not (is_field(node, "function") or is_field(node, "constructor"))
        ):
            return None
        is_optional = any(text_of(child) == "?." for child in node.parent.children[1:2])
        reference = None if is_optional else self._reference(node)
        return reference and Use(line_of(name), reference, "call")

    def expects_failure(self, node: Node) -> bool:
        return node.type == "try_statement" and "require(" in field_text(node, "body")

    def scope_bound_by(self, name: Node) -> Node | None:
        if not is_a(name, _NAMES, "type_identifier") or (top := _pattern_of(name)) is None or not top.parent:
            return None
        parent = top.parent
        if is_a(parent, "formal_parameters required_parameter optional_parameter") or is_field(
            top, "parameter"
        ):
            return self.function_around(top)
        if is_field(top, "left") and is_a(parent, "assignment_expression for_in_statement"):
            return self.function_around(top)
        if not is_field(top, "name") or is_a(parent, "import_specifier export_specifier"):
            return None
        if parent.parent and parent.parent.type == "variable_declaration":
            return enclosing(top, f"{_HAS_OWN_THIS} arrow_function")
        return parent if parent.type == "function_expression" else self.function_around(parent)

    def _reference(self, node: Node | None, depth: int = 0) -> Reference | None:
        if node is None or depth > DEEPEST:
            return None
        if node.type == "member_expression":
            owner = self._reference(node.child_by_field_name("object"), depth + 1)
            return owner and owner.then(field_text(node, "property"))
        if node.type == "new_expression":
            made = self._reference(node.child_by_field_name("constructor"), depth + 1)
            return made and made.then(MADE)
        if node.type in ("this", "super"):
            receiver = self._receiver(node)
            return receiver.then(INHERITED) if receiver and node.type == "super" else receiver
        if not is_a(node, "identifier shorthand_property_identifier"):
            return _source_of(node)
        if not (binders := self.binders(node)):
            return Reference("file", steps=(text_of(node),))
        declarator = enclosing(binders[0], "variable_declarator")
        if len(binders) > 1 or not declarator or not text_of(declarator.parent).startswith("const"):
            return None
        return dict(self._bound(declarator, depth + 1)).get(binders[0])

    def _receiver(self, node: Node) -> Reference | None:
        method = enclosing(node, _HAS_OWN_THIS)
        owner = method and method.type == "method_definition" and method.parent and method.parent.parent
        if not (method and owner) or owner.id not in self.classes:
            return None
        place, definition = self.classes[owner.id]
        is_static = any(child.type == "static" for child in method.children)
        return place.then(SUBCLASS if is_static else OBJECT) if members_of(definition) else None


def _pattern_of(name: Node) -> Node | None:
    """The outermost pattern that binds the name, or the name itself. None for a default value."""
    for parent in around(name):
        if not is_a(parent, _PATTERNS):
            break
        if is_field(name, "right"):
            return None
        name = parent
    return name


def _source_of(node: Node) -> Reference | None:
    """The module of an import, an export or a call of `require`."""
    source = node.child_by_field_name("source")
    if node.type == "call_expression" and field_text(node, "function") == "require":
        source = next(iter(parts(node.child_by_field_name("arguments"))), None)
    return Reference("module", (text_of(source)[1:-1],)) if source and source.type == "string" else None


def _imported(statement: Node) -> Iterator[tuple[Node, Reference]]:
    if module := _source_of(statement):
        for node in descendants(statement):
            if node.type == "import_specifier":
                yield parts(node)[-1], module.then(own_name(node))
            elif node.type == "namespace_import":
                yield parts(node)[0], module
            elif node.type == "identifier" and node.parent and node.parent.type == "import_clause":
                yield node, module.then("default")


READER = JavaScriptReader
