"""Rust: files form a crate's tree of modules, and Cargo.toml names the crate."""

import posixpath
from collections.abc import Mapping

from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import Cells, Dialect, Space, Unit, constant
from faultcast.code.source.manifests import read_toml, table

_FOLDERS_OF_CRATES = ("bin", "examples", "tests", "benches")


class RustFinder(Finder):
    dialect = Dialect("rust", overloads=True, sees_submodules=True)

    def __init__(self, units: list[Unit], manifests: Mapping[str, bytes]) -> None:
        super().__init__(units, manifests)
        self._paths = {unit.path for unit in units}
        self._tree = Space(self.dialect)
        self._modules = {unit.path: self._place(unit.path) for unit in units}
        for folder, content in self.manifests_named("Cargo.toml"):
            data = read_toml(content)
            name = table(data, "lib").get("name") or table(data, "package").get("name")
            library = posixpath.join(folder, str(table(data, "lib").get("path", "src/lib.rs")))
            if isinstance(name, str) and library in self._modules:
                self.root.children[name.replace("-", "_")] = self._modules[library]

    def _at(self, path: str) -> Space:
        space = self._tree
        for name in filter(None, path.split("/")):
            space = space.child(name)
        return space

    def _place(self, path: str) -> Space:
        folder, name = posixpath.split(path)
        if name in ("lib.rs", "mod.rs") or (
            name == "main.rs" and posixpath.join(folder, "lib.rs") not in self._paths
        ):
            return self._at(folder)
        if name == "main.rs" or posixpath.basename(folder) in _FOLDERS_OF_CRATES:
            # A crate of its own, whose modules are the files beside it.
            space = Space(self.dialect)
            space.children = self._at(folder).children
            return space
        return self._at(path.removesuffix(".rs"))

    def module_of(self, unit: Unit) -> Space:
        return self._modules[unit.path]

    def module_names(self) -> set[str]:
        return {name.removesuffix(".rs") for path in self._paths for name in path.split("/")}

    def find(self, unit: Unit, specifier: str) -> Cells:
        own = self._modules[unit.path]
        if own.parent is None and own is not self._tree:
            return (constant(own.itself),)
        if specifier == "super":
            return (constant(own.parent.itself),) if own.parent else ()
        folder = unit.path
        while folder:
            folder = posixpath.dirname(folder)
            if any(posixpath.join(folder, name) in self._paths for name in ("lib.rs", "main.rs")):
                return (constant(self._at(folder).itself),)
        return (constant(own.itself),)


FINDER = RustFinder
