"""Which file or package an import means. As it stands, for languages whose source names its namespace."""

import posixpath
from collections.abc import Iterable, Iterator, Mapping
from typing import ClassVar

from faultcast.code.source.links import facts
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.model import OUTSIDE_CELLS, Cells, CodeBlock, Dialect, Space, Unit, constant


class Finder:
    dialect: ClassVar[Dialect]

    def __init__(self, units: list[Unit], manifests: Mapping[str, bytes]) -> None:
        self.units = units
        self.manifests = manifests
        self.root = Space(self.dialect)
        """The global namespace."""
        self.root.is_shared = True

    def module_of(self, unit: Unit) -> Space:
        """The space of the file's own top-level names."""
        return Space(self.dialect)

    def namespace_of(self, unit: Unit) -> Space:
        """Where the file's shared namespaces start."""
        return self.root

    def globals_of(self, unit: Unit) -> Space:
        """The names that the file sees without importing them."""
        return self.root

    def module_names(self) -> set[str]:
        """Names that are members of a package only because a file or folder has them."""
        return set()

    def find(self, unit: Unit, specifier: str) -> Cells:
        space = self.root
        for name in filter(None, specifier.split(".")):
            if name not in space.children:
                return OUTSIDE_CELLS
            space = space.children[name]
        return (constant(space.itself),)

    def loads(self, unit: Unit, specifier: str) -> Iterable[Unit]:
        """The files whose top-level code runs for an import. With none, those that come with `unit`."""
        return ()

    def is_script(self, unit: Unit) -> bool:
        return False

    def is_public(self, function: CodeBlock) -> bool:
        return bool(function.scope.flags & facts.PUBLIC)

    def declared_entries(self) -> Iterator[tuple[Unit, Expression]]:
        """Functions that a manifest names as programs, each with a file to evaluate it in."""
        return iter(())

    def manifests_named(self, name: str) -> Iterator[tuple[str, bytes]]:
        """Each one's folder and content."""
        for path, content in self.manifests.items():
            folder, base = posixpath.split(path)
            if base == name:
                yield folder, content


def shared_folders(first: str, second: str) -> int:
    count = 0
    for one, other in zip(first.split("/"), second.split("/"), strict=False):
        if one != other:
            break
        count += 1
    return count
