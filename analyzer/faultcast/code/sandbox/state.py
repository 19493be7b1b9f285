"""Putting the copy back as it was made, with the files that the next run asks for."""

import contextlib
import os
import posixpath
import stat
import time
from collections.abc import Mapping
from typing import NamedTuple

from faultcast.code.sandbox import builds
from faultcast.code.sandbox.copy import Copy
from faultcast.code.sandbox.keeper import remove
from faultcast.code.source.languages import language_of
from faultcast.errors import FaultcastError

_SECOND = 10**9
_DEEPEST_BUILD = 40
_NEW_FILE = stat.S_IFREG | 0o644


class BadPath(FaultcastError):
    """A path that a command names is not in the copy. The sandbox can still be used."""


class _Entry(NamedTuple):
    """A file, a link or a folder, as it should be."""

    mode: int
    content: bytes | None = None
    """A link's target or a file's bytes. None if the original has them."""
    time: int | None = None
    size: int = 0


class FileState:
    """Paths are relative to the top of all that runs may write, with `/`. No link is ever followed."""

    def __init__(self, copy: Copy) -> None:
        self._copy, self._top = copy, str(copy.top)
        self._prefix = copy.place.relative_to(copy.top).as_posix()
        self._own = {f"{self._prefix}/{path}" for path in copy.own}
        self._own_folders = {"", "tmp", *(folder for path in self._own for folder in _parents(path))}
        self._first: dict[str, dict[str, _Entry]] = {}
        """Each folder's entries."""
        self._stamps: dict[str, tuple[int, ...]] = {}
        self._times: dict[str, int] = {}
        """The latest time of each file that any run was given."""
        self._laid: dict[str, bytes | None] = {}
        self._wanted, self._gone = self._first, list[str]()
        self.keeps_builds = self._keeps = True
        self._source_was_edited = False
        self._record("")

    def reset(self, files: Mapping[str, bytes | None]) -> None:
        """A file that the last run had too is not touched, so that nothing is built again."""
        laid = {f"{self._prefix}/{path}": content for path, content in files.items()}
        for path in laid:
            self._hold(path)
        wanted = self._with(laid)
        changed = [p for p in {*laid, *self._laid} if laid.get(p, ...) != self._laid.get(p, ...)]
        self._gone = [path for path in changed if _find(self._wanted, path) and not _find(wanted, path)]
        for path in changed:
            self._stamps.pop(path, None)
            self._times.setdefault(path, 0)
        self._wanted, self._laid = wanted, laid
        self._keeps, self._source_was_edited = self.keeps_builds, False
        self._reset_folder("")
        if self._keeps and self._source_was_edited:
            # It is back with its old time, so no tool would see that what was built from the edit is stale.
            self._keeps = False
            self._reset_folder("")

    def _record(self, folder: str) -> None:
        entries = self._first[folder] = {}
        for found in list(os.scandir(f"{self._top}/{folder}")):
            path, status = posixpath.join(folder, found.name), found.stat(follow_symlinks=False)
            content = None
            if stat.S_ISDIR(status.st_mode):
                self._record(path)
            elif stat.S_ISLNK(status.st_mode):
                content = os.fsencode(os.readlink(found.path))
            elif os.path.normpath(found.path) not in self._copy.origins:
                with open(found.path, "rb") as stream:
                    content = stream.read()
            entries[found.name] = _Entry(status.st_mode, content, status.st_mtime_ns, status.st_size)
            self._stamps[path] = _stamp(status)

    def _with(self, laid: Mapping[str, bytes | None]) -> dict[str, dict[str, _Entry]]:
        wanted = dict(self._first)
        for path, content in sorted(laid.items(), key=lambda pair: pair[1] is not None):
            old, (folder, name) = _find(wanted, path), posixpath.split(path)
            if content is None:
                if old:
                    wanted[folder] = {key: entry for key, entry in wanted[folder].items() if key != name}
                continue
            if old and stat.S_ISDIR(old.mode) and wanted[path]:
                raise BadPath(f"Cannot write {self._shown(path)} in the copy: it is a folder.")
            for parent in _parents(path):
                if (entry := _find(wanted, parent)) is None:
                    _put(wanted, parent, _Entry(stat.S_IFDIR | 0o755))
                elif not stat.S_ISDIR(entry.mode):
                    raise BadPath(
                        f"Cannot write {self._shown(path)} in the copy: "
                        f"{self._shown(parent)} is a link or a file."
                    )
            _put(wanted, path, _Entry(old.mode if old and stat.S_ISREG(old.mode) else _NEW_FILE, content))
        return wanted

    def _shown(self, path: str) -> str:
        return path.removeprefix(f"{self._prefix}/")

    def _reset_folder(self, folder: str, beside: tuple[str, ...] = ()) -> bool:
        """Whether anything is left in it."""
        place, wanted = f"{self._top}/{folder}", self._wanted.get(folder, {})
        found = {entry.name: entry.stat(follow_symlinks=False) for entry in os.scandir(place)}
        may_stay = self._keeps and folder not in self._own_folders
        is_asked_for = any(path.startswith(f"{folder}/") for path in (*self._laid, *self._gone))
        if may_stay and not is_asked_for and builds.is_build_folder(folder, found, beside):
            return True
        is_left = False
        for name, status in found.items():
            path, entry = f"{folder}/{name}" if folder else name, wanted.get(name)
            if stat.S_ISDIR(status.st_mode) and (entry is None or stat.S_ISDIR(entry.mode)):
                if status.st_mode != (mode := entry.mode if entry else status.st_mode | stat.S_IRWXU):
                    os.chmod(f"{place}/{name}", mode)
                if entry is None and path.count("/") > _DEEPEST_BUILD:
                    remove(f"{place}/{name}")
                elif self._reset_folder(path, tuple(wanted)) or entry:
                    is_left = True
                else:
                    os.rmdir(f"{place}/{name}")
            elif (entry and self._stamps.get(path) == _stamp(status)) or self._is_built(path, status):
                is_left = True
            else:
                remove(f"{place}/{name}")
                if entry:
                    self._make(path, entry)
        for name in wanted.keys() - found.keys():
            self._make(posixpath.join(folder, name), wanted[name])
        return is_left or bool(wanted)

    def _is_built(self, path: str, status: os.stat_result) -> bool:
        return (
            self._keeps
            and stat.S_ISREG(status.st_mode)
            and not (path in self._own or path in self._times or path in self._laid)
            and not path.startswith("tmp/")
            and not any(builds.may_hold(path, source) for source in self._gone)
            and builds.is_compiled(f"{self._top}/{path}")
        )

    def _make(self, path: str, entry: _Entry) -> None:
        place = f"{self._top}/{path}"
        if stat.S_ISDIR(entry.mode):
            os.mkdir(place)
            for name, inner in self._wanted[path].items():
                self._make(f"{path}/{name}", inner)
            return
        if stat.S_ISLNK(entry.mode):
            os.symlink(os.fsdecode(entry.content or b""), place)
        else:
            content, first_time = self._original(path, entry)
            with open(place, "xb") as stream:
                stream.write(content)
            os.chmod(place, entry.mode)
            moment = self._later(path) if path in self._times or first_time is None else first_time
            self._source_was_edited |= (
                path in self._own and path not in self._times and bool(language_of(path))
            )
            os.utime(place, ns=(moment, moment))
        self._stamps[path] = _stamp(os.lstat(place))

    def _original(self, path: str, entry: _Entry) -> tuple[bytes, int | None]:
        """With its time. An ignored file that the user has changed since is made old, to be built again."""
        if entry.content is not None:
            return entry.content, entry.time
        origin, content = self._copy.origins[os.path.normpath(f"{self._top}/{path}")], b""
        with contextlib.suppress(FileNotFoundError), open(origin, "rb") as stream:
            content, seconds = stream.read(), os.fstat(stream.fileno()).st_mtime_ns // _SECOND
            if (seconds, len(content)) == ((entry.time or 0) // _SECOND, entry.size):
                return content, entry.time
        if path in self._own:
            raise FaultcastError(f"{self._shown(path)} was edited while its copy was in use. Run again.")
        return content, _SECOND

    def _hold(self, path: str) -> None:
        """Keep the first content of a file that is about to be replaced, since the user may edit theirs."""
        entry, place = _find(self._first, path), f"{self._top}/{path}"
        if entry and stat.S_ISREG(entry.mode) and entry.content is None:
            with contextlib.suppress(OSError):
                if self._stamps.get(path) == _stamp(os.lstat(place)):
                    folder, name = posixpath.split(path)
                    with open(place, "rb") as stream:
                        self._first[folder][name] = entry._replace(content=stream.read())

    def _later(self, path: str) -> int:
        """A time after all that was built, which this file has not had before."""
        moment = time.time_ns()
        if builds.has_coarse_clock(path):
            moment = (max(moment, self._times.get(path, 0)) // _SECOND + 1) * _SECOND
        self._times[path] = moment
        return moment


def _stamp(status: os.stat_result) -> tuple[int, ...]:
    """A program can set a file's time back, but not the time of its last change."""
    return status.st_mode, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _parents(path: str) -> list[str]:
    return [path[:end] for end, letter in enumerate(path) if letter == "/"]


def _find(folders: Mapping[str, Mapping[str, _Entry]], path: str) -> _Entry | None:
    folder, name = posixpath.split(path)
    return folders.get(folder, {}).get(name)


def _put(folders: dict[str, dict[str, _Entry]], path: str, entry: _Entry) -> None:
    folder, name = posixpath.split(path)
    folders[folder] = folders[folder] | {name: entry}
    if stat.S_ISDIR(entry.mode):
        folders[path] = {}
