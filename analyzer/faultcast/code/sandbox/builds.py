"""What builds leave behind, which is kept from run to run so that they stay incremental."""

import os
import re
import sys
from collections.abc import Collection

CONFIGURED_MARKS = frozenset({"CMakeCache.txt", "build.ninja", "config.status", "project.assets.json"})
"""In a folder whose files say where the project is."""
_FOLDER_MARKS = frozenset({"CMakeCache.txt", "build.ninja", ".rustc_info.json"})
_FOLDERS_BESIDE = {
    "target": ("Cargo.toml", "pom.xml", "build.sbt"),
    "build": (".gradle", ".gradle.kts"),
    "obj": (".csproj", ".fsproj"),
    "bin": (".csproj", ".fsproj"),
}
_CACHES = re.compile(
    r".*/(\.tox|\.nox|\.gradle|\.vite|\.mypy_cache|\.ruff_cache|node_modules/\.cache/[^/]+)"
    r"|tmp/(jest(_\w+)?|node-compile-cache|v8-compile-cache.*|tsx-\w+)"
)
_OBJECTS = (".o", ".obj", ".d", ".gcno")
_LINKED = (".a", ".lib", ".class", ".jar", ".exe", ".dll")
_PROGRAM_STARTS = (b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe")
_FINELY_TIMED = (".c", ".h", ".cc", ".cpp", ".cxx", ".hh", ".hpp", ".go", ".rs")


def is_build_folder(path: str, names: Collection[str], beside: Collection[str]) -> bool:
    """One that a tool keeps up to date by itself. `names` are in it, and `beside` in its parent."""
    owners = _FOLDERS_BESIDE.get(os.path.basename(path), ())
    return bool(
        _CACHES.fullmatch(path)
        or _FOLDER_MARKS.intersection(names)
        or (owners and any(name.endswith(owners) for name in beside))
    )


def is_compiled(file: str) -> bool:
    if file.endswith(_OBJECTS + _LINKED):
        return True
    try:
        with open(file, "rb") as stream:
            return stream.read(4) in _PROGRAM_STARTS
    except OSError:
        return False


def may_hold(compiled: str, source: str) -> bool:
    """Once `source` is gone, no clock tells make or javac that this file is out of date."""
    stems = {os.path.basename(path).partition(".")[0] for path in (compiled, source)}
    return len(stems) == 1 or not compiled.endswith(_OBJECTS)


def has_coarse_clock(source: str) -> bool:
    """Its caches take a file of the same size and second for the same file, as does the make of macOS."""
    return sys.platform == "darwin" or not source.endswith(_FINELY_TIMED)
