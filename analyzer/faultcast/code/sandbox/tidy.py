"""Undoing what a test run did to the copy, so that one fault's leavings do not fail the next run."""

import contextlib
import os
import shutil
from collections.abc import Collection

from faultcast.code.sandbox.copy import Copy

_Stamp = tuple[int, int] | None


class Snapshot:
    """Of the project's own files and folders. What builds keep in folders of their own stays."""

    def __init__(self, copy: Copy, own: Collection[str]) -> None:
        self._copy, self._place = copy, str(copy.place)
        self._files = {path: self._stamp(path) for path in own if self._is_copied(path)}
        self._folders = {
            folder: set(os.listdir(copy.place / folder))
            for folder in {os.path.dirname(p) for p in self._files}
        }

    def accept(self, path: str) -> None:
        self._files[path] = self._stamp(path)

    def restore(self) -> None:
        for folder, names in self._folders.items():
            with contextlib.suppress(OSError):
                for name in set(os.listdir(f"{self._place}/{folder}")) - names:
                    _remove(f"{self._place}/{folder}/{name}")
        for path, stamp in self._files.items():
            if self._stamp(path) != stamp:
                target = self._copy.place / path
                with contextlib.suppress(OSError):
                    target.parent.mkdir(parents=True, exist_ok=True)
                    target.unlink(missing_ok=True)
                    shutil.copy2(self._copy.root / path, target)
                self.accept(path)

    def _is_copied(self, path: str) -> bool:
        """Not behind a link, where removing a file would remove the user's."""
        place = self._copy.place / path
        return place.is_file() and os.path.realpath(place) == str(place)

    def _stamp(self, path: str) -> _Stamp:
        try:
            status = os.lstat(f"{self._place}/{path}")
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size


def _remove(path: str) -> None:
    if os.path.isdir(path) and not os.path.islink(path):
        shutil.rmtree(path, ignore_errors=True)
    else:
        os.unlink(path)
