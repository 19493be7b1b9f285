"""Rust: files form a crate's tree of modules, and Cargo.toml names the crates."""

import posixpath
from collections import Counter
from collections.abc import Mapping

from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import Cells, Dialect, Space, Unit, constant
from faultcast.code.source.manifests import folders_above, joined, read_toml, strings, table

_FOLDERS_OF_CRATES = ("bin", "examples", "tests", "benches")


class RustFinder(Finder):
    dialect = Dialect("rust", overloads=True, sees_submodules=True)

    def __init__(self, units: list[Unit], manifests: Mapping[str, bytes]) -> None:
        super().__init__(units, manifests)
        self._paths = {unit.path for unit in units}
        self._tree = Space(self.dialect)
        self._cargo = {folder: read_toml(content) for folder, content in self.manifests_named("Cargo.toml")}
        self._libraries = {
            folder: joined(folder, str(table(data, "lib").get("path", "src/lib.rs")))
            for folder, data in self._cargo.items()
        }
        self._programs = {
            joined(folder, path)
            for folder, data in self._cargo.items()
            for target in (data["bin"] if isinstance(data.get("bin"), list) else ())
            for path in strings(table(target).get("path"))
        }
        self._library_files = set(self._libraries.values())
        named = self._library_files | self._programs
        roots = (
            path for path in self._paths if path in named or posixpath.basename(path) in ("lib.rs", "main.rs")
        )
        self._crate_folders = Counter(map(posixpath.dirname, roots))
        self._modules = {unit.path: self._place(unit.path) for unit in units}
        for folder, library in self._libraries.items():
            if library in self._modules:
                self.root.children[self._crate_name(folder)] = self._modules[library]
        self._globals = {folder: self._dependencies(folder) for folder in self._cargo}

    def _crate_name(self, folder: str) -> str:
        data = self._cargo[folder]
        return str(table(data, "lib").get("name") or table(data, "package").get("name", "")).replace("-", "_")

    def _dependencies(self, folder: str) -> Space:
        """A package may rename a crate, or take one of the same name as ours from a registry."""
        data, space = self._cargo[folder], Space(self.dialect)
        space.children = dict(self.root.children)
        above = (folder, *folders_above(folder))
        top = next((each for each in above if "workspace" in self._cargo.get(each, ())), folder)
        patches = table(self._cargo[top], "patch", "crates-io")
        for section in (data, *table(data, "target").values()):
            for key in table(section, "dependencies"):
                home, entry = folder, table(section, "dependencies", key)
                if entry.get("workspace"):
                    home, entry = top, table(self._cargo[top], "workspace", "dependencies", key)
                is_renamed = "package" in entry
                if "path" not in entry:
                    home, entry = top, table(patches, str(entry.get("package", key)))
                place = joined(home, str(entry["path"])) if "path" in entry else None
                space.children.pop(key.replace("-", "_"), None)
                if place is not None and (library := self._modules.get(self._libraries.get(place, ""))):
                    space.children[key.replace("-", "_") if is_renamed else self._crate_name(place)] = library
        return space

    def globals_of(self, unit: Unit) -> Space:
        return next((self._globals[f] for f in folders_above(unit.path) if f in self._globals), self.root)

    def _at(self, path: str) -> Space:
        space = self._tree
        for name in filter(None, path.split("/")):
            space = space.child(name)
        return space

    def _place(self, path: str) -> Space:
        folder, name = posixpath.split(path)
        is_program = name == "main.rs" or path in self._programs
        is_alone = is_program and self._crate_folders[folder] == 1
        if name in ("lib.rs", "mod.rs") or path in self._library_files or is_alone:
            return self._at(folder)
        if is_program or posixpath.basename(folder) in _FOLDERS_OF_CRATES:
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
        if specifier.endswith(".rs"):  # From `#[path = "..."]`.
            moved = self._modules.get(joined(posixpath.dirname(unit.path), specifier))
            return (constant(moved.itself),) if moved else ()
        own = self._modules[unit.path]
        if own.parent is None and own is not self._tree:
            return (constant(own.itself),)
        if specifier == "super":
            return (constant(own.parent.itself),) if own.parent else ()
        roots = (self._at(folder) for folder in folders_above(unit.path) if folder in self._crate_folders)
        return (constant(next(roots, own).itself),)


FINDER = RustFinder
