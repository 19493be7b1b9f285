"""The options of tsconfig.json that say where modules are, after inheritance."""

import posixpath
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from faultcast.code.source.manifests import joined, read_json, strings, table

_MOST_FILES = 32
_HERE = "${configDir}"


class Config(NamedTuple):
    """Every path is from the project's root."""

    paths: dict[str, list[str]]
    base_url: str | None
    root_dirs: list[str]
    out_dir: str | None
    root_dir: str | None


def read_config(path: str, manifests: Mapping[str, bytes], package_file: Callable[[str], str]) -> Config:
    """`package_file` gives the path that a specifier such as `@repo/tsconfig/base.json` stands for."""
    options: dict[str, tuple[str, Any]] = {}  # With the folder of the file that sets each.
    pending, seen = [path], set[str]()
    while pending and len(seen) < _MOST_FILES:
        seen.add(current := pending.pop())
        data, folder = read_json(manifests[current]), posixpath.dirname(current)
        for name, value in table(data, "compilerOptions").items():
            options.setdefault(name, (folder, value))
        # Of several parents the last wins, so it is read first.
        for parent in strings(data.get("extends")):
            stem = joined(folder, parent) if parent.startswith(".") else package_file(parent)
            choices = (stem, f"{stem}.json", joined(stem, "tsconfig.json"))
            pending += [choice for choice in choices if choice in manifests and choice not in seen][:1]

    def placed(folder: str, value: Any) -> list[str]:
        own = posixpath.dirname(path)
        return [
            joined(own, "./" + text.removeprefix(_HERE)) if text.startswith(_HERE) else joined(folder, text)
            for text in strings(value)
        ]

    def option(name: str) -> str | None:
        return next(iter(placed(*options.get(name, ("", None)))), None)

    base, (folder, paths) = option("baseUrl"), options.get("paths", ("", None))
    targets = {key: placed(folder if base is None else base, value) for key, value in table(paths).items()}
    return Config(
        targets, base, placed(*options.get("rootDirs", ("", None))), option("outDir"), option("rootDir")
    )
