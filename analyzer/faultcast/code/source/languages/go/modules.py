"""Go: a folder is a package, and go.mod says what the folders are called."""

import posixpath
import re
from collections.abc import Iterator, Mapping

from faultcast.code.source.links import facts
from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import OUTSIDE_CELLS, Cells, CodeBlock, Dialect, Space, Unit, constant
from faultcast.code.source.manifests import joined, manifest_text

_MODULE = re.compile(r'^\s*module\s+"?([^\s"]+)', re.MULTILINE)
_REPLACED = re.compile(r'^\s*(?:replace\s+)?"?([^\s"]+)"?(?:\s+v\S+)?\s*=>\s*"?(\.[^\s"]*)', re.MULTILINE)


class GoFinder(Finder):
    dialect = Dialect("go", structural=True)

    def __init__(self, units: list[Unit], manifests: Mapping[str, bytes]) -> None:
        super().__init__(units, manifests)
        self._packages: dict[str, Space] = {}
        self._files: dict[str, list[Unit]] = {}
        package_names = {}
        for unit in units:
            folder, name = posixpath.dirname(unit.path), unit.links.scopes[0].name
            if folder not in self._packages:
                self._packages[folder] = Space(self.dialect)
                self._packages[folder].is_shared = True
            self._files.setdefault(folder, []).append(unit)
            if name != "main" and not name.endswith("_test"):
                package_names[folder] = name
        if all(unit.links.scopes[0].name != "main" for unit in units):
            # With no program to serve it, a library's `ServeHTTP` is one public method among many.
            for unit in units:
                for scope in unit.links.scopes:
                    if scope.name == "ServeHTTP":
                        scope.flags &= ~facts.ENTRY
        self._modules = sorted(self._declared_modules(), reverse=True)
        for unit in units:
            # A package is known by the name it declares, which need not be its folder's.
            imported = unit.links.scopes[0].bindings
            for values in list(imported.values()):
                if values and type(values[0]) is list and values[0][0] == facts.IMPORT:
                    specifier = values[0][1]
                    declared = package_names.get(self._folder(specifier))
                    if declared and declared != specifier.rpartition("/")[2]:
                        imported.setdefault(declared, values)

    def _declared_modules(self) -> Iterator[tuple[str, str]]:
        """Each module's path and folder. `replace` may give a folder a second name."""
        for folder, content in (*self.manifests_named("go.mod"), *self.manifests_named("go.work")):
            text = manifest_text(content)
            yield from ((name, folder) for name in _MODULE.findall(text)[:1])
            yield from ((name, joined(folder, place)) for name, place in _REPLACED.findall(text))

    def _folder(self, specifier: str) -> str:
        for module, folder in self._modules:
            if (specifier + "/").startswith(module + "/"):
                return posixpath.join(folder, specifier[len(module) + 1 :]).rstrip("/")
        # Without go.mod, as when a part of a module is scanned, the end of the path must do.
        parts = specifier.split("/")
        for start in range(1, len(parts)) if not self._modules and "." in parts[0] else ():
            if "/".join(parts[start:]) in self._packages:
                return "/".join(parts[start:])
        return "/"

    def namespace_of(self, unit: Unit) -> Space:
        return self._packages[posixpath.dirname(unit.path)]

    def find(self, unit: Unit, specifier: str) -> Cells:
        package = self._packages.get(self._folder(specifier))
        return OUTSIDE_CELLS if package is None else (constant(package.itself),)

    def loads(self, unit: Unit, specifier: str) -> list[Unit]:
        """A package's first file stands for it: that brings the others, and each of them brings it."""
        files = self._files.get(self._folder(specifier) if specifier else posixpath.dirname(unit.path), [])
        return files if not specifier and files[0] is unit else files[:1]

    def is_public(self, function: CodeBlock) -> bool:
        unit = function.unit
        is_hidden = unit.links.scopes[0].name == "main" or "/internal/" in "/" + unit.path
        return bool(function.scope.flags & facts.PUBLIC) and not is_hidden


FINDER = GoFinder
