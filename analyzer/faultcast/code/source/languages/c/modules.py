"""C and C++: one global namespace, and files that include each other."""

import posixpath
from collections.abc import Mapping

from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import Cells, Dialect, Space, Unit, constant

_C_SOURCES = (".c", ".cpp", ".cc", ".cxx", ".c++")


class CFinder(Finder):
    dialect = Dialect(
        "c", implicit_this=True, nested_namespaces=True, overloads=True, call_operator="operator()"
    )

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


FINDER = CFinder
