"""A copy of the work tree in which the tests can run, and through which they cannot write to the original.

What tests write to is copied with its times, so build caches stay warm. Installed packages are linked.
"""

import contextlib
import os
import re
import shutil
from collections.abc import Collection, Iterator
from pathlib import Path

from faultcast.code.history.git.repository import Repository
from faultcast.code.history.git.revisions import packed_refs
from faultcast.code.sandbox.builds import CONFIGURED_MARKS

MOST_IGNORED_BYTES = 2 << 30
_LEFT_OUT = frozenset({".git", "__pycache__", ".tox", ".nox", ".mypy_cache", ".ruff_cache"})
"""tox would install the seeded code into its environments, so it must make its own."""
_SHARED_IN_NODE_MODULES = frozenset({".pnpm", ".store", ".bun"})
_MOST_NEIGHBOURS = 1000
_LARGEST_REWRITTEN = 4 << 20


class Copy:
    def __init__(self, root: Path, top: Path, own: Collection[str], linked: Collection[str] = ()) -> None:
        """`own` are the project's files, as against what git ignores. `linked` are shared, not copied."""
        self.root, self.top, self.place = root, top, top / "copy" / (root.name or "project")
        self.place.parent.mkdir()
        self.origins: dict[str, str] = {}
        """The original of each file that was copied unchanged."""
        self.environments: list[str] = []
        """The original's virtual environments, which the copy uses as they are."""
        self.too_large: list[str] = []
        self.own, self._linked = set(own), set(linked)
        self._own_folders = {path[:end] for path in own for end in _slashes(path)}
        self._configured: set[str] = set()
        self._root_pattern = re.compile(rf"(?:(?<![\w./-])|(?<=-[IL])){re.escape(str(root))}(?![\w.-])")
        self._copy_folder("")
        self._link_neighbours()

    def moved(self, text: str) -> str:
        """With each path into the original turned into one into the copy."""

        def move(found: re.Match[str]) -> str:
            is_shared = text.startswith(tuple(self.environments), found.start())
            return found[0] if is_shared else str(self.place)

        return self._root_pattern.sub(move, text)

    def _link_neighbours(self) -> None:
        """So that ../venv and a dependency at ../library are found from the copy too."""
        with contextlib.suppress(OSError):
            for name in set(os.listdir(self.root.parent)[:_MOST_NEIGHBOURS]) - {self.place.name, ".git"}:
                if (neighbour := self.root.parent / name).is_dir() and neighbour not in self.place.parents:
                    os.symlink(neighbour, self.place.parent / name, True)

    def _copy_folder(self, folder: str) -> None:
        (self.place / folder).mkdir()
        entries = list(os.scandir(self.root / folder))
        if os.path.dirname(folder) in self._configured or CONFIGURED_MARKS.intersection(
            e.name for e in entries
        ):
            self._configured.add(folder)
        for entry in entries:
            path = f"{folder}/{entry.name}".lstrip("/")
            # What the user cannot read, or has just removed, the tests cannot need.
            with contextlib.suppress(PermissionError, FileNotFoundError):
                if entry.name not in _LEFT_OUT and not self.place.is_relative_to(entry.path):
                    self._copy_entry(entry, path, folder)

    def _copy_entry(self, entry: os.DirEntry[str], path: str, folder: str) -> None:
        is_own = path in self.own or path in self._own_folders
        if entry.is_symlink():
            self._copy_link(entry, path)
        elif path in self._linked:
            self._link(entry, path)
        elif entry.is_dir() and _is_environment(entry.path):
            self.environments.append(entry.path)
            self._link(entry, path)
        elif entry.is_dir() and entry.name == "node_modules":
            self._link_packages(path)
        elif not is_own and (not folder or folder in self._own_folders) and _is_too_large(entry):
            self.too_large.append(path)
        elif entry.is_dir():
            self._copy_folder(path)
        elif entry.is_file():
            self.origins[str(shutil.copy2(entry.path, self.place / path))] = entry.path
            may_name_root = folder in self._configured or entry.name.startswith(".env")
            if may_name_root and not is_own and entry.stat().st_size <= _LARGEST_REWRITTEN:
                self._move_paths_in(path)

    def _link(self, entry: os.DirEntry[str], path: str) -> None:
        try:
            os.symlink(entry.path, self.place / path, entry.is_dir())
        except OSError:  # Windows lets few users make links.
            (shutil.copytree if entry.is_dir() else shutil.copy2)(entry.path, self.place / path)

    def _copy_link(self, entry: os.DirEntry[str], path: str) -> None:
        """One that leads into the project, as a workspace's package does, must lead into the copy."""
        written = os.readlink(entry.path)
        target = Path(os.path.normpath(os.path.join(os.path.dirname(entry.path), written)))
        target = target if target.is_relative_to(self.root) else Path(os.path.realpath(target))
        if target.is_relative_to(self.root):
            target = Path(os.path.relpath(target, os.path.dirname(entry.path)))
        os.symlink(target, self.place / path, entry.is_dir())

    def _link_packages(self, folder: str) -> None:
        """One by one: tools keep caches beside them, such as node_modules/.cache, which start empty."""
        (self.place / folder).mkdir()
        for entry in list(os.scandir(self.root / folder)):
            path = f"{folder}/{entry.name}"
            if entry.is_symlink():
                self._copy_link(entry, path)
            elif entry.is_file():
                shutil.copy2(entry.path, self.place / path)
            elif entry.name.startswith("@") or entry.name == ".bin":
                self._link_packages(path)
            elif not entry.name.startswith(".") or entry.name in _SHARED_IN_NODE_MODULES:
                self._link(entry, path)

    def _move_paths_in(self, path: str) -> None:
        """CMake and its like write down where the project is, and would build there."""
        content = (self.place / path).read_bytes()
        if os.fsencode(self.root) in content and b"\0" not in content:
            (self.place / path).unlink()
            del self.origins[str(self.place / path)]
            (self.place / path).write_bytes(os.fsencode(self.moved(os.fsdecode(content))))
            shutil.copystat(self.root / path, self.place / path)

    def add_repository(self, repository: Repository, revision: str | None) -> None:
        """Builds ask git for the version. This one has its own index and names, and borrows the objects."""
        git = self.place / ".git"
        (git / "objects/info").mkdir(parents=True)
        (git / "refs").mkdir()
        (git / "objects/info/alternates").write_bytes(os.fsencode(repository.common_dir / "objects") + b"\n")
        (git / "HEAD").write_text(f"{revision or 'ref: refs/heads/main'}\n")
        (git / "config").write_text(
            f"[core]\nrepositoryformatversion = 1\n[extensions]\nobjectformat = {repository.hash_name}\n"
            if repository.hash_name != "sha1"
            else "[core]\nrepositoryformatversion = 0\n"
        )
        (git / "packed-refs").write_bytes(packed_refs(repository))
        for file in (repository.git_dir / "index", repository.common_dir / "shallow"):
            if file.is_file():
                shutil.copyfile(file, git / file.name)


def _slashes(path: str) -> Iterator[int]:
    return (found.start() for found in re.finditer("/", path))


def _is_environment(folder: str) -> bool:
    return any(os.path.exists(os.path.join(folder, mark)) for mark in ("pyvenv.cfg", "conda-meta"))


def _is_too_large(top: os.DirEntry[str]) -> bool:
    pending, size = [top], 0
    while pending and size <= MOST_IGNORED_BYTES:
        entry = pending.pop()
        with contextlib.suppress(OSError):
            if entry.is_dir(follow_symlinks=False):
                pending += os.scandir(entry.path)
            else:
                size += entry.stat(follow_symlinks=False).st_size
    return size > MOST_IGNORED_BYTES
