"""What the languages' readers of interfaces share."""

import posixpath
import re
from collections.abc import Collection, Iterator, Mapping
from typing import ClassVar

from tree_sitter import Node

from faultcast.code.source.interfaces.model import INHERITED, OBJECT, Definition, Reference, Use
from faultcast.code.source.syntax import is_a, text_of

DEEPEST = 40
"""Of nested classes, and of the steps in one expression."""


class Reader:
    declares: ClassVar[str] = ""
    """Where files share their names: matches what stands before the name of a definition, for `git grep`."""
    made_later: ClassVar[bytes]
    """With `%s` for a name, matches code that may define it, or test for it, as the program runs."""
    constructor: ClassVar[str]
    has_class_side: ClassVar[bool] = False
    built_in: ClassVar[Collection[str]] = ()
    """Names that are there without a definition."""
    imports_module: ClassVar[bytes] = rb"\b(?:%s)\b"
    """With `%s` for the last word of a module, matches in each file that may import it."""
    import_words: ClassVar[tuple[str, ...]] = ()
    library_manifest: ClassVar[str]
    """Matches the name of the file that describes a package."""
    functions: ClassVar[str]
    """The kinds of node that have local names."""

    def __init__(self, path: str, root: Node, source: bytes) -> None:
        self.path, self.root, self.source = path, root, source
        self.own = Definition(self.module_name(path), path, 1, 1, members={}, is_module=True)
        """The names that the file's code sees."""
        self.exports = self.own
        self.shared: list[tuple[str, Definition]] = []
        self.classes: dict[int, tuple[Reference, Definition]] = {}
        """By the id of their nodes."""
        self._binders: dict[str, list[tuple[Node, Node]]] = {}
        self.read_definitions()

    # What each language fills in.

    def read_definitions(self) -> None:
        raise NotImplementedError

    def use_at(self, name: Node) -> Use | None:
        """The use whose last name this is."""
        raise NotImplementedError

    def imports_at(self, word: Node) -> Iterator[Use]:
        """Of the statement that holds one of `import_words`."""
        return iter(())

    def scope_bound_by(self, name: Node) -> Node | None:
        """If the node gives a local name its value: the function in which that holds."""
        raise NotImplementedError

    def expects_failure(self, node: Node) -> bool:
        """Whether the code inside is ready for a missing name or a wrong call."""
        raise NotImplementedError

    @staticmethod
    def is_library(manifest: str) -> bool:
        return True

    @staticmethod
    def key(name: str) -> str:
        return name

    @staticmethod
    def module_name(path: str) -> str:
        """The last word of an import of the file."""
        return posixpath.basename(path).rpartition(".")[0]

    @staticmethod
    def may_be_a_librarys(name: str) -> bool:
        """Whether a library may still provide a class that the project had only copied or added to."""
        return False

    def submodule(self, specifier: str, name: str) -> str | None:
        """The specifier of a module that may be reached as a member of another."""
        return None

    def can_only_be_own(self, specifier: str) -> bool:
        """No installed package could answer this import."""
        return specifier.startswith(".")

    def offers(self, name: str) -> bool:
        """Whether the file itself says that a top-level name is for a library's users."""
        return False

    # Finding uses.

    def uses(self, words: Collection[str]) -> Iterator[Use]:
        """Every import, and the other uses of these names."""
        for node in self.occurrences(self.import_words):
            if not self._is_guarded(node):
                yield from self.imports_at(node)
        for node in self.occurrences(words):
            if (use := self.use_at(node)) and not self._is_guarded(node):
                yield use
        for reference, definition in self.classes.values():
            for key, member in (definition.members or {}).items():
                if member.name in words and member.signature and key != self.constructor:
                    yield Use(member.line, reference.then(OBJECT, INHERITED, key), "override")

    def aliases(self) -> list[tuple[str, str]]:
        """Each name that may be imported under another, with that."""
        return re.findall(r"(?<!\w)(\w+) as (\w+)", self.source.decode(errors="replace"))

    def occurrences(self, words: Collection[str]) -> Iterator[Node]:
        """The tokens that spell one of the words."""
        pattern = "|".join(map(re.escape, sorted(words, key=len, reverse=True))).encode(errors="replace")
        for found in re.finditer(rb"(?<!\w)(?:%s)(?!\w)" % pattern, self.source) if words else ():
            node = self.root.descendant_for_byte_range(*found.span())
            if node is not None and node.byte_range == found.span():
                yield node

    def _is_guarded(self, node: Node) -> bool:
        return any(map(self.expects_failure, around(node)))

    def binders(self, name: Node) -> list[Node]:
        """The places that give a local name its value. With none, it is not local."""
        if self.function_around(name) is None:
            return []
        text = text_of(name)
        if text not in self._binders:
            scopes = ((node, self.scope_bound_by(node)) for node in self.occurrences([text]))
            self._binders[text] = [(node, scope) for node, scope in scopes if scope is not None]
        seen = [(n, s) for n, s in self._binders[text] if s.start_byte <= name.start_byte < s.end_byte]
        innermost = max((scope.start_byte for _, scope in seen), default=0)
        return [node for node, scope in seen if scope.start_byte == innermost]

    def function_around(self, node: Node) -> Node | None:
        return enclosing(node, self.functions)

    # Making definitions.

    def define(self, name: str, node: Node) -> Definition:
        return Definition(name, self.path, line_of(node), node.end_point[0] + 1)

    def add_class(self, node: Node, definition: Definition, place: Reference) -> None:
        definition.place = place
        self.classes[node.id] = place, definition

    def add(self, owner: Definition, definition: Definition, key: str = "") -> None:
        if owner.members is not None:
            add_member(owner.members, key or self.key(definition.name), definition)


def add_member(members: dict[str, Definition], key: str, definition: Definition) -> None:
    """Of two definitions, either may be the one that holds."""
    if first := members.get(key):
        definition = Definition(
            first.name, first.path, first.line, first.end_line, visibility=first.visibility
        )
    members[key] = definition


def members_of(definition: Definition | None) -> Mapping[str, Definition]:
    return (definition and definition.members) or {}


def line_of(node: Node) -> int:
    return node.start_point[0] + 1


def around(node: Node) -> Iterator[Node]:
    parent = node.parent
    while parent is not None:
        yield parent
        parent = parent.parent


def enclosing(node: Node, kinds: str) -> Node | None:
    return next((each for each in around(node) if is_a(each, kinds)), None)


def parts(node: Node | None) -> list[Node]:
    """The named children, without comments."""
    return [child for child in node.named_children if not child.is_extra] if node else []


def is_field(node: Node, name: str) -> bool:
    return node.parent is not None and node.parent.child_by_field_name(name) == node
