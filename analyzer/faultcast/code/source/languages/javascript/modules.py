"""JavaScript and TypeScript: relative paths, tsconfig's `paths`, and the packages of a workspace."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from typing import Any

from faultcast.code.source.languages.javascript.tsconfig import Config, read_config
from faultcast.code.source.links import facts
from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import OUTSIDE_CELLS, Cells, Dialect, Unit
from faultcast.code.source.manifests import folders_above, joined, read_json, strings, table

_SUFFIXES = (".ts", ".tsx", ".js", ".jsx", ".mjs", ".cjs", ".mts", ".cts", ".d.ts")
_SOURCES = {".js": ".ts .tsx .js .jsx", ".jsx": ".tsx .ts .jsx .js", ".mjs": ".mts .mjs", ".cjs": ".cts .cjs"}
"""TypeScript imports `./a.js` and means `./a.ts`."""
_SUFFIX = re.compile(r"(?:\.d)?\.[cm]?[jt]sx?$")
_BUILT = re.compile(r"^(?:\./)?(?:dist|build|out|lib)/(?:(?:esm|cjs|src)/)?")
_RUNS_FILE = re.compile(r"\b(?:node|nodemon|ts-node|tsx|bun)\s+(?:-\S+\s+)*([\w./-]+)")
_CONDITIONS = ("source", "types", "node", "default")
_DEEPEST_CONDITION = 8


class JavaScriptFinder(Finder):
    dialect = Dialect("javascript", prototypes=True)

    def __init__(self, units: list[Unit], manifests: Mapping[str, bytes]) -> None:
        super().__init__(units, manifests)
        self._units = {unit.path: unit for unit in units}
        self._manifests = {
            folder: read_json(content) for folder, content in self.manifests_named("package.json")
        }
        shallowest_last = sorted(
            self._manifests.items(), key=lambda pair: -pair[0].count("/") - bool(pair[0])
        )
        self._packages = {str(data.get("name", "")): folder for folder, data in shallowest_last}
        self._configs: dict[str, list[Config]] = {}
        """By folder. Beside tsconfig.json there may be others, for parts of the project."""
        for path in sorted(manifests, key=len):
            if posixpath.basename(path).startswith(("tsconfig", "jsconfig")):
                config = read_config(path, manifests, self._package_file)
                self._configs.setdefault(posixpath.dirname(path), []).append(config)
        self._scripts = set()
        for folder, data in self._manifests.items():
            started = _RUNS_FILE.findall(str(table(data, "scripts").get("start", "")))
            self._scripts |= {self._source_of(folder, path) for path in [*strings(data.get("bin")), *started]}

    def find(self, unit: Unit, specifier: str) -> Cells:
        found = next(filter(None, self._candidates(unit, specifier)), None)
        if found is not None:
            return (found.blocks[0].cell(facts.EXPORTS),)
        return () if specifier.startswith((".", "@/", "~/", "#")) else OUTSIDE_CELLS

    def _candidates(self, unit: Unit, specifier: str) -> Iterator[Unit | None]:
        """In the order in which tsc tries them."""
        configs = (config for folder in folders_above(unit.path) for config in self._configs.get(folder, ()))
        if specifier.startswith("."):
            path = joined(posixpath.dirname(unit.path), specifier)
            yield self._module(path)
            for roots in (config.root_dirs for config in configs):
                for rest in (path.removeprefix(f"{root}/") for root in roots if path.startswith(f"{root}/")):
                    yield from (self._module(joined(root, rest)) for root in roots)
            return
        for config in configs:
            targets, star = _best_match(config.paths, specifier)
            yield from (self._module(target.replace("*", star)) for target in targets or ())
            if config.base_url is not None and targets is None:
                yield self._module(joined(config.base_url, specifier))
        home = next((folder for folder in folders_above(unit.path) if folder in self._manifests), "")
        own = self._manifests.get(home, {})
        is_commonjs = unit.path.endswith((".cjs", ".cts")) or (
            unit.path.endswith(".js") and own.get("type") != "module"
        )
        way = "require" if is_commonjs else "import"
        if not specifier.startswith("#"):
            yield from self._from_package(home, specifier, way)
        for target in _targets(table(own, "imports"), specifier, way):
            yield from (
                [self._source_of(home, target)]
                if target[:1] == "."
                else self._from_package(home, target, way)
            )

    def _from_package(self, home: str, specifier: str, way: str) -> Iterator[Unit | None]:
        name, subpath = _split(specifier)
        declared = str(table(self._manifests.get(home), "dependencies").get(name, ""))
        protocol, _, place = declared.partition(":")
        folder = joined(home, place) if protocol in ("file", "link") else self._packages.get(name or "/")
        if folder is None or folder not in self._manifests:
            return
        exports = self._manifests[folder].get("exports")
        if exports is None:
            yield self._source_of(folder, subpath) if subpath else self._main(folder)
            return
        if not any(key.startswith(".") for key in table(exports)):
            exports = {".": exports}
        for target in _targets(exports, f"./{subpath}" if subpath else ".", way):
            yield self._source_of(folder, target)
        # A bundler may build the package's main file from a source of another name.
        yield None if subpath else self._main(folder)

    def _package_file(self, specifier: str) -> str:
        name, subpath = _split(specifier)
        return joined(self._packages.get(name, "/"), subpath)

    def _main(self, folder: str) -> Unit | None:
        paths = strings([*map(self._manifests[folder].get, ("source", "main", "module", "types")), "index"])
        return next(filter(None, (self._source_of(folder, path) for path in paths)), None)

    def _module(self, path: str) -> Unit | None:
        """A file, else a folder's package, else its index."""
        found = self._file(path) or (self._main(path) if path in self._manifests else None)
        return found or self._file(joined(path, "index"))

    def _file(self, path: str) -> Unit | None:
        stem, suffix = posixpath.splitext(path)
        choices = [stem + each for each in _SOURCES.get(suffix, suffix).split()]
        choices += [path + each for each in _SUFFIXES]
        return next(filter(None, map(self._units.get, choices)), None)

    def _source_of(self, folder: str, path: str) -> Unit | None:
        """Manifests name built files, which a repository seldom holds."""
        built = joined(folder, path)
        sources = [
            joined(config.root_dir or joined(folder, "src"), built.removeprefix(f"{config.out_dir}/"))
            for config in self._configs.get(folder, ())
            if config.out_dir and built.startswith(f"{config.out_dir}/")
        ]
        sources.append(joined(folder, _BUILT.sub("src/", path) if _BUILT.match(path) else "src/" + path))
        stems = [_SUFFIX.sub("", source) for source in sources]
        choices = [*stems, built] if _BUILT.match(path) or len(stems) > 1 else [built, *stems]
        found = (self._file(each) or self._file(joined(each, "index")) for each in choices)
        return next(filter(None, found), None)

    def loads(self, unit: Unit, specifier: str) -> list[Unit]:
        cells = self.find(unit, specifier) if specifier else ()
        return [cell.block.unit for cell in cells if cell.block]

    def is_script(self, unit: Unit) -> bool:
        return unit in self._scripts


def _split(specifier: str) -> tuple[str, str]:
    """A package's name, and the path within it."""
    parts, length = specifier.split("/"), 2 if specifier.startswith("@") else 1
    return "/".join(parts[:length]), "/".join(parts[length:])


def _best_match(patterns: Mapping[str, Any], specifier: str) -> tuple[Any, str]:
    """The value of the exact key, else of the pattern with the longest prefix, and what `*` stands for."""
    if specifier in patterns:
        return patterns[specifier], ""
    for pattern in sorted(patterns, key=lambda pattern: (-pattern.find("*"), -len(pattern))):
        before, star, after = pattern.partition("*")
        if star and specifier.startswith(before) and specifier[len(before) :].endswith(after):
            return patterns[pattern], specifier[len(before) : len(specifier) - len(after)]
    return None, ""


def _targets(patterns: Mapping[str, Any], specifier: str, way: str) -> list[str]:
    """Of `exports` or `imports`. Those under other conditions come last, since a bundler may set any."""
    value, star = _best_match(patterns, specifier)
    usual = [value]
    for _ in range(_DEEPEST_CONDITION):
        usual = [
            inner
            for each in usual
            for inner in (
                [each[key] for key in each if key in (way, *_CONDITIONS)] if table(each) else [each]
            )
        ]
    return [target.replace("*", star) for target in strings([usual, value])]


FINDER = JavaScriptFinder
