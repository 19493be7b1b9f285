"""JavaScript and TypeScript: relative paths, tsconfig's `paths`, and the packages of a workspace."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from typing import Any

from faultcast.code.source.links import facts
from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import OUTSIDE_CELLS, Cells, Dialect, Unit
from faultcast.code.source.manifests import read_json, strings, table

_SUFFIXES = (".ts", ".tsx", ".js", ".jsx", ".mjs", ".cjs", ".mts", ".cts", ".d.ts")
_SUFFIX = re.compile(r"(?:\.d)?\.[cm]?[jt]sx?$")
_BUILT = re.compile(r"^(?:\./)?(?:dist|build|out|lib)/(?:(?:esm|cjs|src)/)?")
_RUNS_FILE = re.compile(r"\b(?:node|nodemon|ts-node|tsx|bun)\s+(?:-\S+\s+)*([\w./-]+)")
_MAX_EXTENDS = 8


class JavaScriptFinder(Finder):
    dialect = Dialect("javascript", prototypes=True)

    def __init__(self, units: list[Unit], manifests: Mapping[str, bytes]) -> None:
        super().__init__(units, manifests)
        self._units = {unit.path: unit for unit in units}
        self._manifests = {
            folder: read_json(content) for folder, content in self.manifests_named("package.json")
        }
        self._packages = {str(data.get("name")): folder for folder, data in self._manifests.items()}
        self._aliases: dict[str, list[tuple[str, str]]] = {}
        """By folder: patterns with at most one `*`, and the paths that they stand for."""
        for path in manifests:
            if path.endswith(".json") and not path.endswith("package.json"):
                self._aliases.setdefault(posixpath.dirname(path), []).extend(self._configured(path))
        self._scripts = set()
        for folder, data in self._manifests.items():
            started = _RUNS_FILE.findall(str(table(data, "scripts").get("start", "")))
            self._scripts |= {self._source_of(folder, path) for path in [*strings(data.get("bin")), *started]}
            for pattern, targets in table(data, "imports").items():
                paths = [posixpath.join(folder, target) for target in strings(targets)]
                self._aliases.setdefault(folder, []).extend((pattern, path) for path in paths)

    def _configured(self, path: str) -> Iterator[tuple[str, str]]:
        paths: dict[str, Any] | None = None
        base, paths_folder = None, ""
        for _ in range(_MAX_EXTENDS):
            data, folder = read_json(self.manifests.get(path, b"")), posixpath.dirname(path)
            options = table(data, "compilerOptions")
            if base is None and isinstance(options.get("baseUrl"), str):
                base = posixpath.join(folder, options["baseUrl"])
            if paths is None and "paths" in options:
                paths, paths_folder = table(options, "paths"), folder
            parents = strings(data.get("extends"))
            if not parents:
                break
            path = posixpath.normpath(posixpath.join(folder, parents[-1].removesuffix(".json") + ".json"))
        for pattern, targets in (paths or {}).items():
            for target in strings(targets):
                yield pattern, posixpath.join(paths_folder if base is None else base, target)
        if base is not None:
            yield "*", posixpath.join(base, "*")

    def _file(self, path: str) -> Unit | None:
        path = posixpath.normpath(path)
        if path in self._units:
            return self._units[path]
        # TypeScript imports `./a.js` and means `./a.ts`.
        for stem in (_SUFFIX.sub("", path), posixpath.normpath(posixpath.join(path, "index"))):
            for suffix in _SUFFIXES:
                if stem + suffix in self._units:
                    return self._units[stem + suffix]
        return None

    def _source_of(self, folder: str, path: str) -> Unit | None:
        """Manifests name built files, which a repository seldom holds."""
        choices = (_BUILT.sub("src/", path) if _BUILT.match(path) else "src/" + path, path)
        return next(filter(None, (self._file(posixpath.join(folder, choice)) for choice in choices)), None)

    def _package(self, folder: str, subpath: str) -> Unit | None:
        data = self._manifests[folder]
        exports = data.get("exports")
        if isinstance(exports, dict) and any(key.startswith(".") for key in exports):
            exports = exports.get("./" + subpath if subpath else ".")
        elif subpath:
            exports = None
        mains = [subpath] if subpath else [*strings([data.get("main"), data.get("module")]), "index"]
        paths = [path for path in [*strings(exports), *mains] if not path.endswith((".d.ts", ".d.cts"))]
        return next(filter(None, (self._source_of(folder, path) for path in paths)), None)

    def _candidates(self, folder: str, specifier: str) -> Iterator[Unit | None]:
        if specifier.startswith("."):
            path = posixpath.normpath(posixpath.join(folder, specifier))
            yield self._file(path)
            path = "" if path == "." else path
            yield self._package(path, "") if path in self._manifests else None
            return
        while True:
            for pattern, target in self._aliases.get(folder, ()):
                before, star, after = pattern.partition("*")
                if specifier == pattern or (
                    star and specifier.startswith(before) and specifier.endswith(after)
                ):
                    yield self._file(
                        target.replace("*", specifier[len(before) : len(specifier) - len(after)])
                    )
            if not folder:
                break
            folder = posixpath.dirname(folder)
        parts = specifier.split("/")
        length = 2 if specifier.startswith("@") else 1
        if (name := "/".join(parts[:length])) in self._packages:
            yield self._package(self._packages[name], "/".join(parts[length:]))

    def find(self, unit: Unit, specifier: str) -> Cells:
        found = next(filter(None, self._candidates(posixpath.dirname(unit.path), specifier)), None)
        if found is not None:
            return (found.blocks[0].cell(facts.EXPORTS),)
        return () if specifier.startswith((".", "@/", "~/", "#")) else OUTSIDE_CELLS

    def is_script(self, unit: Unit) -> bool:
        return unit in self._scripts


FINDER = JavaScriptFinder
