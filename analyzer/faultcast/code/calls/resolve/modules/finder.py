"""The rule of languages whose source names its namespace: Java, C#, C, C++, Ruby and PHP."""

import posixpath
from collections.abc import Iterator, Mapping

from faultcast.code.calls.resolve.model import OUTSIDE_CELLS, Block, Cells, Space, Unit, constant
from faultcast.code.source.links import facts
from faultcast.code.source.links.facts import Expression

_C_SOURCES = (".c", ".cpp", ".cc", ".cxx", ".c++")


class Finder:
    def __init__(self, units: list[Unit], manifests: Mapping[str, bytes]) -> None:
        self.units = units
        self.manifests = manifests
        self.dialect = units[0].dialect
        self.root = Space(self.dialect)
        """The global namespace."""
        self.root.is_shared = True

    def module_of(self, unit: Unit) -> Space:
        """The space of the file's own top-level names."""
        return Space(self.dialect)

    def namespace_of(self, unit: Unit) -> Space:
        """Where the file's shared namespaces start."""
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

    def is_script(self, unit: Unit) -> bool:
        return False

    def is_public(self, function: Block) -> bool:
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


class CFinder(Finder):
    def __init__(self, units: list[Unit], manifests: Mapping[str, bytes]) -> None:
        super().__init__(units, manifests)
        self._files = {unit.path: unit for unit in units}

    def find(self, unit: Unit, specifier: str) -> Cells:
        if not specifier.startswith("./"):
            return super().find(unit, specifier)
        included = self._files.get(
            posixpath.normpath(posixpath.join(posixpath.dirname(unit.path), specifier))
        )
        space = included and included.blocks[0].space
        return (constant(space.itself),) if space else ()

    def module_of(self, unit: Unit) -> Space:
        """The macros and `static` functions of a header belong to every file that includes it."""
        is_header = posixpath.splitext(unit.path)[1].lower() not in _C_SOURCES
        return self.root if is_header else super().module_of(unit)


class PhpFinder(Finder):
    def is_script(self, unit: Unit) -> bool:
        return posixpath.basename(unit.path) == "index.php"


def shared_folders(first: str, second: str) -> int:
    count = 0
    for one, other in zip(first.split("/"), second.split("/"), strict=False):
        if one != other:
            break
        count += 1
    return count
