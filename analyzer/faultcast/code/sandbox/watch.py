"""Noticing what changed outside the copy, where the system cannot forbid it."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

_PASSED_OVER = frozenset({".git", "__pycache__"})
_MOST_NAMED = 10


class Watch:
    def __init__(self, root: Path, places: Iterable[str], shared: Iterable[str]) -> None:
        """`shared` are the paths that commands may write to."""
        self._root, self._places, self._shared = root, list(places), set(shared)
        self._before = set(self._stamps())

    def describe(self) -> str:
        changed = sorted({stamp[0] for stamp in self._before.symmetric_difference(self._stamps())})
        if not changed:
            return "The project, its build folders and its Python environment are unchanged."
        named = ", ".join(path.removeprefix(f"{self._root}{os.sep}") for path in changed[:_MOST_NAMED])
        more = f" and {len(changed) - _MOST_NAMED:,} more" * (len(changed) > _MOST_NAMED)
        return f"These changed meanwhile, so build or install them again: {named}{more}."

    def _stamps(self) -> Iterator[tuple[str, int, int]]:
        pending = [place for place in self._places if place not in self._shared]
        while pending:
            with contextlib.suppress(OSError):
                for entry in list(os.scandir(pending.pop())):
                    if entry.name in _PASSED_OVER or entry.path in self._shared:
                        continue
                    if entry.is_dir(follow_symlinks=False):
                        pending.append(entry.path)
                    else:
                        status = entry.stat(follow_symlinks=False)
                        yield entry.path, status.st_mtime_ns, status.st_size
