"""Python's packages: regular and namespace, at the root, under `src` or beside a script."""

import posixpath
import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping

from faultcast.code.source.links import facts
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.finder import Finder, shared_folders
from faultcast.code.source.links.model import OUTSIDE_CELLS, Cells, Dialect, Space, Unit, View, constant
from faultcast.code.source.manifests import manifest_text, read_toml, strings, table

_SOURCE_FOLDERS = frozenset({"src", "lib", "python", "source"})
_SPECIAL_METHODS = "getattr getattribute setattr set set_name getstate setstate reduce hash missing del"
_SCRIPT = re.compile(r"([\w.]+)\s*:\s*([\w.]+)")
_SCRIPT_LINE = re.compile(
    r"""^\s*[\w.-]+ *= *([\w.]+:[\w.]+)|['"][\w.-]+ *= *([\w.]+:[\w.]+)""", re.MULTILINE
)


class PythonFinder(Finder):
    dialect = Dialect(
        "python",
        loops_over_keys=True,
        constructors=(facts.CONSTRUCTOR, "__new__", "__post_init__"),
        call_operator="__call__",
        special_methods=tuple(f"__{name}__" for name in _SPECIAL_METHODS.split()),
    )

    def __init__(self, units: list[Unit], manifests: Mapping[str, bytes]) -> None:
        super().__init__(units, manifests)
        self._spaces = {"": Space(self.dialect)}
        """By the path of a folder, or of a file without its suffix."""
        self._packages = {posixpath.dirname(unit.path) for unit in units if _stem(unit).endswith("__init__")}
        self._projects = {posixpath.dirname(path) for path in manifests}
        self._tops: dict[str, list[str]] = defaultdict(list)
        """For each top-level name, the folders that offer it to the whole project."""
        self._found: dict[tuple[str, str], Cells] = {}
        self._modules = {unit: self._add(_module_path(unit)) for unit in units}
        self._units = {self._modules[unit]: unit for unit in units if unit.path.endswith((".py", ".pyw"))}

    def _add(self, path: str) -> Space:
        folder, space = "", self._spaces[""]
        for name in filter(None, path.split("/")):
            if (
                name not in space.children
                and folder not in self._packages
                and self._is_installed(folder, name)
            ):
                self._tops[name].append(folder)
            folder = posixpath.join(folder, name)
            space = self._spaces[folder] = space.child(name)
        return space

    def module_of(self, unit: Unit) -> Space:
        # A notebook or a stub beside a module of the same name is not that module.
        return self._modules[unit] if unit.path.endswith((".py", ".pyw")) else Space(self.dialect)

    def module_names(self) -> set[str]:
        return {posixpath.basename(path) for path in self._spaces}

    def find(self, unit: Unit, specifier: str) -> Cells:
        return self._find(unit.path.rpartition("/")[0], "".join(specifier.split()))

    def _find(self, folder: str, specifier: str) -> Cells:
        if (folder, specifier) not in self._found:
            spaces = [self._spaces[path] for path in self._paths(folder, specifier) if path in self._spaces]
            missing = () if specifier.startswith(".") else OUTSIDE_CELLS
            self._found[folder, specifier] = tuple(constant(space.itself) for space in spaces) or missing
        return self._found[folder, specifier]

    def _paths(self, folder: str, specifier: str) -> list[str]:
        name = specifier.lstrip(".")
        relative = name.replace(".", "/")
        if name != specifier:
            for _ in range(len(specifier) - len(name) - 1):
                folder = posixpath.dirname(folder)
            return [posixpath.join(folder, relative).rstrip("/")]
        top, _, rest = relative.partition("/")
        namespaces = []
        for root in self._roots(top, folder):
            path = posixpath.join(root, relative)
            if path in self._spaces:
                # A folder without `__init__.py` yields to a real module; several of them are one package.
                if path in self._packages or not self._spaces[path].children:
                    return [path]
                namespaces.append(path)
        if namespaces:
            return list(dict.fromkeys(namespaces))
        if top in sys.stdlib_module_names:
            return []
        # A script finds its neighbours even inside a package; and the scanned folder may be the package.
        beside = posixpath.join(folder, relative)
        if "" in self._packages:
            return [
                beside if beside in self._spaces else relative if relative in self._spaces else rest or "/"
            ]
        return []

    def _roots(self, top: str, importer: str) -> Iterator[str]:
        """The folders that may be on `sys.path` for the importer, the likeliest first."""
        folder = importer
        while True:
            if folder not in self._packages:
                yield folder
            if top in sys.stdlib_module_names:
                return  # Only a script's own neighbour hides the standard library.
            if not folder:
                break
            folder = posixpath.dirname(folder)
        yield from sorted(
            self._tops.get(top, ()), key=lambda root: (-shared_folders(root, importer), len(root))
        )

    def _is_installed(self, root: str, top: str) -> bool:
        is_source_root = root in self._projects or posixpath.basename(root) in _SOURCE_FOLDERS
        return is_source_root or posixpath.join(root, top) in self._packages

    def loads(self, unit: Unit, specifier: str) -> list[Unit]:
        """A module's package comes with it."""
        found = [cell.values[0] for cell in self.find(unit, specifier)] if specifier else []
        spaces = (
            [view.space for view in found if type(view) is View]
            if specifier
            else [self._modules[unit].parent]
        )
        return [self._units[space] for space in spaces if space in self._units]

    def is_script(self, unit: Unit) -> bool:
        return posixpath.basename(unit.path) == "__main__.py"

    def declared_entries(self) -> Iterator[tuple[Unit, Expression]]:
        for folder, target in self._scripts():
            match = _SCRIPT.match(target.strip())
            for cell in self._find(folder, match[1]) if match else ():
                unit = self._units.get(getattr(cell.values[0], "space", self.root))
                if match and unit:
                    expression: Expression
                    expression, *names = match[2].split(".")
                    for name in names:
                        expression = [facts.MEMBER, expression, name]
                    yield unit, expression

    def _scripts(self) -> Iterator[tuple[str, str]]:
        for folder, content in self.manifests_named("pyproject.toml"):
            data = read_toml(content)
            for keys in (("project", "scripts"), ("project", "gui-scripts"), ("tool", "poetry", "scripts")):
                yield from ((folder, target) for target in strings(table(data, *keys)))
        for name in ("setup.cfg", "setup.py"):
            for folder, content in self.manifests_named(name):
                for match in _SCRIPT_LINE.finditer(manifest_text(content)):
                    yield folder, match[1] or match[2]


def _stem(unit: Unit) -> str:
    return posixpath.splitext(unit.path)[0]


def _module_path(unit: Unit) -> str:
    folder, name = posixpath.split(_stem(unit))
    return folder if name == "__init__" else _stem(unit)


FINDER = PythonFinder
