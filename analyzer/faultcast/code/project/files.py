"""The files of a project, wherever they are: a work tree, a commit, or a folder with no git."""

import contextlib
import errno
import os
import stat
from collections.abc import Iterator
from functools import cached_property, partial
from pathlib import Path

from faultcast.code.history.git.objects import (
    Blobs,
    blob_id,
    files_at,
    is_ignored,
    outside_sparse_checkout,
    work_tree_paths,
)
from faultcast.code.history.git.repository import Repository, find_repository
from faultcast.code.project.selection import Selection, within
from faultcast.code.project.subprojects import Subprojects
from faultcast.code.source.batch import Source
from faultcast.code.source.limits import oversize, size_limit
from faultcast.code.source.roles import VENDOR_FOLDERS
from faultcast.code.source.units import LeftOut, Skipped, SkippedThisTime
from faultcast.errors import FaultcastError
from faultcast.files import real_path
from faultcast.settings import Settings, load_settings


class _Unreadable(FaultcastError):
    pass


class Project:
    """Paths are relative to `root`, with `/`. Close it, or use it in a `with` block."""

    def __init__(
        self, path: str | os.PathLike[str], rev: str | None = None, *, with_rules: bool = True
    ) -> None:
        named = real_path(path)
        if not os.path.exists(named) and rev is None:
            raise FaultcastError(f"{os.fspath(path)} does not exist. Give a repository, a folder or a file.")
        existing = next(place for place in (named, *named.parents) if os.path.exists(place))
        self.repository: Repository | None = find_repository(existing)
        work_tree = self.repository.work_tree if self.repository else None
        if self.repository and work_tree and rev is None and is_ignored(self.repository, named):
            self.repository = work_tree = None
        if rev is not None and self.repository is None:
            raise FaultcastError(f"--rev needs a git repository, and {os.fspath(path)} is not in one.")
        self.root = work_tree or (named if named.is_dir() else named.parent)
        self.scope = "/".join(named.relative_to(self.root).parts)
        self.on_disk = self.repository is None or (work_tree is not None and rev is None)
        self.revision: str | None = None
        self.blobs: Blobs | None = None
        self.unwalked: list[LeftOut] = []
        """The folders that `paths` did not look into, where there is no git."""
        self._linked: dict[Path, bool] = {}
        if self.repository:
            self.revision = (
                self.repository.find_commit("HEAD") if rev is None else self.repository.commit(rev)
            )
            self.blobs = Blobs(self.repository)
        if rev and self.scope and not any(within(name, self.scope) for name in self.committed):
            raise FaultcastError(f"{self.scope} does not exist at {rev}. Check the path and the revision.")
        self.rule_files: dict[str, bytes | None] = {}
        """The files that decide a result, such as the settings, as far as they were asked for."""
        self._committed_rules: dict[str, str] | None = None
        try:
            if with_rules:
                self.load_rules()
        except BaseException:
            self.close()
            raise

    def load_rules(self, commit: str | None = None) -> None:
        """With `commit`, nothing on disk has a say, so that every clone gives it one verdict."""
        if commit and self.repository:
            is_own = commit == self.revision
            self._committed_rules = self.committed if is_own else files_at(self.repository, commit)
        self.subprojects = Subprojects(load_settings(self.read_rule), self._read_nested, self.scope)
        self.selection = Selection(self.subprojects, self.read_if_there)

    def __enter__(self) -> "Project":
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    @property
    def settings(self) -> Settings:
        """Those of the folder that was named."""
        return self.subprojects.of_scope

    def close(self) -> None:
        if self.blobs:
            self.blobs.close()

    @cached_property
    def committed(self) -> dict[str, str]:
        """The blob id of each file in the revision."""
        return files_at(self.repository, self.revision) if self.repository and self.revision else {}

    def paths(self) -> list[str]:
        if not self.on_disk:
            return sorted(self.committed)
        if self.repository:
            return work_tree_paths(self.repository)
        return [self.scope] if self.scope else sorted(_walk(self.root, self.unwalked))

    @cached_property
    def _off_disk(self) -> dict[str, str]:
        """The blob id of each file that is read from git, unless the disk has it."""
        if not self.on_disk:
            return self.committed
        return outside_sparse_checkout(self.repository) if self.repository else {}

    def read(self, path: str) -> bytes | None:
        """A small file's content; None if it is absent or unreadable."""
        with contextlib.suppress(OSError):
            return self._read(path)
        return None

    def read_or_refuse(self, path: str) -> bytes | None:
        """For a file that decides the result. None only if it is absent."""
        with _refusing(path):
            return self._read(path)

    def read_rule(self, path: str) -> bytes | None:
        """As `read_or_refuse`, from where the rules were loaded."""
        with _refusing(path):
            listing = self._committed_rules
            self.rule_files[path] = self._read(path) if listing is None else self._read_listed(listing, path)
        return self.rule_files[path]

    def _read_listed(self, listing: dict[str, str], path: str) -> bytes | None:
        """A commit lists no links, so the work tree says where one leads."""
        if path not in listing and (place := real_path(self.root / path)).is_relative_to(self.root):
            path = place.relative_to(self.root).as_posix()
        return self.blobs.read(listing[path]) if self.blobs and path in listing else None

    def read_if_there(self, path: str) -> bytes | None:
        with contextlib.suppress(_Unreadable):
            return self.read_rule(path)
        return None

    def _read_nested(self, path: str) -> bytes | None:
        """A sparse, partial clone lacks the pyproject.toml of many packages, and few hold settings."""
        return self.read_if_there(path) if path.endswith("pyproject.toml") else self.read_rule(path)

    def _read(self, path: str) -> bytes | None:
        if self.on_disk and os.path.isfile(self.root / path):
            return (self.root / path).read_bytes()
        return self.blobs.read(self._off_disk[path]) if self.blobs and path in self._off_disk else None

    def read_committed(self, path: str) -> bytes:
        assert self.blobs
        return self.blobs.read(self.committed[path])

    def source(self, path: str) -> Source | Skipped | None:
        """None for what is no file: a link, a submodule, or a file deleted since the last commit."""
        place = self.root / path
        if (
            self.blobs
            and (blob := self._off_disk.get(path))
            and not (self.on_disk and os.path.lexists(place))
        ):
            return Source(path, blob, partial(self.blobs.read, blob))
        try:
            status = os.lstat(place)
            if not stat.S_ISREG(status.st_mode) or self._behind_link(place.parent):
                return None
            if status.st_size > size_limit(path, self.settings.max_file_size):
                return Skipped(path, oversize(path, status.st_size, self.settings.max_file_size) or "")
            key = blob_id(place.read_bytes(), self.hash_name)
        except OSError as error:
            gone = error.errno in (errno.ENOENT, errno.ENOTDIR, errno.ELOOP)
            return None if gone else SkippedThisTime(path, f"cannot be read: {error.strerror}")
        return Source(path, key, partial(self._read_unchanged, place, key))

    @property
    def hash_name(self) -> str:
        return self.repository.hash_name if self.repository else "sha1"

    def _behind_link(self, folder: Path) -> bool:
        """Git still lists the files of a tracked folder that has been replaced by a link."""
        if folder not in self._linked:
            self._linked[folder] = os.path.realpath(folder) != str(folder)
        return self._linked[folder]

    def _read_unchanged(self, place: Path, key: str) -> bytes:
        content = place.read_bytes()
        if blob_id(content, self.hash_name) != key:
            raise OSError("it changed during the scan")  # Or the cache would keep it under the wrong key.
        return content


@contextlib.contextmanager
def _refusing(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        advice = f"Fetch it with `git show HEAD:{path}`." if error.errno is None else "Make it readable."
        raise _Unreadable(f"Cannot read {path}: {error.strerror or error}. {advice}") from error


def _walk(root: Path, unwalked: list[LeftOut]) -> Iterator[str]:
    unwalked.clear()
    for folder, subfolders, names in os.walk(root):
        prefix = Path(folder).relative_to(root)
        for name in sorted(subfolders):
            path = (prefix / name).as_posix() + "/"
            if name in VENDOR_FOLDERS or os.path.exists(os.path.join(folder, name, "pyvenv.cfg")):
                unwalked.append(LeftOut(path, "vendored", "a folder of other people's code"))
            elif name.startswith("."):
                unwalked.append(LeftOut(path, "excluded", "a hidden folder"))
            else:
                continue
            subfolders.remove(name)
        yield from ((prefix / name).as_posix() for name in names)
