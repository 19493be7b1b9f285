"""Whether an imported module is the project's own or a library."""

import os
import posixpath
import re
import sys
from collections.abc import Iterable

from faultcast.code.project.files import Project

_GO_MODULE = re.compile(rb'^\s*module\s+"?([^\s"]+)', re.MULTILINE)
_CRATE = re.compile(rb'^\s*name\s*=\s*"([^"]+)"', re.MULTILINE)
_ALIASES = ("/", "@/", "~", "#")
_PLATFORM_NAMESPACES = {"System", "Microsoft"}


class Ownership:
    def __init__(self, project: Project, namespaces: Iterable[str]) -> None:
        """`namespaces` are those that the counted files declare."""
        paths = project.paths()
        if project.repository is None and project.scope:
            paths = _neighbours(project)
        self._namespaces = set(namespaces)
        self._vendors = {name.partition(".")[0] for name in self._namespaces} - _PLATFORM_NAMESPACES
        self._endings = {ending for path in paths for ending in _endings(path)}
        java_folders = {posixpath.dirname(path) for path in paths if path.endswith(".java")}
        self._java_packages = {ending.replace("/", ".") for path in java_folders for ending in _endings(path)}
        self._python_roots = _python_roots(paths, project.root.name)
        self._go_modules = tuple(f"{name}/" for name in _named_in(project, paths, "go.mod", _GO_MODULE))
        self._crates = {name.replace("-", "_") for name in _named_in(project, paths, "Cargo.toml", _CRATE)}

    def owns(self, module: str, language: str) -> bool:
        if module.startswith("."):
            return True
        match language:
            case "python":
                return module.partition(".")[0] in self._python_roots
            case "java":
                package = re.split(r"\.[A-Z]", module)[0]
                return package in self._java_packages or package in self._namespaces
            case "csharp" | "php":
                return module.partition(".")[0] in self._vendors
            case "go":
                return f"{module}/".startswith(self._go_modules)
            case "rust":
                return module.partition("::")[0] in self._crates
            case "ruby":
                return f"lib/{module}.rb" in self._endings
            case "c" | "cpp":
                return f"include/{module}" in self._endings
        return module.startswith(_ALIASES)


def _neighbours(project: Project) -> list[str]:
    """A lone file outside a repository may import what lies beside it."""
    try:
        names = os.listdir(project.root)
    except OSError:
        return []
    packages = (f"{name}/__init__.py" for name in names)
    return [*names, *(path for path in packages if os.path.isfile(project.root / path))]


def _endings(path: str) -> list[str]:
    parts = path.split("/")
    return ["/".join(parts[start:]) for start in range(len(parts))]


def _python_roots(paths: list[str], root_name: str) -> set[str]:
    """The names that an absolute import can start with: whatever does not lie inside a package."""
    packages = {posixpath.dirname(path) for path in paths if posixpath.basename(path) == "__init__.py"}
    roots = {root_name} if "" in packages else set()
    for path in paths:
        parts = path.removesuffix(".py").split("/") if path.endswith(".py") else []
        for depth, name in enumerate(parts):
            roots.add(name)
            if "/".join(parts[: depth + 1]) in packages:
                break
    return roots - sys.stdlib_module_names


def _named_in(project: Project, paths: list[str], manifest: str, pattern: re.Pattern[bytes]) -> list[str]:
    found = (
        pattern.search(project.read(path) or b"") for path in paths if posixpath.basename(path) == manifest
    )
    return [match[1].decode(errors="replace") for match in found if match]
