"""What the resolver takes, and the call graph that it gives."""

from collections.abc import Mapping

import msgspec

from faultcast.code.source.units import SourceFile


class Outline(msgspec.Struct, frozen=True, gc=False):
    """All of a source file that the graph depends on."""

    language: str
    links: bytes
    functions: list[str]


def outlines_of(files: Mapping[str, SourceFile]) -> dict[str, Outline]:
    return {
        path: Outline(file.language, file.links, [function.name for function in file.functions])
        for path, file in files.items()
    }


class Node(msgspec.Struct, frozen=True, array_like=True, gc=False):
    path: str
    name: str
    index: int
    """Position in the file's `SourceFile.functions`, or -1 for its top-level code, named `<module>`."""


class Call(msgspec.Struct, frozen=True, array_like=True, gc=False):
    caller: int
    callee: int
    weight: float
    """The sum over call sites: 1 each, less under a condition or in an error path, more in a loop."""
    certain: bool = True
    """Some call site names the callee and can run no other function. Else the edge is a guess: one of
    several overrides, a value that some caller passes in, or a function that is handed to a framework."""
    as_script: bool = False
    """Top-level code makes it only if its file is run, and not if that is imported."""


class SiteCounts(msgspec.Struct, gc=False):
    total: int = 0
    resolved: int = 0
    external: int = 0


class CallGraph(msgspec.Struct, gc=False):
    nodes: list[Node]
    """Sorted by path, then index. `Call` and `entries` refer to positions here."""
    calls: list[Call]
    """One for each pair of caller and callee: by caller, then in the order of the source."""
    entries: list[int]
    """Scripts, `main` functions and route handlers."""
    public: list[int]
    """Functions that code outside the project may call."""
    call_sites: int = 0
    resolved_sites: int = 0
    """Call sites joined to a function of the project."""
    external_sites: int = 0
    """Call sites known to leave the project: built-ins and other libraries."""
    languages: dict[str, SiteCounts] = {}
    """The three counts above, for each language."""
    imports: list[Call] = []
    """From the code that imports a file to that file's top-level code, which runs once at most."""
    overrides: list[tuple[int, int]] = []
    """Each method that overrides one of a declared base class, and the nearest such method."""
    namesakes: list[int] = []
    """Functions with the name of a call that was not resolved. That makes no edge, but they may be in use."""
    is_package: bool = False
    """It has a manifest, so others may install it and call it."""
