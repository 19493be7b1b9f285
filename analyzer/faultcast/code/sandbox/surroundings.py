"""The folders outside the project that a command builds in or runs from."""

import contextlib
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from faultcast.code.sandbox.venvs import is_venv

_BUILD_FILES = re.compile(r"(GNU)?[Mm]akefile|[Jj]ustfile|.*\.(mk|sh)|CMake\w*Presets\.json|package\.json")
_RELATIVE = re.compile(r"(?:(?<![\w./-])|(?<=-[BC])|(?<=\)/))\.\./(\w[\w.+-]*)")
_ABSOLUTE = re.compile(r"(?:(?<![\w./-])|(?<=-[BC]))/[\w./+@-]+")
_CONFIGURATIONS = ("CMakeCache.txt", "build.ninja", "config.status")
_MOST_NEIGHBOURS = 1000


def neighbours(root: Path) -> list[Path]:
    with contextlib.suppress(OSError):
        names = sorted(os.listdir(root.parent))[:_MOST_NEIGHBOURS]
        return [
            root.parent / n for n in names if n not in (root.name, ".git") and os.path.isdir(root.parent / n)
        ]
    return []


def build_folders(root: Path, command: Sequence[str]) -> list[Path]:
    """Those configured for this project, and the neighbours that the command or a build file names."""
    text = " ".join(command)
    for name in filter(_BUILD_FILES.fullmatch, os.listdir(root)):
        text += " " + _start_of(root / name)
    named = {root.parent / name for name in _RELATIVE.findall(text)}
    given = {Path(path) for path in _ABSOLUTE.findall(" ".join(command))}
    candidates = {*neighbours(root), *given, *(parent for path in given for parent in path.parents)}
    configured = {folder for folder in candidates if _is_configured_for(root, folder)}
    return sorted(
        folder
        for folder in named | configured
        if os.path.isdir(folder) and not is_venv(folder) and _is_apart(folder, root)
    )


def python_environments(root: Path, command: Sequence[str]) -> list[Path]:
    """The active one, and those whose programs the command names."""
    paths = [*command, *(path for word in command for path in word.split())]
    programs = [shutil.which(name) for name in (*command[:1], "python", "python3")]
    found = {os.environ.get("VIRTUAL_ENV", ""), *_owners(root, [*paths, *filter(None, programs)])}
    folders = (Path(os.path.abspath(name)) for name in found if name and is_venv(name))
    return sorted({folder for folder in folders if _is_apart(folder, root)})


def _owners(root: Path, paths: Sequence[str]) -> Iterator[str]:
    for path in paths:
        if (owner := path.rpartition("/bin/")[0]) and "\0" not in owner:
            yield os.path.join(root, owner)


def _is_apart(folder: Path, root: Path) -> bool:
    real = Path(os.path.realpath(folder))
    return not (real.is_relative_to(root) or root.is_relative_to(real))


def _is_configured_for(root: Path, folder: Path) -> bool:
    names = re.compile(rf"({re.escape(str(root))}|\.\./{re.escape(root.name)})(?![\w.-])")
    return any(names.search(_start_of(folder / name)) for name in _CONFIGURATIONS)


def _start_of(file: Path) -> str:
    with contextlib.suppress(OSError):
        if file.is_file():
            with open(file, "rb") as stream:
                return os.fsdecode(stream.read(1 << 20))
    return ""
