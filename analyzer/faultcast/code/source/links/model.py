"""What the resolver reasons about: places that hold values, and the values they hold."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Final, Protocol, TypeAlias

from faultcast.code.source.links.facts import CONSTRUCTOR, Expression, Links, Scope, Site

Value: TypeAlias = Any
"""A `CodeBlock` (a function), a `View`, a `Collection`, an `Accessor`, or `OUTSIDE`."""
Values: TypeAlias = tuple[Value, ...]
Cells: TypeAlias = tuple["Cell", ...]

OUTSIDE: Final = "outside"
"""Anything that belongs to the language or to another library."""


@dataclass(frozen=True, slots=True)
class Dialect:
    """Where the languages' rules for finding a name differ."""

    family: str
    """Languages of one family can call each other."""
    implicit_this: bool = False
    """A bare name in a method may be a member of its class."""
    nested_namespaces: bool = False
    """Code in `a.b` sees the names of `a`."""
    overloads: bool = False
    structural: bool = False
    """A type implements every interface whose methods it has, and embedding does not override."""
    class_side: bool = False
    """Class methods have names of their own."""
    prototypes: bool = False
    """Functions are constructors, and assignment defines methods."""
    closure_methods: bool = False
    """A closure is called through a method, such as `run` or `Invoke`."""
    sees_submodules: bool = False
    """A module's submodules are among its names without being imported."""
    extension_methods: bool = False
    """A namespace may add methods to other libraries' types."""
    loops_over_keys: bool = False
    constructors: tuple[str, ...] = (CONSTRUCTOR,)
    call_operator: str = ""
    special_methods: tuple[str, ...] = ()
    """The language calls them, where no source shows it."""


class Modules(Protocol):
    """What a file asks of its language's rules for modules."""

    def globals_of(self, unit: Unit) -> Space: ...
    def module_of(self, unit: Unit) -> Space: ...
    def namespace_of(self, unit: Unit) -> Space: ...
    def find(self, unit: Unit, specifier: str) -> Cells: ...
    def loads(self, unit: Unit, specifier: str) -> Iterable[Unit]: ...
    def is_public(self, function: CodeBlock) -> bool: ...


class Unit:
    """One source file."""

    __slots__ = ("blocks", "dialect", "finder", "first_node", "imports", "language", "links", "path", "sites")
    finder: Modules

    def __init__(self, path: str, language: str, dialect: Dialect, links: Links, first_node: int) -> None:
        self.path = path
        self.language = language
        self.dialect = dialect
        self.links = links
        self.first_node = first_node
        self.blocks: list[CodeBlock] = []
        self.sites: list[CallSite] = []
        self.imports: dict[str, Cells] = {}


class CodeBlock:
    """A scope of a file. A function's block is also the value that stands for the function."""

    __slots__ = ("callers", "cells", "inputs", "node", "outer", "prototype", "scope", "seen", "space", "unit")

    def __init__(self, scope: Scope, unit: Unit, outer: CodeBlock | None, node: int) -> None:
        self.scope = scope
        self.unit = unit
        self.outer = outer
        """Where a name is looked up next."""
        self.node = node
        """The graph's node that this scope's calls count for."""
        self.space: Space | None = None
        self.prototype: Space | None = None
        self.cells: dict[str, Cell] = {}
        self.seen: dict[str, Cells] = {}
        self.callers: list[CallSite] = []
        self.inputs: tuple[tuple[Cell, int], ...] = ()
        """The parameters that something has read, with their positions."""

    def cell(self, name: str) -> Cell:
        cell = self.cells.get(name)
        if cell is None:
            cell = self.cells[name] = Cell(self, name)
        return cell


class Cell:
    """A variable, field or result. Its sources are evaluated only once something reads it."""

    __slots__ = ("block", "fixed", "name", "readers", "sources", "unread", "values")

    def __init__(self, block: CodeBlock | None = None, name: str = "") -> None:
        self.block = block
        self.name = name
        self.values: Values = ()
        self.unread = True
        self.sources: list[tuple[CodeBlock, Expression]] | None = None
        """What was stored from elsewhere before the first read. Most cells never need either list."""
        self.readers: list[Flow] | None = None
        self.fixed = False
        """A declared type says all there is to know."""

    def add_source(self, block: CodeBlock, expression: Expression) -> None:
        if self.sources is None:
            self.sources = []
        self.sources.append((block, expression))


def constant(value: Value) -> Cell:
    cell = Cell()
    cell.values, cell.unread, cell.fixed = (value,), False, True
    return cell


class CallSite(Cell):
    """A cell that holds whatever the site calls."""

    __slots__ = ("site",)
    block: CodeBlock

    def __init__(self, block: CodeBlock, site: Site) -> None:
        self.block = block
        self.site = site
        self.values = ()
        self.unread = True
        self.readers = None
        self.fixed = False


class Gathering(Cell):
    """What reading a member gives when many overrides may answer. All who read the member share it."""

    __slots__ = ()


class Flow:
    """An expression that feeds a cell. It is evaluated again whenever a cell that it read has grown."""

    __slots__ = ("block", "expression", "queued", "target")

    def __init__(self, block: CodeBlock, expression: Expression, target: Any) -> None:
        self.block = block
        self.expression = expression
        self.target = target
        self.queued = False


class Space:
    """A class, module or namespace, which may be put together from several blocks."""

    def __init__(self, dialect: Dialect, parent: Space | None = None, *, is_class: bool = False) -> None:
        self.dialect = dialect
        self.parent = parent
        self.is_class = is_class
        self.is_interface = False
        self.is_shared = False
        self.has_outside_base = False
        self.fields: list[str] = []
        self.definers: dict[str, list[CodeBlock]] = {}
        self.children: dict[str, Space] = {}
        self.stored: dict[str, Cell] = {}
        self.bases: list[Space] = []
        self.subtypes: list[Space] = []
        self.lineage: list[Space] | None = None
        self.descendants: list[Space] | None = None
        self.itself = View(self, is_type=True)
        self.any_subtype = View(self, is_type=True, is_open=True)
        self.exact = View(self)
        self.any_instance = View(self, is_open=True)
        self.inherited = View(self, skips_own=True)

    def add(self, block: CodeBlock) -> None:
        block.space = self
        for name in block.scope.bindings:
            self.definers.setdefault(name, []).append(block)

    def child(self, name: str) -> Space:
        if name not in self.children:
            self.children[name] = Space(self.dialect, self)
            self.children[name].is_shared = self.is_shared
        return self.children[name]


class View:
    """A space as a value: the class or module itself, or an object of the class."""

    __slots__ = ("gatherings", "is_open", "is_type", "members", "skips_own", "space")

    def __init__(
        self, space: Space, *, is_type: bool = False, is_open: bool = False, skips_own: bool = False
    ) -> None:
        self.space = space
        self.is_type = is_type
        self.is_open = is_open
        """It may be of a subtype, so overriding methods count."""
        self.skips_own = skips_own
        self.members: dict[str, Cells] = {}
        self.gatherings: dict[str, Gathering] | None = None


class Collection:
    __slots__ = ("elements", "is_map", "keyed", "unkeyed")

    def __init__(self, is_map: bool, elements: Cell | None = None) -> None:
        self.is_map = is_map
        self.elements = elements or Cell()
        self.keyed: dict[str | int, Cell] = {}
        self.unkeyed = self.elements if elements else Cell()


class Accessor:
    """A built-in method of a collection, such as `pop` or `values`."""

    __slots__ = ("result",)

    def __init__(self, result: Cell) -> None:
        self.result = result


OUTSIDE_CELLS: Final[Cells] = (constant(OUTSIDE),)
