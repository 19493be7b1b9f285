"""The small language that every source language is reduced to.

An expression is one of:

- `None`, when nothing useful is known;
- a string, a name to look up from the scope that holds the expression;
- an integer, the result of that call site;
- a sequence that starts with one of the operators below.
"""

from typing import Any, Final, TypeAlias

import msgspec

Expression: TypeAlias = Any

MEMBER: Final = 0
"""(MEMBER, owner, name)"""
INSTANCE: Final = 1
"""(INSTANCE, type): an object of that type or of a subtype."""
DEFINED: Final = 2
"""(DEFINED, scope): the function, class or namespace that the scope defines."""
IMPORT: Final = 3
"""(IMPORT, specifier): a module or package, as the language spells it."""
EITHER: Final = 4
"""(EITHER, alternative, ...)"""
WITHIN: Final = 5
"""(WITHIN, scope, expression): the expression as seen from another scope."""
COLLECTION: Final = 6
"""(COLLECTION, is_map, [element, ...], [key, ...]): the keys, if any, run parallel to the elements."""
ITEM: Final = 7
"""(ITEM, collection, constant key or None)"""
EACH: Final = 8
"""(EACH, collection): what a loop over it yields."""
SUPER: Final = 9
"""(SUPER, class scope): the object, seen as its base classes."""
SUBTYPE: Final = 10
"""(SUBTYPE, expression): the class of that object, or that class, with its subclasses."""
OBJECT: Final = 11
"""(OBJECT, type): an object of exactly that type."""
DECORATED: Final = 12
"""(DECORATED, site): the wrappers that a decorator's call returns."""
BUILT_IN: Final = 13

FOREIGN: Final = (BUILT_IN,)
"""A value whose methods belong to the language, such as a string."""

RESULT: Final = "<result>"
"""The name that a function's return values are bound to."""
CONSTRUCTOR: Final = "<new>"
EXPORTS: Final = "exports"
EXTENDED: Final = "<extended>"
"""The name under which a C# extension method declares its receiver."""
ON_OBJECT: Final = "."
ON_COLLECTION: Final = "[]"
"""Prefixes under which a namespace offers its extension methods."""
ANY_ENDING: Final = "*"
"""Ends the name of an access that may mean any member with that prefix, as a visitor's dispatch does."""
STANDARD_VISIT: Final = "<visit>"
"""An access that runs the `visit_` methods, if `visit` is inherited from `ast` or another library."""
CLASS_SIDE: Final = "self."
"""Prefix of Ruby's class methods, which may share a name with an instance method."""

# Kinds of scope.
FILE: Final = 0
FUNCTION: Final = 1
CLASS: Final = 2
NAMESPACE: Final = 3
EXTENSION: Final = 4
"""Members of a class that is declared elsewhere: a Rust `impl`, a Go method, C++'s `A::f`."""

# Flags of a scope.
ENTRY: Final = 1
PUBLIC: Final = 2
GETTER: Final = 4
"""Runs when the member is read."""
HANDED_ON: Final = 8
"""A closure that its parent passes, stores or returns."""
VARIADIC: Final = 16
SHARED: Final = 32
"""A class or namespace that other files may add to."""
INTERFACE: Final = 64
ABSTRACT: Final = 128
"""A function that is declared here and has its body elsewhere, or in its subclasses."""
MACRO: Final = 256
"""Its calls are made by whoever uses it."""
PRIVATE: Final = 512
HOOK: Final = 1024
"""A plugin's implementation of the pluggy hook of this name."""

# Flags of a call site.
IMPLICIT: Final = 1
"""The language makes this call; the source does not spell it."""
ROUTE: Final = 2
"""The functions among its arguments handle requests."""
DECORATOR: Final = 4
NEW: Final = 8
RELAYED: Final = 16
"""`manager.hook.name(...)`, which runs every implementation of the hook."""
BY_NAME: Final = 32
"""No call, but a string that spells a module, class or function, for a framework to load."""
AS_SCRIPT: Final = 64
"""Under `if __name__ == "__main__"` or its like."""


class Scope(msgspec.Struct, array_like=True, gc=False):
    kind: int
    parent: int
    name: str
    flags: int = 0
    function: int = -1
    """Position in `SourceFile.functions`; with -1, the scope's calls are those of its parent."""
    bindings: dict[str, list[Expression]] = {}
    """Every name of the scope, with whatever is assigned to it anywhere."""
    declared: dict[str, Expression] = {}
    """The value that a name's declared type implies."""
    parameters: list[str] = []
    """Without the receiver. For a C struct, its fields in order."""
    optional: int = 0
    """How many parameters have a default."""
    returned_parameters: list[int] = []
    """Parameters that the function returns unchanged."""
    factories: list[tuple[int, str]] = []
    """Parameters that it calls, or whose method of that name it calls, to return the result."""
    bases: list[Expression] = []
    """Base classes, or for other scopes the modules whose names are all imported."""
    extends: Expression = None
    """The class that an extension adds to."""


class Site(msgspec.Struct, array_like=True, gc=False):
    scope: int
    callee: Expression
    arguments: list[Expression]
    weight: float
    flags: int = 0
    keywords: dict[str, Expression] | None = None


class Access(msgspec.Struct, array_like=True, gc=False):
    """A use of a member that may run code, such as a property or `__getitem__`."""

    scope: int
    owner: Expression
    weight: float


class Store(msgspec.Struct, array_like=True, gc=False):
    scope: int
    owner: Expression
    key: str | int | None
    value: Expression


class Import(msgspec.Struct, array_like=True, gc=False):
    """One that runs the imported file's top-level code."""

    scope: int
    specifier: str
    weight: float


class Links(msgspec.Struct, array_like=True, gc=False):
    scopes: list[Scope]
    """The file's own scope is first, and a parent precedes its children."""
    sites: list[Site] = []
    accesses: dict[str, msgspec.Raw] = {}
    """By member name, a packed list of `Access`. Few names run code, so few lists are ever unpacked."""
    member_stores: list[Store] = []
    """`owner.key = value`; an integer key counts a struct's fields."""
    item_stores: list[Store] = []
    """`owner[key] = value`, or an append."""
    imports: list[Import] = []
