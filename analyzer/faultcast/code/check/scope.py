"""Narrowing a check to the files and folders that were named."""

import os
from collections.abc import Iterable
from pathlib import Path

from faultcast.code.check.sides import Sides
from faultcast.code.project.selection import within
from faultcast.errors import FaultcastError
from faultcast.files import real_path


class CheckScope:
    """With no names, it holds every path."""

    def __init__(self, sides: Sides, start: Path, names: Iterable[str]) -> None:
        self._named = frozenset(_in_repository(sides, start, name) for name in names)

    def __contains__(self, path: str) -> bool:
        while path and path not in self._named:
            path = path.rpartition("/")[0]
        return path in self._named or not self._named


def _in_repository(sides: Sides, start: Path, name: str) -> str:
    """A name from the command line as a path in the repository. A link is not followed."""
    project = sides.project
    named = Path(os.path.abspath(start / name))
    place = real_path(named.parent) / named.name if named.is_symlink() else real_path(named)
    if place == project.root or (named.is_symlink() and real_path(named) == project.root):
        return ""
    if not place.is_relative_to(project.root):
        raise FaultcastError(f"{name} is outside the repository at {project.root}. Run the check from there.")
    scope = place.relative_to(project.root).as_posix()
    if not os.path.lexists(place) and not any(
        within(path, scope) for path in (*sides.touched, *project.committed)
    ):
        raise FaultcastError(f"{name} does not exist. To compare with a branch, write --base {name}.")
    return scope
